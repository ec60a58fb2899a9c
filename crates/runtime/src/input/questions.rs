//! The questions that values alone cannot settle, for the checker and a prover.

use std::cell::RefCell;
use std::hash::Hash;

use fungi_checker::Checker;
use fungi_frontend::core::{Binders, Subst, Type};
use fungi_frontend::{Program, Span};
use fungi_index::{Entailment, Prop};
use rustc_hash::FxHashMap;

use crate::on_index_stack;

/// Fresh names make fresh questions without end, so the answers are forgotten past this many.
const MAX_REMEMBERED: usize = 10_000;

/// Decides entailments. The runtime links no solver of its own.
pub trait Prover {
    /// An error says why there is no answer.
    fn holds(&self, entailment: &Entailment) -> Result<bool, String>;
}

type Instance = Result<Subst, String>;

/// A prover, and the answers so far.
pub struct Questions {
    prover: Box<dyn Prover>,
    instances: Memo<(Binders, Vec<(Type, Type)>), Instance>,
    truths: Memo<Prop, Result<bool, String>>,
}

struct Memo<K, V>(RefCell<FxHashMap<K, V>>);

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    fn get_or(&self, key: K, answer: impl FnOnce() -> V) -> V {
        let mut answers = self.0.borrow_mut();
        if answers.len() > MAX_REMEMBERED {
            answers.clear();
        }
        answers.entry(key).or_insert_with(answer).clone()
    }
}

impl Questions {
    pub fn new(prover: impl Prover + 'static) -> Questions {
        Questions { prover: Box::new(prover), instances: Memo(RefCell::default()), truths: Memo(RefCell::default()) }
    }

    /// Whether each `(argument, parameter)` pair of function types fits. It gives the values of
    /// the binders, with a variable for each that the arguments leave open, or else says why not.
    pub(super) fn check_arguments(
        &self,
        program: &Program,
        binders: &Binders,
        pairs: &[(Type, Type)],
        span: Span,
    ) -> Instance {
        self.instances.get_or((binders.clone(), pairs.to_vec()), || {
            let (subst, checked) = on_index_stack(|| Checker::new(program).check_arguments(binders, pairs, span));
            if let Some(error) = checked.diagnostics.first() {
                return Err(error.message.clone());
            }
            for obligation in &checked.obligations {
                match self.prover.holds(&obligation.entailment().canonical()) {
                    Ok(true) => {}
                    Ok(false) => return Err(format!("that needs `{}` ({})", obligation.goal, obligation.code())),
                    Err(why) => return Err(format!("`{}` is undecided: {why}", obligation.goal)),
                }
            }
            Ok(subst)
        })
    }

    /// Whether a proposition without variables holds.
    pub(super) fn holds(&self, prop: &Prop) -> Result<bool, String> {
        self.truths
            .get_or(prop.clone(), || self.prover.holds(&Entailment { hypotheses: Vec::new(), goal: prop.clone() }))
    }
}
