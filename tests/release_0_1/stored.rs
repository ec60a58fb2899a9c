//! A dump of a program that imports std, as 0.1.0 wrote it.

use std::path::Path;

use crate::binary::{copy_of, read, run};

fn append(path: &Path, text: &str) {
    std::fs::write(path, read(path) + text).expect("the copy is writable");
}

/// A later version may be unable to check all of it, which is status 3.
#[test]
fn the_honest_dump_never_fails_its_audit() {
    let done = run(copy_of("stored").path(), "audit dump");
    assert!(matches!(done.status, 0 | 3) && done.stdout.contains("verified"), "{done:#?}");
    assert!(!done.stderr.lines().any(|line| line.starts_with("failed")), "{done:#?}");
}

#[test]
fn a_changed_query_or_source_fails_it() {
    for (file, comment) in [("dump/pair.lemma.tags.1.q1.smt2", "; changed\n"), ("pair.fgi", "// changed\n")] {
        let folder = copy_of("stored");
        append(&folder.path().join(file), comment);
        let done = run(folder.path(), "audit dump");
        assert!(done.status == 1 && done.stderr.contains(file.trim_start_matches("dump/")), "{done:#?}");
    }
}

#[test]
fn its_lemmas_still_verify() {
    let done = run(copy_of("stored").path(), "dump");
    assert_eq!(done.status, 0, "{done:#?}");
}

#[test]
fn a_new_dump_replaces_it_and_keeps_the_fields_of_its_manifest() {
    let folder = copy_of("stored");
    let manifest = || serde_json::from_str::<serde_json::Value>(&read(folder.path().join("dump/manifest.json")));
    let then = manifest().unwrap();
    assert_eq!(run(folder.path(), "--dump-obligations dump pair.fgi").status, 0);
    assert_eq!(run(folder.path(), "audit dump").status, 0);
    let now = manifest().unwrap();
    assert_eq!([&now["format"], &now["version"]], [&then["format"], &then["version"]]);
    for part in ["", "/limits", "/sources/0", "/obligations/0", "/obligations/0/lemma", "/obligations/0/queries/0"] {
        for field in then.pointer(part).unwrap().as_object().unwrap().keys() {
            assert!(now.pointer(&format!("{part}/{field}")).is_some(), "{part}/{field} is gone");
        }
    }
}
