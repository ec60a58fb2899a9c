//! The cells and shared values that a walk has met, so that it visits each once at each type.
//!
//! Keeping what was found for every cell of a list would take quadratic space, and a cell does not
//! know whether it is shared. So a walk keeps only what the pass before it needed twice. A pass that
//! needs something that it did not keep goes on as a *survey*, which only counts visits.

use fungi_frontend::core::{Type, TypeVar};
use rustc_hash::{FxHashMap, FxHashSet};

use super::findings::Findings;
use super::frame::Budget;
use super::plans::Placed;
use super::refusal::{Checked, Refusal};
use crate::value::ByAddress;

/// A pointer or an allocation, and the type that it is checked at.
pub type Key = (ByAddress, Placed);

enum State {
    /// It is being checked, under this many closures and thunks.
    Open(u32),
    /// It has its type whatever the variables are.
    Good,
    /// With how often it will be needed again.
    Kept(Box<(Findings, u32)>),
    Forgotten,
    /// It needs a type of this form in place of this type variable.
    TooWide(Box<(TypeVar, Type)>),
}

pub enum Visit {
    First,
    Again(Findings),
    /// It leads back to itself, and not through a closure or thunk.
    Cycle,
    TooWide(TypeVar, Type),
}

#[derive(Default)]
pub struct Visits {
    states: FxHashMap<Key, State>,
    repeats: FxHashMap<Key, u32>,
    earlier_repeats: FxHashMap<Key, u32>,
    /// What is supposed of each value that leads back to itself through a closure or thunk. It grows
    /// from pass to pass, until it covers what is then found.
    suppositions: FxHashMap<Key, Findings>,
    /// The open ones whose suppositions have been relied on.
    supposed: FxHashSet<Key>,
    pub is_survey: bool,
    has_supposed_too_little: bool,
}

impl Visits {
    /// `depth` is the number of closures and thunks around it.
    pub fn start(&mut self, key: &Key, depth: u32, budget: &mut Budget) -> Checked<Visit> {
        let Some(state) = self.states.get_mut(key) else {
            self.states.insert(key.clone(), State::Open(depth));
            return Ok(Visit::First);
        };
        let findings = match state {
            State::Open(since) if *since == depth => return Ok(Visit::Cycle),
            State::Open(_) => {
                self.supposed.insert(key.clone());
                return self.suppositions.entry(key.clone()).or_default().copy(budget).map(Visit::Again);
            }
            State::TooWide(need) => return Ok(Visit::TooWide(need.0.clone(), need.1.clone())),
            State::Good => return Ok(Visit::Again(Findings::default())),
            State::Kept(kept) if kept.1 > 1 => {
                kept.1 -= 1;
                kept.0.copy(budget)?
            }
            State::Kept(kept) => {
                let findings = std::mem::take(&mut kept.0);
                *state = State::Forgotten;
                findings
            }
            State::Forgotten => {
                self.is_survey = true;
                Findings::default()
            }
        };
        *self.repeats.entry(key.clone()).or_default() += 1;
        Ok(Visit::Again(findings))
    }

    pub fn finish(&mut self, key: Key, findings: &mut Findings, budget: &mut Budget) -> Checked<()> {
        if !self.supposed.is_empty() && self.supposed.remove(&key) && !self.is_survey {
            if !findings.groups.is_empty() {
                return Err(Refusal::Unknown("a function or thunk that leads back to itself".to_owned()));
            }
            let supposition = self.suppositions.entry(key.clone()).or_default();
            if !supposition.covers_bounds_of(findings) {
                supposition.absorb(findings.copy(budget)?, budget)?;
                self.has_supposed_too_little = true;
            }
        }
        let state = match self.earlier_repeats.get(&key) {
            _ if self.is_survey => State::Forgotten,
            _ if findings.is_empty() => State::Good,
            Some(repeats) => State::Kept(Box::new((findings.copy(budget)?, *repeats))),
            None => State::Forgotten,
        };
        self.states.insert(key, state);
        Ok(())
    }

    /// Gives up on an open visit whose `var` is too wide, and so on all that may have relied on its supposition.
    pub fn abandon(&mut self, key: Key, var: TypeVar, form: Type) {
        if self.supposed.remove(&key) {
            self.states.retain(|_, state| matches!(state, State::Open(_) | State::TooWide(_)));
        }
        self.states.insert(key, State::TooWide(Box::new((var, form))));
    }

    /// Whether a pass that found nothing wrong has shown that nothing is.
    pub fn is_conclusive(&self) -> bool {
        !self.is_survey && !self.has_supposed_too_little
    }

    pub fn next_pass(&mut self) {
        let (earlier_repeats, suppositions) =
            (std::mem::take(&mut self.repeats), std::mem::take(&mut self.suppositions));
        *self = Visits { earlier_repeats, suppositions, ..Visits::default() };
    }
}
