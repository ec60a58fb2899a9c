//! The conditions on a type's index variables under which a value has that type.

use fungi_index::{Index, Var, VarMap};

use super::constraint::Constraint;
use super::frame::{Budget, Set};
use super::refusal::Checked;
use crate::name::Name;

/// A new constraint is dropped if it repeats one of the first this many.
const MAX_COMPARED: usize = 16;

/// The steps that keeping or rewriting one constraint counts as, so that they bound its memory too.
pub const CONSTRAINT_STEPS: usize = 50;

#[derive(Default)]
pub struct Findings {
    /// Sets that the type mentions, each with what it must hold.
    pub bounds: Vec<(Index, Set)>,
    pub groups: Vec<Group>,
}

/// Constraints that mention the same variables of the type, so that they can be passed on unread.
#[derive(Clone)]
pub struct Group {
    /// It may list more than they mention.
    pub vars: Vec<Var>,
    /// Whether they also mention *floated* variables: those of inner parts, which had to wait for the type's own.
    pub has_floated: bool,
    pub constraints: Vec<Constraint>,
}

impl Group {
    /// `is_floated` tells the floated variables from the type's.
    pub fn of(constraint: Constraint, is_floated: impl Fn(&Var) -> bool) -> Group {
        let (floated, vars): (Vec<Var>, Vec<Var>) = constraint.vars().into_iter().partition(is_floated);
        Group { vars, has_floated: !floated.is_empty(), constraints: vec![constraint] }
    }

    pub fn rename_constraints(&mut self, renaming: &VarMap, budget: &mut Budget) -> Checked<()> {
        budget.spend(CONSTRAINT_STEPS * self.constraints.len())?;
        self.constraints = self.constraints.drain(..).map(|constraint| constraint.renamed(renaming)).collect();
        Ok(())
    }
}

impl Findings {
    pub fn is_empty(&self) -> bool {
        self.bounds.is_empty() && self.groups.is_empty()
    }

    fn bound(&mut self, index: &Index) -> &mut Set {
        let position = self.bounds.iter().position(|(known, _)| known == index).unwrap_or_else(|| {
            self.bounds.push((index.clone(), Set::default()));
            self.bounds.len() - 1
        });
        &mut self.bounds[position].1
    }

    pub fn add_name(&mut self, index: &Index, name: Name) {
        self.bound(index).insert(name);
    }

    pub fn add_set(&mut self, index: &Index, set: Set, budget: &mut Budget) -> Checked<()> {
        if set.is_empty() { Ok(()) } else { self.bound(index).absorb(set, budget) }
    }

    pub fn add_group(&mut self, mut group: Group) {
        let is_alike = |known: &&mut Group| known.has_floated == group.has_floated && known.vars == group.vars;
        let Some(known) = self.groups.iter_mut().find(is_alike) else { return self.groups.push(group) };
        if group.constraints.len() > known.constraints.len() {
            std::mem::swap(known, &mut group);
        }
        for constraint in group.constraints {
            if !known.constraints.iter().take(MAX_COMPARED).any(|other| other.is_same(&constraint)) {
                known.constraints.push(constraint);
            }
        }
    }

    pub fn absorb(&mut self, other: Findings, budget: &mut Budget) -> Checked<()> {
        if self.is_empty() {
            *self = other;
            return Ok(());
        }
        other.groups.into_iter().for_each(|group| self.add_group(group));
        other.bounds.into_iter().try_for_each(|(index, set)| self.add_set(&index, set, budget))
    }

    pub fn copy(&mut self, budget: &mut Budget) -> Checked<Findings> {
        budget.spend(self.groups.iter().map(|group| CONSTRAINT_STEPS * group.constraints.len()).sum())?;
        let bounds = self.bounds.iter_mut().map(|(index, set)| Ok((index.clone(), set.copy(budget)?)));
        Ok(Findings { bounds: bounds.collect::<Checked<_>>()?, groups: self.groups.clone() })
    }

    /// `renaming` takes different variables of the type to different variables.
    pub fn rename(&mut self, renaming: &VarMap, budget: &mut Budget) -> Checked<()> {
        self.bounds.iter_mut().for_each(|(index, _)| *index = index.substitute(renaming));
        for group in self.groups.iter_mut().filter(|group| group.vars.iter().any(|var| renaming.contains_key(var))) {
            for var in &mut group.vars {
                *var = renaming.get(var).and_then(Index::as_var).unwrap_or(var).clone();
            }
            group.rename_constraints(renaming, budget)?;
        }
        Ok(())
    }

    /// Whether its bounds include those of `other`.
    pub fn covers_bounds_of(&self, other: &Findings) -> bool {
        other.bounds.iter().all(|(index, theirs)| {
            self.bounds.iter().any(|(known, mine)| {
                known == index
                    && theirs.names().all(|name| mine.lists(name))
                    && theirs.infinite.iter().all(|part| mine.infinite.contains(part))
            })
        })
    }
}
