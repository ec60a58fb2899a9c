//! Warns of items whose assumptions nothing can meet, since those prove anything.

use fungi_frontend::core::{Item, ItemKind, Type, TypeKind};
use fungi_frontend::{Code, Diagnostic, Span};
use fungi_index::{Index, Prop};
use fungi_solver::{Limits, is_impossible};

/// Advice is not worth shortening a longer list of assumptions.
const MAX_SHORTENED: usize = 16;

struct Signature<'a> {
    name: &'a str,
    span: Span,
    /// What follows if nothing meets it.
    consequence: &'static str,
    assumptions: Vec<Prop>,
    parameters: &'a [Type],
}

pub fn warnings(item: &Item, limits: &Limits) -> Vec<Diagnostic> {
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
    signatures.iter().filter_map(|signature| signature.warning(limits)).collect()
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
    fn warning(&self, limits: &Limits) -> Option<Diagnostic> {
        let Signature { name, consequence, .. } = self;
        let assumptions: Vec<Prop> = self.assumptions.iter().filter(|prop| !prop.has_wild()).cloned().collect();
        let sets: Vec<Index> = self.parameters.iter().flat_map(name_sets).collect();
        if !is_impossible(&assumptions, &sets, limits) {
            return None;
        }
        let sets = needed(sets, |sets| is_impossible(&assumptions, sets, limits));
        let assumptions = needed(assumptions, |assumptions| is_impossible(assumptions, &sets, limits));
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
