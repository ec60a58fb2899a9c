//! Programs that would pass a limit if sets or effects were copied at each use. `benches/cliffs.rs` times them.

#[path = "../../benches/support/shapes.rs"]
mod shapes;

use fungi_driver::Verdict;

use crate::inferred_writes::rewritten;
use crate::support::{Folder, report, run};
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
