//! Whole-process timings. `cargo bench --bench process` prints the figures for docs/performance.md.

mod support;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use support::measure::{median_time, peak_megabytes};
use support::{generated_lines, many_allocations};

const MAP: &str = "
import std::list;
fn increment[X](list: List[X, Nat]) -> List[X, Nat] writes Each(X) { map(list, fn(n) => n + 1) }
editor fn upto(count: Nat, all: Vec[Nat]) -> Vec[Nat] { if len(all) == count { all } else { upto(count, push(all, len(all))) } }
editor fn rename(list: List[_, Nat], root: Thk(List[_, Nat]), left: Nat) {
    match (left, get(list)) {
        (0, _) => (),
        (_, Nil) => (),
        (_, Cons(_, n, rest)) => { set(list, Cons(name_of(left), n, rest)); force(root); rename(list, root, left - 1) }
    }
}
editor fn main() {
    let list = from_vec(@in, upto(LENGTH, []));
    let root = archivist[@root] increment(list);
    force(root);
    replace(skip(list, LENGTH - 1), 0);
    force(root);
    rename(list, root, EDITS);
}";

struct Measured {
    time: Duration,
    megabytes: f64,
}

impl Measured {
    fn of(runs: usize, program: &Path, args: &[&str]) -> Measured {
        let spawn = || Command::new(program).args(args).stdout(Stdio::null()).spawn().expect("it starts");
        let time = median_time(runs, || assert!(spawn().wait().expect("it ends").success(), "{args:?} failed"));
        // Watching the memory would disturb the timing, so it gets a run of its own.
        let (mut child, mut megabytes) = (spawn(), 0.0);
        while child.try_wait().expect("it can be polled").is_none() {
            megabytes = peak_megabytes(&child.id().to_string()).unwrap_or(megabytes);
            std::thread::sleep(Duration::from_millis(1));
        }
        Measured { time, megabytes }
    }

    fn row(self, case: &str, against: Option<(&Measured, &str)>) -> Measured {
        let ratio =
            against.map(|(other, name)| format!("{:.2} × {name}", self.time.as_secs_f64() / other.time.as_secs_f64()));
        println!(
            "| {case} | {:.0} ms | {:.0} MB | {} |",
            self.time.as_secs_f64() * 1e3,
            self.megabytes,
            ratio.unwrap_or_default()
        );
        self
    }
}

/// The least that a process which needs Z3 can do.
fn answer_a_trivial_query() {
    let solver = z3::Solver::new();
    solver.assert(z3::ast::Bool::from_bool(false));
    assert_eq!(solver.check(), z3::SatResult::Unsat);
}

fn main() {
    if std::env::args().any(|arg| arg == "--floor") {
        return answer_a_trivial_query();
    }
    let folder = tempfile::tempdir().expect("a temporary folder");
    let file = folder.path().join("program.fgi");
    let verifier = |runs, text: &str, args: &[&str]| {
        std::fs::write(&file, text).expect("the folder is writable");
        Measured::of(
            runs,
            env!("CARGO_BIN_EXE_fungi-verify").as_ref(),
            &[args, &[file.to_str().expect("a plain path")]].concat(),
        )
    };
    let map =
        |length: usize, edits: usize| MAP.replace("LENGTH", &length.to_string()).replace("EDITS", &edits.to_string());

    println!("| Case | Time | Memory | Ratio |\n|---|---|---|---|");
    let floor = Measured::of(21, &std::env::current_exe().expect("this program"), &["--floor"])
        .row("start Z3 and answer one trivial query", None);
    let dedup = verifier(21, include_str!("../examples/dedup.fgi"), &[])
        .row("verify `examples/dedup.fgi`", Some((&floor, "that floor")));
    verifier(21, include_str!("../tests/programs/interpreter.fgi"), &[])
        .row("verify an interpreter with nested stars", Some((&dedup, "dedup")));
    verifier(5, "import std::stream;", &[]).row("verify all of `std`, as an import", None);
    let small = verifier(3, &generated_lines(10_000), &["--jobs", "2"]).row("verify 10,000 generated lines", None);
    let large = verifier(3, &generated_lines(100_000), &["--jobs", "2"])
        .row("verify 100,000 generated lines", Some((&small, "10,000 lines")));
    verifier(1, &generated_lines(100_000), &["--jobs", "1"])
        .row("the same on one thread", Some((&large, "two threads")));
    verifier(3, &many_allocations(5_000), &[]).row("verify one function with 5,000 allocations", None);
    verifier(3, &map(100_000, 0), &["run"]).row("verify, run and update `map` on 100,000 elements", None);
    let few = verifier(3, &map(10, 10_000), &["run"]).row("10,000 edits with fresh names to 10 elements", None);
    verifier(3, &map(10, 100_000), &["run"]).row("100,000 such edits", Some((&few, "10,000 edits")));
}
