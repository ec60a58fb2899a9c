//! Checks every item of a program and solves the obligations.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use fungi_checker::{Checked, Checker};
use fungi_frontend::core::ItemId;
use fungi_frontend::{Diagnostic, Program};
use fungi_index::Entailment;
use fungi_solver::{GiveUp, Limits, Outcome, decide};
use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::vacuous;

pub struct Verification {
    /// One for each item of the program, in order.
    pub items: Vec<VerifiedItem>,
    /// How many questions went to the solver.
    pub solved: usize,
}

pub struct VerifiedItem {
    pub id: ItemId,
    pub checked: Checked,
    /// They do not affect its verdict.
    pub warnings: Vec<Diagnostic>,
    /// One for each obligation.
    outcomes: Vec<Arc<Outcome>>,
}

/// How far a run has come, for another thread to show.
#[derive(Default)]
pub struct Progress {
    pub solved: AtomicUsize,
    /// 0 while the types are being checked.
    pub questions: AtomicUsize,
}

type Answers = FxHashMap<Entailment, Arc<Outcome>>;

/// Remembers the outcomes of its last run, so that the next solves only what is new.
pub struct Verifier {
    limits: Limits,
    answers: Answers,
    pub progress: Arc<Progress>,
}

impl Verifier {
    pub fn new(limits: Limits) -> Verifier {
        Verifier { limits, answers: Answers::default(), progress: Arc::default() }
    }

    pub fn reporting_to(self, progress: Arc<Progress>) -> Verifier {
        Verifier { progress, ..self }
    }

    /// `None` if `is_cancelled` became true. It needs the workers' stacks.
    ///
    /// Obligations that differ only in the names of their variables and atoms share one proof. One
    /// that is false is solved again as written, since its counterexample must use its own atoms and
    /// bind its own variables, even those that unfolding a definition drops or reorders.
    pub fn verify(&mut self, program: &Program, is_cancelled: &(dyn Fn() -> bool + Sync)) -> Option<Verification> {
        let checker = Checker::new(program);
        let check = |id: ItemId| {
            let checked = (!is_cancelled()).then(|| checker.check(id))?;
            let general: Vec<Entailment> =
                checked.obligations.iter().map(|obligation| obligation.entailment().generic()).collect();
            Some((
                VerifiedItem {
                    id,
                    checked,
                    warnings: vacuous::warnings(program.item(id), &self.limits),
                    outcomes: Vec::new(),
                },
                general,
            ))
        };
        let ids: Vec<ItemId> = program.items().map(|(id, _)| id).collect();
        let (mut items, general): (Vec<VerifiedItem>, Vec<Vec<Entailment>>) =
            ids.into_par_iter().map(check).collect::<Option<_>>()?;

        [&self.progress.solved, &self.progress.questions].iter().for_each(|count| count.store(0, Ordering::Relaxed));
        let mut used = Answers::default();
        let mut outcomes = self.answer(general.into_iter().flatten().collect(), &mut used, is_cancelled)?;
        let obligations = items.iter().flat_map(|item| &item.checked.obligations);
        let refuted = obligations.zip(&mut outcomes).filter(|(_, outcome)| matches!(***outcome, Outcome::Refuted(_)));
        let (specific, places): (Vec<Entailment>, Vec<&mut Arc<Outcome>>) =
            refuted.map(|(obligation, outcome)| (obligation.entailment().canonical(), outcome)).unzip();
        places
            .into_iter()
            .zip(self.answer(specific, &mut used, is_cancelled)?)
            .for_each(|(place, outcome)| *place = outcome);

        let mut outcomes = outcomes.into_iter();
        items
            .iter_mut()
            .for_each(|item| item.outcomes = outcomes.by_ref().take(item.checked.obligations.len()).collect());
        self.answers = used;
        Some(Verification { items, solved: self.progress.questions.swap(0, Ordering::Relaxed) })
    }

    /// Solves each distinct new question once, and adds all the answers to `used`.
    fn answer(
        &mut self,
        questions: Vec<Entailment>,
        used: &mut Answers,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Option<Vec<Arc<Outcome>>> {
        let mut distinct = IndexSet::<Entailment, FxBuildHasher>::default();
        let positions: Vec<usize> = questions.into_iter().map(|question| distinct.insert_full(question).0).collect();
        // How long a question takes depends on the load, so one that ran out of time gets another try.
        let is_known = |question: &Entailment| {
            self.answers.get(question).is_some_and(|known| !matches!(**known, Outcome::Undecided(GiveUp::Deadline)))
        };
        let new: Vec<&Entailment> = distinct.iter().filter(|question| !is_known(question)).collect();
        self.progress.questions.fetch_add(new.len(), Ordering::Relaxed);
        let solve = |question: &Entailment| {
            let outcome = (!is_cancelled()).then(|| decide(question, &self.limits))?;
            self.progress.solved.fetch_add(1, Ordering::Relaxed);
            Some((question.clone(), Arc::new(outcome)))
        };
        // What was solved before a cancellation serves the next run.
        let solved: Vec<_> = new.par_iter().copied().filter_map(solve).collect();
        let is_complete = solved.len() == new.len();
        self.answers.extend(solved);
        let outcomes: Vec<Arc<Outcome>> =
            is_complete.then(|| distinct.iter().map(|question| self.answers[question].clone()).collect())?;
        used.extend(distinct.into_iter().zip(outcomes.iter().cloned()));
        Some(positions.into_iter().map(|position| outcomes[position].clone()).collect())
    }

    pub fn verify_to_the_end(&mut self, program: &Program) -> Verification {
        self.verify(program, &|| false).expect("nothing cancels it")
    }
}

impl Verification {
    pub fn of(program: &Program, limits: &Limits) -> Verification {
        Verifier::new(*limits).verify_to_the_end(program)
    }

    /// Checks the types, and waives every obligation.
    pub fn of_types(program: &Program) -> Verification {
        let checker = Checker::new(program);
        let check = |id| VerifiedItem {
            id,
            checked: Checked { obligations: Vec::new(), ..checker.check(id) },
            warnings: Vec::new(),
            outcomes: Vec::new(),
        };
        let ids: Vec<ItemId> = program.items().map(|(id, _)| id).collect();
        Verification { items: ids.into_par_iter().map(check).collect(), solved: 0 }
    }

    /// The outcome of each of the item's obligations. A counterexample is to its canonical entailment.
    pub fn outcomes<'a>(&'a self, item: &'a VerifiedItem) -> impl Iterator<Item = &'a Outcome> {
        item.outcomes.iter().map(|outcome| &**outcome)
    }
}
