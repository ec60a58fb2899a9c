//! What the checker records besides its verdicts.

use std::collections::BTreeSet;

use fungi_checker::{Checked, Checker, Rule};
use fungi_sources::Inputs;
use fungi_sources::workers::on_workers;

use crate::support::programs_in;

fn checked(path: &str, text: &str) -> Vec<Checked> {
    let check = || {
        let program = Inputs::of_text(path, text).load().program;
        let checker = Checker::new(&program);
        program.items().map(|(id, _)| checker.check(id)).collect()
    };
    on_workers(None, check).expect("the workers start")
}

#[test]
fn a_derivation_names_the_rule_at_each_node() {
    let text = "fn f[X](x: Nm[X]) -> Ref(Nat) writes @a.X { ref[@a.x](1) }";
    let [Checked { derivation, obligations, .. }] = &checked("a.fgi", text)[..] else { panic!("one item") };
    let nodes: Vec<_> = derivation
        .iter()
        .map(|step| (step.rule.as_str(), &text[step.span.range()], step.parent.map(|id| id.0)))
        .collect();
    let expected = [
        ("function", text, None),
        ("ref", "ref[@a.x](1)", Some(0)),
        ("name-pair", "@a.x", Some(1)),
        ("name", "@a", Some(2)),
        ("variable", "x", Some(2)),
        ("literal", "1", Some(1)),
        ("sub-ref", "ref[@a.x](1)", Some(1)),
    ];
    assert_eq!(nodes, expected);
    let goals: Vec<String> = obligations.iter().map(|obligation| obligation.goal.to_string()).collect();
    assert_eq!(goals, ["here(@a.X) <= here(@a.X)"]);
}

#[test]
fn the_test_programs_use_every_rule() {
    let programs = [programs_in("tests/conformance"), programs_in("tests/programs")].concat();
    let items = programs.iter().flat_map(|(path, text)| checked(path, text));
    let used: BTreeSet<Rule> = items.flat_map(|item| item.derivation).map(|step| step.rule).collect();
    let unused: Vec<_> = Rule::ALL.iter().filter(|rule| !used.contains(rule)).collect();
    assert!(unused.is_empty(), "{unused:?}");
}
