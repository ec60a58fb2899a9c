//! Finds the heads that may be equal without comparing every pair.

use fungi_index::{Index, Term, TooLarge};

use crate::OrderedMap;

const MAX_PAIRS: usize = 200_000;

/// Below this many pairs, trying them all is faster than sorting them.
const FEW_PAIRS: usize = 16;

/// A head, and its subterms that are still to be compared, the next one last.
#[derive(Clone)]
struct Entry {
    position: usize,
    pending: Vec<Index>,
}

/// Pairs of positions, one in each list, in order. They include all whose names may be equal.
pub fn candidate_pairs(
    left: &[&Index],
    right: &[&Index],
    injective: &[Index],
) -> Result<Vec<(usize, usize)>, TooLarge> {
    let entries = |heads: &[&Index]| {
        heads.iter().enumerate().map(|(position, head)| Entry { position, pending: vec![(*head).clone()] }).collect()
    };
    let mut pairs = Vec::new();
    let mut groups: Vec<[Vec<Entry>; 2]> = vec![[entries(left), entries(right)]];
    while let Some([left, right]) = groups.pop() {
        if left.len() * right.len() > FEW_PAIRS && !left[0].pending.is_empty() {
            divide([left, right], injective, &mut groups);
        } else if pairs.len() + left.len() * right.len() > MAX_PAIRS {
            return Err(TooLarge);
        } else {
            pairs.extend(left.iter().flat_map(|a| right.iter().map(|b| (a.position, b.position))));
        }
    }
    pairs.sort_unstable();
    Ok(pairs)
}

/// The top of a name, as far as it tells names apart.
#[derive(PartialEq, Eq, Hash)]
enum Shape {
    Atom(Index),
    Bin,
    /// An application of this injective function. Like `Unknown`, it may equal any other shape.
    Injective(Index),
    Unknown,
}

/// Splits a group by the shape of each entry's next subterm.
fn divide(sides: [Vec<Entry>; 2], injective: &[Index], groups: &mut Vec<[Vec<Entry>; 2]>) {
    let mut by_shape: OrderedMap<Shape, [Vec<(Entry, Index)>; 2]> = OrderedMap::default();
    for (side, entries) in sides.into_iter().enumerate() {
        for mut entry in entries {
            let Some(next) = entry.pending.pop() else { continue };
            let shape = match next.term() {
                Term::Atom(_) => Shape::Atom(next.clone()),
                Term::Bin(..) => Shape::Bin,
                Term::Apply(function, _) if injective.contains(function) => Shape::Injective(function.clone()),
                _ => Shape::Unknown,
            };
            by_shape.entry(shape).or_default()[side].push((entry, next));
        }
    }
    let is_open = |shape: &Shape| matches!(shape, Shape::Injective(_) | Shape::Unknown);
    let skipping = |side: usize, wanted: &dyn Fn(&Shape) -> bool| -> Vec<Entry> {
        let chosen = by_shape.iter().filter(|(shape, _)| wanted(shape));
        chosen.flat_map(|(_, sides)| &sides[side]).map(|(entry, _)| entry.clone()).collect()
    };
    groups.push([skipping(0, &|shape| !is_open(shape)), skipping(1, &is_open)]);
    for open in by_shape.keys().filter(|shape| is_open(shape)) {
        groups.push([skipping(0, &|shape| shape == open), skipping(1, &|shape| shape != open)]);
    }
    for (shape, sides) in by_shape {
        let descend = |(mut entry, next): (Entry, Index)| {
            match next.term() {
                Term::Bin(left, right) => entry.pending.extend([right.clone(), left.clone()]),
                Term::Apply(_, argument) if shape != Shape::Unknown => entry.pending.push(argument.clone()),
                _ => {}
            }
            entry
        };
        groups.push(sides.map(|side| side.into_iter().map(descend).collect()));
    }
}
