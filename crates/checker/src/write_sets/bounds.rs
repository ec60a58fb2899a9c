//! Widens a set until it mentions only a signature's variables, by the facts in force at a write.

use fungi_index::{Index, Prop, Term, TooLarge, Var, VarMap, VarSet};
use rustc_hash::FxHashMap;

use super::chains::Chains;
use super::sets::{is_within, normal, pieces};
use super::substitution::{Substitution, replaced};
use crate::{Fact, Facts};

pub struct Bounds<'a> {
    /// The variables that may stay.
    signature: &'a VarSet,
    /// Each piece that a fact bounds, with its expanded bound, oldest first.
    inclusions: Vec<(Index, Index)>,
    /// The positions in `inclusions` of the bounds of each variable.
    of_variable: FxHashMap<Var, Vec<usize>>,
    /// `None` for a variable that has no bound, or whose bound is being sought.
    found: FxHashMap<Var, Option<Index>>,
    chains: Chains,
}

impl<'a> Bounds<'a> {
    pub fn new(signature: &'a VarSet) -> Bounds<'a> {
        let (of_variable, found) = (FxHashMap::default(), FxHashMap::default());
        Bounds { signature, inclusions: Vec::new(), of_variable, found, chains: Chains::default() }
    }

    pub fn assume(&mut self, facts: &Facts) -> Result<(), TooLarge> {
        for fact in facts.oldest_first() {
            match fact {
                Fact::Holds(Prop::Subset(small, large)) => self.include(small, large)?,
                Fact::Holds(Prop::Equal(a, b)) => self.include(a, b).and(self.include(b, a))?,
                _ => {}
            }
        }
        Ok(())
    }

    pub fn include(&mut self, small: &Index, large: &Index) -> Result<(), TooLarge> {
        let large = large.expand()?;
        if let Some(var) = small.as_var().filter(|var| small.is_set() && !self.signature.contains(*var)) {
            self.chains.link(var, &large);
        }
        for piece in normal(small)?.parts() {
            let bare = if let Term::Single(name) = piece.term() { name } else { piece };
            if let Some(var) = bare.as_var() {
                self.of_variable.entry(var.clone()).or_default().push(self.inclusions.len());
            }
            self.inclusions.push((piece.clone(), large.clone()));
        }
        Ok(())
    }

    fn is_local(&self, index: &Index) -> bool {
        index.mentions(&|var| !self.signature.contains(var))
    }

    /// Variables without a bound stay.
    pub fn widen(&mut self, index: &Index) -> Result<Index, TooLarge> {
        let mut index = self.widen_variables(index)?;
        // A fact such as `@a.L <= X` bounds a piece, and not its variable.
        for position in 0..self.inclusions.len() {
            if !self.is_local(&index) {
                break;
            }
            let (piece, bound) = self.inclusions[position].clone();
            if index.is_set() && piece.is_set() && self.is_local(&piece) {
                let wider = replaced(&index, &self.widen_variables(&piece)?, &bound);
                index = self.widen_variables(&wider)?;
            }
        }
        Ok(index)
    }

    fn widen_variables(&mut self, index: &Index) -> Result<Index, TooLarge> {
        let index = self.chains.widen(index.expand()?);
        let (mut vars, mut values) = (VarSet::default(), VarMap::default());
        index.collect_vars(&mut vars);
        for var in vars.into_iter().filter(|var| !self.signature.contains(var)) {
            values.extend(self.bound(&var)?.map(|bound| (var, bound)));
        }
        normal(&if values.is_empty() { index } else { Substitution { values, scope: None }.index(&index) })
    }

    /// The tightest bound of `var` in the signature's variables, or the oldest of several such.
    fn bound(&mut self, var: &Var) -> Result<Option<Index>, TooLarge> {
        if let Some(found) = self.found.get(var) {
            return Ok(found.clone());
        }
        self.found.insert(var.clone(), None);
        let mut best: Option<Index> = None;
        for position in self.of_variable.get(var).cloned().unwrap_or_default() {
            let bound = self.widen_variables(&self.inclusions[position].1.clone())?;
            if !self.is_local(&bound) && best.as_ref().is_none_or(|best| self.is_tighter(&bound, best)) {
                best = Some(bound);
            }
        }
        self.found.insert(var.clone(), best.clone());
        Ok(best)
    }

    fn is_tighter(&self, new: &Index, old: &Index) -> bool {
        let lies_in_old = |set: &Index| normal(set).is_ok_and(|set| is_within(&set, old));
        let by_a_fact =
            |piece: &Index| self.inclusions.iter().any(|(small, large)| small == piece && lies_in_old(large));
        new.is_set() && pieces(new).is_ok_and(|new| new.iter().all(|piece| is_within(piece, old) || by_a_fact(piece)))
    }
}
