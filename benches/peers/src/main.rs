//! `cargo run --release` in this folder prints the comparisons in docs/performance.md. With `-- queries` it prints
//! only that of query calls.

mod by_hand;
mod queries;
mod sums;
#[path = "../../support/mod.rs"]
mod support;

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use fungi_verify::{Module, Session};
use support::Rooted;
use support::measure::{median_time, peak_megabytes};

const LIST_LENGTH: u64 = 10_000;

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}

/// The numbers that a process prints last.
fn reported_by<const N: usize>(command: &mut Command) -> [f64; N] {
    let output = command.stderr(Stdio::inherit()).output().expect("it starts");
    assert!(output.status.success(), "{command:?} failed");
    let text = String::from_utf8_lossy(&output.stdout);
    let mut numbers = text.lines().last().unwrap_or_default().split(' ');
    [(); N].map(|()| numbers.next().and_then(|number| number.parse().ok()).expect("it prints enough numbers"))
}

/// Milliseconds and megabytes.
fn prototype(case: &str) -> [f64; 2] {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/prototype"));
    // It asks for a language feature that has long been stable.
    reported_by(cargo.env("RUSTC_BOOTSTRAP", "fungi_lang").args(["run", "--quiet", "--release", "--", case]))
}

fn verifying() {
    println!("| Verifying | fungi-verify | prototype | Ratio |\n|---|---|---|---|");
    for name in ["list", "trie", "seq_max", "seq_filter"] {
        let [theirs, _] = prototype(name);
        let path = format!("{}/../programs/{name}.fgi", env!("CARGO_MANIFEST_DIR"));
        let ours = milliseconds(median_time(21, || drop(Module::load(&path).expect("it verifies"))));
        println!("| `{name}.fgi` | {ours:.1} ms | {theirs:.1} ms | {:.2} |", ours / theirs);
    }
}

/// The first demand, without building the input.
fn first_run(who: &str, function: &str) -> Duration {
    if who == "adapton by hand" {
        return by_hand::first_run(function, LIST_LENGTH);
    }
    let function = if function == "map" { "increment" } else { function };
    let session = Session::new(&support::runs());
    let session = if who == "fungi-verify" { session } else { session.trust_inputs() };
    let mut rooted = Rooted::new(session, "list", function, LIST_LENGTH);
    let start = Instant::now();
    rooted.force();
    start.elapsed()
}

/// Each run has a process of its own, so that its memory can be told.
fn first_runs() {
    println!("\n| First run on 10,000 | By | Time | Memory | Time ratio | Memory ratio |\n|---|---|---|---|---|---|");
    for function in ["map", "dedup"] {
        let measure = |who: &str| {
            let own = || Command::new(std::env::current_exe().expect("this program"));
            let once =
                |()| if who == "prototype" { prototype(function) } else { reported_by(own().args([who, function])) };
            let mut runs = [(); 3].map(once);
            runs.sort_by(|a, b| a[0].total_cmp(&b[0]));
            runs[1]
        };
        let rows =
            ["fungi-verify", "the same, inputs trusted", "adapton by hand", "prototype"].map(|who| (who, measure(who)));
        for (who, own @ [time, memory]) in &rows {
            let ratio = |at: usize| own[at] / rows[0].1[at];
            println!("| {function} | {who} | {time:.0} ms | {memory:.0} MB | {:.2} | {:.2} |", ratio(0), ratio(1));
        }
    }
}

fn main() {
    let work = || match &std::env::args().collect::<Vec<_>>()[1..] {
        [only] if only == "queries" => queries::compare(),
        [only, case, side] if only == "queries" => queries::report(case, side),
        [who, function] => {
            println!("{} {}", milliseconds(first_run(who, function)), peak_megabytes("self").unwrap_or(f64::NAN))
        }
        _ => {
            verifying();
            first_runs();
            sums::compare();
            queries::compare();
        }
    };
    // Plain adapton recurses once for each element.
    std::thread::Builder::new().stack_size(4 << 30).spawn(work).expect("it starts").join().expect("it finishes");
}
