//! One graph of 100,000 query calls, in Fungi and in salsa.

mod graph;
mod on_fungi;
mod on_salsa;

use std::hint::black_box;
use std::process::Command;

use rustix::time::{ClockId, clock_gettime};

use crate::reported_by;
use crate::support::measure::peak_megabytes;
use graph::{CASES, Case, NODES, SETTING, Side, mix, scattered};

const PROCESSES: usize = 3;
const COLUMNS: [&str; 6] = ["Setup", "First run", "Small edit", "Wide edit", "No edit", "Memory"];

fn processor_seconds() -> f64 {
    let time = clock_gettime(ClockId::ProcessCPUTime);
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The seconds for one `work`. Reading this clock is a system call, so short work is timed in batches.
fn timed(batches: usize, batch: usize, mut work: impl FnMut()) -> f64 {
    median((0..batches).map(|_| {
        let start = processor_seconds();
        (0..batch).for_each(|_| work());
        (processor_seconds() - start) / batch as f64
    }))
}

/// The figures of `COLUMNS`, and then a digest of every result.
fn measure<S: Side>(case: &Case) -> [f64; 7] {
    let start = processor_seconds();
    let mut side = S::new(case);
    let setup = processor_seconds() - start;
    let (mut digest, mut weight) = (0, NODES);
    let mut demand_after = |edit: Option<&dyn Fn(usize) -> usize>| {
        if let Some(node) = edit {
            weight += 1;
            side.set_weight(node(weight), weight as u64);
        }
        digest = mix(digest + black_box(&mut side).demand(), 1);
    };
    let first = timed(1, 1, || demand_after(None));
    let small = timed(5, 10, || demand_after(Some(&|step| scattered(&case.edited, step))));
    let wide = timed(3, 1, || demand_after(Some(&|_| SETTING)));
    let none = timed(5, 200, || demand_after(None));
    [setup, first, small, wide, none, peak_megabytes("self").unwrap_or(f64::NAN), digest as f64]
}

/// Measures one side of one case, as the whole of this process.
pub fn report(case: &str, side: &str) {
    let case = CASES.iter().find(|known| known.name == case).expect("the name of a case");
    let figures = match side {
        "fungi" => measure::<on_fungi::OnFungi>(case),
        "salsa" => measure::<on_salsa::OnSalsa>(case),
        _ => panic!("the sides are `fungi` and `salsa`"),
    };
    println!("{}", figures.map(|figure| figure.to_string()).join(" "));
}

fn two_digits(number: f64) -> String {
    format!("{number:.*}", (1.0 - number.log10().floor()).max(0.0) as usize)
}

fn shown(column: &str, figure: f64) -> String {
    match (column, figure) {
        ("Memory", _) => format!("{figure:.0} MB"),
        (_, 1e-3..) => format!("{} ms", two_digits(figure * 1e3)),
        _ => format!("{} µs", two_digits(figure * 1e6)),
    }
}

pub fn compare() {
    println!("\n| 100,000 query calls | By | {} |\n|---|---|{}", COLUMNS.join(" | "), "---|".repeat(COLUMNS.len()));
    for case in CASES {
        let once = |side| -> [f64; 7] {
            reported_by(Command::new(std::env::current_exe().expect("this program")).args(["queries", case.name, side]))
        };
        // The sides take turns, so that a change in the machine's load reaches both.
        let runs = [(); PROCESSES].map(|()| ["fungi", "salsa"].map(once));
        assert!(runs.iter().all(|[ours, theirs]| ours[COLUMNS.len()] == theirs[COLUMNS.len()]), "the results differ");
        let figure = |side: usize, column: usize| median(runs.iter().map(|run| run[side][column]));
        let row = |cell: &dyn Fn(usize) -> String| Vec::from_iter((0..COLUMNS.len()).map(cell)).join(" | ");
        println!("| {} | fungi-verify | {} |", case.name, row(&|at| shown(COLUMNS[at], figure(0, at))));
        println!("| | `salsa` | {} |", row(&|at| shown(COLUMNS[at], figure(1, at))));
        println!("| | ratio | {} |", row(&|at| two_digits(figure(0, at) / figure(1, at))));
    }
}
