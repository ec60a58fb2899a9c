//! Beta reduction and unfolding, within a budget.

use crate::{Index, MAX_DEPTH, MAX_SIZE, Term, Var};

/// Reducing an index passed [`MAX_SIZE`] or [`MAX_DEPTH`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

/// Reduction revisits a term after each substitution, so it gets more steps than a term has nodes.
const STEPS: u32 = 20 * MAX_SIZE;

impl Index {
    /// An equal term without definitions or redexes.
    pub fn expand(&self) -> Result<Index, TooLarge> {
        Reducer { unfold: true, steps: STEPS }.reduce(self, 0)
    }

    /// An equal term that reads as a person would write it: no redexes, definitions still folded.
    pub fn simplify(&self) -> Index {
        Reducer { unfold: false, steps: STEPS }.reduce(self, 0).unwrap_or_else(|TooLarge| self.clone())
    }

    pub fn into_simplified(self) -> Index {
        if self.may_reduce() { self.simplify() } else { self }
    }

    /// This set as a union, with definitions unfolded and `.` and maps distributed over the unions
    /// inside, unless that has more than `most` parts.
    pub fn pieces(&self, most: usize) -> Option<Vec<Index>> {
        self.expand().ok()?.distributed(most)
    }

    fn distributed(&self, most: usize) -> Option<Vec<Index>> {
        let mut pieces = Vec::new();
        for part in self.parts() {
            match part.term() {
                Term::Product(left, right) => {
                    let left = left.distributed(most)?;
                    let right = right.distributed(most / left.len().max(1))?;
                    pieces.extend(left.iter().flat_map(|a| right.iter().map(|b| Index::product(a.clone(), b.clone()))));
                }
                Term::Map(f, set) => {
                    pieces.extend(set.distributed(most)?.into_iter().map(|set| Index::map(f.clone(), set)))
                }
                _ => pieces.push(part.clone()),
            }
            if pieces.len() > most {
                return None;
            }
        }
        Some(pieces)
    }

    /// The union of this name or set over every value of the name `var` in `set`.
    pub fn for_each(&self, var: &Var, set: &Index) -> Index {
        let mentions = |index: &Index| index.mentions(&|found| found == var);
        let each = |index: &Index| index.for_each(var, set);
        // `.`, maps and stars distribute over unions, so the union moves to the one operand
        // that depends on `var`.
        match self.term() {
            Term::Var(found) if found == var => set.clone(),
            Term::Single(name) => each(name),
            Term::Union(parts) => Index::union(parts.iter().map(each)),
            Term::Bin(a, b) | Term::Product(a, b) if mentions(a) && !mentions(b) => {
                Index::product(each(a), b.clone().into_set())
            }
            Term::Bin(a, b) | Term::Product(a, b) if !mentions(a) && mentions(b) => {
                Index::product(a.clone().into_set(), each(b))
            }
            Term::Apply(f, a) | Term::Map(f, a) if f.sort().is_step() && !mentions(f) && mentions(a) => {
                Index::map(f.clone(), each(a))
            }
            Term::Star(f, seed) if !mentions(f) && mentions(seed) => Index::star(f.clone(), each(seed)),
            _ => Index::map(Index::lambda(var, self), set.clone()),
        }
    }
}

struct Reducer {
    unfold: bool,
    steps: u32,
}

impl Reducer {
    fn reduce(&mut self, index: &Index, depth: u32) -> Result<Index, TooLarge> {
        self.steps = self.steps.checked_sub(1).ok_or(TooLarge)?;
        if depth > 2 * MAX_DEPTH || index.is_too_large() {
            return Err(TooLarge);
        }
        if !index.may_reduce() {
            return Ok(index.clone());
        }
        let reduced = if let Some((var, body)) = index.open() {
            Index::lambda(&var, &self.reduce(&body, depth + 1)?)
        } else {
            match index.term() {
                Term::Defined(definition) if self.unfold => self.reduce(&definition.body, depth + 1)?,
                _ => {
                    let rebuilt = index.try_map_children(|child| self.reduce(child, depth + 1))?;
                    self.contract(rebuilt, depth + 1)?
                }
            }
        };
        if reduced.is_too_large() { Err(TooLarge) } else { Ok(reduced) }
    }

    /// Reduces the top of a term whose operands are reduced.
    fn contract(&mut self, index: Index, depth: u32) -> Result<Index, TooLarge> {
        match index.term() {
            Term::Apply(f, argument) if matches!(f.term(), Term::Lambda(..)) => {
                self.reduce(&f.call(argument.clone()), depth)
            }
            // Mapping over a singleton has just built this application.
            Term::Single(name) => Ok(Index::single(self.contract(name.clone(), depth)?)),
            Term::Map(f, set) => Ok(match f.open() {
                Some((var, body)) => body.for_each(&var, set),
                None => index.clone(),
            }),
            _ => Ok(index),
        }
    }
}
