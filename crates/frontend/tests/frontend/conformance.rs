//! The conformance programs load with only the errors that are the frontend's to find.

use std::fs;
use std::path::Path;

use fungi_frontend::Code;

use crate::support::{diagnostics, load_roots};

/// Each program's text, under the module name that the others import it by.
pub fn programs() -> Vec<(String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/conformance");
    let entries = [folder.join("run"), folder].into_iter().flat_map(|folder| fs::read_dir(folder).expect("it exists"));
    let mut paths: Vec<_> = entries.map(|entry| entry.expect("it is readable").path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "fgi"));
    paths.sort();
    let name = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    paths.iter().map(|path| (name(path), fs::read_to_string(path).expect("it is text"))).collect()
}

#[test]
fn only_the_expected_items_have_errors() {
    let programs = programs();
    let mut files: Vec<(&str, &str)> = programs.iter().map(|(name, text)| (&**name, &**text)).collect();
    let roots: Vec<&str> = files.iter().map(|(name, _)| *name).collect();
    files.extend(files.iter().find(|(name, _)| *name == "dedup").map(|(_, text)| ("super::dedup", *text)));
    let program = load_roots(&roots, &files);

    let failed = program.items().flat_map(|(_, item)| item.diagnostics.iter().map(|error| (&*item.name, error.code)));
    let expected = [("Cast", Code::Type), ("unknown_variable", Code::Unbound), ("SetInsideBraces", Code::Sort)];
    assert_eq!(failed.collect::<Vec<_>>(), expected);
    assert_eq!(diagnostics(&program).len(), expected.len());
    assert!(program.items().all(|(_, item)| item.inherited.is_none()));
}
