//! The checker and the solver, for the questions that checking an input raises.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use fungi_checker::Checker;
use fungi_frontend::Span;
use fungi_frontend::core::{Binder, Binders, Subst, Type};
use fungi_index::{Entailment, Prop};
use fungi_runtime::{Prover, Statics};
use fungi_solver::{Limits, Outcome, decide};

use crate::Module;
use crate::workers::on_large_stack;

/// Fresh names make fresh questions without end, so the answers are forgotten past this many.
const MAX_REMEMBERED: usize = 10_000;

type Fit = Result<Subst, String>;

pub struct Solver {
    statics: Arc<Statics>,
    limits: Limits,
    fits: RefCell<HashMap<(Vec<Binder>, String), Fit>>,
    truths: RefCell<HashMap<Prop, Option<bool>>>,
}

impl Solver {
    pub fn new(module: &Module) -> Solver {
        Solver {
            statics: module.statics.clone(),
            limits: module.limits,
            fits: RefCell::default(),
            truths: RefCell::default(),
        }
    }

    fn fit_afresh(&self, binders: &Binders, pairs: &[(Type, Type)], span: Span) -> Fit {
        let (subst, checked) = Checker::new(&self.statics.program).fit(binders, pairs, span);
        if let Some(error) = checked.diagnostics.first() {
            return Err(error.message.clone());
        }
        for obligation in &checked.obligations {
            match decide(&obligation.entailment().canonical(), &self.limits) {
                Outcome::Proved(_) => {}
                Outcome::Refuted(_) => return Err(format!("that needs `{}` ({})", obligation.goal, obligation.code())),
                Outcome::Undecided(why) => return Err(format!("`{}` is undecided: {why}", obligation.goal)),
            }
        }
        Ok(subst)
    }
}

impl Prover for Solver {
    fn fit(&self, binders: &Binders, pairs: &[(Type, Type)], span: Span) -> Fit {
        // The `Debug` form tells apart variables and data types that print alike.
        let mut fits = self.fits.borrow_mut();
        if fits.len() > MAX_REMEMBERED {
            fits.clear();
        }
        let key = (binders.vars.clone(), format!("{:?} {pairs:?}", binders.props));
        fits.entry(key).or_insert_with(|| on_large_stack(|| self.fit_afresh(binders, pairs, span))).clone()
    }

    fn holds(&self, prop: &Prop) -> Option<bool> {
        let mut truths = self.truths.borrow_mut();
        if truths.len() > MAX_REMEMBERED {
            truths.clear();
        }
        let question = || Entailment { hypotheses: Vec::new(), goal: prop.clone() };
        *truths.entry(prop.clone()).or_insert_with(|| match on_large_stack(|| decide(&question(), &self.limits)) {
            Outcome::Proved(_) => Some(true),
            Outcome::Refuted(_) => Some(false),
            Outcome::Undecided(_) => None,
        })
    }
}
