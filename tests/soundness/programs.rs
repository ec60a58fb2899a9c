//! The properties of whole programs, and the reach that each campaign must keep.
//!
//! `scripts/soundness-bugs` runs the tests whose names start with `generated`.

use crate::campaign::Campaign;
use crate::clauses::with_clauses;
use crate::dice::Dice;
use crate::generate::{closed_program, pair_of_calls, program, program_to_edit, sharing};
use crate::mutate::{example_mutant, mutant};
use crate::oracle::Claim;
use crate::reach::{Coverage, Floors};

const USUAL: Floors = Floors {
    verified: 30,
    rejected: 25,
    most_undecided: 2,
    most_ill_formed: 1,
    fully_checked: 80,
    after_edits: 0,
    covers: Coverage::Anything,
};

#[test]
fn generated_programs_that_verify_keep_the_promise() {
    let floors = Floors { after_edits: 400, covers: Coverage::Checker, ..USUAL };
    Campaign { name: "open programs", programs: 1_400, generate: program, claim: Claim::Sound, floors }.run();
}

#[test]
fn generated_pairs_of_calls_that_verify_keep_the_promise() {
    Campaign { name: "pairs of calls", programs: 300, generate: pair_of_calls, claim: Claim::Sound, floors: USUAL }
        .run();
}

#[test]
fn generated_programs_without_branches_are_rejected_exactly_when_they_clash() {
    let floors = Floors { most_undecided: 0, most_ill_formed: 0, ..USUAL };
    Campaign { name: "closed programs", programs: 300, generate: closed_program, claim: Claim::Exact, floors }.run();
}

/// Most of its functions get `writes _`.
fn with_inferred_writes(text: &str, dice: &mut Dice) -> String {
    with_clauses(text, |_| dice.percent(80).then(|| "writes _".to_owned()))
}

#[test]
fn generated_programs_with_inferred_writes_that_verify_keep_the_promise() {
    let generate = |dice: &mut _| with_inferred_writes(&program(dice), dice);
    let floors = Floors { most_ill_formed: 3, ..USUAL };
    Campaign { name: "inferred writes", programs: 200, generate, claim: Claim::Sound, floors }.run();
}

#[test]
fn generated_programs_with_inferred_writes_and_no_branches_are_rejected_exactly_when_they_clash() {
    let generate = |dice: &mut _| with_inferred_writes(&closed_program(dice), dice);
    let floors = Floors { most_undecided: 0, most_ill_formed: 0, ..USUAL };
    Campaign { name: "closed, with inferred writes", programs: 100, generate, claim: Claim::Exact, floors }.run();
}

#[test]
fn generated_edits_give_what_a_run_from_scratch_gives() {
    let floors = Floors { verified: 50, rejected: 0, after_edits: 1_000, ..USUAL };
    Campaign { name: "programs to edit", programs: 100, generate: program_to_edit, claim: Claim::Sound, floors }.run();
}

/// Some near misses of a query are in its signature, which makes them ill-formed.
const SHARING: Floors = Floors { most_ill_formed: 7, after_edits: 400, covers: Coverage::Sharing, ..USUAL };

#[test]
fn generated_sharing_that_verifies_keeps_the_promise() {
    Campaign { name: "sharing", programs: 350, generate: sharing::program, claim: Claim::Sound, floors: SHARING }.run();
}

#[test]
fn generated_sharing_with_inferred_writes_that_verifies_keeps_the_promise() {
    let generate = |dice: &mut _| with_inferred_writes(&sharing::program(dice), dice);
    let floors = Floors { most_ill_formed: 10, covers: Coverage::Anything, ..SHARING };
    Campaign { name: "sharing, with inferred writes", programs: 50, generate, claim: Claim::Sound, floors }.run();
}

#[test]
fn generated_sharing_without_branches_is_rejected_exactly_when_it_clashes() {
    let (generate, floors) = (sharing::closed_program, Floors { most_undecided: 0, most_ill_formed: 0, ..USUAL });
    Campaign { name: "closed sharing", programs: 100, generate, claim: Claim::Exact, floors }.run();
}

#[test]
fn generated_sharing_after_edits_gives_what_a_run_from_scratch_gives() {
    let floors = Floors { verified: 50, rejected: 0, after_edits: 1_000, ..SHARING };
    let generate = sharing::program_to_edit;
    Campaign { name: "sharing to edit", programs: 50, generate, claim: Claim::Sound, floors }.run();
}

#[test]
fn mutants_of_sharing_that_verify_keep_the_promise() {
    let floors = Floors { verified: 10, most_ill_formed: 25, after_edits: 300, ..USUAL };
    let generate = |dice: &mut _| mutant(&sharing::program(dice), dice);
    Campaign { name: "mutants of sharing", programs: 50, generate, claim: Claim::Sound, floors }.run();
}

#[test]
fn mutants_of_open_programs_that_verify_keep_the_promise() {
    let floors = Floors { verified: 10, most_ill_formed: 10, after_edits: 300, ..USUAL };
    let generate = |dice: &mut _| mutant(&program(dice), dice);
    Campaign { name: "mutants of open programs", programs: 150, generate, claim: Claim::Sound, floors }.run();
}

#[test]
fn mutants_of_the_examples_that_verify_keep_the_promise() {
    // Many examples reject a random input with `fail`, or use built-ins that the interpreter lacks.
    let floors = Floors { verified: 15, most_undecided: 5, most_ill_formed: 35, fully_checked: 60, ..USUAL };
    Campaign { name: "mutants of the examples", programs: 100, generate: example_mutant, claim: Claim::Sound, floors }
        .run();
}
