//! egg's account of the rewrites that it made, one term a line.

use egg::{Extractor, FlatTerm, Id};
use fungi_index::Index;

use super::language::{Node, Terms, UnionsOutermost};
use super::saturate;

/// An explanation repeats the whole term for each step.
const MAX_EXPLAINED_SIZE: u32 = 1_000;

const TOO_LARGE: &str = "  too large to explain\n";

/// The steps from an index to its normal form; `None` if it is one already.
pub fn explain_normalization(index: &Index) -> Option<String> {
    let mut terms = Terms::explained();
    let start = terms.add(index);
    if !saturate(&mut terms.graph) {
        return None;
    }
    let best = Extractor::new(&terms.graph, UnionsOutermost).find_best(start).1;
    let end = terms.graph.add_expr_uncanonical(&best);
    let is_large = index.size() > MAX_EXPLAINED_SIZE || terms.graph.nodes().len() > 4 * MAX_EXPLAINED_SIZE as usize;
    (start != end).then(|| if is_large { TOO_LARGE.to_owned() } else { steps(terms, start, end) })
}

/// The steps from one index to another, if the laws and the numbered hypotheses make them equal.
pub fn explain_congruence(a: &Index, b: &Index, equations: &[(usize, &Index, &Index)]) -> Option<String> {
    let mut terms = Terms::explained();
    let (start, end) = (terms.add(a), terms.add(b));
    for (number, left, right) in equations {
        let (left, right) = (terms.add(left), terms.add(right));
        terms.graph.union_trusted(left, right, format!("hypothesis-{number}"));
    }
    saturate(&mut terms.graph);
    let is_large = terms.graph.nodes().len() > MAX_EXPLAINED_SIZE as usize;
    let are_joined = start != end && terms.graph.find(start) == terms.graph.find(end);
    are_joined.then(|| if is_large { TOO_LARGE.to_owned() } else { steps(terms, start, end) })
}

fn steps(mut terms: Terms, start: Id, end: Id) -> String {
    let mut explanation = terms.graph.explain_id_equivalence(start, end);
    explanation.make_flat_explanation().iter().map(|term| format!("  {}\n", spelled(term, &terms))).collect()
}

/// egg's own notation, with the user's names for the leaves.
fn spelled(term: &FlatTerm<Node>, terms: &Terms) -> String {
    let mut text = terms.label(&term.node);
    if !term.children.is_empty() {
        let children: Vec<String> = term.children.iter().map(|child| spelled(child, terms)).collect();
        text = format!("({text} {})", children.join(" "));
    }
    match (term.forward_rule, term.backward_rule) {
        (Some(rule), _) => format!("(Rewrite=> {rule} {text})"),
        (_, Some(rule)) => format!("(Rewrite<= {rule} {text})"),
        _ => text,
    }
}
