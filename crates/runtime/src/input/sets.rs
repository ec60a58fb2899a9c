//! Membership in, and the members of, indices without definitions or redexes.

use std::rc::Rc;

use fungi_index::{Index, Sort, Term};
use rustc_hash::FxHashSet;

use super::frame::{Budget, Frame, Set, abstracted, is_variable, outsider, probes};
use super::refusal::{Checked, unknown};
use crate::deeper;
use crate::name::{Name, Template};

pub struct Evaluator<'a> {
    pub frame: Frame,
    pub budget: &'a mut Budget,
    /// The values of the lambdas' variables, innermost last.
    bound: Vec<Name>,
}

fn has_unbounded_depth(index: &Index) -> bool {
    matches!(index.term(), Term::Star(..))
        || (is_variable(index) && index.sort().is_step())
        || index.term().children().any(has_unbounded_depth)
}

/// The parts of `name`, itself first, that `step` could have made it from.
fn candidates(step: &Index, name: &Name) -> Vec<Name> {
    let depth = if has_unbounded_depth(step) { u32::MAX } else { step.depth() };
    let (mut found, mut seen) = (vec![(name.clone(), 0)], FxHashSet::default());
    let mut next = 0;
    while let Some((part, level)) = found.get(next).cloned() {
        let halves = part.halves().filter(|_| level < depth).into_iter().flat_map(|(a, b)| [a.clone(), b.clone()]);
        found.extend(halves.filter(|half| seen.insert(half.clone())).map(|half| (half, level + 1)));
        next += 1;
    }
    found.into_iter().map(|(part, _)| part).collect()
}

/// The function and its argument, of `F(X)` or `{F(m)}`.
pub fn as_image(set: &Index) -> Option<(&Index, &Index)> {
    match set.term() {
        Term::Single(name) => as_image(name),
        Term::Map(function, source) => Some((function, source)),
        Term::Apply(function, source) if source.is_name() => Some((function, source)),
        _ => None,
    }
}

fn any<T>(items: impl IntoIterator<Item = T>, mut test: impl FnMut(T) -> Checked<bool>) -> Checked<bool> {
    items
        .into_iter()
        .map(|item| deeper(|| test(item)))
        .find(|outcome| !matches!(outcome, Ok(false)))
        .unwrap_or(Ok(false))
}

/// Membership in a set without variables or definitions, unless that cannot be told.
pub fn has_member(set: &Index, name: &Name) -> Option<bool> {
    Evaluator::new(&mut Budget::default()).contains(set, name).ok()
}

