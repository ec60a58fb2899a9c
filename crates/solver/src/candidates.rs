//! Finds the names in two lists that may be equal, without comparing every pair.
//!
//! It splits both lists by their roots, as a discrimination tree would, but only while a group is
//! large. So a deep name costs no more than the levels that tell it from the others.

use fungi_index::{Index, Root, TooLarge};

use crate::OrderedMap;

const MAX_PAIRS: usize = 200_000;

/// Below this many pairs, trying them all is faster than splitting them.
const FEW_PAIRS: usize = 16;

/// A name's position, and its subterms that are still to be compared, the next one last.
#[derive(Clone)]
struct Entry<'a> {
    position: usize,
    pending: Vec<&'a Index>,
}

/// Entries from each list. Any on the left may still equal any on the right.
type Group<'a> = [Vec<Entry<'a>>; 2];

/// Pairs of positions, one in each list, in order. They include all whose names may be equal.
pub fn candidate_pairs(
    left: &[&Index],
    right: &[&Index],
    injective: &[Index],
) -> Result<Vec<(usize, usize)>, TooLarge> {
    let entry = |(position, name)| Entry { position, pending: vec![name] };
    let mut pairs = Vec::new();
    let mut groups: Vec<Group<'_>> =
        vec![[left, right].map(|names| names.iter().copied().enumerate().map(entry).collect())];
    while let Some([left, right]) = groups.pop() {
        if left.len() * right.len() > FEW_PAIRS && !left[0].pending.is_empty() {
            split([left, right], injective, &mut groups);
        } else if pairs.len() + left.len() * right.len() > MAX_PAIRS {
            return Err(TooLarge);
        } else {
            pairs.extend(left.iter().flat_map(|a| right.iter().map(|b| (a.position, b.position))));
        }
    }
    pairs.sort_unstable();
    Ok(pairs)
}

/// Splits a group by the root of each entry's next subterm. It drops only the pairs whose roots are
/// different constructors.
fn split<'a>(group: Group<'a>, injective: &[Index], groups: &mut Vec<Group<'a>>) {
    let is_injective = |function: &Index| injective.contains(function);
    let mut by_root: OrderedMap<Root<&Index>, [Vec<_>; 2]> = OrderedMap::default();
    for (side, entries) in group.into_iter().enumerate() {
        for mut entry in entries {
            let next = entry.pending.pop();
            let (root, operands) = next.map_or((Root::Unknown, [None, None]), |name| name.root(&is_injective));
            by_root.entry(root).or_default()[side].push((entry, operands));
        }
    }
    // Where the roots differ, the operands below them are skipped.
    let with_root = |side: usize, is_wanted: &dyn Fn(&Root<&Index>) -> bool| -> Vec<Entry<'a>> {
        let chosen = by_root.iter().filter(|(root, _)| is_wanted(root));
        chosen.flat_map(|(_, sides)| &sides[side]).map(|(entry, _)| entry.clone()).collect()
    };
    groups.push([with_root(0, &|root| root.is_constructor()), with_root(1, &|root| !root.is_constructor())]);
    for other in by_root.keys().filter(|root| !root.is_constructor()) {
        groups.push([with_root(0, &|root| root == other), with_root(1, &|root| root != other)]);
    }
    // Where they are the same, the operands are compared next.
    let descend = |(mut entry, operands): (Entry<'a>, [Option<&'a Index>; 2])| {
        entry.pending.extend(operands.into_iter().flatten().rev());
        entry
    };
    groups.extend(by_root.into_values().map(|sides| sides.map(|side| side.into_iter().map(descend).collect())));
}

#[cfg(test)]
mod tests {
    use fungi_index::{Sort, Var};

    use super::*;

    #[test]
    fn it_finds_each_pair_that_is_not_apart_once_and_drops_most_others() {
        let functions = ["f", "g", "h"].map(|name| Var::fresh(name, Sort::name_function()).index());
        let injective = &functions[..2];
        let leaves = [Var::fresh("x", Sort::Nm).index(), Index::leaf(), Index::symbol("a")];
        let names = (0..2).fold(leaves.to_vec(), |parts, _| {
            let images = functions.iter().flat_map(|f| parts.iter().map(|a| Index::apply(f.clone(), a.clone())));
            let pairs = parts.iter().flat_map(|a| parts.iter().map(|b| Index::bin(a.clone(), b.clone())));
            leaves.iter().cloned().chain(images).chain(pairs).collect()
        });
        let list = Vec::from_iter(&names);
        let found = candidate_pairs(&list, &list, injective).unwrap();
        assert!(found.is_sorted_by(|a, b| a < b));
        let all = (0..names.len()).flat_map(|a| (0..names.len()).map(move |b| (a, b)));
        let (apart, others): (Vec<_>, Vec<_>) =
            all.partition(|(a, b)| names[*a].is_apart_by_form(&names[*b], &|f| injective.contains(f)));
        assert!(others.iter().all(|pair| found.binary_search(pair).is_ok()));
        assert!(found.len() - others.len() < apart.len() / 2);
    }
}
