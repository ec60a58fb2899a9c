//! Types, indices, propositions and binders.

use super::Printer;
use super::doc::{Doc, docs};
use crate::syntax::{Binder, Binders, Effect, EffectKind, Prop, PropKind, Signature, Sort, SortKind, Term, TermKind};

fn comma() -> Doc {
    ", ".into()
}

fn sort(written: &Sort) -> Doc {
    match &written.kind {
        SortKind::Named(name) => (*name.text).into(),
        SortKind::Tuple(parts) => docs!["(", Printer::joined(parts.iter().map(sort).collect(), comma), ")"],
        SortKind::Function(domain, range) => docs![sort(domain), " -> ", sort(range)],
    }
}

fn binder(written: &Binder) -> Doc {
    docs![&*written.name.text, written.sort.as_ref().map(|written| docs![": ", sort(written)])]
}

impl Printer<'_> {
    pub(super) fn parameters(&self, params: &[Binder]) -> Doc {
        docs!["(", Printer::joined(params.iter().map(binder).collect(), comma), ")"]
    }

    pub(super) fn binders(&mut self, binders: Option<&Binders>) -> Doc {
        let Some(Binders { groups, props, .. }) = binders else { return docs![] };
        let group = |group: &Vec<Binder>| Printer::joined(group.iter().map(binder).collect(), || " ^ ".into());
        let variables = Printer::joined(groups.iter().map(group).collect(), comma);
        let gap = if groups.is_empty() { docs![] } else { Doc::break_or(" ") };
        let assumed =
            (!props.is_empty()).then(|| docs![gap, "where ", self.props(props).indented().grouped()].indented());
        docs!["[", variables, assumed, "]"].grouped()
    }

    pub(super) fn props(&mut self, props: &[Prop]) -> Doc {
        Printer::joined(props.iter().map(|prop| self.prop(prop)).collect(), || docs![",", Doc::break_or(" ")])
    }

    fn prop(&mut self, prop: &Prop) -> Doc {
        match &prop.kind {
            PropKind::Apart(parts) => self.operands(parts, "^"),
            PropKind::Subset(small, large) => self.operands([small, large], "<="),
            PropKind::Equal(left, right) => self.operands([left, right], "=="),
            PropKind::Injective(function) => docs!["injective(", self.term(function), ")"],
        }
    }

    fn operands<'t>(&mut self, parts: impl IntoIterator<Item = &'t Term>, operator: &str) -> Doc {
        Printer::chain(parts.into_iter().map(|part| self.term(part)).collect(), operator)
    }

    pub(super) fn effect(&mut self, effect: &Effect) -> Doc {
        let keyword = match effect.kind {
            EffectKind::Writes => "writes ",
            EffectKind::WritesGlobal => "writes global ",
            EffectKind::Reads => "reads ",
        };
        docs![keyword, self.term(&effect.set)]
    }

    fn effects(&mut self, effects: &[Effect]) -> Doc {
        effects.iter().map(|effect| docs![" ", self.effect(effect)]).collect::<Vec<_>>().into()
    }

    pub(super) fn terms(&mut self, brackets: [&str; 2], terms: &[Term]) -> Doc {
        let end = terms.last().map_or(0, |last| self.list_end(last.span.end));
        self.list(brackets, terms, end, |term| term.span, Printer::term)
    }

    /// Arguments of types and index functions are short, and read badly when split.
    fn arguments(&mut self, brackets: [&str; 2], terms: &[Term], effects: &[Effect]) -> Doc {
        let terms = Printer::joined(terms.iter().map(|term| self.flat_term(term)).collect(), comma);
        docs![brackets[0], terms, self.effects(effects), brackets[1]]
    }

    /// Offers no break at the top, so that a line breaks at a better place before it.
    pub(super) fn flat_term(&mut self, term: &Term) -> Doc {
        let mut joined = |parts: &[Term], operator| {
            Printer::joined(parts.iter().map(|part| self.flat_term(part)).collect(), operator)
        };
        match &term.kind {
            TermKind::Union(parts) if parts.len() <= 8 => joined(parts, || " | ".into()),
            TermKind::Apart(parts) if parts.len() <= 8 => joined(parts, || " ^ ".into()),
            TermKind::Tuple(parts) if parts.len() <= 8 => self.arguments(["(", ")"], parts, &[]),
            _ => self.term(term),
        }
    }

    pub(super) fn term(&mut self, term: &Term) -> Doc {
        match &term.kind {
            TermKind::Wildcard | TermKind::Atom(_) => self.source(term.span),
            TermKind::Named(path, args) => {
                docs![self.path(path), args.as_ref().map(|args| self.arguments(["[", "]"], args, &[]))]
            }
            TermKind::Set(names) if names.len() <= 8 => self.arguments(["{", "}"], names, &[]),
            TermKind::Set(names) => self.terms(["{", "}"], names),
            TermKind::Tuple(parts) => self.terms(["(", ")"], parts),
            TermKind::Dot(left, right) => docs![self.flat_term(left), ".", self.flat_term(right)],
            TermKind::Union(parts) => self.operands(parts, "|"),
            TermKind::Apart(parts) => self.operands(parts, "^"),
            TermKind::Sum(left, right) => docs![self.term(left), " + ", self.term(right)],
            TermKind::Apply { head, args, effects } => {
                docs![self.flat_term(head), self.arguments(["(", ")"], args, effects)]
            }
            TermKind::Star { step, seed } => docs![self.flat_term(step), "*(", self.flat_term(seed), ")"],
            TermKind::Lambda { params, body } => docs!["fn", self.parameters(params), " => ", self.term(body)],
            TermKind::Function(signature) => self.function_type(signature),
            TermKind::Exists(binders, body) => {
                docs!["exists", self.binders(Some(binders)).flattened(), " ", self.flat_term(body)]
            }
            TermKind::Forall(binders, body) => {
                docs!["forall", self.binders(Some(binders)).flattened(), " ", self.flat_term(body)]
            }
        }
    }

    fn function_type(&mut self, signature: &Signature) -> Doc {
        let (binders, params) =
            (self.binders(signature.binders.as_ref()), self.arguments(["(", ")"], &signature.params, &[]));
        let result = signature.result.as_ref().map(|result| docs![" -> ", self.flat_term(result)]);
        docs!["fn", binders, params, result, self.effects(&signature.effects)]
    }
}
