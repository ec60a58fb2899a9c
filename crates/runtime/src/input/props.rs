//! Fits what was found into indices, and checks propositions of the result.

use std::rc::Rc;

use fungi_index::{Index, Prop, Sort};

use super::Questions;
use super::frame::{Checked, Found, Refusal, Set, is_variable, outsider, unknown};
use super::sets::Evaluator;
use crate::name::{Name, Template};

/// Inclusions that feed each other this often describe an infinite set.
const MAX_ROUNDS: usize = 32;

/// A proposition as the user wrote it, and with its definitions unfolded.
pub type Requirement<'a> = (&'a Prop, Prop);

fn breaks(what: impl ToString, why: String) -> Refusal {
    Refusal::Breaks(what.to_string(), why)
}

fn quoted(index: &Index) -> String {
    format!("`{}`", index.as_set())
}

fn mentions(index: &Index, variable: &Index) -> bool {
    index == variable || index.term().children().any(|child| mentions(child, variable))
}

impl Evaluator<'_> {
    /// Makes `index` hold or equal what was found: at once if it is a variable, else in [`Evaluator::settle`].
    pub fn offer(&mut self, index: &Index, found: Found) {
        match (found, index.term()) {
            (Found::Free, _) => {}
            (Found::Pair(pair), _) => {
                let parts = index.components().into_iter().flat_map(<[Index; 2]>::from);
                parts.zip(*pair).for_each(|(part, found)| self.offer(&part, found));
            }
            (Found::Set(set), _) if is_variable(index) => self.frame.sets.entry(index.clone()).or_default().absorb(set),
            (Found::Name(name), _) if is_variable(index) && index.is_set() => {
                self.frame.sets.entry(index.clone()).or_default().names.insert(name);
            }
            (Found::Name(name), fungi_index::Term::Single(member)) => self.offer(member, Found::Name(name)),
            (Found::Name(name), _) if is_variable(index) && !self.frame.names.contains_key(index) => {
                self.frame.names.insert(index.clone(), name);
            }
            (Found::Function(function), _) if is_variable(index) && !self.frame.functions.contains_key(index) => {
                self.frame.functions.insert(index.clone(), function);
            }
            (found, _) => self.frame.postponed.push((index.clone(), found)),
        }
    }

    fn fit(&mut self, index: &Index, found: Found, prover: &Questions) -> Checked<()> {
        let outside =
            |name: &Name| breaks("a declared index", format!("{} is not in {}", name.abridged(), quoted(index)));
        match found {
            Found::Name(name) if !self.include(index, &name)? => Err(outside(&name)),
            Found::Set(set) => {
                for name in set.names {
                    if !self.include(index, &name)? {
                        return Err(outside(&name));
                    }
                }
                set.infinite
                    .into_iter()
                    .map(|part| Prop::Subset(part, index.clone()))
                    .try_for_each(|prop| self.ask(&prop, &prop, prover))
            }
            Found::Function(function) => {
                let probe = outsider("any");
                let is_same = self.steps(index, &probe, &function.apply(std::slice::from_ref(&probe)))?;
                is_same
                    .then_some(())
                    .ok_or_else(|| breaks("a declared index", format!("a name function is not `{index}`")))
            }
            _ => Ok(()),
        }
    }

    /// Gives the variables their least values and checks the requirements of them. `results` are
    /// the indices that will be asked for afterwards.
    pub fn settle(&mut self, requirements: &[Requirement<'_>], results: &[Index], prover: &Questions) -> Checked<()> {
        for (index, found) in std::mem::take(&mut self.frame.postponed) {
            self.fit(&index, found, prover)?;
        }
        let (sinks, rest): (Vec<_>, Vec<_>) = requirements.iter().partition(|(_, prop)| is_sink(prop, requirements));
        let inclusions: Vec<(&Prop, Index, Index)> = rest
            .iter()
            .flat_map(|(written, prop)| inclusions(prop).into_iter().map(|(a, b)| (*written, a, b)))
            .collect();
        let extent = |this: &Self| {
            this.frame.names.len()
                + this.frame.sets.values().map(|set| set.names.len() + set.infinite.len()).sum::<usize>()
        };
        for round in 0.. {
            let before = extent(self);
            inclusions
                .iter()
                .try_for_each(|(written, small, large)| self.include_all(written, small, large, prover))?;
            match inclusions.first() {
                Some((written, ..)) if round == MAX_ROUNDS => return Err(Refusal::Unknown(written.to_string())),
                _ if extent(self) == before => break,
                _ => {}
            }
        }
        rest.iter().try_for_each(|(written, prop)| self.verify(written, prop, prover))?;
        for (_, prop) in &sinks {
            let Prop::Subset(small, large) = prop else { continue };
            let is_needed =
                |variable: &Index| sinks.len() > 1 || results.iter().any(|result| mentions(result, variable));
            let set = self.gather(small, &is_needed)?;
            self.offer(large, Found::Set(set));
        }
        Ok(())
    }

    fn include_all(&mut self, written: &Prop, small: &Index, large: &Index, prover: &Questions) -> Checked<()> {
        for part in small.parts() {
            if self.size(part) < usize::MAX {
                for name in self.members(part)? {
                    if !self.include(large, &name)? {
                        return Err(breaks(
                            format!("`{written}`"),
                            format!("{} is in {} but not in {}", name.abridged(), quoted(small), quoted(large)),
                        ));
                    }
                }
            } else if is_variable(large) && !mentions(part, large) {
                let set = self.gather(part, &|_| true)?;
                self.offer(large, Found::Set(set));
            } else {
                self.ask(written, &Prop::Subset(part.clone(), large.clone()), prover)?;
            }
        }
        Ok(())
    }

    fn verify(&mut self, written: &Prop, prop: &Prop, prover: &Questions) -> Checked<()> {
        match prop {
            Prop::Apart(parts) if parts[0].is_set() || parts[0].is_name() => {
                let pairs = (0..parts.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
                for (first, second) in pairs {
                    let mut pair = [&parts[first], &parts[second]];
                    pair.sort_by_key(|set| self.size(set));
                    if self.size(pair[0]) == usize::MAX {
                        self.ask(written, &Prop::apart(pair[0].clone(), pair[1].clone()), prover)?;
                        continue;
                    }
                    for name in self.members(pair[0])? {
                        if self.contains(pair[1], &name)? {
                            let sides = [first, second].map(|at| quoted(written.operands()[at]));
                            return Err(breaks(
                                format!("`{written}`"),
                                format!("the name {} is in both {} and {}", name.abridged(), sides[0], sides[1]),
                            ));
                        }
                    }
                }
                Ok(())
            }
            _ if inclusions(prop).is_empty() => self.ask(written, prop, prover),
            _ => Ok(()),
        }
    }

    fn ask(&mut self, written: &Prop, prop: &Prop, prover: &Questions) -> Checked<()> {
        let undecided = || Refusal::Unknown(written.to_string());
        let mut values = fungi_index::VarMap::default();
        for var in prop.vars() {
            values.insert(var.clone(), self.frame.closed(&var.index()).map_err(|_| undecided())?);
        }
        let closed = prop.substitute(&values);
        self.spend(closed.operands().iter().map(|index| index.size() as usize).sum())?;
        match prover.holds(&closed) {
            Ok(true) => Ok(()),
            Ok(false) => Err(breaks(format!("`{written}`"), format!("here it says `{}`", closed.simplify()))),
            Err(why) => Err(Refusal::Undecided(written.to_string(), why)),
        }
    }

    /// The value of a set. A variable's names are moved into it unless they are still needed.
    fn gather(&mut self, index: &Index, is_needed: &dyn Fn(&Index) -> bool) -> Checked<Set> {
        let mut set = Set::default();
        let (bare, formed): (Vec<&Index>, Vec<&Index>) = index.parts().iter().partition(|part| is_variable(part));
        for part in formed {
            if self.size(part) < usize::MAX {
                set.names.extend(self.members(part)?);
            } else {
                set.infinite.push(self.frame.closed(part)?);
            }
        }
        for part in bare {
            if is_needed(part) {
                self.spend(self.frame.sets.get(part).map_or(0, |known| known.names.len()))?;
            }
            let known = if is_needed(part) { self.frame.sets.get(part).cloned() } else { self.frame.sets.remove(part) };
            set.absorb(known.unwrap_or_default());
        }
        Ok(set)
    }

    /// The value of `index`, after which only the `later` ones are asked for.
    pub fn export(&mut self, index: &Index, later: &[Index]) -> Checked<Found> {
        let is_open =
            is_variable(index) && !self.frame.names.contains_key(index) && !self.frame.functions.contains_key(index);
        Ok(match (index.sort(), index.components()) {
            (Sort::NmSet, _) => {
                Found::Set(self.gather(index, &|variable| later.iter().any(|other| mentions(other, variable)))?)
            }
            (_, Some((first, second))) => {
                let later_than_first = [std::slice::from_ref(&second), later].concat();
                Found::Pair(Box::new([self.export(&first, &later_than_first)?, self.export(&second, later)?]))
            }
            (Sort::Unit, _) => Found::Free,
            _ if is_open => Found::Free,
            (Sort::Nm, _) => Found::Name(self.name(index)?),
            _ => Found::Function(Rc::new(Template::of(&self.frame.closed(index)?).ok_or_else(|| unknown(index))?)),
        })
    }
}

/// Whether a proposition without variables is known to hold.
pub fn holds(prop: &Prop, prover: &Questions) -> bool {
    const MAX_STEPS: u64 = 1_000_000;
    let expanded = crate::on_index_stack(|| prop.map(&mut |index| index.expand().unwrap_or_else(|_| index.clone())));
    let mut evaluator = Evaluator { frame: &mut Default::default(), budget: &mut { MAX_STEPS }, bound: Vec::new() };
    prop.vars().is_empty() && evaluator.settle(&[(prop, expanded)], &[], prover).is_ok()
}

/// A proposition as inclusions of sets, where it is made of them.
fn inclusions(prop: &Prop) -> Vec<(Index, Index)> {
    match prop {
        Prop::Subset(small, large) => vec![(small.clone(), large.clone())],
        Prop::Equal(a, b) if a.is_set() || a.is_name() => {
            // A name variable takes its value from the other side.
            let (a, b) = if a.is_name() && is_variable(a) { (b, a) } else { (a, b) };
            let (a, b) = (a.clone().into_set(), b.clone().into_set());
            vec![(a.clone(), b.clone()), (b, a)]
        }
        _ => Vec::new(),
    }
}

/// Whether it is `A <= X` for an `X` that nothing else constrains, so that `A` can simply move into `X`.
fn is_sink(prop: &Prop, all: &[Requirement<'_>]) -> bool {
    let Prop::Subset(_, large) = prop else { return false };
    let operands = all.iter().flat_map(|(_, other)| other.operands());
    is_variable(large) && all.len() <= 16 && operands.filter(|operand| mentions(operand, large)).count() == 1
}
