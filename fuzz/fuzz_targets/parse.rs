//! Any bytes must parse and load without a panic, with errors inside the text; what parses must survive printing.
#![no_main]

use fungi_frontend::{Loader, Source, load};

#[path = "../../crates/frontend/tests/frontend/round_trip.rs"]
mod round_trip;

struct NoImports;

impl Loader for NoImports {
    fn import(&self, _: &Source, _: &[&str]) -> Result<Source, String> {
        Err("there are no other files".to_owned())
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    stacker::grow(256 << 20, || {
        let program = load(vec![Source { name: "a".into(), key: "a".into(), text: (*text).into() }], &NoImports);
        for error in program.items().flat_map(|(_, item)| &item.diagnostics).chain(&program.files()[0].diagnostics) {
            assert!(error.related.iter().chain([&error.primary]).all(|label| text.get(label.span.range()).is_some()));
        }
        round_trip::assert_round_trip(&text);
    });
});
