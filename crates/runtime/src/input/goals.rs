//! Turns an entailment into constraints that values can settle, where that can be done.

use std::rc::Rc;

use fungi_frontend::core::{Binder, Binders};
use fungi_index::{Entailment, Index, Prop, Var};

use super::constraint::{Constraint, Goal, Requirement, expanded_prop};
use super::refusal::{Checked, Owner, Refusal};
use super::sets::as_image;
use super::{Questions, props};

/// An entailment for all values of its `rigid` variables. The others are yet to be solved for.
pub struct Claim<'a> {
    pub rigid: Vec<Var>,
    pub hypotheses: Vec<Prop>,
    /// What is required of the other variables anyway.
    pub known: &'a [Prop],
    pub owner: &'a Rc<Owner>,
    pub prover: &'a Questions,
}

impl Claim<'_> {
    /// Constraints on the other variables that together imply it.
    pub fn constraints(&self, goal: &Prop) -> Checked<Vec<Constraint>> {
        if self.hypotheses.contains(goal) {
            return Ok(Vec::new());
        }
        let goals = match expanded_prop(goal)? {
            Prop::Subset(small, large) => {
                let (small, large) = (small.into_set(), large.into_set());
                small.parts().iter().flat_map(|part| self.inclusions(part, &large)).collect()
            }
            goal => vec![goal],
        };
        Ok(goals.into_iter().map(|goal| self.reduce(goal)).collect::<Checked<Vec<_>>>()?.concat())
    }

    /// `here(A) <= here(B)` follows from `A <= B`, and for an arbitrary `here` from nothing weaker.
    fn inclusions(&self, part: &Index, large: &Index) -> Vec<Prop> {
        let is_arbitrary = |var: &Var| {
            let is_silent = |prop: &Prop| matches!(prop, Prop::Injective(_)) || !prop.vars().contains(var);
            self.rigid.contains(var) && self.hypotheses.iter().all(is_silent)
        };
        match as_image(part) {
            _ if large.parts().contains(part) => Vec::new(),
            Some((function, source)) if function.as_var().is_some_and(is_arbitrary) => {
                let images = large.parts().iter().filter_map(as_image).filter(|(other, _)| *other == function);
                let large = Index::union(images.map(|(_, source)| source.clone().into_set()));
                source.clone().into_set().parts().iter().flat_map(|part| self.inclusions(part, &large)).collect()
            }
            _ => vec![Prop::Subset(part.clone(), large.clone())],
        }
    }

    fn is_rigid(&self, prop: &Prop) -> bool {
        prop.vars().iter().any(|var| self.rigid.contains(var))
    }

    fn reduce(&self, goal: Prop) -> Checked<Vec<Constraint>> {
        let require = |prop| Ok(Requirement::all(prop, self.owner)?.into_iter().map(Constraint::Holds).collect());
        if goal.vars().is_empty() {
            if props::holds(&goal, self.prover) {
                return Ok(Vec::new());
            }
        } else if !self.is_rigid(&goal) && self.hypotheses.iter().all(|prop| self.is_rigid(prop)) {
            return require(&goal);
        }
        let follows = |extra: &[Prop]| {
            let hypotheses = [self.known, &self.hypotheses, extra].concat();
            self.prover.holds(&Entailment { hypotheses, goal: goal.clone() })
        };
        let answer = follows(&[]);
        if answer == Ok(true) {
            return Ok(Vec::new());
        }
        if let Some(stronger) = self.without_rigid(&goal)
            && follows(std::slice::from_ref(&stronger)) == Ok(true)
        {
            return require(&stronger);
        }
        let entailment = Entailment { hypotheses: self.hypotheses.clone(), goal };
        if entailment.vars().iter().all(|var| self.rigid.contains(var)) {
            return Err(match answer {
                Err(why) => Refusal::Undecided(entailment.goal.to_string(), why),
                Ok(_) => Refusal::Breaks(format!("`{}`", entailment.goal), "it does not hold".to_owned()),
            });
        }
        // New rigid variables cannot capture any that a renaming brings in.
        let rigid: Vec<Var> = self.rigid.iter().map(Var::refreshed).collect();
        let entailment = entailment.substitute(&self.rigid.iter().cloned().zip(rigid.iter().map(Var::index)).collect());
        Ok(vec![Constraint::Goal(Rc::new(Goal { rigid, entailment, owner: self.owner.clone() }))])
    }

    /// A guess at an inclusion without rigid variables that implies `goal`.
    fn without_rigid(&self, goal: &Prop) -> Option<Prop> {
        let Prop::Subset(small, large) = goal else { return None };
        let vars = self.rigid.iter().cloned().map(Binder::Index).collect();
        let small = fungi_checker::widen(small, &Binders { vars, props: self.hypotheses.clone() });
        let solvable = large.parts().iter().filter(|part| !part.mentions(&|var| self.rigid.contains(var)));
        Some(Prop::Subset(small, Index::union(solvable.cloned())))
            .filter(|guess| !self.is_rigid(guess) && !guess.vars().is_empty())
    }
}
