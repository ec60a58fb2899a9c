//! Choices for one try: numbers, and the names that a counterexample suggests.

use std::collections::HashMap;

use fungi_index::{Atom, Index, Sort, Term, Var, VarMap, VarSet};

use crate::report::Case;

/// What each index variable in scope draws from.
#[derive(Clone, Default)]
pub struct Sources {
    /// For a set variable, its pool.
    pools: HashMap<Var, usize>,
    values: VarMap,
}

pub struct Chooser {
    state: u64,
    /// The names that have not been drawn yet. The first pool has every name of the counterexample.
    pools: Vec<Vec<Index>>,
    spare_names: u64,
}

impl Chooser {
    pub fn new(case: &Case, seed: u64) -> Chooser {
        let mut chooser = Chooser { state: seed, pools: Vec::new(), spare_names: 0 };
        let values = case.bindings.iter().map(|binding| binding.value.clone().into_set()).filter(Index::is_set);
        chooser.add_pool(&Index::union(values));
        chooser
    }

    /// A number below `bound`, which is not 0.
    pub fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29);
        (self.state.wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 33) as usize % bound
    }

    fn add_pool(&mut self, set: &Index) -> usize {
        let names = set.parts().iter().filter_map(|part| self.member(part)).collect();
        self.pools.push(names);
        self.pools.len() - 1
    }

    /// Lets `var` take the counterexample's value for it, or else any of its names.
    pub fn bind(&mut self, sources: &mut Sources, var: &Var, value: Option<&Index>) {
        match value {
            Some(set) if set.is_set() => sources.pools.extend([(var.clone(), self.add_pool(set))]),
            Some(value) => drop(sources.values.insert(var.clone(), value.clone())),
            None => self.bind_to_pool(sources, var, 0),
        }
    }

    /// Lets `var` share the names of `index`, which is in terms of `outer`.
    pub fn bind_within(&mut self, sources: &mut Sources, var: &Var, index: &Index, outer: &Sources) {
        let closed = index.substitute(&outer.values);
        match index.as_var().and_then(|var| outer.pools.get(var)) {
            Some(pool) => self.bind_to_pool(sources, var, *pool),
            None if !closed.has_vars() && closed.sort() == var.sort() && !closed.is_set() => {
                self.bind(sources, var, Some(&closed))
            }
            None => {
                let names = (0..2).filter_map(|_| self.name_in(index, outer)).map(Index::single);
                let set = Index::union(names.collect::<Vec<_>>());
                let pool = self.add_pool(&set);
                self.bind_to_pool(sources, var, pool);
            }
        }
    }

    fn bind_to_pool(&mut self, sources: &mut Sources, var: &Var, pool: usize) {
        match var.sort() {
            Sort::NmSet => sources.pools.extend([(var.clone(), pool)]),
            Sort::Nm => drop(sources.values.insert(var.clone(), self.draw(pool))),
            sort if *sort == Sort::name_function() => {
                drop(sources.values.insert(var.clone(), Index::name_lambda(|name| name)))
            }
            _ => {}
        }
    }

    fn draw(&mut self, pool: usize) -> Index {
        match self.pools[pool].len() {
            0 => self.spare(),
            left => {
                let position = self.below(left);
                self.pools[pool].swap_remove(position)
            }
        }
    }

    /// A name that this try has not used.
    pub fn spare(&mut self) -> Index {
        self.spare_names += 1;
        Index::atom(Atom::Symbol(format!("w{}", self.spare_names).into()))
    }

    /// Whether the pools behind `index` still have names to place.
    pub fn has_names_for(&self, index: &Index, sources: &Sources) -> bool {
        index.mentions(&|var| sources.pools.get(var).is_some_and(|pool| !self.pools[*pool].is_empty()))
    }

    /// `index` with one name drawn for each set variable.
    pub fn instance(&mut self, index: &Index, sources: &Sources) -> Option<Index> {
        let mut vars = VarSet::default();
        index.collect_vars(&mut vars);
        let mut values = sources.values.clone();
        for var in vars {
            values.extend(sources.pools.get(&var).map(|pool| (var.clone(), Index::single(self.draw(*pool)))));
        }
        index.substitute(&values).expand().ok().filter(|closed| !closed.has_vars())
    }

    pub fn name_in(&mut self, set: &Index, sources: &Sources) -> Option<Index> {
        let part = set.parts().get(self.below(set.parts().len().max(1)))?;
        let closed = self.instance(part, sources)?;
        self.member(&closed)
    }

    /// Some member of a set without variables or definitions.
    fn member(&mut self, set: &Index) -> Option<Index> {
        match set.term() {
            _ if set.is_name() => Some(set.clone()),
            Term::Single(name) => Some(name.clone()),
            Term::Union(parts) if !parts.is_empty() => {
                let position = self.below(parts.len());
                self.member(&parts[position])
            }
            Term::Product(left, right) => Some(Index::bin(self.member(left)?, self.member(right)?)),
            Term::Map(step, source) => self.member(source).and_then(|name| self.step(step, name)),
            Term::Star(step, seed) => (0..self.below(3)).try_fold(self.member(seed)?, |name, _| self.step(step, name)),
            _ => None,
        }
    }

    fn step(&mut self, step: &Index, name: Index) -> Option<Index> {
        self.member(&step.call(name).expand().ok()?)
    }
}
