//! What checking a package takes, as far as it can be worked out without the values.

use std::rc::Rc;

use fungi_checker::Checker;
use fungi_frontend::Program;
use fungi_frontend::core::{Binder, Type, TypeKind, TypeVar};
use fungi_index::{Index, Prop, Var, VarMap};
use rustc_hash::FxHashSet;

use super::Questions;
use super::constraint::{Constraint, Requirement, as_sets, components, expanded};
use super::goals::Claim;
use super::package::Package;
use super::refusal::{Checked, Refusal};
use super::types::free_binders;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A call's arguments, or a constructor's fields.
    Fields,
    /// What a closure, thunk or root holds for when it runs.
    Suspension,
    Exists,
    /// Its variables are not solved for: the value must serve for all of them.
    Forall,
}

pub struct Plan {
    pub kind: Kind,
    pub package: Package,
    /// The index variables that it binds.
    pub own: Vec<Var>,
    /// The positions of its fields, in the order in which they are checked.
    pub order: Vec<usize>,
    /// On its own variables alone.
    pub requirements: Vec<Rc<Requirement>>,
    pub exports: Vec<Export>,
    /// What is neither of those.
    pub others: Vec<Constraint>,
    /// Why no values can pass as it stands.
    pub obstacle: Option<Obstacle>,
    /// How many of its type variables have been given a form.
    pub refinements: u32,
}

#[derive(Clone)]
pub enum Obstacle {
    /// A function takes values of the type variable, and needs them to have the form of this type.
    TooWide(TypeVar, Type),
    /// The function's or thunk's type does not fit, for this reason.
    Misfit(String),
    Refused(Refusal),
}

/// A set over a package's own variables that an outer set must hold, or another index that an outer one must equal.
pub struct Export {
    pub own: Index,
    pub outer: Index,
    /// The inclusions of own sets in outer ones that say so, if any can.
    pub inclusions: Option<Vec<(Index, Index)>>,
}

impl Export {
    /// Those that make the index that a constructor builds fit the one that is wanted.
    pub fn all(built: &Index, wanted: &Index) -> Checked<Vec<Export>> {
        let (built, wanted) = (expanded(built)?, expanded(wanted)?);
        // Only an index that is a set as a whole may be smaller. Within a pair, a set must be equal.
        let is_covariant = built.is_set();
        let export = |(own, outer): (Index, Index)| {
            let sets = as_sets(&own).zip(as_sets(&outer)).filter(|_| is_covariant || !own.is_set());
            Export { own, outer, inclusions: sets.map(|(own, outer)| own.into_iter().zip(outer).collect()) }
        };
        Ok(components(&built, &wanted).into_iter().map(export).collect())
    }

    pub fn is_inclusion(&self) -> bool {
        self.own.is_set() && self.inclusions.is_some()
    }
}

/// How a plan's outer variables relate to those of the type that it is used at.
#[derive(Default)]
pub struct Site {
    /// Of a constructor's result.
    pub exports: Vec<Export>,
    pub indices: VarMap,
    pub types: Vec<(TypeVar, TypeVar)>,
}

/// What planning needs besides the package.
#[derive(Clone, Copy)]
pub struct Planner<'a> {
    pub program: &'a Program,
    pub prover: &'a Questions,
    /// The type variables of `forall` types, which have no values.
    pub rigid: &'a FxHashSet<TypeVar>,
}

/// Functions come first, since they may refine a type variable and so start the package again.
/// Names come last, so that nothing is held while a long tail is walked.
fn rank(ty: &Type) -> u8 {
    match ty.kind() {
        TypeKind::Fn(_) => 0,
        TypeKind::Data { .. } | TypeKind::Ref { .. } | TypeKind::Thk { .. } => 1,
        TypeKind::Nm(_) | TypeKind::NmFn(_) => 3,
        _ => 2,
    }
}

