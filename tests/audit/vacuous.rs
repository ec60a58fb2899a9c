//! The `vacuous` warning.

use fungi_driver::Verdict;
use fungi_frontend::Code;

use crate::support::{programs_in, report, run};

const SUCC: &str = "nmtm Succ(x) = leaf.x;\n";

fn warnings(path: &str, text: &str) -> (Verdict, Vec<String>) {
    let report = report(path, text);
    let found = report.findings.iter().filter(|finding| finding.diagnostic.code == Code::Vacuous);
    (report.verdict, found.map(|finding| finding.diagnostic.message.clone()).collect())
}

#[test]
fn impossible_assumptions_warn_and_their_satisfiable_twins_do_not() {
    for (item, impossible, possible, expected) in [
        ("lemma l[x, y where #]: x ^ y;", "x ^ x", "y ^ x", "of `l` are contradictory"),
        ("lemma l[x, X, Y where x <= X, X <= Y, #]: X <= Y;", "X ^ Y", "Y <= X", "contradictory"),
        ("lemma l[x where #]: x <= x;", "x <= Succ*(Succ(x))", "Succ(x) <= Succ*(x)", "contradictory"),
        ("lemma l[X where #]: X <= X;", "injective(fn(x) => @a)", "injective(fn(x) => @a.x)", "contradictory"),
        ("fn f[X where #]() -> () {}", "@a <= @b.X", "@b.@a <= @b.X", "of `f` are contradictory"),
        ("fn f[x where #]() -> () {}", "here(@a.x) == here(@b.x)", "here(@a.x) ^ here(@b.x)", "contradictory"),
        ("fn f[X, Y where #](x: Nm[X]) -> () {}", "X ^ X", "Y ^ Y", "from `X`, which its assumptions force"),
        ("fn f[X ^ Y where #](x: (Nat, Nm[@a.X])) -> () {}", "X <= Y", "Y <= X", "from `@a.X`"),
        ("fn f(x: Nm[#]) -> () {}", "{}", "{@a}", "the empty set"),
        ("fn f[X ^ Y where X | Y <= #](x: Nm[X], y: Nm[Y]) -> () {}", "{@a}", "{@a, @b}", "from `X` and `Y`"),
        ("data D { A, B[x where #](Nat) }", "x == x.x", "x ^ x.x", "of `B` are contradictory"),
        ("data D { A, B[X, Y where #](Nm[X]) }", "X <= {}", "Y <= {}", "`B` takes a name from `X`"),
    ] {
        let (verdict, found) = warnings("a.fgi", &format!("{SUCC}{}", item.replace('#', impossible)));
        assert!(
            verdict == Verdict::Verified && found.len() == 1 && found[0].contains(expected),
            "{item}: {verdict} {found:?}"
        );
        let twin = warnings("a.fgi", &format!("{SUCC}{}", item.replace('#', possible)));
        assert_eq!(twin, (Verdict::Verified, vec![]), "{item}");
    }
}

#[test]
fn signatures_share_an_answer_only_if_they_differ_in_names_alone() {
    let text = "
        fn a[X, Y where X ^ X](x: Nm[X]) -> () {}
        fn b[X, Y where X ^ X](y: Nm[Y]) -> () {}
        fn c[Z, Y where Y ^ Y](y: Nm[Y]) -> () {}
        fn d[X where @p.X ^ @q.X](x: Nm[X]) -> () {}
        fn e[X where @q.X ^ @q.X](x: Nm[X]) -> () {}";
    let expected = [("a", "X"), ("c", "Y"), ("e", "X")].map(|(item, set)| {
        format!(
            "`{item}` takes a name from `{set}`, which its assumptions force to be empty, so it can never be called"
        )
    });
    assert_eq!(warnings("a.fgi", text), (Verdict::Verified, expected.to_vec()));
}

#[test]
fn a_warning_changes_neither_verdict_nor_status() {
    let text = "fn f[X, Y where Y <= X, X ^ X](x: Nm[X]) -> () writes X { ref[x](1); ref[x](2); }";
    let json = run(&["--format", "json", "-"], text);
    let report = json.json();
    assert_eq!((json.status, &report["verdict"]), (0, &"verified".into()));
    let warning = &report["diagnostics"][0];
    assert_eq!(
        [&warning["code"], &warning["severity"], &warning["help"]],
        ["vacuous", "warning", "this follows from `X ^ X`"]
    );
    let human = run(&["-"], text);
    assert!(human.status == 0 && human.stderr.contains("warning[vacuous]") && human.stdout.starts_with("verified"));
}

#[test]
fn ordinary_programs_get_no_warning() {
    let mut found = Vec::new();
    for (path, text) in ["examples", "std", "tests/conformance"].into_iter().flat_map(programs_in) {
        found.extend(warnings(&path, &text).1);
    }
    assert_eq!(found, [""; 0]);
}
