//! Each of the checker's rules is in the Coq proof, or on its page's list of those left out.

use std::collections::BTreeSet;

use fungi_checker::Rule;

const DEFINITIONS: [&str; 2] = [include_str!("../../../proofs/Types.v"), include_str!("../../../proofs/Typing.v")];
const PAGE: &str = include_str!("../../../docs/proof.md");

/// The constructor `rule_sub_name`, or `rule_sub_name__case`, is the rule `sub-name`.
fn proved() -> BTreeSet<String> {
    let lines = DEFINITIONS.iter().flat_map(|text| text.lines());
    let names = lines.filter_map(|line| line.trim_start().strip_prefix("| rule_")?.split(' ').next());
    names.map(|name| name.split_once("__").map_or(name, |(rule, _)| rule).replace('_', "-")).collect()
}

/// The rules in the first column of the page's table, where the second gives a reason.
fn left_out() -> BTreeSet<String> {
    let section = PAGE.lines().skip_while(|line| *line != "### Rules left out").skip(1);
    let rows = section.take_while(|line| !line.starts_with('#')).filter_map(|line| line.strip_prefix('|'));
    let explained = rows.filter_map(|row| row.split_once('|')).filter(|(_, why)| why.contains(char::is_alphabetic));
    explained.flat_map(|(rules, _)| rules.split('`').skip(1).step_by(2)).map(str::to_owned).collect()
}

#[test]
fn each_rule_is_either_proved_or_left_out_with_a_reason() {
    let rules: BTreeSet<String> = Rule::ALL.iter().map(Rule::to_string).collect();
    let (proved, left_out) = (proved(), left_out());
    let covered = &proved | &left_out;
    let (missing, unknown, both) = (&rules - &covered, &covered - &rules, &proved & &left_out);
    assert!(missing.is_empty(), "add {missing:?} to proofs/, or to the rules left out in docs/proof.md");
    assert!(unknown.is_empty(), "the checker has no rules {unknown:?}");
    assert!(both.is_empty(), "{both:?} are in the proof, but docs/proof.md says that they are left out");
}
