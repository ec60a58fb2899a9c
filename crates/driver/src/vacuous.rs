//! Warns of items whose assumptions nothing can meet, since those prove anything.

use std::sync::{Mutex, PoisonError};

use fungi_frontend::core::{Item, ItemKind, Type, TypeKind};
use fungi_frontend::{Code, Diagnostic, Span};
use fungi_index::{Entailment, Index, Prop, Shape};
use fungi_solver::{Limits, is_impossible};
use rustc_hash::FxHashMap;

/// Advice is not worth shortening a longer list of assumptions.
const MAX_SHORTENED: usize = 16;

/// Past this many, a long-lived process starts afresh.
const MAX_REMEMBERED: usize = 20_000;

/// Which assumptions are impossible. It asks once for each shape, and remembers the answer for later runs.
pub struct Vacuity {
    limits: Limits,
    known: Mutex<FxHashMap<Shape, bool>>,
}

impl Vacuity {
    pub fn new(limits: Limits) -> Vacuity {
        Vacuity { limits, known: Mutex::default() }
    }

    fn is_impossible(&self, assumptions: &[Prop], inhabited: &[Index]) -> bool {
        // This goal is never asked. It only carries the sets, so that they are renamed with the assumptions.
        let goal = Prop::Apart(inhabited.to_vec());
        let Ok(shape) = Shape::of(assumptions, &goal) else {
            return is_impossible(assumptions, inhabited, &self.limits).unwrap_or(false);
        };
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(answer) = known().get(&shape) {
            return *answer;
        }
        let Entailment { hypotheses, goal } = Entailment { hypotheses: assumptions.to_vec(), goal }.generic();
        let sets = Vec::from_iter(goal.operands().into_iter().cloned());
        let answer = match is_impossible(&hypotheses, &sets, &self.limits) {
            Err(why) if why.depends_on_load() => return false,
            answer => answer.unwrap_or(false),
        };
        let mut known = known();
        if known.len() >= MAX_REMEMBERED {
            known.clear();
        }
        known.insert(shape, answer);
        answer
    }
}

struct Signature<'a> {
    name: &'a str,
    span: Span,
    /// What follows if nothing meets it.
    consequence: &'static str,
    assumptions: Vec<Prop>,
    parameters: &'a [Type],
}

pub fn warnings(item: &Item, vacuity: &Vacuity) -> Vec<Diagnostic> {
    let own = |consequence, assumptions, parameters| Signature {
        name: &item.name,
        span: item.name_span,
        consequence,
        assumptions,
        parameters,
    };
    let signatures: Vec<Signature<'_>> = match &item.kind {
        ItemKind::Lemma(lemma) => vec![own("it holds whatever it states", lemma.binders.props.clone(), &[])],
        // The editor's indices are erased, and nothing is proved from them.
        ItemKind::Function(function) if !function.is_editor => {
            let Some(function) = function.signature.as_function() else { return Vec::new() };
            let mut assumptions = function.binders.props.clone();
            if assumptions.iter().any(|assumption| assumption.vars().contains(&function.here)) {
                assumptions.push(Prop::Injective(function.here.index()));
            }
            vec![own("it can never be called", assumptions, &function.params)]
        }
        ItemKind::Data(data) => Vec::from_iter(data.ctors.iter().map(|ctor| Signature {
            name: &ctor.name,
            span: ctor.span,
            consequence: "it can never be built",
            assumptions: ctor.binders.props.clone(),
            parameters: &ctor.fields,
        })),
        _ => Vec::new(),
    };
    signatures.iter().filter_map(|signature| signature.warning(vacuity)).collect()
}

/// The sets that must have a member for a value of this type to exist.
fn name_sets(ty: &Type) -> Vec<Index> {
    match ty.kind() {
        TypeKind::Nm(set) if !set.has_wild() => vec![set.clone()],
        TypeKind::Tuple(parts) => parts.iter().flat_map(name_sets).collect(),
        _ => Vec::new(),
    }
}

impl Signature<'_> {
    fn warning(&self, vacuity: &Vacuity) -> Option<Diagnostic> {
        let Signature { name, consequence, .. } = self;
        let assumptions: Vec<Prop> = self.assumptions.iter().filter(|prop| !prop.has_wild()).cloned().collect();
        let sets: Vec<Index> = self.parameters.iter().flat_map(name_sets).collect();
        if !vacuity.is_impossible(&assumptions, &sets) {
            return None;
        }
        let sets = needed(sets, |sets| vacuity.is_impossible(&assumptions, sets));
        let assumptions = needed(assumptions, |assumptions| vacuity.is_impossible(assumptions, &sets));
        let problem = match &sets[..] {
            [] => format!("the assumptions of `{name}` are contradictory"),
            [set] if assumptions.is_empty() => format!("`{name}` takes a name from the empty set `{set}`"),
            [set] => format!("`{name}` takes a name from `{set}`, which its assumptions force to be empty"),
            _ => format!("`{name}` takes names from {}, and its assumptions force one to be empty", listed(&sets)),
        };
        let warning = Diagnostic::new(Code::Vacuous, self.span, format!("{problem}, so {consequence}"));
        let warning = warning.label("anything can be proved here");
        Some(if assumptions.is_empty() {
            warning
        } else {
            warning.help(format!("this follows from {}", listed(&assumptions)))
        })
    }
}

/// Drops each part that the rest can do without.
fn needed<T>(mut parts: Vec<T>, suffices: impl Fn(&[T]) -> bool) -> Vec<T> {
    for position in (0..parts.len().min(MAX_SHORTENED)).rev() {
        let part = parts.remove(position);
        if !suffices(&parts) {
            parts.insert(position, part);
        }
    }
    parts
}

fn listed(parts: &[impl std::fmt::Display]) -> String {
    parts.iter().map(|part| format!("`{part}`")).collect::<Vec<_>>().join(" and ")
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_question_that_ran_out_of_time_is_asked_again() {
        let absurd = [Prop::Subset(Index::leaf().into_set(), Index::empty())];
        let mut vacuity = Vacuity::new(Limits { deadline: Duration::ZERO, ..Limits::default() });
        assert!(!vacuity.is_impossible(&absurd, &[]));
        vacuity.limits = Limits::default();
        assert!(vacuity.is_impossible(&absurd, &[]));
    }
}