impl Plan {
    pub fn new(kind: Kind, package: Package, planner: Planner<'_>) -> Plan {
        let index_var = |binder: &Binder| if let Binder::Index(var) = binder { Some(var.clone()) } else { None };
        let own = package.binders.vars.iter().filter_map(index_var).collect();
        let mut order = Vec::from_iter(0..package.fields.len());
        order.sort_by_key(|position| rank(&package.fields[*position]));
        let (requirements, exports, others) = Default::default();
        let mut plan =
            Plan { kind, package, own, order, requirements, exports, others, obstacle: None, refinements: 0 };
        if kind != Kind::Forall {
            plan.obstacle = plan.add_propositions().and_then(|()| plan.add_subtyping(planner)).err();
        }
        plan
    }

    fn add_propositions(&mut self) -> Result<(), Obstacle> {
        let owner = self.package.owner.clone();
        for prop in self.package.binders.props.clone() {
            let all = Requirement::all(&prop, &owner).map_err(|refusal| Obstacle::Refused(refusal.of(&owner)))?;
            all.into_iter().for_each(|requirement| self.add(Constraint::Holds(requirement)));
        }
        Ok(())
    }

    fn add_subtyping(&mut self, Planner { program, prover, rigid }: Planner<'_>) -> Result<(), Obstacle> {
        let Package { owner, binders, subtype: Some((own, wanted)), .. } = self.package.clone() else { return Ok(()) };
        let span = owner.span.ok_or_else(|| Obstacle::Misfit("its code is unknown".to_owned()))?;
        if own.is_too_large() {
            return Err(Obstacle::Misfit("its type is too large".to_owned()));
        }
        let free = free_binders([&own, &wanted]);
        let tops = free.iter().filter_map(|binder| match binder {
            Binder::Type(var) if !rigid.contains(var) => Some(var.clone()),
            _ => None,
        });
        let (checked, too_wide) = Checker::new(program).check_argument(&own, &wanted, tops.collect(), span);
        if let Some((var, within)) = too_wide {
            return Err(Obstacle::TooWide(var, within));
        }
        if let Some(error) = checked.diagnostics.first() {
            return Err(Obstacle::Misfit(error.message.clone()));
        }
        for obligation in &checked.obligations {
            let entailment = obligation.entailment();
            let rigid = entailment.vars().into_iter().filter(|var| !free.contains(&Binder::Index(var.clone())));
            let (rigid, hypotheses) = (rigid.collect(), entailment.hypotheses);
            let claim = Claim { rigid, hypotheses, known: &binders.props, owner: &owner, prover };
            let constraints = claim.constraints(&entailment.goal).map_err(|refusal| match refusal {
                Refusal::Breaks(what, _) => Obstacle::Misfit(format!("that needs {what} ({})", obligation.code())),
                Refusal::Undecided(what, why) => Obstacle::Misfit(format!("`{what}` is undecided: {why}")),
                refusal => Obstacle::Refused(refusal.of(&owner)),
            })?;
            constraints.into_iter().for_each(|constraint| self.add(constraint));
        }
        Ok(())
    }

    fn add(&mut self, constraint: Constraint) {
        let is_own = |index: &Index| !index.mentions(&|var| !self.own.contains(var));
        let is_outer = |index: &Index| !index.mentions(&|var| self.own.contains(var));
        let Constraint::Holds(requirement) = &constraint else { return self.others.push(constraint) };
        match &requirement.prop {
            prop if prop.vars().iter().all(|var| self.own.contains(var)) => self.requirements.push(requirement.clone()),
            // Equal indices give an inclusion each way, and the other one then ties them.
            Prop::Subset(own, outer) if is_own(own) && is_outer(outer) => {
                let inclusions = Some(vec![(own.clone(), outer.clone())]);
                self.exports.push(Export { own: own.clone(), outer: outer.clone(), inclusions });
            }
            _ => self.others.push(constraint),
        }
    }
}
