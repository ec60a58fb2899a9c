//! A load that takes items from an earlier one gives the syntax and the errors that a fresh load does.

use std::fs;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use fungi_frontend::syntax::ParseCache;
use fungi_frontend::{Loader, Program, Source, load, reload};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::support::{diagnostics, on_large_stack};

struct NoImports;

impl Loader for NoImports {
    fn import(&self, _: &Source, _: &[&str]) -> Result<Source, String> {
        Err("no imports".to_owned())
    }
}

fn sources(texts: &[&str]) -> Vec<Source> {
    let source =
        |(at, text): (usize, &&str)| Source { name: at.to_string(), key: at.to_string(), text: (*text).into() };
    texts.iter().enumerate().map(source).collect()
}

fn item_names(program: &Program) -> Vec<Arc<str>> {
    let items = program.files().iter().flat_map(|file| &file.syntax.items);
    items.filter_map(|item| Some(item.kind.declaration()?.1.text.clone())).collect()
}

/// Gives the number of items that were not parsed again: those whose names are the very same allocations.
fn assert_reloads(before: &[&str], after: &[&str]) -> usize {
    let mut cache = ParseCache::default();
    let earlier = reload(sources(before), &NoImports, &mut cache);
    let old_names = item_names(&earlier);
    // Its core shares annotations with its syntax, and may outlast the next load.
    let _rest = earlier.dismantle(&mut cache);
    let (warm, cold) = (reload(sources(after), &NoImports, &mut cache), load(sources(after), &NoImports));
    for (warm, cold) in warm.files().iter().zip(cold.files()) {
        assert_eq!(format!("{:?}", warm.syntax), format!("{:?}", cold.syntax));
    }
    assert_eq!(diagnostics(&warm), diagnostics(&cold));
    item_names(&warm).iter().filter(|name| old_names.iter().any(|old| Arc::ptr_eq(old, name))).count()
}

static PROGRAMS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let folders = ["std", "examples", "tests/programs", "tests/conformance", "tests/errors"];
    let entries = folders.into_iter().flat_map(|folder| fs::read_dir(root.join(folder)).expect("it exists"));
    let mut paths: Vec<_> = entries.map(|entry| entry.expect("it is readable").path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "fgi"));
    paths.sort();
    paths.iter().map(|path| fs::read_to_string(path).expect("it is text")).collect()
});

#[test]
fn items_move_forwards_backwards_and_to_another_file() {
    on_large_stack(|| {
        for text in PROGRAMS.iter() {
            let longer = format!("// One more line.\n{text}");
            assert_reloads(&[text], &[&longer]);
            assert_reloads(&[&longer], &["", text]);
        }
    });
}

#[test]
fn only_the_items_that_changed_or_had_errors_are_parsed_again() {
    let text = "fn a() { 1; }\nfn b() { 2; }\nfn c() { 3; 4 + }\nfn d() { (5: Nat); }\n";
    for (old, new, kept) in [
        ("fn a", "\n\nfn a", 3),
        ("2;", "22;", 2),
        ("fn b", "editor fn b", 2),
        ("fn b", "stray fn b", 2),
        ("fn d", "fn a() { 1; }\nfn d", 3),
        ("fn b", "/* fn b", 0),
    ] {
        assert_eq!(assert_reloads(&[text], &[&text.replace(old, new)]), kept, "{new}");
    }
}

#[test]
fn a_missing_quote_elsewhere_reaches_a_string_of_two_lines() {
    let text = "fn a() { \"one\ntwo\"; }\nfn b() { 1; }\n";
    let unclosed = format!("{text}fn c() {{ \"; }}\n");
    assert_eq!(assert_reloads(&[text], &[&unclosed]), 1);
    assert_eq!(assert_reloads(&[&unclosed], &[text]), 1);
}

const INSERTIONS: [&str; 16] =
    ["", " ", "\n", "\"", "/*", "*/", "//", "{", "}", "(", ")", ";", "x", "editor ", "\nfn ", "\ntype T = Nat;"];

proptest! {
    #[test]
    fn after_any_edits(
        program: Index,
        edits in prop::collection::vec((any::<Index>(), any::<bool>(), 0..3usize, select(&INSERTIONS[..])), 1..4),
    ) {
        let mut text = program.get(&PROGRAMS).clone();
        for (place, is_at_line_start, removed, inserted) in edits {
            let is_place = |at: &usize| text.is_char_boundary(*at) && (!is_at_line_start || *at == 0 || text[..*at].ends_with('\n'));
            let start = *place.get(&Vec::from_iter((0..=text.len()).filter(is_place)));
            let rest: String = text[start..].chars().skip(removed).collect();
            let edited = format!("{}{inserted}{rest}", &text[..start]);
            on_large_stack(|| [assert_reloads(&[&text], &[&edited]), assert_reloads(&[&edited], &[&text])]);
            text = edited;
        }
    }
}
