//! Sets as lists of *pieces*, and what their form says about them.
//!
//! A piece has no definitions, and no unions but in the steps of stars and in very large products.

use fungi_index::{Index, Sort, Term, TooLarge, Var, VarMap};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::clauses::factored;
use super::substitution::{name_function, spread};
use crate::overlap::count_pieces;

pub type Ordered<T> = IndexSet<T, FxBuildHasher>;

/// A product with more pieces stays whole, since nested ones would multiply.
const MAX_DISTRIBUTED: usize = 64;

/// A product with more pieces than this, and than it has nodes, is not even looked into.
const MAX_VISITED: u32 = 4_096;

/// The most pairs of pieces that are compared to find redundant ones.
const MAX_COMPARISONS: usize = 10_000;

/// The most steps of one test for inclusion.
const FUEL: u32 = 2_000;

pub fn mentions(index: &Index, var: &Var) -> bool {
    index.mentions(&|found| found == var)
}

pub fn has_star(index: &Index) -> bool {
    matches!(index.term(), Term::Star(..)) || index.term().children().any(has_star)
}

/// The two sides of a set of pairs.
pub fn halves(set: &Index) -> Option<(Index, Index)> {
    match set.term() {
        Term::Single(name) => halves(name),
        Term::Bin(left, right) | Term::Product(left, right) => {
            Some((left.clone().into_set(), right.clone().into_set()))
        }
        _ => None,
    }
}

/// The function and the set that it is mapped over.
pub fn image(set: &Index) -> Option<(&Index, Index)> {
    match set.term() {
        Term::Single(name) => image(name),
        Term::Apply(function, argument) | Term::Map(function, argument) if function.sort().is_step() => {
            Some((function, argument.clone().into_set()))
        }
        _ => None,
    }
}

/// A variable, and the set that `step` gives for it.
pub fn opened(step: &Index) -> (Var, Index) {
    let var = Var::fresh("x", Sort::Nm);
    let body = step.call(var.index()).into_set();
    (var, body)
}

/// The pieces of `set`, less those that lie within another.
pub fn pieces(set: &Index) -> Result<Vec<Index>, TooLarge> {
    let set = set.clone().into_set().expand()?;
    Ok(if is_plain_piece(&set) { vec![set] } else { without_redundant(split(&set)) })
}

/// Whether an expanded set has nothing to split, as most do not.
fn is_plain_piece(set: &Index) -> bool {
    match set.term() {
        Term::Var(_) | Term::Single(_) => true,
        Term::Product(left, right) => is_plain_piece(left) && is_plain_piece(right),
        Term::Map(function, set) => function.as_var().is_some() && is_plain_piece(set),
        _ => false,
    }
}

/// A name or set as the union of its pieces. Any other index is only expanded.
pub fn normal(index: &Index) -> Result<Index, TooLarge> {
    if index.is_name() || index.is_set() { pieces(index).map(Index::union) } else { index.expand() }
}

fn split(set: &Index) -> Vec<Index> {
    split_unless(set, &|product| count_pieces(product) > MAX_VISITED.max(product.size()))
}

fn split_unless(set: &Index, is_vast: &dyn Fn(&Index) -> bool) -> Vec<Index> {
    let mut pieces = Ordered::default();
    for part in set.parts() {
        match part.term() {
            Term::Product(left, right) if !is_vast(part) => {
                // Counting again at each level would take quadratic time.
                let [left, right] = [left, right].map(|half| split_unless(half, &|_| false));
                if left.len() * right.len() > MAX_DISTRIBUTED {
                    pieces.insert(Index::product(factored(left), factored(right)));
                } else {
                    pieces.extend(left.iter().flat_map(|a| right.iter().map(|b| pair(a, b))));
                }
            }
            Term::Map(function, set) => match function.open() {
                Some((var, body)) => {
                    let (bodies, sets) = (split(&body.into_set()), split(set));
                    if bodies.len() * sets.len() > MAX_DISTRIBUTED {
                        pieces.insert(part.clone());
                    } else {
                        pieces.extend(bodies.iter().flat_map(|body| sets.iter().map(|set| spread(body, &var, set))));
                    }
                }
                None => pieces.extend(split(set).into_iter().map(|piece| Index::map(function.clone(), piece))),
            },
            Term::Star(step, seed) => pieces.extend(stars(step, split(seed))),
            _ => drop(pieces.insert(part.clone())),
        }
    }
    pieces.into_iter().collect()
}

/// `left.right`. If that is `F(G*(X))` for two steps that commute, it is `G*(F(X))`, so that counts have one form.
fn pair(left: &Index, right: &Index) -> Index {
    if let (Term::Single(_), Term::Star(step, seed)) = (left.term(), right.term()) {
        let (var, body) = opened(step);
        let prefixed = |set: Index| Index::product(left.clone(), set);
        let other_step = prefixed(var.index().into_set());
        if body != other_step && prefixed(body.clone()) == spread(&body, &var, &other_step) {
            return Index::star(step.clone(), prefixed(seed.clone()));
        }
    }
    Index::product(left.clone(), right.clone())
}

