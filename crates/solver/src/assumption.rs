//! The hypotheses of an entailment, as Horn clauses.

use std::rc::Rc;

use fungi_index::{Index, Prop, Sort, Term, Var, VarSet};

use crate::GiveUp;
use crate::constraint::{Arguments, SetConstraint, constraints};
use crate::horn::{HornClause, horn_clauses};
use crate::normalize::normalize;
use crate::prepare::Prepared;
use crate::session::Session;
use crate::walk::{Spine, call, mentions};

#[derive(Clone)]
pub struct Assumption {
    pub clause: Rc<HornClause>,
    pub justification: Justification,
    free: Rc<VarSet>,
}

impl Assumption {
    pub fn new(clause: HornClause, justification: Justification) -> Assumption {
        Assumption { free: Rc::new(clause.free_vars()), clause: Rc::new(clause), justification }
    }
}

#[derive(Clone)]
pub enum Justification {
    /// With its position in the entailment.
    Hypothesis(usize),
    Lemma(Prop),
}

/// The unknown functions that a hypothesis calls injective, each with that hypothesis's position.
pub fn injective_functions(prepared: &Prepared) -> Vec<(Index, usize)> {
    let unknown = |(position, hypothesis): &(usize, Prop)| {
        let Prop::Injective(function) = hypothesis else { return None };
        let var = Var::fresh("x", Sort::Nm);
        let result = call(function, var.index()).ok()?;
        let Term::Apply(function, argument) = result.term() else { return None };
        let is_unknown = *argument == var.index() && !mentions(function, &var) && Spine::of(function).is_some();
        is_unknown.then(|| (function.clone(), *position))
    };
    prepared.hypotheses.iter().filter_map(unknown).collect()
}

/// Horn clauses that follow from the hypotheses. One that is too large is left out, which is sound.
pub fn assumptions(
    prepared: &Prepared,
    goals: &[SetConstraint],
    injective: &[Index],
    normalizing: bool,
    session: &mut Session,
) -> Result<Vec<Assumption>, GiveUp> {
    let mut stated = Vec::new();
    for (position, hypothesis) in &prepared.hypotheses {
        match constraints(hypothesis) {
            Ok(found) => stated.extend(found.into_iter().map(|constraint| (*position, constraint))),
            Err(error) => session.note(error.into()),
        }
    }
    let mut stated = first_order(stated, goals);
    if normalizing {
        normalize(stated.iter_mut().map(|(_, constraint)| &mut constraint.prop));
    }
    let mut assumptions = Vec::new();
    for (position, constraint) in stated {
        session.clock.remaining()?;
        let assume = |clause| Assumption::new(clause, Justification::Hypothesis(position));
        match horn_clauses(&constraint.prop, &constraint.vars, injective) {
            Ok(found) => assumptions.extend(found.into_iter().map(assume)),
            Err(error) => session.note(error.into()),
        }
    }
    Ok(assumptions)
}

/// Replaces constraints about all sets or functions by their instances at the arguments in sight.
fn first_order(stated: Vec<(usize, SetConstraint)>, goals: &[SetConstraint]) -> Vec<(usize, SetConstraint)> {
    let (mut plain, general): (Vec<_>, Vec<_>) =
        stated.into_iter().partition(|(_, constraint)| constraint.is_first_order());
    if general.is_empty() {
        return plain;
    }
    let instances = |arguments: &Arguments| -> Vec<(usize, SetConstraint)> {
        let of = |(position, constraint): &(usize, SetConstraint)| {
            constraint.instances(arguments).into_iter().map(|instance| (*position, instance)).collect::<Vec<_>>()
        };
        general.iter().flat_map(of).collect()
    };
    let mut arguments = Arguments::default();
    goals.iter().for_each(|goal| arguments.collect(&goal.prop, &[]));
    plain.iter().chain(&general).for_each(|(_, constraint)| arguments.collect(&constraint.prop, &constraint.vars));
    // An instance may apply a function to something new; one more round covers that.
    for (_, instance) in instances(&arguments).iter().filter(|(_, instance)| instance.vars.is_empty()) {
        arguments.collect(&instance.prop, &[]);
    }
    plain.extend(instances(&arguments));
    plain
}

/// The assumptions that mention no variable beyond a goal's.
pub fn local(assumptions: &[Assumption], goal: &HornClause) -> Vec<Assumption> {
    let vars = goal.free_vars();
    assumptions.iter().filter(|assumption| assumption.free.is_subset(&vars)).cloned().collect()
}

/// The assumptions that share variables with a goal, directly or through each other, and all lemmas.
/// A function that is merely injective, like `here`, does not link the sets it is applied to.
pub fn connected(assumptions: &[Assumption], goal: &HornClause, injective: &[Index]) -> Vec<Assumption> {
    let links = |var: &&Var| !injective.iter().any(|function| function.as_var() == Some(var));
    let mut reached: VarSet = goal.free_vars().iter().filter(links).cloned().collect();
    let mut chosen = vec![false; assumptions.len()];
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for (Assumption { free, justification, .. }, chosen) in assumptions.iter().zip(&mut chosen) {
            if !*chosen && (matches!(justification, Justification::Lemma(_)) || !free.is_disjoint(&reached)) {
                reached.extend(free.iter().filter(links).cloned());
                (*chosen, grew) = (true, true);
            }
        }
    }
    assumptions.iter().zip(chosen).filter(|(_, chosen)| *chosen).map(|(assumption, _)| assumption.clone()).collect()
}
