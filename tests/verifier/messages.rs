//! The errors as a user reads them.

use fungi_sources::Style;

use crate::support::{programs_in, report};

#[test]
fn rendered_errors_match_their_snapshots() {
    let conformance = programs_in("tests/conformance").into_iter().filter(|(path, _)| !path.contains("random_lemmas"));
    for (path, text) in programs_in("tests/errors").into_iter().chain(conformance) {
        let report = report(&path, &text);
        if path.starts_with("tests/errors") || !report.findings.is_empty() {
            let name = path.trim_start_matches("tests/").trim_end_matches(".fgi").replace('/', "-");
            // The summary counts imported items, and a change to std should not change a snapshot.
            let summary = if text.contains("import std::") { String::new() } else { report.summary() };
            insta::assert_snapshot!(name, report.rendered(Style::Plain) + &summary, "rendered errors");
        }
    }
}

#[test]
fn one_mistake_gives_one_message() {
    for (path, text) in programs_in("tests/conformance") {
        let report = report(&path, &text);
        for item in report.items.iter().filter(|item| !item.codes.is_empty()) {
            let messages = report.findings.iter().filter(|finding| finding.item.as_ref() == Some(&item.name)).count();
            assert_eq!(messages, 1, "{path}: {}", item.name);
        }
    }
}

#[test]
fn the_suggested_clause_makes_the_function_verify() {
    let prelude = "
        data Tree[X] { Tip, Fork[N ^ L ^ R](Nm[N], Ref(Tree[L]), Ref(Tree[R])) -> Tree[N ^ L ^ R] }
        fn store[X](x: Nm[X]) -> Ref(Nat) writes X { ref[x](0) }";
    let cases = [
        ("fn f()", "{ let a = ref[@a](1); let b = thunk[@b] { 2 }; }", "writes {@a, @b}"),
        ("fn f[X](t: Tree[X])", "{ match t { Tip => (), Fork(x, _, _) => { ref[@k.x](1); } } }", "writes @k.X"),
        ("fn f[X](x: Nm[X])", "{ scope[x] { store(@c) }; }", "writes X.@c"),
        ("fn f[W](t: Thk(Nat writes W)) -> Nat", "{ force(t) }", "writes global W"),
    ];
    for (header, body, clause) in cases {
        let rejected = report("a.fgi", &format!("{prelude} {header} {body}"));
        let helps: Vec<_> = rejected.findings.iter().map(|finding| finding.diagnostic.help.clone()).collect();
        assert_eq!(helps, [Some(format!("add `{clause}` to the signature"))]);
        assert!(report("a.fgi", &format!("{prelude} {header} {clause} {body}")).findings.is_empty(), "{clause}");
    }
}

#[test]
fn a_slip_gets_one_message_with_its_remedy() {
    let dedup = include_str!("../conformance/dedup.fgi").replace("dedup(ys, tx)", "dedup(l, tx)");
    let cases = [
        (&*dedup, "the names of `X1` are given twice"),
        ("fn f[W](t: Thk(() writes W)) writes W { force(t) }", "change the clause to `writes global W`"),
        (
            "fn f[W](t: Thk(() writes W), b: Bool) writes @a { if b { force(t) } else { ref[@a](1); } }",
            "change the clause to `writes @a writes global W`",
        ),
        (
            "fn g[m](s: Nm[m]) {} fn f(c: Bool) { let t = if c { @e } else { @o }; g(t) }",
            "one name is expected, but this gives the set `{@e, @o}`",
        ),
        ("fn f(r: Ref(Nat)) -> Nat { *r }", "write `get(r)`"),
        ("fn f<X>(x: Nm[X]) {}", "binders go in square brackets"),
        ("data D<T> { C(T) }", "binders go in square brackets"),
    ];
    for (text, remedy) in cases {
        let helps: Vec<_> = report("a.fgi", text).findings.into_iter().map(|finding| finding.diagnostic.help).collect();
        assert!(matches!(&helps[..], [Some(help)] if help.contains(remedy)), "{remedy}: {helps:?}");
    }
}