/// The star of each seed, without the steps that add nothing.
fn stars(step: &Index, seeds: Vec<Index>) -> Vec<Index> {
    let (var, body) = opened(step);
    let start = var.index().into_set();
    let flattened = |piece: Index| match piece.term() {
        Term::Star(inner, seed) if *seed == start && !mentions(inner, &var) => {
            split(&inner.call(var.index()).into_set())
        }
        _ => vec![piece],
    };
    let steps: Ordered<Index> = split(&body).into_iter().flat_map(flattened).filter(|piece| *piece != start).collect();
    let mut steps = Vec::from_iter(steps);
    let function = |steps: &[Index]| name_function(&var, &Index::union(steps.iter().cloned()));
    if steps.len() > 1 && steps.len().pow(2) <= MAX_COMPARISONS {
        for position in (0..steps.len()).rev() {
            let step = steps.remove(position);
            if steps.is_empty() || !is_within(&step, &Index::star(function(&steps), start.clone())) {
                steps.insert(position, step);
            }
        }
    }
    if steps.is_empty() {
        return seeds;
    }
    let step = function(&steps);
    let star = |seed: Index| match seed.term() {
        Term::Star(inner, first) if Inclusion(FUEL).of_steps(inner, &step) => Index::star(step.clone(), first.clone()),
        Term::Star(inner, _) if Inclusion(FUEL).of_steps(&step, inner) => seed,
        _ => Index::star(step.clone(), seed),
    };
    seeds.into_iter().map(star).collect()
}

pub fn without_redundant(pieces: Vec<Index>) -> Vec<Index> {
    let wide: Vec<usize> = (0..pieces.len()).filter(|position| has_star(&pieces[*position])).collect();
    if wide.len() * pieces.len() > MAX_COMPARISONS {
        return pieces;
    }
    let mut is_kept = vec![true; pieces.len()];
    for position in (0..pieces.len()).rev() {
        let covers =
            |other: &usize| *other != position && is_kept[*other] && is_within(&pieces[position], &pieces[*other]);
        is_kept[position] = !wide.iter().any(covers);
    }
    pieces.into_iter().zip(is_kept).filter_map(|(piece, is_kept)| is_kept.then_some(piece)).collect()
}

/// Whether the forms of two expanded sets show an inclusion. `false` proves nothing.
pub fn is_within(small: &Index, large: &Index) -> bool {
    Inclusion(FUEL).of_sets(small, large)
}

/// Whether two steps have the same star.
pub fn are_same_steps(a: &Index, b: &Index) -> bool {
    Inclusion(FUEL).of_steps(a, b) && Inclusion(FUEL).of_steps(b, a)
}

/// A test for inclusion, with the fuel that it has left.
struct Inclusion(u32);

impl Inclusion {
    fn of_sets(&mut self, small: &Index, large: &Index) -> bool {
        small == large
            || small.parts().iter().all(|small| large.parts().iter().any(|large| self.of_pieces(small, large)))
    }

    fn of_pieces(&mut self, small: &Index, large: &Index) -> bool {
        if small == large || self.0 == 0 {
            return small == large;
        }
        self.0 -= 1;
        if let Term::Star(step, seed) = large.term() {
            return self.of_sets(small, seed)
                || matches!(small.term(), Term::Star(inner, first) if self.of_steps(inner, step) && self.of_sets(first, large))
                || self.is_a_step_from(small, step, large);
        }
        if let Some(((a, b), (c, d))) = halves(small).zip(halves(large)) {
            return self.of_sets(&a, &c) && self.of_sets(&b, &d);
        }
        image(small).zip(image(large)).is_some_and(|((f, a), (g, b))| f == g && self.of_sets(&a, &b))
    }

    fn is_a_step_from(&mut self, small: &Index, step: &Index, star: &Index) -> bool {
        if halves(small).is_none() && image(small).is_none() {
            return false;
        }
        let (var, body) = opened(step);
        self.of_sets(small, &spread(&body, &var, star))
    }

    /// Whether repeating `large` does all that `small` does.
    fn of_steps(&mut self, small: &Index, large: &Index) -> bool {
        let (var, body) = opened(small);
        small == large || self.of_sets(&body, &Index::star(large.clone(), var.index().into_set()))
    }
}

/// Extends `values` so that the piece `pattern`, with sets for its `unknowns`, is the piece `target`.
pub fn matches(pattern: &Index, target: &Index, unknowns: &[Var], values: &mut VarMap) -> bool {
    let bare = if let Term::Single(name) = pattern.term() { name } else { pattern };
    if let Some(var) = bare.as_var().filter(|var| unknowns.contains(var)) {
        return values.entry(var.clone()).or_insert_with(|| target.clone()) == target;
    }
    if let Some(((a, b), (c, d))) = halves(pattern).zip(halves(target)) {
        return matches(&a, &c, unknowns, values) && matches(&b, &d, unknowns, values);
    }
    match (pattern.term(), target.term()) {
        (Term::Star(f, a), Term::Star(g, b)) => are_same_steps(f, g) && matches(a, b, unknowns, values),
        _ => pattern == target,
    }
}
