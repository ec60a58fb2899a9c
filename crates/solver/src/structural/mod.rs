//! Proves common set constraints by the form of their sets, which spares them a query.
//!
//! Each step is a law of finite trees and sets, stated above the function that applies it. A name
//! stands for its singleton throughout. Failing here says nothing.

mod apart;
mod within;

use fungi_index::{Index, MAX_DEPTH, Prop, Term};
use rustc_hash::FxHashMap;

/// How many comparisons one constraint may take, and how many more for each node of it or of a bound.
const STEPS: u32 = 400;
const STEPS_FOR_A_NODE: u32 = 8;

const MAX_NESTING: u32 = 4 * MAX_DEPTH;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Relation {
    Within,
    Apart,
    Above,
    Keeps,
}

#[derive(Default)]
pub struct Structural<'a> {
    /// From `A | B <= X`, that `X` is a bound of `A` and of `B`.
    bounds: FxHashMap<&'a Index, Vec<&'a Index>>,
    size_of_bounds: u32,
    /// For each part of an operand of an assumed `^`, all the operands and the position of its own.
    apart: FxHashMap<&'a Index, Vec<(&'a [Index], usize)>>,
    injective: Vec<&'a Index>,
    answers: FxHashMap<(Relation, Index, Index), bool>,
    images_of_stars: FxHashMap<Index, Option<Index>>,
    steps: u32,
    nesting: u32,
}

fn unwrap_singleton(index: &Index) -> &Index {
    if let Term::Single(name) = index.term() { name } else { index }
}

fn is_set_like(index: &Index) -> bool {
    index.is_set() || index.is_name()
}

impl<'a> Structural<'a> {
    pub fn new(hypotheses: impl Iterator<Item = &'a Prop>) -> Structural<'a> {
        let mut known = Structural::default();
        for hypothesis in hypotheses {
            match hypothesis {
                Prop::Subset(small, large) => {
                    known.size_of_bounds = known.size_of_bounds.saturating_add(large.size());
                    for part in small.parts() {
                        known.bounds.entry(unwrap_singleton(part)).or_default().push(large);
                    }
                }
                Prop::Apart(operands) if operands.iter().all(is_set_like) => {
                    for (position, operand) in operands.iter().enumerate() {
                        for part in operand.parts() {
                            known.apart.entry(unwrap_singleton(part)).or_default().push((operands, position));
                        }
                    }
                }
                Prop::Injective(function) => known.injective.push(function),
                _ => {}
            }
        }
        known
    }

    pub fn proves(&mut self, constraint: &Prop) -> bool {
        let size = constraint.operands().into_iter().map(Index::size).fold(self.size_of_bounds, u32::saturating_add);
        self.steps = size.saturating_mul(STEPS_FOR_A_NODE).saturating_add(STEPS);
        match constraint {
            Prop::Subset(small, large) => self.is_within(small, large),
            Prop::Apart(parts) if parts.iter().all(is_set_like) => {
                (0..parts.len()).all(|second| parts[..second].iter().all(|first| self.are_apart(first, &parts[second])))
            }
            _ => false,
        }
    }

    /// Applies a rule, or fails if no steps are left.
    fn step(&mut self, rule: impl FnOnce(&mut Self) -> bool) -> bool {
        if self.steps == 0 || self.nesting == MAX_NESTING {
            return false;
        }
        self.steps -= 1;
        self.nesting += 1;
        let holds = rule(self);
        self.nesting -= 1;
        holds
    }

    /// Applies a rule once for each question. One counts as failed while it is open, which cuts cycles.
    fn once(&mut self, relation: Relation, a: &Index, b: &Index, rule: impl FnOnce(&mut Self) -> bool) -> bool {
        self.step(|this| {
            let question = (relation, a.clone(), b.clone());
            if let Some(known) = this.answers.get(&question) {
                return *known;
            }
            this.answers.insert(question.clone(), false);
            let holds = rule(this);
            this.answers.insert(question, holds);
            holds
        })
    }

    fn any_bound(&mut self, set: &Index, mut test: impl FnMut(&mut Self, &Index) -> bool) -> bool {
        self.bounds.get(set).cloned().unwrap_or_default().into_iter().any(|bound| test(self, bound))
    }

    /// The seed `S` of a star, and its image under the step: `F*(S) == S | F(F*(S))`.
    fn unfolded(&mut self, star: &Index) -> Option<[Index; 2]> {
        let Term::Star(step, seed) = star.term() else { return None };
        let image = || Index::map(step.clone(), star.clone()).expand().ok();
        Some([seed.clone(), self.images_of_stars.entry(star.clone()).or_insert_with(image).clone()?])
    }
}
