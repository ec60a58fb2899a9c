//! The questions that values alone cannot settle, and what is remembered from one check to the next.

use std::cell::RefCell;

use fungi_index::Entailment;
use rustc_hash::FxHashMap;

use super::plans::Plans;
use crate::on_index_stack;

/// Fresh names make fresh questions without end, so the answers are forgotten past this many.
const MAX_REMEMBERED: usize = 10_000;

/// Decides entailments. The runtime links no solver of its own.
pub trait Prover {
    /// An error says why there is no answer.
    fn holds(&self, entailment: &Entailment) -> Result<bool, String>;
}

/// A prover, and the answers so far. It serves one program.
pub struct Questions {
    prover: Box<dyn Prover>,
    answers: RefCell<FxHashMap<Entailment, Result<bool, String>>>,
    pub(super) plans: RefCell<Plans>,
}

impl Questions {
    pub fn new(prover: impl Prover + 'static) -> Questions {
        Questions { prover: Box::new(prover), answers: RefCell::default(), plans: RefCell::default() }
    }

    pub(super) fn holds(&self, entailment: &Entailment) -> Result<bool, String> {
        let mut answers = self.answers.borrow_mut();
        if answers.len() > MAX_REMEMBERED {
            answers.clear();
        }
        let question = on_index_stack(|| entailment.generic());
        answers.entry(question).or_insert_with_key(|question| self.prover.holds(question)).clone()
    }
}
