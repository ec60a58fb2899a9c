//! Counterexamples, and the check that is the only way to make one.

use fungi_index::{Entailment, Index, Prop, Term, Var, VarMap, VarSet};
use rustc_hash::FxHashMap;

use crate::eval::{Assignment, Failure, Verdict};
use crate::session::Session;
use crate::walk::{fresh_parameter, substitution};
use crate::{GiveUp, Limits, prove};

/// Values under which every hypothesis holds and the goal does not.
#[derive(Clone, Debug)]
pub struct Counterexample {
    bindings: Vec<(Var, Index)>,
    name: Index,
    parts: Option<(usize, usize)>,
    hints: Vec<Index>,
}

impl Counterexample {
    /// Checks values that came from elsewhere, as those that the search finds are checked.
    pub fn confirm(
        entailment: &Entailment,
        bindings: &[(Var, Index)],
        hints: &[Index],
        limits: &Limits,
    ) -> Option<Counterexample> {
        let fits = |(var, value): &(Var, Index)| var.sort() == value.sort();
        let is_bound = |var: &Var| bindings.iter().any(|(bound, _)| bound == var);
        if !bindings.iter().all(fits) || !entailment.vars().iter().all(is_bound) {
            return None;
        }
        let (vars, values): (Vec<_>, Vec<_>) =
            bindings.iter().map(|(var, value)| ((var.clone(), var.clone()), value.clone())).unzip();
        Confirmer::new(entailment, &vars).confirm(&values, hints, &mut Session::new(limits)).ok()?
    }

    /// The members and arguments at which [`Counterexample::confirm`] should look for the failure.
    pub fn hints(&self) -> &[Index] {
        &self.hints
    }

    /// A closed index for every free variable, in the order of [`Entailment::vars`], and then for
    /// each variable of a `Forall` goal.
    pub fn bindings(&self) -> &[(Var, Index)] {
        &self.bindings
    }

    /// The name in both sides of `^`, or in only one side of `<=` or `==`; for `injective`, the image
    /// that two names share.
    pub fn name(&self) -> Option<&Index> {
        Some(&self.name)
    }

    /// For [`Prop::Apart`], the positions of two operands that meet, the lower first.
    pub fn parts(&self) -> Option<(usize, usize)> {
        self.parts
    }

    /// The same with `x` or `A` for each lambda's parameter. Entailments that differ only in those names are
    /// equal, so a counterexample that they share must show the names of none.
    pub fn with_plain_parameters(self) -> Counterexample {
        let bindings = self.bindings.into_iter().map(|(var, value)| (var, with_plain_parameters(&value, 0))).collect();
        let hints = self.hints.iter().map(|hint| with_plain_parameters(hint, 0)).collect();
        Counterexample { bindings, hints, ..self }
    }
}

/// `depth` counts the lambdas around `index`.
fn with_plain_parameters(index: &Index, depth: usize) -> Index {
    let Term::Lambda(param, _) = index.term() else {
        return index.map_children(|child| with_plain_parameters(child, depth));
    };
    let var = fresh_parameter(&param.sort, depth);
    Index::lambda(&var, &with_plain_parameters(&index.call(var.index()), depth + 1))
}

/// Frees the variables that a goal quantifies over, so that a counterexample can bind them. Also
/// returns, for each variable of the result, the one that it is reported as.
pub fn open_goal(entailment: &Entailment) -> (Entailment, Vec<(Var, Var)>) {
    let mut taken: VarSet = entailment.vars();
    let mut reported: Vec<(Var, Var)> = taken.iter().map(|var| (var.clone(), var.clone())).collect();
    let mut goal = entailment.goal.clone();
    while let Prop::Forall(var, body) = goal {
        let free = if taken.contains(&var) { var.refreshed() } else { var.clone() };
        goal = if free == var { *body } else { body.substitute(&substitution(&var, free.index())) };
        taken.insert(free.clone());
        reported.push((free, var));
    }
    (Entailment { hypotheses: entailment.hypotheses.clone(), goal }, reported)
}

pub struct Confirmer<'a> {
    entailment: &'a Entailment,
    /// Each variable of the entailment, and the one that it is reported as.
    pub vars: &'a [(Var, Var)],
    /// The closed hypotheses that have been put to the prover.
    proved: FxHashMap<Prop, bool>,
}

impl<'a> Confirmer<'a> {
    pub fn new(entailment: &'a Entailment, vars: &'a [(Var, Var)]) -> Confirmer<'a> {
        Confirmer { entailment, vars, proved: FxHashMap::default() }
    }

    /// Takes one closed value for each of [`Confirmer::vars`], and hints at where the goal fails.
    pub fn confirm(
        &mut self,
        values: &[Index],
        hints: &[Index],
        session: &mut Session,
    ) -> Result<Option<Counterexample>, GiveUp> {
        let bindings: Vec<_> = self.vars.iter().map(|(var, _)| var.clone()).zip(values.iter().cloned()).collect();
        let Some(mut assignment) = Assignment::new(&bindings) else { return Ok(None) };
        session.clock.remaining()?;
        let Verdict::Fails(Failure { name, parts }) = assignment.judge(&self.entailment.goal, hints) else {
            return Ok(None);
        };
        let mut infinite = Vec::new();
        for hypothesis in &self.entailment.hypotheses {
            session.clock.remaining()?;
            match assignment.judge(hypothesis, &[]) {
                Verdict::Holds => {}
                Verdict::Fails(_) => return Ok(None),
                Verdict::Unknown => infinite.push(hypothesis),
            }
        }
        let closing: VarMap = bindings.into_iter().collect();
        for hypothesis in infinite {
            if !self.prove(hypothesis.substitute(&closing), session)? {
                return Ok(None);
            }
        }
        let bindings = self.vars.iter().map(|(_, reported)| reported.clone()).zip(values.iter().cloned()).collect();
        Ok(Some(Counterexample { bindings, name, parts, hints: hints.to_vec() }))
    }

    /// No sample confirms a statement about infinitely many names, so it takes a proof.
    fn prove(&mut self, closed: Prop, session: &mut Session) -> Result<bool, GiveUp> {
        if let Some(known) = self.proved.get(&closed) {
            return Ok(*known);
        }
        let holds = match prove::holds(&closed, session) {
            Err(GiveUp::TooLarge) => false,
            other => other?,
        };
        self.proved.insert(closed, holds);
        Ok(holds)
    }
}
