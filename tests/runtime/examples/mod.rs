//! The examples of `query fn`, each against a Rust model that starts from scratch after every edit.

mod build;
mod compiler;
mod spreadsheet;

use std::collections::BTreeMap;
use std::fmt::Debug;

use fungi_verify::Session;
use proptest::test_runner::{Config, RngSeed};

use crate::support::run;

fn config() -> Config {
    Config { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// The calls of a model's run, each with all that it looked at.
#[derive(Default)]
struct Calls(BTreeMap<String, String>);

impl Calls {
    fn record(&mut self, call: String, seen: impl Debug) {
        self.0.insert(call, format!("{seen:?}"));
    }

    /// The least that an engine must run: the calls that are new, or that see something else. They are sorted.
    fn changed_since(&self, before: &Calls) -> Vec<String> {
        self.0.iter().filter(|&(call, seen)| before.0.get(call) != Some(seen)).map(|(call, _)| call.clone()).collect()
    }
}

/// The calls that the last demand ran, sorted, without those that start with one of `ignored`.
fn calls_run(session: &Session, ignored: &[&str]) -> Vec<String> {
    let mut calls = Vec::from_iter(session.last_demand().unwrap().run.iter().map(ToString::to_string));
    calls.retain(|call| !ignored.iter().any(|start| call.starts_with(start)));
    calls.sort();
    calls
}

fn assert_prints(example: &str, strings: &[&str]) {
    let expected: String = strings.iter().map(|line| format!("{line:?}\n")).collect();
    for engine in ["incremental", "adapton", "reference"] {
        let done = run(&["run", "--engine", engine, example], "");
        assert_eq!((done.status, &*done.stdout, &*done.stderr), (0, &*expected, ""), "on {engine}");
    }
}
