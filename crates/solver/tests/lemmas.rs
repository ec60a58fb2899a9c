//! The workspace's lemma files, each lemma proved or refuted as marked.

mod source;

use std::time::Duration;

use fungi_solver::{Limits, Outcome, decide};

fn check(path: &str) {
    let text = std::fs::read_to_string(format!("{}/../../tests/{path}", env!("CARGO_MANIFEST_DIR"))).expect(path);
    let limits = Limits { deadline: Duration::MAX, ..Limits::default() };
    let lemmas = source::lemmas(&text);
    assert!(lemmas.iter().any(|lemma| lemma.is_marked_false) && lemmas.iter().any(|lemma| !lemma.is_marked_false));
    let mut wrong = Vec::new();
    for lemma in lemmas {
        let mut is_refuted = false;
        for entailment in &lemma.entailments {
            match decide(&entailment.canonical(), &limits) {
                Outcome::Proved(_) => {}
                Outcome::Refuted(_) => is_refuted = true,
                Outcome::Undecided(reason) => wrong.push(format!("{}: {reason}", lemma.name)),
            }
        }
        if is_refuted != lemma.is_marked_false {
            wrong.push(format!("{} is {}refuted", lemma.name, if is_refuted { "" } else { "not " }));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn entailments() {
    check("conformance/entailment.fgi");
}

#[test]
fn generated_entailments() {
    check("conformance/random_lemmas.fgi");
}

#[test]
fn unknown_functions() {
    check("programs/lemmas_functions.fgi");
}

#[test]
fn stars() {
    check("programs/lemmas_stars.fgi");
}
