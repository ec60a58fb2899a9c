//! Dumps that another release wrote.

use serde_json::{Value, json};

use crate::project::{
    COUNTEREXAMPLE, PROOF, assert_fails, assert_passes, contents, dumped, edit_manifest, forge, manifest, read, sha256,
};
use crate::support::{Folder, Run};

fn backdate(folder: &Folder) {
    edit_manifest(folder, |manifest| manifest["tool_version"] = "0.0.1".into());
}

#[track_caller]
fn assert_inconclusive(run: &Run, lines: &[&str]) {
    let accuses = ["failed", "changed", "extra", "missing"].iter().any(|word| run.stderr.contains(word));
    assert!(run.status == 3 && !accuses && run.stdout.contains("audit inconclusive"), "{run:#?}");
    lines.iter().for_each(|line| assert!(run.stdout.contains(line), "{line}: {run:#?}"));
}

fn obligations(manifest: &mut Value) -> &mut Vec<Value> {
    manifest["obligations"].as_array_mut().unwrap()
}

/// As if an older version had numbered each obligation otherwise, so that none is regenerated.
fn renumber(folder: &Folder) {
    backdate(folder);
    edit_manifest(folder, |manifest| {
        obligations(manifest).iter_mut().for_each(|one| one["id"] = format!("{}0", one["id"].as_str().unwrap()).into());
    });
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
fn another_version_excuses_neither_damage_nor_an_impossible_verdict() {
    let folder = dumped();
    backdate(&folder);
    folder.write(&format!("dump/{PROOF}"), read(&folder, &format!("dump/{PROOF}")) + "\n");
    edit_manifest(&folder, |manifest| manifest["verdict"] = "verified".into());
    let run = folder.run(&["audit", "dump"]);
    assert_fails(&run, PROOF, "changed");
    assert_fails(&run, "manifest.json", "verdict");
}

#[test]
fn another_std_is_one_difference_and_its_lemmas_are_decided_again() {
    let folder = Folder::with(&[("main.fgi", "import std::trie; lemma tags[X]: @a.X ^ @b.X;")]);
    assert_eq!(folder.run(&["--dump-obligations", "dump", "main.fgi"]).status, 0);
    backdate(&folder);
    edit_manifest(&folder, |manifest| manifest["sources"][1]["sha256"] = sha256("an older text").into());
    let all = obligations(&mut manifest(&folder)).len();
    let run = folder.run(&["audit", "dump"]);
    let lemmas = format!("stored lemmas: {0} of the other {0} have", all - 1);
    assert_inconclusive(&run, &[&format!("1 of {all} are just as"), &lemmas, "not checked", "the program verified"]);
    assert_eq!(run.stderr, "differs: <std>/trie.fgi: this version's std is not the recorded one\n");
}

#[test]
fn obligations_that_are_not_regenerated_are_checked_as_lemmas() {
    let folder = dumped();
    renumber(&folder);
    let all = obligations(&mut manifest(&folder)).len();
    let lemmas = format!("stored lemmas: {all} of the other {all} have");
    assert_inconclusive(&folder.run(&["audit", "dump"]), &[&lemmas, "counterexamples: 1 of 1"]);

    forge(&folder, COUNTEREXAMPLE, "\"X\": \"{", "\"X\": \"@z.{");
    forge(&folder, "tags.lemma.spread.1.fgi", "lemma spread", "import super::tags; lemma (");
    let lemmas = format!("stored lemmas: {} of the other {all} have", all - 1);
    assert_inconclusive(&folder.run(&["audit", "dump"]), &[&lemmas, "counterexamples: 0 of 1"]);
}

#[test]
fn another_version_excuses_no_false_outcome() {
    for (from, to, subject, problem) in [
        ("refuted", "proved", "main.lemma.wrong.1.fgi", "the lemma is false"),
        ("proved", "refuted", "tags.lemma.spread.1.fgi", "the lemma is true"),
    ] {
        let folder = dumped();
        renumber(&folder);
        edit_manifest(&folder, |manifest| {
            obligations(manifest)
                .iter_mut()
                .filter(|one| one["outcome"] == from)
                .for_each(|one| one["outcome"] = to.into());
        });
        assert_fails(&folder.run(&["audit", "dump"]), subject, problem);
    }
}

#[test]
fn another_verdict_fails_only_if_a_verified_program_is_now_rejected() {
    let audit = |source: &str, verdict: &str| {
        let folder = Folder::with(&[("main.fgi", source)]);
        folder.run(&["--dump-obligations", "dump", "main.fgi"]);
        backdate(&folder);
        edit_manifest(&folder, |manifest| manifest["verdict"] = json!(verdict));
        folder.run(&["audit", "dump"])
    };
    for verdict in ["rejected", "undecided"] {
        assert_inconclusive(&audit("lemma tags: @a ^ @b;", verdict), &["finds the program verified"]);
    }
    assert_fails(&audit("fn mistyped() -> Nat { true }", "verified"), "manifest.json", "this version's is rejected");
    assert_fails(&audit("lemma tags: @a ^ @b;", "splendid"), "manifest.json", "rule out");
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
