//! The properties of whole programs, and the reach that each campaign must keep.

use crate::campaign::Campaign;
use crate::generate::{closed_program, program};
use crate::mutate::{EXAMPLES, mutant};
use crate::oracle::Claim;
use crate::reach::Floors;

#[test]
fn generated_programs_that_verify_keep_the_promise() {
    let floors = Floors {
        verified: 35,
        rejected: 25,
        most_undecided: 2,
        most_ill_formed: 3,
        after_edits: 100,
        covers_the_checker: true,
    };
    Campaign { name: "generated programs", programs: 1_200, generate: program, claim: Claim::Sound, floors }.run();
}

#[test]
fn generated_closed_programs_are_rejected_exactly_when_they_clash() {
    let floors = Floors {
        verified: 35,
        rejected: 25,
        most_undecided: 0,
        most_ill_formed: 0,
        after_edits: 0,
        covers_the_checker: false,
    };
    Campaign { name: "closed programs", programs: 300, generate: closed_program, claim: Claim::Exact, floors }.run();
}

#[test]
fn generated_mutants_that_verify_keep_the_promise() {
    let floors = Floors {
        verified: 10,
        rejected: 40,
        most_undecided: 2,
        most_ill_formed: 30,
        after_edits: 50,
        covers_the_checker: false,
    };
    let generate = |dice: &mut _| mutant(&program(dice), dice);
    Campaign { name: "mutants of generated programs", programs: 250, generate, claim: Claim::Sound, floors }.run();
}

#[test]
fn mutants_of_the_examples_that_verify_keep_the_promise() {
    let floors = Floors {
        verified: 10,
        rejected: 30,
        most_undecided: 2,
        most_ill_formed: 45,
        after_edits: 20,
        covers_the_checker: false,
    };
    let generate = |dice: &mut crate::dice::Dice| mutant(&dice.pick(&EXAMPLES), dice);
    Campaign { name: "mutants of the examples", programs: 250, generate, claim: Claim::Sound, floors }.run();
}
