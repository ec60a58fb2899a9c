//! Solves each distinct question once, and remembers the outcome for later runs.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use fungi_checker::Obligation;
use fungi_index::{Shape, Unfolded};
use fungi_solver::{Limits, Outcome, decide};
use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{IsCancelled, Progress};

/// Past this many, a long-lived process starts afresh.
const MAX_REMEMBERED: usize = 200_000;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Question {
    /// Any entailment of this shape.
    Generic(Shape),
    Canonical(Unfolded),
}

impl Question {
    fn generic(obligation: &Obligation) -> Question {
        obligation.shape().map_or_else(|_| Question::canonical(obligation), Question::Generic)
    }

    fn canonical(obligation: &Obligation) -> Question {
        Question::Canonical(Unfolded::of(&obligation.entailment()))
    }
}

#[derive(Default)]
pub struct Answers(FxHashMap<Question, Arc<Outcome>>);

pub struct Effort<'a> {
    pub limits: &'a Limits,
    pub progress: &'a Progress,
    pub is_cancelled: IsCancelled<'a>,
}

impl Answers {
    pub fn has_proved(&self, obligation: &Obligation) -> bool {
        self.0.get(&Question::generic(obligation)).is_some_and(|outcome| matches!(**outcome, Outcome::Proved(_)))
    }

    /// An outcome for each obligation, or `None` if cancelled.
    ///
    /// Obligations that differ only in the names of their variables and atoms share one proof. One
    /// that is false needs a counterexample with its own atoms and variables.
    pub fn of(&mut self, obligations: &[&Obligation], effort: &Effort<'_>) -> Option<Vec<Arc<Outcome>>> {
        let is_full = self.0.len() > MAX_REMEMBERED;
        self.0.retain(|_, outcome| !is_full && !matches!(&**outcome, Outcome::Undecided(why) if why.depends_on_load()));

        let mut outcomes = self.ask(obligations, Question::generic, effort)?;
        let all = obligations.iter().copied().zip(&mut outcomes);
        let (refuted, places): (Vec<&Obligation>, Vec<&mut Arc<Outcome>>) =
            all.filter(|(_, outcome)| matches!(***outcome, Outcome::Refuted(_))).unzip();
        for (place, outcome) in places.into_iter().zip(self.ask(&refuted, Question::canonical, effort)?) {
            *place = outcome;
        }
        Some(outcomes)
    }

    fn ask(
        &mut self,
        obligations: &[&Obligation],
        pose: fn(&Obligation) -> Question,
        Effort { limits, progress, is_cancelled }: &Effort<'_>,
    ) -> Option<Vec<Arc<Outcome>>> {
        // Nearly all are known after an edit, so each thread looks its own up.
        let look_up = |obligation: &&Obligation| {
            let question = (!is_cancelled()).then(|| pose(obligation))?;
            Some(self.0.get(&question).cloned().ok_or(question))
        };
        let known: Vec<Result<Arc<Outcome>, Question>> = obligations.par_iter().map(look_up).collect::<Option<_>>()?;
        let mut new = IndexMap::<&Question, &Obligation, FxBuildHasher>::default();
        for (known, obligation) in known.iter().zip(obligations) {
            if let Err(question) = known {
                new.entry(question).or_insert(obligation);
            }
        }
        progress.questions.fetch_add(new.len(), Ordering::Relaxed);
        let solve = |(question, obligation): (&Question, &Obligation)| {
            let outcome = match question {
                _ if is_cancelled() => return None,
                Question::Generic(_) => decide(&obligation.entailment().generic(), limits),
                Question::Canonical(_) => self.decide_as_written(obligation, limits),
            };
            progress.solved.fetch_add(1, Ordering::Relaxed);
            Some((question.clone(), Arc::new(outcome)))
        };
        // What was solved before a cancellation serves the next run.
        let solved: Vec<_> = Vec::from_iter(new).into_par_iter().filter_map(solve).collect();
        self.0.extend(solved);
        known.into_iter().map(|known| known.map_or_else(|question| self.0.get(&question).cloned(), Some)).collect()
    }

    /// Renames the counterexample of its shape if it can, and otherwise searches anew.
    fn decide_as_written(&self, obligation: &Obligation, limits: &Limits) -> Outcome {
        let entailment = obligation.entailment().canonical();
        let renamed = match self.0.get(&Question::generic(obligation)).map(Arc::as_ref) {
            Some(Outcome::Refuted(generic)) => generic.renamed_for(&entailment, limits),
            _ => None,
        };
        match renamed.map_or_else(|| decide(&entailment, limits), Outcome::Refuted) {
            Outcome::Refuted(found) => Outcome::Refuted(found.with_plain_parameters()),
            other => other,
        }
    }
}
