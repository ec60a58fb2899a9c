//! Random entailments against enumeration of small models.
//!
//! `PROPTEST_CASES` sets how many are tried, and `--nocapture` shows the tally.

#![allow(clippy::unwrap_used)]

mod evidence;
mod generate;
mod oracle;

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;
use std::time::Duration;

use fungi_index::{Entailment, Prop};
use fungi_solver::{Counterexample, Limits, Outcome, decide};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use generate::{Generator, Language};
use oracle::{Model, pick};

const MODELS: usize = 150;

#[derive(Debug, Default)]
struct Tally {
    proved: u32,
    refuted: u32,
    undecided: u32,
    /// Refuted ones that enumeration refutes too, which shows that it would catch a wrong proof.
    refuted_by_both: u32,
}

fn show(entailment: &Entailment) -> String {
    let hypotheses: Vec<String> = entailment.hypotheses.iter().map(Prop::to_string).collect();
    format!("{} |- {}", hypotheses.join(", "), entailment.goal)
}

fn has_small_counterexample(entailment: &Entailment) -> bool {
    let mut state = 0x2545_f491_4f6c_dd1d_u64;
    let mut below = |count: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % count
    };
    (0..MODELS).any(|round| {
        let expressible = round % 2 == 0 || entailment.vars().iter().all(|var| var.sort().as_function().is_none());
        let values = entailment.vars().into_iter().map(|var| (var.clone(), pick(var.sort(), expressible, &mut below)));
        let model = Model { values: Rc::new(values.collect()), expressible };
        entailment.hypotheses.iter().all(|hypothesis| model.truth(hypothesis) == Some(true))
            && model.truth(&entailment.goal) == Some(false)
    })
}

fn is_plausible(entailment: &Entailment, counterexample: &Counterexample) -> bool {
    let closed = Model { values: Rc::new(HashMap::new()), expressible: true };
    let values = counterexample.bindings().iter().map(|(var, index)| (var.clone(), closed.evaluate(index, &[])));
    let model = Model { values: Rc::new(values.collect()), expressible: true };
    let goal = if let Prop::Forall(_, body) = &entailment.goal { body } else { &entailment.goal };
    let is_sampled = goal.operands()[0].sort().as_function().is_some();
    entailment.hypotheses.iter().all(|hypothesis| model.truth(hypothesis) != Some(false))
        && (is_sampled || model.truth(goal) != Some(true))
}

fn run(language: Language, seed: u64) -> Tally {
    let config = Config { rng_seed: RngSeed::Fixed(seed), failure_persistence: None, ..Config::default() };
    let limits = Limits { deadline: Duration::MAX, ..Limits::default() };
    let tally = RefCell::new(Tally::default());
    let result = TestRunner::new(config).run(&prop::collection::vec(any::<u8>(), 160), |bytes| {
        let entailment = Generator::new(&bytes, language).entailment();
        let mut tally = tally.borrow_mut();
        match decide(&entailment, &limits) {
            Outcome::Proved(_) => {
                tally.proved += 1;
                prop_assert!(!has_small_counterexample(&entailment), "wrongly proved: {}", show(&entailment));
            }
            Outcome::Refuted(counterexample) => {
                tally.refuted += 1;
                tally.refuted_by_both += u32::from(has_small_counterexample(&entailment));
                prop_assert!(
                    is_plausible(&entailment, &counterexample),
                    "{counterexample:?} for {}",
                    show(&entailment)
                );
            }
            Outcome::Undecided(reason) => {
                tally.undecided += 1;
                println!("{reason:?}: {}", show(&entailment));
            }
        }
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    let tally = tally.into_inner();
    println!("{tally:?}");
    assert!(tally.proved * 10 > tally.refuted && tally.refuted_by_both * 2 > tally.refuted);
    tally
}

#[test]
fn first_order_verdicts_agree_with_small_models() {
    let tally = run(Language::FirstOrder, 1);
    assert!(tally.undecided * 100 < tally.proved + tally.refuted);
}

#[test]
fn verdicts_at_all_sorts_agree_with_small_models() {
    let tally = run(Language::AllSorts, 2);
    assert!(tally.undecided * 25 < tally.proved + tally.refuted);
}

/// With no time for a query, only the shortcuts can prove anything, so many more cases are affordable.
#[test]
fn what_the_shortcuts_prove_has_no_small_counterexample() {
    let no_time = Limits { deadline: Duration::ZERO, ..Limits::default() };
    let cases = Config::default().cases * 8;
    for language in [Language::FirstOrder, Language::AllSorts] {
        let config = Config { cases, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() };
        let proved = Cell::new(0);
        let result = TestRunner::new(config).run(&prop::collection::vec(any::<u8>(), 80), |bytes| {
            let entailment = Generator::new(&bytes, language).entailment_between_relatives();
            if let Outcome::Proved(_) = decide(&entailment, &no_time) {
                proved.set(proved.get() + 1);
                prop_assert!(!has_small_counterexample(&entailment), "wrongly proved: {}", show(&entailment));
            }
            Ok(())
        });
        result.unwrap_or_else(|failure| panic!("{failure}"));
        println!("{} of {cases} proved", proved.get());
        assert!(proved.get() * 10 > cases);
    }
}
