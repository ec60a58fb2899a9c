//! What values require of index variables.

use std::rc::Rc;

use fungi_index::{Entailment, Index, Prop, Sort, Var, VarMap, VarSet};

use super::frame::{Set, probes};
use super::refusal::{Checked, Owner, unknown};

#[derive(Clone)]
pub enum Constraint {
    /// The index holds the set.
    Bound(Index, Box<Set>),
    Holds(Rc<Requirement>),
    Goal(Rc<Goal>),
}

pub struct Requirement {
    /// As the user wrote it.
    pub written: Prop,
    /// Without definitions. A `<=` relates sets, and a `==` only what inclusions cannot express.
    pub prop: Prop,
    pub owner: Rc<Owner>,
}

/// An entailment that must hold for all values of `rigid`, once its other variables have theirs.
pub struct Goal {
    pub rigid: Vec<Var>,
    pub entailment: Entailment,
    pub owner: Rc<Owner>,
}

pub fn expanded(index: &Index) -> Checked<Index> {
    index.expand().map_err(|_| unknown(index))
}

pub fn expanded_prop(prop: &Prop) -> Checked<Prop> {
    let mut outcome = Ok(());
    let prop = prop.map(&mut |index| expanded(index).map_err(|error| outcome = Err(error)).unwrap_or(index.clone()));
    outcome.map(|()| prop)
}

/// The pairs of indices, none of them a pair or a unit, that are equal just when `a` and `b` are.
pub fn components(a: &Index, b: &Index) -> Vec<(Index, Index)> {
    match (a.components(), b.components()) {
        (Some((a1, a2)), Some((b1, b2))) => [components(&a1, &b1), components(&a2, &b2)].concat(),
        _ if *a.sort() == Sort::Unit => Vec::new(),
        _ => vec![(a.clone(), b.clone())],
    }
}

/// The sets that determine a set, a name or a name function without definitions. Other sorts have none.
pub fn as_sets(index: &Index) -> Option<Vec<Index>> {
    if *index.sort() == Sort::name_function() {
        return Some(probes().map(|probe| index.call(probe).into_set()).into());
    }
    (index.is_set() || index.is_name()).then(|| vec![index.clone().into_set()])
}

impl Requirement {
    /// Those that together say what `written` says.
    pub fn all(written: &Prop, owner: &Rc<Owner>) -> Checked<Vec<Rc<Requirement>>> {
        let equal = |(a, b): (Index, Index)| match (as_sets(&a), as_sets(&b)) {
            (Some(a), Some(b)) => {
                let both_ways = |(a, b): (Index, Index)| [Prop::Subset(a.clone(), b.clone()), Prop::Subset(b, a)];
                a.into_iter().zip(b).flat_map(both_ways).collect()
            }
            _ => vec![Prop::Equal(a, b)],
        };
        let props = match expanded_prop(written)? {
            Prop::Subset(small, large) => vec![Prop::Subset(small.into_set(), large.into_set())],
            Prop::Equal(a, b) => components(&a, &b).into_iter().flat_map(equal).collect(),
            prop => vec![prop],
        };
        let requirement = |prop| Rc::new(Requirement { written: written.clone(), prop, owner: owner.clone() });
        Ok(props.into_iter().map(requirement).collect())
    }
}

impl Constraint {
    pub fn vars(&self) -> VarSet {
        let mut vars = VarSet::default();
        match self {
            Constraint::Bound(index, _) => index.collect_vars(&mut vars),
            Constraint::Holds(requirement) => requirement.prop.collect_vars(&mut vars),
            Constraint::Goal(goal) => {
                vars.extend(goal.entailment.vars().into_iter().filter(|var| !goal.rigid.contains(var)));
            }
        }
        vars
    }

    /// `renaming` takes variables to variables, and has nothing to do with a goal's rigid ones.
    pub fn renamed(self, renaming: &VarMap) -> Constraint {
        match self {
            Constraint::Bound(index, set) => Constraint::Bound(index.substitute(renaming), set),
            Constraint::Holds(requirement) => Constraint::Holds(Rc::new(Requirement {
                written: requirement.written.substitute(renaming),
                prop: requirement.prop.substitute(renaming),
                owner: requirement.owner.clone(),
            })),
            Constraint::Goal(goal) => Constraint::Goal(Rc::new(Goal {
                rigid: goal.rigid.clone(),
                entailment: goal.entailment.substitute(renaming),
                owner: goal.owner.clone(),
            })),
        }
    }

    /// `false` proves nothing.
    pub fn is_same(&self, other: &Constraint) -> bool {
        match (self, other) {
            (Constraint::Holds(a), Constraint::Holds(b)) => a.prop == b.prop,
            (Constraint::Goal(a), Constraint::Goal(b)) => a.rigid == b.rigid && a.entailment == b.entailment,
            _ => false,
        }
    }
}
