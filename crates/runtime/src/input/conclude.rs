//! Eliminates a package's own variables from what was found in its fields.

use fungi_index::{Index, Prop, Var, VarMap};

use super::Questions;
use super::constraint::{Constraint, Requirement};
use super::findings::{CONSTRAINT_STEPS, Findings, Group};
use super::frame::{Budget, any_variable, is_variable, mentions};
use super::goals::Claim;
use super::plan::{Export, Kind, Plan, Site};
use super::refusal::{Checked, unknown};
use super::sets::Evaluator;

/// A package whose fields have been checked.
pub struct Conclusion<'a> {
    pub plan: &'a Plan,
    pub site: &'a Site,
    pub prover: &'a Questions,
    pub budget: &'a mut Budget,
}

impl<'a> Conclusion<'a> {
    /// The conditions on the outer variables under which the package is good.
    pub fn reach(mut self, mut findings: Findings) -> Checked<Findings> {
        self.plan.others.iter().for_each(|other| findings.add_group(Group::of(other.clone(), |_| false)));
        let mut outer = if self.plan.kind == Kind::Forall {
            self.for_all(findings)?
        } else {
            match self.local_exports(&findings).filter(|_| !self.is_tied(&findings)) {
                Some(exports) => self.settle(findings, &exports)?,
                None => self.float(findings)?,
            }
        };
        if !self.site.indices.is_empty() {
            outer.rename(&self.site.indices, self.budget)?;
        }
        Ok(outer)
    }

    fn is_own(&self, var: &Var) -> bool {
        self.plan.own.contains(var)
    }

    fn has_own(&self, group: &Group) -> bool {
        group.vars.iter().any(|var| self.is_own(var))
    }

    fn has_outer(&self, group: &Group) -> bool {
        group.vars.iter().any(|var| !self.is_own(var))
    }

    fn exports(&self) -> impl Iterator<Item = &'a Export> + use<'a> {
        self.plan.exports.iter().chain(&self.site.exports)
    }

    /// Whether the best values of its own variables may depend on those of the outer ones.
    fn is_tied(&self, findings: &Findings) -> bool {
        let is_mixed =
            |index: &Index| index.mentions(&|var| self.is_own(var)) && index.mentions(&|var| !self.is_own(var));
        let floated = || findings.groups.iter().filter(|group| group.has_floated);
        findings.bounds.iter().any(|(index, _)| is_mixed(index))
            || findings.groups.iter().any(|group| self.has_own(group) && self.has_outer(group))
            || (floated().any(|group| self.has_own(group)) && floated().any(|group| self.has_outer(group)))
    }