impl Evaluator<'_> {
    pub fn new(budget: &mut Budget) -> Evaluator<'_> {
        Evaluator { frame: Frame::default(), budget, bound: Vec::new() }
    }

    /// What holds of a stand-in's place holds of any name there, so the variable may still be fixed later.
    fn name_of(&mut self, variable: &Index) -> Checked<Name> {
        if let Some(name) = self.frame.names.get(variable).or_else(|| self.frame.stand_ins.get(variable)) {
            return Ok(name.clone());
        }
        self.budget.spend(1)?;
        let name = outsider(&format!("{variable}_{}", self.budget.spent));
        self.frame.stand_ins.insert(variable.clone(), name.clone());
        Ok(name)
    }

    /// A function variable that is used before anything has fixed it becomes the identity.
    fn function_of(&mut self, variable: &Index) -> Rc<Template> {
        self.frame.functions.entry(variable.clone()).or_insert_with(|| Rc::new(Template::Argument(0))).clone()
    }

    /// `index` with each variable's value in its place.
    pub fn closed(&mut self, index: &Index) -> Checked<Index> {
        let value = match index.sort() {
            _ if !index.has_vars() => return Ok(index.clone()),
            _ if !is_variable(index) => return index.try_map_children(|child| self.closed(child)),
            Sort::Nm => self.name_of(index)?.to_index(),
            Sort::NmSet => self.frame.sets.get(index).map_or(Some(Index::empty()), Set::to_index),
            Sort::Unit => Some(Index::unit()),
            Sort::Pair(..) => match index.components() {
                Some((first, second)) => Some(Index::pair(self.closed(&first)?, self.closed(&second)?)),
                None => None,
            },
            sort if *sort == Sort::name_function() => self.function_of(index).to_index(),
            Sort::Fn(..) => None,
        };
        value.filter(|value| !value.is_too_large()).ok_or_else(|| unknown(index))
    }

    pub fn name(&mut self, index: &Index) -> Checked<Name> {
        Ok(match index.term() {
            Term::Atom(atom) => Name::atom(atom.clone()),
            Term::Bound(level, _) => self.bound[self.bound.len() - 1 - *level as usize].clone(),
            Term::Bin(left, right) => Name::pair(self.name(left)?, self.name(right)?),
            Term::Apply(function, argument) if is_variable(function) && *function.sort() == Sort::name_function() => {
                self.function_of(function).apply(&[self.name(argument)?])
            }
            _ if is_variable(index) => self.name_of(index)?,
            _ => return Err(unknown(index)),
        })
    }

    /// Runs `work` on what `step` gives for `argument`: its body, or else its one result.
    fn under<T>(
        &mut self,
        step: &Index,
        argument: &Name,
        work: impl FnOnce(&mut Self, Result<&Index, Name>) -> Checked<T>,
    ) -> Checked<T> {
        let Term::Lambda(_, body) = step.term() else {
            if !is_variable(step) || *step.sort() != Sort::name_function() {
                return Err(unknown(step));
            }
            let result = self.function_of(step).apply(std::slice::from_ref(argument));
            return work(self, Err(result));
        };
        self.bound.push(argument.clone());
        let outcome = work(self, Ok(body));
        self.bound.pop();
        outcome
    }

    /// Whether `step` takes `from` to `to`.
    pub fn steps(&mut self, step: &Index, from: &Name, to: &Name) -> Checked<bool> {
        self.under(step, from, |this, image| {
            image.map_or_else(|result| Ok(result == *to), |body| this.contains(body, to))
        })
    }

    /// A name counts as its singleton.
    pub fn contains(&mut self, set: &Index, name: &Name) -> Checked<bool> {
        self.budget.spend(1)?;
        match set.term() {
            _ if set.is_name() => Ok(self.name(set)? == *name),
            Term::Single(member) => self.contains(member, name),
            Term::Union(parts) => any(parts, |part| self.contains(part, name)),
            Term::Product(left, right) => match name.halves() {
                Some((a, b)) => Ok(self.contains(left, a)? && self.contains(right, b)?),
                None => Ok(false),
            },
            Term::Map(step, source) => {
                let by_step = any(candidates(step, name), |part| {
                    Ok(self.steps(step, &part, name)? && self.contains(source, &part)?)
                })?;
                Ok(by_step || self.is_constant_image(step, source, name)?)
            }
            Term::Star(step, seed) => Ok(self.contains(seed, name)?
                || any(&candidates(step, name)[1..], |part| {
                    Ok(self.steps(step, part, name)? && self.contains(set, part)?)
                })?
                || self.is_constant_image(step, seed, name)?),
            _ if is_variable(set) => match self.frame.sets.get(set) {
                Some(known) if known.lists(name) => Ok(true),
                Some(known) => any(known.infinite.clone(), |part| self.contains(&part, name)),
                None => Ok(false),
            },
            _ => Err(unknown(set)),
        }
    }

    fn is_constant_image(&mut self, step: &Index, source: &Index, name: &Name) -> Checked<bool> {
        Ok(self.size(source) > 0 && self.steps(step, &outsider("any"), name)?)
    }

    /// Roughly how many members it has; `usize::MAX` if it may be infinite.
    pub fn size(&self, set: &Index) -> usize {
        match set.term() {
            Term::Union(parts) => parts.iter().fold(0, |size, part| self.size(part).saturating_add(size)),
            Term::Product(a, b) | Term::Map(a, b) => self.size(a).saturating_mul(self.size(b)),
            Term::Star(_, seed) => self.size(seed).saturating_mul(usize::MAX),
            Term::Lambda(_, body) => self.size(body),
            _ if set.is_set() && is_variable(set) => self
                .frame
                .sets
                .get(set)
                .map_or(0, |known| if known.infinite.is_empty() { known.len() } else { usize::MAX }),
            _ => 1,
        }
    }

    /// The members of a set whose [`Evaluator::size`] is finite, perhaps with repeats.
    pub fn members(&mut self, set: &Index) -> Checked<Vec<Name>> {
        let size = self.size(set);
        self.budget.spend(size)?;
        let mut members = Vec::new();
        match set.term() {
            _ if size == 0 => {}
            _ if set.is_name() => members.push(self.name(set)?),
            Term::Single(member) => members.push(self.name(member)?),
            Term::Union(parts) => {
                for part in parts {
                    members.extend(self.members(part)?);
                }
            }
            Term::Product(left, right) => {
                let (left, right) = (self.members(left)?, self.members(right)?);
                members.extend(left.iter().flat_map(|a| right.iter().map(|b| Name::pair(a.clone(), b.clone()))));
            }
            Term::Map(step, source) => {
                for from in self.members(source)? {
                    members.extend(self.under(step, &from, |this, image| {
                        image.map_or_else(|result| Ok(vec![result]), |body| this.members(body))
                    })?);
                }
            }
            _ if is_variable(set) => members.extend(self.frame.sets[set].names().cloned()),
            _ => return Err(unknown(set)),
        }
        Ok(members)
    }

    /// Makes `name` a member by growing set variables and fixing the others, if that can be done.
    pub fn include(&mut self, set: &Index, name: &Name) -> Checked<bool> {
        if let Term::Single(variable) = set.term()
            && is_variable(variable)
        {
            return Ok(self.frame.names.entry(variable.clone()).or_insert_with(|| name.clone()) == name);
        }
        set.parts().iter().try_for_each(|part| self.fix_function(part, name))?;
        Ok(self.contains(set, name)?
            || (self.grow(set, name, false)? && self.grow(set, name, true)? && self.contains(set, name)?))
    }

    /// If `set` is `F(source)` and nothing has fixed `F`, makes it take some name that `source` can hold to `name`.
    fn fix_function(&mut self, set: &Index, name: &Name) -> Checked<()> {
        let Some((function, source)) = as_image(set) else { return Ok(()) };
        let is_open = is_variable(function) && !self.frame.functions.contains_key(function);
        if !is_open || *function.sort() != Sort::name_function() {
            return Ok(());
        }
        let mut template = probes().contains(source).then(|| Template::Constant(name.clone()));
        for part in candidates(function, name) {
            if self.grow(source, &part, false)? {
                template = abstracted(name, &part);
                break;
            }
        }
        if let Some(template) = template {
            self.frame.functions.entry(function.clone()).or_insert(Rc::new(template));
        }
        Ok(())
    }

    /// Only says whether it could, unless `is_real`.
    fn grow(&mut self, set: &Index, name: &Name, is_real: bool) -> Checked<bool> {
        if self.contains(set, name)? {
            return Ok(true);
        }
        let first_that_can = |this: &mut Self, set: &Index, name: &Name| {
            Ok(this.grow(set, name, false)? && (!is_real || this.grow(set, name, true)?))
        };
        match set.term() {
            Term::Single(member) => self.grow(member, name, is_real),
            Term::Union(parts) => {
                // A part with a form of its own says more than a variable that takes anything.
                let (bare, formed): (Vec<&Index>, Vec<&Index>) = parts.iter().partition(|part| is_variable(part));
                any(formed.into_iter().chain(bare), |part| first_that_can(self, part, name))
            }
            Term::Bin(left, right) | Term::Product(left, right) => match name.halves() {
                Some((a, b)) => Ok(self.grow(left, a, is_real)? && self.grow(right, b, is_real)?),
                None => Ok(false),
            },
            Term::Map(step, source) | Term::Apply(step, source) => any(candidates(step, name), |part| {
                Ok(self.steps(step, &part, name)? && self.grow(source, &part, is_real)?)
            }),
            // One name as the seed must serve the others too, so it is the earliest possible.
            Term::Star(step, seed) if !is_variable(seed) => Ok(any(&candidates(step, name)[1..], |part| {
                Ok(self.steps(step, part, name)? && self.grow(set, part, is_real)?)
            })? || first_that_can(self, seed, name)?),
            Term::Star(_, seed) => self.grow(seed, name, is_real),
            _ if !is_variable(set) || self.frame.names.contains_key(set) => Ok(false),
            _ => {
                if is_real && set.is_name() {
                    self.frame.names.insert(set.clone(), name.clone());
                } else if is_real {
                    self.frame.sets.entry(set.clone()).or_default().insert(name.clone());
                }
                Ok(true)
            }
        }
    }
}
