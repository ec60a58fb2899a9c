//! Dumps that another release wrote.

use crate::project::{PROOF, assert_fails, assert_passes, contents, dumped, edit_manifest, forge, read};
use crate::support::Folder;

fn backdate(folder: &Folder) {
    edit_manifest(folder, |manifest| manifest["tool_version"] = "0.0.1".into());
}

/// The files in `version-1` are never regenerated: they stand for the dumps that users have stored.
#[test]
fn a_stored_version_1_dump_is_audited() {
    let folder = Folder::with::<&str>(&[]);
    for place in [".", "dump"] {
        let files = contents(format!("tests/audit/version-1/{place}"));
        files.iter().for_each(|(name, text)| folder.write(&format!("{place}/{name}"), text));
    }
    backdate(&folder);
    let run = folder.run(&["audit", "dump"]);
    assert!(matches!(run.status, 0 | 3) && !run.stderr.contains("failed"), "{run:#?}");
    assert!(run.stdout.contains("counterexamples: 1 of 1 confirmed"), "{run:#?}");
    assert_eq!(folder.run(&["--dump-obligations", "dump", "stored.fgi"]).status, 1);
    assert_passes(&folder.run(&["audit", "dump"]));
}

#[test]
fn other_queries_from_another_version_are_inconclusive() {
    let folder = dumped();
    backdate(&folder);
    assert_passes(&folder.run(&["audit", "dump"]));
    forge(&folder, PROOF, "n1", "older");
    let run = folder.run(&["audit", "dump"]);
    assert!(run.status == 3 && run.stderr.starts_with(&format!("differs: {PROOF}")), "{run:#?}");
    assert!(run.stdout.contains("audit inconclusive") && run.stdout.contains("0.0.1"), "{run:#?}");
}

#[test]
fn another_version_excuses_neither_damage_nor_another_verdict() {
    let folder = dumped();
    backdate(&folder);
    folder.write(&format!("dump/{PROOF}"), read(&folder, &format!("dump/{PROOF}")) + "\n");
    edit_manifest(&folder, |manifest| manifest["verdict"] = "verified".into());
    let run = folder.run(&["audit", "dump"]);
    assert_fails(&run, PROOF, "changed");
    assert_fails(&run, "manifest.json", "verdict");
}

#[test]
fn a_later_format_is_refused_and_added_fields_are_not() {
    let folder = dumped();
    edit_manifest(&folder, |manifest| manifest["added"] = true.into());
    assert_passes(&folder.run(&["audit", "dump"]));
    edit_manifest(&folder, |manifest| manifest["version"] = 2.into());
    let run = folder.run(&["audit", "dump"]);
    assert!(run.status == 2 && run.stderr.contains("format version 2"), "{run:#?}");
}
