//! What the search does to an entailment before it builds any query.

use fungi_index::{Entailment, Prop};

use super::wording::Wording;
use crate::constraint::constraints;
use crate::normalize::{explain_congruence, explain_normalization, normalize};
use crate::prepare::Prepared;

/// The entailment with its definitions unfolded, its equations substituted and its sets normalized.
pub fn normal_form(entailment: &Entailment) -> Option<Entailment> {
    let Prepared { hypotheses, goal, .. } = Prepared::new(entailment).ok()?;
    let mut normal = Entailment { hypotheses: hypotheses.into_iter().map(|(_, prop)| prop).collect(), goal };
    normalize(normal.hypotheses.iter_mut().chain([&mut normal.goal]));
    Some(normal)
}

/// The substitutions, and egg's explanation of each normalization. It is empty if there are none.
pub fn rewriting(entailment: &Entailment) -> String {
    let Ok(prepared) = Prepared::new(entailment) else { return String::new() };
    let mut wording = Wording::new(entailment);
    let mut sections: Vec<String> =
        prepared.solved.iter().map(|(var, value)| format!("{}\n", wording.substitution(var, value))).collect();
    let hypotheses = prepared.hypotheses.iter().map(|(position, prop)| (format!("hypothesis {}", position + 1), prop));
    for (owner, prop) in hypotheses.chain([("the goal".to_owned(), &prepared.goal)]) {
        let mut sets = crate::OrderedSet::default();
        for constraint in constraints(prop).unwrap_or_default() {
            sets.extend(constraint.prop.operands().into_iter().map(|operand| wording.renamed(operand)));
        }
        let explained = |set| Some(format!("In {owner}, `{set}` is normalized:\n{}", explain_normalization(set)?));
        sections.extend(sets.iter().filter_map(explained));
    }
    let sides = prepared.hypotheses.iter().filter_map(|(position, prop)| match prop {
        Prop::Equal(a, b) => Some((position + 1, wording.renamed(a), wording.renamed(b))),
        _ => None,
    });
    let sides: Vec<_> = sides.collect();
    let equations: Vec<_> = sides.iter().map(|(number, a, b)| (*number, a, b)).collect();
    if let Prop::Equal(a, b) | Prop::Subset(a, b) = &prepared.goal
        && !equations.is_empty()
        && let Some(steps) = explain_congruence(&wording.renamed(a), &wording.renamed(b), &equations)
    {
        sections.push(format!("The two sides of the goal are equal:\n{steps}"));
    }
    sections.join("\n")
}
