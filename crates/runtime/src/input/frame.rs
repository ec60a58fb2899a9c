//! The values of the index variables of one call, constructor or closure.

use std::rc::Rc;

use fungi_index::{Atom, Index, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::refusal::{Checked, Refusal};
use crate::name::{Name, Template};

/// The most steps that one check may take.
pub const MAX_STEPS: u64 = 200_000_000;

#[derive(Default)]
pub struct Budget {
    pub spent: u64,
}

impl Budget {
    pub fn spend(&mut self, amount: usize) -> Checked<()> {
        self.spent = self.spent.saturating_add(amount as u64);
        if self.spent > MAX_STEPS { Err(Refusal::TooMuchWork) } else { Ok(()) }
    }
}

/// A set: some names, and perhaps infinite sets without variables.
#[derive(Clone, Default)]
pub struct Set {
    /// The names that its copies have too. None of them is in `own`.
    shared: Option<Rc<FxHashSet<Name>>>,
    own: FxHashSet<Name>,
    pub infinite: Vec<Index>,
}

impl Set {
    /// How many names it lists.
    pub fn len(&self) -> usize {
        self.own.len() + self.shared.as_ref().map_or(0, |shared| shared.len())
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0 && self.infinite.is_empty()
    }

    pub fn lists(&self, name: &Name) -> bool {
        self.own.contains(name) || self.shared.as_ref().is_some_and(|shared| shared.contains(name))
    }

    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.shared.iter().flat_map(|shared| shared.iter()).chain(&self.own)
    }

    pub fn insert(&mut self, name: Name) {
        if !self.shared.as_ref().is_some_and(|shared| shared.contains(&name)) {
            self.own.insert(name);
        }
    }

    /// Moves the smaller into the larger, so that gathering a whole structure takes `n log n`.
    pub fn absorb(&mut self, mut other: Set, budget: &mut Budget) -> Checked<()> {
        if other.len() > self.len() {
            std::mem::swap(self, &mut other);
        }
        let is_new = |theirs: &Rc<_>| !self.shared.as_ref().is_some_and(|mine| Rc::ptr_eq(mine, theirs));
        if let Some(shared) = other.shared.filter(is_new) {
            budget.spend(shared.len())?;
            shared.iter().for_each(|name| self.insert(name.clone()));
        }
        budget.spend(other.own.len() + other.infinite.len() * self.infinite.len())?;
        other.own.into_iter().for_each(|name| self.insert(name));
        other.infinite.retain(|set| !self.infinite.contains(set));
        self.infinite.extend(other.infinite);
        Ok(())
    }

    /// An equal set, which shares all but at most the square root of its names with this one.
    pub fn copy(&mut self, budget: &mut Budget) -> Checked<Set> {
        /// Makes the limit on steps a limit on the memory of copies too.
        const STEPS_PER_NAME: usize = 4;
        if !self.own.is_empty() {
            let shared = self.shared.get_or_insert_default();
            let is_alone = Rc::strong_count(shared) == 1;
            if is_alone || self.own.len().saturating_pow(2) > shared.len() {
                budget.spend(if is_alone { 0 } else { STEPS_PER_NAME * shared.len() })?;
                Rc::make_mut(shared).extend(std::mem::take(&mut self.own));
            }
        }
        budget.spend(STEPS_PER_NAME * self.own.len() + self.infinite.len())?;
        Ok(self.clone())
    }

    /// As an index, unless it is too large for one.
    pub fn to_index(&self) -> Option<Index> {
        if self.len() > fungi_index::MAX_SIZE as usize {
            return None;
        }
        let singles: Option<Vec<Index>> = self.names().map(|name| name.to_index().map(Index::single)).collect();
        Some(Index::union(singles?.into_iter().chain(self.infinite.iter().cloned()))).filter(|set| !set.is_too_large())
    }
}

/// A variable here is also a projection of one, so that a pair's components are found separately.
#[derive(Default)]
pub struct Frame {
    pub sets: FxHashMap<Index, Set>,
    pub names: FxHashMap<Index, Name>,
    /// For each name variable that was used before anything fixed it, a name that occurs nowhere else.
    pub stand_ins: FxHashMap<Index, Name>,
    pub functions: FxHashMap<Index, Rc<Template>>,
}

pub fn is_variable(index: &Index) -> bool {
    match index.term() {
        Term::Var(_) => true,
        Term::First(pair) | Term::Second(pair) => is_variable(pair),
        _ => false,
    }
}

/// Whether `test` holds of some variable, or projection of one, in `index`.
pub fn any_variable(index: &Index, test: &mut impl FnMut(&Index) -> bool) -> bool {
    if is_variable(index) {
        return test(index);
    }
    index.has_vars() && index.term().children().any(|child| any_variable(child, test))
}

/// Whether `part` occurs in `index`. A pair variable and its projections count as occurring in each other.
pub fn mentions(index: &Index, part: &Index) -> bool {
    fn projects(variable: &Index, pair: &Index) -> bool {
        variable == pair || variable.term().children().any(|inner| projects(inner, pair))
    }
    if is_variable(index) {
        return is_variable(part) && (projects(index, part) || projects(part, index));
    }
    index == part || index.term().children().any(|child| mentions(child, part))
}

/// A name that no program can write.
pub fn outsider(label: &str) -> Name {
    Name::atom(Atom::Symbol(format!("?{label}").into()))
}

/// Two name functions that agree on two different names are equal. These are the two that are tried.
pub fn probes() -> [Index; 2] {
    ["?x", "?y"].map(Index::symbol)
}

/// The function that puts its argument wherever `name` has `part`, unless that is too large. Most
/// scopes add prefixes, so if `name` ends with `part`, the argument goes only there.
pub fn abstracted(name: &Name, part: &Name) -> Option<Template> {
    let (mut prefixes, mut rest) = (Vec::new(), name);
    while let Some((prefix, right)) =
        rest.halves().filter(|_| rest != part && prefixes.len() < fungi_index::MAX_DEPTH as usize)
    {
        prefixes.push(prefix);
        rest = right;
    }
    if rest == part {
        let with_prefix =
            |inner, prefix: &Name| Template::Pair(Box::new(Template::Constant(prefix.clone())), Box::new(inner));
        return Some(prefixes.into_iter().rev().fold(Template::Argument(0), with_prefix));
    }
    fn convert(name: &Name, part: &Name, depth: u32, room: &mut u32) -> Option<Template> {
        *room = room.checked_sub(1).filter(|_| depth < 2 * fungi_index::MAX_DEPTH)?;
        if name == part {
            return Some(Template::Argument(0));
        }
        let Some((left, right)) = name.halves() else { return Some(Template::Constant(name.clone())) };
        let mut half = |half| crate::deeper(|| convert(half, part, depth + 1, room));
        Some(match (half(left)?, half(right)?) {
            (Template::Constant(_), Template::Constant(_)) => Template::Constant(name.clone()),
            (left, right) => Template::Pair(Box::new(left), Box::new(right)),
        })
    }
    convert(name, part, 0, &mut { fungi_index::MAX_SIZE })
}
