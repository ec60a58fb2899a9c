//! Programs with their verdicts written beside each item.

use crate::support::{programs_in, unmet_expectations};

fn assert_expectations_met(folder: &str) {
    let complaints: Vec<String> =
        programs_in(folder).iter().flat_map(|(path, text)| unmet_expectations(path, text)).collect();
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
}

#[test]
fn conformance_programs_get_their_verdicts() {
    assert_expectations_met("tests/conformance");
}

#[test]
fn further_programs_get_their_verdicts() {
    assert_expectations_met("tests/programs");
}

#[test]
fn std_and_the_examples_verify() {
    assert_expectations_met("std");
    assert_expectations_met("examples");
}

#[test]
fn a_wrong_expectation_is_noticed() {
    let text =
        "//= rejected lemma\nlemma holds: @a ^ @b;\nlemma fails: @a ^ @a;\n//= rejected type\nlemma other: @a ^ @a;";
    assert_eq!(unmet_expectations("a.fgi", text).len(), 3);
}
