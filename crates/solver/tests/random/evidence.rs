//! The second proof that a dump gets, and the search for impossible assumptions, against the first verdict.

use std::cell::Cell;
use std::time::Duration;

use fungi_index::Prop;
use fungi_solver::evidence::{Evidence, Method, Status, rewriting};
use fungi_solver::{Limits, Outcome, decide, is_impossible};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::generate::{Generator, Language};
use crate::show;

#[test]
fn only_true_entailments_get_a_proof_and_every_status_is_true() {
    let cases = Config::default().cases / 8;
    let limits = Limits { deadline: Duration::MAX, ..Limits::default() };
    for language in [Language::FirstOrder, Language::AllSorts] {
        let config = Config { cases, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() };
        let (proved, refuted) = (Cell::new(0), Cell::new(0));
        let result = TestRunner::new(config).run(&prop::collection::vec(any::<u8>(), 160), |bytes| {
            let mut entailment = Generator::new(&bytes, language).entailment();
            while let Prop::Forall(_, body) = entailment.goal {
                entailment.goal = *body;
            }
            let entailment = entailment.canonical();
            let shown = format!("{}\n{}", show(&entailment), rewriting(&entailment));
            let (evidence, status, tally) = match decide(&entailment, &limits) {
                Outcome::Proved(_) => (Evidence::of_proof(&entailment, &limits), Status::Unsat, &proved),
                Outcome::Refuted(found) => {
                    prop_assert!(is_impossible(&entailment.hypotheses, &[], &limits) != Ok(true), "{shown}");
                    prop_assert_eq!(Evidence::of_proof(&entailment, &limits).method, Method::Opaque, "{}", shown);
                    (Evidence::of_counterexample(&entailment, found.bindings(), &limits), Status::Sat, &refuted)
                }
                Outcome::Undecided(_) => return Ok(()),
            };
            tally.set(tally.get() + 1);
            prop_assert_ne!(evidence.method, Method::Opaque, "{}", shown);
            for script in evidence.scripts {
                let answer = script.replay(Duration::MAX).map(|(answer, _)| answer);
                prop_assert_eq!((script.status, answer), (status, Ok(status)), "{}\n{}", shown, script.text);
            }
            Ok(())
        });
        result.unwrap_or_else(|failure| panic!("{failure}"));
        println!("{proved:?} proved, {refuted:?} refuted");
        assert!(proved.get() > 0 && refuted.get() > 0);
    }
}
