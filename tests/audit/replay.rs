//! Real solvers agree with real dumps.

use serde_json::Value;

use crate::project::{TOOLS, assert_passes, manifest};
use crate::support::Folder;

/// Dumps a path, audits it on three solvers, checks its lemmas, and returns its obligations.
fn replayed(path: &str) -> Vec<Value> {
    let folder = Folder::with::<&str>(&[]);
    let path = std::path::absolute(path).unwrap();
    let report = folder.run(&["--format", "json", "--dump-obligations", "dump", path.to_str().unwrap()]).json();
    let obligations = manifest(&folder)["obligations"].as_array().unwrap().clone();
    assert_eq!(report["obligations"]["total"], obligations.len());

    let current_z3 = shlex::try_quote(TOOLS.join("bin/z3").to_str().unwrap()).unwrap().into_owned();
    let audit = folder.run(&["audit", "dump", "--solver", "z3", "--solver", "cvc5", "--solver", &current_z3]);
    assert_passes(&audit);
    let queries: usize = obligations.iter().map(|obligation| obligation["queries"].as_array().unwrap().len()).sum();
    assert_eq!(audit.stdout.matches(&format!("queries: {queries} of {queries} agree")).count(), 4, "{audit:#?}");

    let lemmas = folder.run(&["--format", "json", "dump"]).json();
    assert_eq!(lemmas["obligations"], report["obligations"]);
    for obligation in &obligations {
        let (verdict, status) = match obligation["outcome"].as_str().unwrap() {
            "proved" => ("verified", "unsat"),
            "refuted" => ("rejected", "sat"),
            _ => ("undecided", "sat"),
        };
        let queries = obligation["queries"].as_array().unwrap();
        assert!(!queries.is_empty() && queries.iter().all(|query| query["status"] == status), "{obligation}");
        let file = format!("dump/{}", obligation["lemma"]["file"].as_str().unwrap());
        let lemma = lemmas["items"].as_array().unwrap().iter().rfind(|item| item["file"] == *file).unwrap();
        assert_eq!(lemma["verdict"], verdict, "{file}");
    }
    obligations
}

#[test]
fn every_conformance_program_replays_without_trusting_the_normalizer() {
    for obligation in replayed("tests/conformance") {
        assert_eq!(obligation["method"], "direct", "{obligation}");
    }
}

#[test]
fn awkward_obligations_replay() {
    let obligations = replayed("tests/audit/awkward.fgi");
    let indirect = obligations.iter().filter(|obligation| obligation["method"] != "direct");
    let indirect: Vec<_> =
        indirect.map(|one| (one["item"].as_str().unwrap(), one["method"].as_str().unwrap())).collect();
    assert_eq!(indirect, [("needs_a_lemma", "normalized")]);
}

#[test]
fn a_proof_without_an_encoding_is_listed_as_trusted() {
    let atoms: Vec<String> = (0..300).map(|number| format!("@{number}")).collect();
    let folder = Folder::with(&[("huge.fgi", format!("lemma many_cases: {};", atoms.join(" ^ ")))]);
    assert_eq!(folder.run(&["--dump-obligations", "dump", "huge.fgi"]).status, 0);
    let audit = folder.run(&["audit", "dump"]);
    assert_passes(&audit);
    assert!(audit.stdout.contains("the whole solver, for 1 proof whose method is \"opaque\""), "{audit:#?}");
}