    /// The exports that constrain the outer variables, unless one that must be exact has no value yet.
    fn local_exports(&self, findings: &Findings) -> Option<Vec<&'a Export>> {
        let mut exports = Vec::new();
        for export in self.exports() {
            if export.is_inclusion() || (export.inclusions.is_some() && self.is_determined(&export.own, findings, 2)) {
                exports.push(export);
            } else if !self.is_free(export, findings) {
                return None;
            }
        }
        Some(exports)
    }

    /// Whether the fields fix each of its variables, directly or through so many equations.
    fn is_determined(&self, index: &Index, findings: &Findings, equations: u32) -> bool {
        !any_variable(index, &mut |variable| {
            let gives_it = |each: &std::rc::Rc<Requirement>| match &each.prop {
                Prop::Subset(small, large) if matches!(each.written, Prop::Equal(..)) && mentions(large, variable) => {
                    self.is_determined(small, findings, equations - 1)
                }
                _ => false,
            };
            !(findings.bounds.iter().any(|(bound, _)| mentions(bound, variable))
                || (equations > 0 && self.plan.requirements.iter().any(gives_it)))
        })
    }

    /// Whether it exports a variable that nothing else mentions, which can then equal anything.
    fn is_free(&self, export: &Export, findings: &Findings) -> bool {
        let has_it = |index: &Index| mentions(index, &export.own);
        is_variable(&export.own)
            && self.exports().filter(|other| has_it(&other.own)).count() == 1
            && !self.plan.requirements.iter().flat_map(|each| each.prop.operands()).any(has_it)
            && !findings.bounds.iter().any(|(index, _)| has_it(index))
            && !findings.groups.iter().flat_map(|group| &group.vars).any(|var| has_it(&var.index()))
    }

    /// Gives its own variables their least values, and passes on what concerns the outer ones.
    fn settle(&mut self, findings: Findings, exports: &[&Export]) -> Checked<Findings> {
        let (mut bounds, mut constraints, mut outer) = (findings.bounds, Vec::new(), Findings::default());
        outer.bounds.extend(bounds.extract_if(.., |(index, _)| index.mentions(&|var| !self.is_own(var))));
        let floats_on = findings.groups.iter().any(|group| group.has_floated && self.has_outer(group));
        for group in findings.groups {
            if self.has_outer(&group) || (group.has_floated && floats_on) {
                outer.groups.push(group);
            } else {
                constraints.extend(group.constraints);
            }
        }
        let inclusions = Vec::from_iter(exports.iter().flat_map(|export| export.inclusions.iter().flatten()));
        let results = Vec::from_iter(inclusions.iter().map(|(own, _)| own));
        let mut evaluator = Evaluator::new(self.budget);
        evaluator.settle(bounds, &self.plan.requirements, constraints, &results, self.prover)?;
        for (position, (own, target)) in inclusions.iter().enumerate() {
            let is_needed = |variable: &Index| results[position + 1..].iter().any(|later| mentions(later, variable));
            let set = evaluator.gather(own, &is_needed)?;
            outer.add_set(target, set, evaluator.budget)?;
        }
        Ok(outer)
    }

    /// Hands its own variables to the enclosing package under new names, with all that is required of them.
    fn float(&mut self, findings: Findings) -> Checked<Findings> {
        let new: Vec<Var> = self.plan.own.iter().map(Var::refreshed).collect();
        let renaming: VarMap = self.plan.own.iter().cloned().zip(new.iter().map(Var::index)).collect();
        let (mut outer, mut constraints) = (Findings::default(), Vec::new());
        for (index, set) in findings.bounds {
            if index.mentions(&|var| self.is_own(var)) {
                constraints.push(Constraint::Bound(index.substitute(&renaming), Box::new(set)));
            } else {
                outer.bounds.push((index, set));
            }
        }
        for mut group in findings.groups {
            if self.has_own(&group) {
                group.rename_constraints(&renaming, self.budget)?;
                group.vars.retain(|var| !self.is_own(var));
                group.has_floated = true;
            }
            outer.add_group(group);
        }
        constraints
            .extend(self.plan.requirements.iter().map(|each| Constraint::Holds(each.clone()).renamed(&renaming)));
        for export in self.exports() {
            let relation = if export.is_inclusion() { Prop::Subset } else { Prop::Equal };
            let prop = relation(export.own.substitute(&renaming), export.outer.clone());
            constraints.extend(Requirement::all(&prop, &self.plan.package.owner)?.into_iter().map(Constraint::Holds));
        }
        self.budget.spend(CONSTRAINT_STEPS * constraints.len())?;
        constraints.into_iter().for_each(|each| outer.add_group(Group::of(each, |var| new.contains(var))));
        Ok(outer)
    }

    /// Requires what was found for all values of its own variables that meet its propositions.
    fn for_all(&mut self, findings: Findings) -> Checked<Findings> {
        let (mut outer, mut groups) = (Findings::default(), findings.groups);
        for (index, set) in findings.bounds {
            if index.mentions(&|var| self.is_own(var)) {
                groups.push(Group::of(Constraint::Bound(index, Box::new(set)), |_| false));
            } else {
                outer.bounds.push((index, set));
            }
        }
        let package = &self.plan.package;
        for mut group in groups {
            if self.has_own(&group) {
                self.budget.spend(CONSTRAINT_STEPS * group.constraints.len())?;
                let each = group.constraints.iter().map(|constraint| self.quantify(constraint));
                group.constraints = each.collect::<Checked<Vec<_>>>()?.concat();
                group.vars.extend(package.binders.props.iter().flat_map(Prop::vars));
                group.vars.retain(|var| !self.is_own(var));
            }
            outer.add_group(group);
        }
        Ok(outer)
    }

    fn quantify(&self, constraint: &Constraint) -> Checked<Vec<Constraint>> {
        let (package, rigid) = (&self.plan.package, self.plan.own.clone());
        let hypotheses = package.binders.props.clone();
        let mut claim = Claim { rigid, hypotheses, known: &[], owner: &package.owner, prover: self.prover };
        match constraint {
            Constraint::Bound(index, set) => {
                claim.constraints(&Prop::Subset(set.to_index().ok_or_else(|| unknown(index))?, index.clone()))
            }
            Constraint::Holds(requirement) => claim.constraints(&requirement.prop),
            Constraint::Goal(goal) => {
                claim.rigid.extend(goal.rigid.iter().cloned());
                claim.hypotheses.extend(goal.entailment.hypotheses.iter().cloned());
                claim.constraints(&goal.entailment.goal)
            }
        }
    }
}
