//! The hypotheses of an entailment, as rules.

use std::rc::Rc;

use fungi_index::{Index, Prop, Sort, Term, Var, VarSet};
use rustc_hash::FxHashSet;

use crate::GiveUp;
use crate::claim::{Arguments, Claim, claims};
use crate::normalize::normalize;
use crate::prepare::Prepared;
use crate::rule::{Rule, rules};
use crate::session::Session;
use crate::walk::{Spine, call, mentions};

#[derive(Clone)]
pub struct Assumption {
    pub rule: Rc<Rule>,
    pub authority: Authority,
}

#[derive(Clone)]
pub enum Authority {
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

/// Rules that follow from the hypotheses. One that is too large is left out, which is sound.
pub fn assumptions(
    prepared: &Prepared,
    goals: &[Claim],
    injective: &[Index],
    session: &mut Session,
) -> Result<Vec<Assumption>, GiveUp> {
    let mut stated = Vec::new();
    for (position, hypothesis) in &prepared.hypotheses {
        match claims(hypothesis) {
            Ok(found) => stated.extend(found.into_iter().map(|claim| (*position, claim))),
            Err(error) => session.note(error.into()),
        }
    }
    let mut stated = first_order(stated, goals);
    normalize(stated.iter_mut().map(|(_, claim)| &mut claim.prop));
    let mut assumptions = Vec::new();
    for (position, claim) in stated {
        session.clock.remaining()?;
        let assume = |rule| Assumption { rule: Rc::new(rule), authority: Authority::Hypothesis(position) };
        match rules(&claim.prop, &claim.vars, injective) {
            Ok(found) => assumptions.extend(found.into_iter().map(assume)),
            Err(error) => session.note(error.into()),
        }
    }
    Ok(assumptions)
}

/// Replaces claims about all sets or functions by their instances at the arguments in sight.
fn first_order(stated: Vec<(usize, Claim)>, goals: &[Claim]) -> Vec<(usize, Claim)> {
    let (mut plain, general): (Vec<_>, Vec<_>) = stated.into_iter().partition(|(_, claim)| claim.is_first_order());
    if general.is_empty() {
        return plain;
    }
    let instances = |arguments: &Arguments| -> Vec<(usize, Claim)> {
        let of = |(position, claim): &(usize, Claim)| {
            claim.instances(arguments).into_iter().map(|instance| (*position, instance)).collect::<Vec<_>>()
        };
        general.iter().flat_map(of).collect()
    };
    let mut arguments = Arguments::default();
    goals.iter().for_each(|goal| arguments.collect(&goal.prop, &[]));
    plain.iter().chain(&general).for_each(|(_, claim)| arguments.collect(&claim.prop, &claim.vars));
    // An instance may apply a function to something new; one more round covers that.
    for (_, instance) in instances(&arguments).iter().filter(|(_, instance)| instance.vars.is_empty()) {
        arguments.collect(&instance.prop, &[]);
    }
    plain.extend(instances(&arguments));
    plain
}

/// The assumptions that share variables with a goal, directly or through each other. A function that
/// is merely injective, like `here`, does not link the sets it is applied to.
pub fn connected(assumptions: &[Assumption], goal: &Rule, injective: &[Index]) -> Vec<Assumption> {
    let vars = |rule: &Rule| {
        let mut vars = VarSet::default();
        rule.terms().for_each(|term| term.collect_vars(&mut vars));
        vars.retain(|var| !injective.iter().any(|function| function.as_var() == Some(var)));
        vars
    };
    let mut reached: FxHashSet<Var> = vars(goal).into_iter().collect();
    let mut pending: Vec<Option<VarSet>> = assumptions.iter().map(|assumption| Some(vars(&assumption.rule))).collect();
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for slot in &mut pending {
            if let Some(vars) = slot.take_if(|vars| vars.iter().any(|var| reached.contains(var))) {
                reached.extend(vars);
                grew = true;
            }
        }
    }
    let is_needed = |(assumption, slot): &(&Assumption, Option<VarSet>)| {
        slot.is_none() || matches!(assumption.authority, Authority::Lemma(_))
    };
    assumptions.iter().zip(pending).filter(is_needed).map(|(assumption, _)| assumption.clone()).collect()
}
