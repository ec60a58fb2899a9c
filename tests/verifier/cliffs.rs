//! Programs that would pass a limit if sets or effects were copied at each use. `benches/cliffs.rs` times them.

#[path = "../../benches/support/shapes.rs"]
mod shapes;

use fungi_driver::Verdict;

use crate::inferred_writes::rewritten;
use crate::support::{Folder, report, run, verdicts};
use shapes::{SHAPES, Shape};

#[test]
fn each_shape_verifies_at_both_sizes() {
    for Shape { name, size, program, .. } in SHAPES {
        for size in [size, 10 * size] {
            assert_eq!(report("a.fgi", &program(size, false)).verdict, Verdict::Verified, "{name} at {size}");
        }
    }
}

#[test]
fn each_mistake_has_a_counterexample_at_both_sizes() {
    for Shape { name, size, program, code } in SHAPES {
        for size in [size, 10 * size] {
            let report = report("a.fgi", &program(size, true));
            let found = report.findings.iter().map(|found| (found.diagnostic.code.as_str(), found.case.is_some()));
            assert_eq!(Vec::from_iter(found), [(code, true)], "{name} at {size}");
            assert_eq!(report.obligations.undecided, 0, "{name} at {size}");
        }
    }
}

#[test]
fn each_shape_verifies_with_inferred_clauses() {
    for Shape { name, size, program, .. } in SHAPES {
        for size in [size, 10 * size] {
            let text = rewritten(&program(size, false), |name| (name == "f").then(|| "writes _".to_owned()));
            let report = report("a.fgi", &text);
            let codes = Vec::from_iter(report.findings.iter().map(|found| found.diagnostic.code.as_str()));
            // The larger vectors have more names than an inferred clause may list.
            let expected = if size < 10_000 { (Verdict::Verified, vec![]) } else { (Verdict::Rejected, vec!["limit"]) };
            assert_eq!((report.verdict, codes), expected, "{name} at {size}");
        }
    }
}

#[test]
fn chained_joins_pass_an_audit() {
    let Shape { size, program, .. } = SHAPES[0];
    let folder = Folder::with(&[("a.fgi", program(size, false)), ("b.fgi", program(size, true))]);
    assert_eq!(folder.run(&["--dump-obligations", "dump", "a.fgi", "b.fgi"]).status, 1);
    let audit = folder.run(&["audit", "dump"]);
    assert!(audit.status == 0 && audit.stdout.contains("counterexamples: 1 of 1 confirmed"), "{audit:#?}");
}

/// With this `--rlimit`, any query leaves its obligation undecided.
#[test]
fn ordinary_programs_need_no_query() {
    let benchmarks = ["list", "trie", "seq_max", "seq_filter"].map(|name| format!("benches/programs/{name}.fgi"));
    for path in benchmarks.iter().map(String::as_str).chain(["examples/dedup.fgi", "tests/programs/interpreter.fgi"]) {
        assert_eq!(run(&["--rlimit", "1", path], "").status, 0, "{path}");
    }
}

/// Binds `a1` to `a{count}`, each the pair of two of the one before.
fn doublings(count: usize) -> String {
    (1..=count).map(|at| format!("let a{at} = a{0}.a{0}; ", at - 1)).collect()
}

#[test]
fn a_repetitive_set_keeps_its_form_and_its_lower_bound() {
    let fields = Vec::from_iter((0..30).map(|at| format!("@row.@f{at}.key"))).join(", ");
    let mut text = format!(
        "data Both[T: type] {{ Both(T, fn(T) -> Nat) }}
        fn both[T: type](x: T) -> Both[T] {{ Both(x, fn(y) => 0) }}
        fn feed[T: type](b: Both[T], x: T) -> Nat {{ let Both(_, f) = b; f(x) }}
        fn within[X, Y where X <= Y](x: Nm[X], y: Nm[Y]) -> Nat {{ 0 }}
        fn tagged[Y](n: Nm[@t.Y]) -> Nat {{ 0 }}
        fn field[K](names: Vec[Nm[@row.K]]) -> Nat {{ len(names) }}
        fn fields[A, B, C, D](a: Nm[A], b: Nm[B], c: Nm[C], d: Nm[D]) -> Nat {{
            let key = @db.@table.a.@col.b.@x.c.@y.d; let names = [{fields}]; field(names)
        }}\n"
    );
    // The larger sets are past the size at which abbreviation starts.
    for count in [7, 14] {
        let (start, half) = (doublings(count), format!("a{}", count - 1));
        text += &format!(
            "fn form{count}[X](a0: Nm[X]) -> Nat {{ {start} let n = @t.a{count}; tagged(n) }}
            fn lower{count}[X](a0: Nm[X]) -> Nat {{ {start} let b = {half}.{half}; within(a{count}, b) }}
            fn invariant{count}[X](a0: Nm[X]) -> Nat {{ {start} let b = both(a{count}); feed(b, {half}.{half}) }}\n"
        );
    }
    let report = report("a.fgi", &text);
    assert_eq!(report.verdict, Verdict::Verified, "{:?}", verdicts(&report));
}

#[test]
fn merged_accesses_keep_the_facts_that_link_outer_variables() {
    let tags = Vec::from_iter((0..70).map(|at| format!("@w{at}")));
    let writes: String = tags.iter().map(|tag| format!("ref[{tag}](0); ")).collect();
    let program = |second: &str| {
        format!(
            "data Side[a, b] {{ L[c, d, S where c <= S, S ^ d] -> Side[c, d], R[c, d, S where {second}] -> Side[c, d] }}
            fn f[a, b](e: Side[a, b], x: Nm[a], y: Nm[b]) writes {{{}}} | @t.a | @t.b {{
                let g = fn() => {{ {writes} match e {{ L => {{ ref[@t.x](0); }} R => {{ ref[@t.x](0); }} }} }};
                g(); ref[@t.y](1);
            }}",
            tags.join(", ")
        )
    };
    // The facts of an arm hold for its own write alone.
    assert_eq!(report("a.fgi", &program("c <= S, S ^ d")).verdict, Verdict::Verified);
    assert_eq!(verdicts(&report("a.fgi", &program("c <= S")))["f"].1, ["name-clash"]);
}
