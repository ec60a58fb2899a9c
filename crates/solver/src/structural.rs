//! Proves common set constraints by the form of their sets, which spares them a query.
//!
//! Each step is a law of finite trees and sets. Failing here says nothing.

use fungi_index::{Comparison, Index, Prop, Term};

/// How many comparisons one constraint may take.
const STEPS: u32 = 400;

pub struct Structural<'a> {
    /// From `A | B <= X`, the pairs `(A, X)` and `(B, X)`.
    bounds: Vec<(&'a Index, &'a Index)>,
    /// Lists of sets or names that are pairwise apart.
    apart: Vec<&'a [Index]>,
    injective: Vec<&'a Index>,
    steps: u32,
}

/// A name stands for its singleton throughout.
fn unwrap_singleton(index: &Index) -> &Index {
    if let Term::Single(name) = index.term() { name } else { index }
}

fn halves(index: &Index) -> Option<(&Index, &Index)> {
    if let Term::Bin(a, b) | Term::Product(a, b) = index.term() { Some((a, b)) } else { None }
}

/// The function and the set, for an image or a flat map.
fn image(index: &Index) -> Option<(&Index, &Index)> {
    match index.term() {
        Term::Map(function, set) | Term::Apply(function, set) if function.sort().is_step() => Some((function, set)),
        _ => None,
    }
}

fn is_set_like(index: &Index) -> bool {
    index.is_set() || index.is_name()
}

impl<'a> Structural<'a> {
    pub fn new(hypotheses: impl Iterator<Item = &'a Prop>) -> Structural<'a> {
        let mut known = Structural { bounds: Vec::new(), apart: Vec::new(), injective: Vec::new(), steps: 0 };
        for hypothesis in hypotheses {
            match hypothesis {
                Prop::Subset(small, large) => {
                    known.bounds.extend(small.parts().iter().map(|part| (unwrap_singleton(part), large)))
                }
                Prop::Apart(parts) if parts.iter().all(is_set_like) => known.apart.push(parts),
                Prop::Injective(function) => known.injective.push(function),
                _ => {}
            }
        }
        known
    }

    pub fn proves(&mut self, constraint: &Prop) -> bool {
        self.steps = STEPS;
        match constraint {
            Prop::Subset(small, large) => self.is_within(small, large),
            Prop::Apart(parts) if parts.iter().all(is_set_like) => {
                (0..parts.len()).all(|second| parts[..second].iter().all(|first| self.are_apart(first, &parts[second])))
            }
            _ => false,
        }
    }

    fn step(&mut self) -> bool {
        self.steps = self.steps.saturating_sub(1);
        self.steps > 0
    }

    fn bounds_of(&self, set: &Index) -> Vec<&'a Index> {
        self.bounds.iter().filter(|(small, _)| *small == set).map(|(_, large)| *large).collect()
    }

    fn is_within(&mut self, small: &Index, large: &Index) -> bool {
        let (small, large) = (unwrap_singleton(small), unwrap_singleton(large));
        if small == large || !self.step() {
            return small == large;
        }
        if let Term::Union(parts) = small.term() {
            return parts.iter().all(|part| self.is_within(part, large));
        }
        let by_form = match (large.term(), halves(small).zip(halves(large)), image(small).zip(image(large))) {
            (Term::Union(parts), ..) => parts.iter().any(|part| self.is_within(small, part)),
            (Term::Star(step, seed), ..) => self.is_within(small, seed) || self.stays_in_star(small, step, large),
            (_, Some(((a, b), (c, d))), _) => self.is_within(a, c) && self.is_within(b, d),
            (_, _, Some(((f, a), (g, b)))) => f == g && self.is_within(a, b),
            _ => false,
        };
        by_form || self.bounds_of(small).into_iter().any(|bound| self.is_within(bound, large))
    }

    /// A star is closed under its step, and so holds the star of any of its subsets.
    fn stays_in_star(&mut self, small: &Index, step: &Index, star: &Index) -> bool {
        matches!(small.term(), Term::Star(other, seed) if other == step && self.is_within(seed, star))
    }

    fn are_apart(&mut self, a: &Index, b: &Index) -> bool {
        let (a, b) = (unwrap_singleton(a), unwrap_singleton(b));
        if !self.step() {
            return false;
        }
        if let Term::Union(parts) = a.term() {
            return parts.iter().all(|part| self.are_apart(part, b));
        }
        if let Term::Union(parts) = b.term() {
            return parts.iter().all(|part| self.are_apart(a, part));
        }
        let by_form = match a.compare_roots(b, &|function| self.injective.contains(&function)) {
            Comparison::Apart => true,
            Comparison::Pairs(halves) => halves.into_iter().any(|(a, b)| self.are_apart(a, b)),
            Comparison::Images(a, b) => self.are_apart(a, b),
            Comparison::Unknown => false,
        };
        by_form
            || self.are_assumed_apart(a, b)
            || self.bounds_of(a).into_iter().any(|bound| self.are_apart(bound, b))
            || self.bounds_of(b).into_iter().any(|bound| self.are_apart(a, bound))
    }

    fn are_assumed_apart(&self, a: &Index, b: &Index) -> bool {
        let holds = |operand: &Index, set: &Index| operand.parts().iter().any(|part| unwrap_singleton(part) == set);
        self.apart.iter().any(|operands| {
            let first = operands.iter().position(|operand| holds(operand, a));
            first.is_some_and(|first| {
                operands.iter().enumerate().any(|(second, operand)| second != first && holds(operand, b))
            })
        })
    }
}
