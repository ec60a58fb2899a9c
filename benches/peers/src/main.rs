//! `cargo run --release` in this folder prints the comparisons in docs/performance.md.
#![recursion_limit = "1024"]

#[macro_use]
extern crate fungi_lang;

mod by_hand;
mod prototype;
mod sums;
#[path = "../../support/mod.rs"]
mod support;

use std::process::Command;
use std::time::{Duration, Instant};

use fungi_verify::{Module, Session};
use support::{Rooted, median_time, peak_megabytes};

const LIST_LENGTH: u64 = 10_000;

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}

fn verifying() {
    println!("| Verifying | fungi-verify | prototype | Ratio |\n|---|---|---|---|");
    for (name, program) in prototype::programs() {
        let path = format!("{}/../programs/{name}.fgi", env!("CARGO_MANIFEST_DIR"));
        let ours = milliseconds(median_time(21, || drop(Module::load(&path).expect("it verifies"))));
        let theirs = milliseconds(median_time(21, || prototype::check(&program)));
        println!("| `{name}.fgi` | {ours:.1} ms | {theirs:.1} ms | {:.2} |", ours / theirs);
    }
}

/// The first demand, without building the input.
fn first_run(who: &str, function: &str) -> Duration {
    match who {
        "prototype" => prototype::first_run(function),
        "adapton by hand" => by_hand::first_run(function, LIST_LENGTH),
        _ => {
            let function = if function == "map" { "increment" } else { function };
            let mut rooted = Rooted::new(Session::new(&support::runs()), "list", function, LIST_LENGTH);
            let start = Instant::now();
            rooted.force();
            start.elapsed()
        }
    }
}

/// Each run has a process of its own, so that its memory can be told.
fn first_runs() {
    println!("\n| First run on 10,000 | By | Time | Memory | Time ratio | Memory ratio |\n|---|---|---|---|---|---|");
    for function in ["map", "dedup"] {
        let measure = |who: &str| -> Vec<f64> {
            let output = Command::new(std::env::current_exe().expect("this program"))
                .args([who, function])
                .output()
                .expect("it runs");
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            String::from_utf8_lossy(&output.stdout)
                .split_whitespace()
                .map(|number| number.parse().expect("a number"))
                .collect()
        };
        let rows = ["fungi-verify", "adapton by hand", "prototype"].map(|who| (who, measure(who)));
        for (who, own) in &rows {
            let ratio = |at: usize| own[at] / rows[0].1[at];
            println!(
                "| {function} | {who} | {:.0} ms | {:.0} MB | {:.1} | {:.1} |",
                own[0],
                own[1],
                ratio(0),
                ratio(1)
            );
        }
    }
}

fn main() {
    let work = || match &std::env::args().collect::<Vec<_>>()[1..] {
        [who, function] => {
            println!("{} {}", milliseconds(first_run(who, function)), peak_megabytes("self").unwrap_or(f64::NAN))
        }
        _ => {
            verifying();
            first_runs();
            sums::compare();
        }
    };
    // The prototype and plain adapton recurse once for each element.
    std::thread::Builder::new()
        .stack_size(4 << 30)
        .spawn(work)
        .expect("the thread starts")
        .join()
        .expect("it finishes");
}
