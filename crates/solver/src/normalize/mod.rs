//! Normalization by equality saturation, bounded by rounds and nodes. No normal form depends on a hypothesis.

mod explain;
mod language;
#[cfg(test)]
mod meaning;
mod rewrites;

use egg::SearchMatches;
use fungi_index::{Index, Prop};

pub use explain::{explain_congruence, explain_normalization};
use language::{Graph, Terms};
use rewrites::REWRITES;

const MAX_ROUNDS: usize = 24;
const MAX_NEW_NODES: usize = 10_000;

/// Equal propositions whose sets are flat unions, as far as the limits allow. No hypothesis takes
/// part, so a hypothesis cannot rewrite itself away.
pub fn normalize<'a>(props: impl IntoIterator<Item = &'a mut Prop>) {
    let mut props: Vec<&mut Prop> = props.into_iter().collect();
    let mut terms = Terms::default();
    let classes: Vec<_> = props.iter().flat_map(|prop| prop.operands()).map(|operand| terms.add(operand)).collect();
    if !saturate(&mut terms.graph) {
        return;
    }
    let mut reader = terms.reader();
    let mut classes = classes.into_iter();
    for prop in &mut props {
        **prop = prop.map(&mut |operand| {
            let normal = classes.next().and_then(|class| reader.read(class)?.expand().ok());
            normal.unwrap_or_else(|| operand.clone())
        });
    }
}

/// Whether the laws and the given equations make two indices equal. `false` proves nothing.
pub fn congruent(a: &Index, b: &Index, equations: &[(&Index, &Index)]) -> bool {
    let mut terms = Terms::default();
    let (a, b) = (terms.add(a), terms.add(b));
    for (left, right) in equations {
        let (left, right) = (terms.add(left), terms.add(right));
        terms.graph.union_trusted(left, right, "hypothesis");
    }
    saturate(&mut terms.graph);
    terms.graph.find(a) == terms.graph.find(b)
}

/// Says whether any law applied. This stands in for `egg::Runner`, which reads a clock and checks
/// its node limit only between rules.
fn saturate(graph: &mut Graph) -> bool {
    let node_limit = graph.nodes().len() + MAX_NEW_NODES;
    graph.rebuild();
    for round in 0..MAX_ROUNDS {
        let mut changed = false;
        for rewrite in REWRITES.iter() {
            let matches: Vec<SearchMatches<_>> = rewrite.search_with_limit(graph, MAX_NEW_NODES);
            for found in matches.chunks(1) {
                changed |= graph.nodes().len() < node_limit && !rewrite.apply(graph, found).is_empty();
            }
            if !matches.is_empty() {
                graph.rebuild();
            }
        }
        if !changed {
            return round > 0;
        }
    }
    true
}
