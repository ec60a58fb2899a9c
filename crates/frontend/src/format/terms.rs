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

impl Printer<'_> {
    fn binder(&mut self, Binder { name, sort: written }: &Binder) -> Doc {
        let span = written.as_ref().map_or(name.span, |written| name.span.to(written.span));
        self.with_comments(span, |_| docs![&*name.text, written.as_ref().map(|written| docs![": ", sort(written)])])
    }

    pub(super) fn parameters(&mut self, params: &[Binder]) -> Doc {
        docs!["(", Printer::joined(params.iter().map(|param| self.binder(param)).collect(), comma), ")"]
    }

    pub(super) fn binders(&mut self, binders: Option<&Binders>) -> Doc {
        let Some(Binders { groups, props, .. }) = binders else { return docs![] };
        let group = |group: &Vec<Binder>| {
            Printer::joined(group.iter().map(|binder| self.binder(binder)).collect(), || " ^ ".into())
        };
        let variables = Printer::joined(groups.iter().map(group).collect(), comma);
        let gap = if groups.is_empty() { docs![] } else { Doc::break_or(" ") };
        let assumed = props.first().map(|first| {
            docs![
                self.comments_before_separator(first.span.start),
                gap,
                "where ",
                self.props(props).indented().grouped()
            ]
            .indented()
        });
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
        self.chain(&Vec::from_iter(parts), operator, |part| part.span, Printer::term)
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
        effects
            .iter()
            .map(|effect| docs![self.comments_before(effect.span.start).indented(), " ", self.effect(effect)])
            .collect::<Vec<_>>()
            .into()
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
            let first = self.flat_term(&parts[0]);
            docs![first, Vec::from_iter(parts[1..].iter().map(|part| self.after_separator(operator, part)))]
        };
        match &term.kind {
            TermKind::Union(parts) if parts.len() <= 8 => joined(parts, " | "),
            TermKind::Apart(parts) if parts.len() <= 8 => joined(parts, " ^ "),
            TermKind::Tuple(parts) if parts.len() <= 8 => self.arguments(["(", ")"], parts, &[]),
            _ => self.term(term),
        }
    }

    pub(super) fn term(&mut self, term: &Term) -> Doc {
        self.with_comments(term.span, |printer| printer.bare_term(term))
    }

    fn bare_term(&mut self, term: &Term) -> Doc {
        match &term.kind {
            TermKind::Wildcard | TermKind::Atom(_) => self.source(term.span),
            TermKind::Named(path, args) => {
                docs![self.path(path), args.as_ref().map(|args| self.arguments(["[", "]"], args, &[]))]
            }
            TermKind::Set(names) if names.len() <= 8 => self.arguments(["{", "}"], names, &[]),
            TermKind::Set(names) => self.terms(["{", "}"], names),
            TermKind::Tuple(parts) => self.terms(["(", ")"], parts),
            TermKind::Dot(left, right) => docs![self.flat_term(left), self.after_separator(".", right)],
            TermKind::Union(parts) => self.operands(parts, "|"),
            TermKind::Apart(parts) => self.operands(parts, "^"),
            TermKind::Sum(left, right) => docs![
                self.term(left),
                self.comments_before_separator(right.span.start).indented(),
                " + ",
                self.term(right)
            ],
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

    pub(super) fn result(&mut self, result: Option<&Term>) -> Doc {
        result.map(|result| self.after_separator(" -> ", result)).into()
    }

    fn after_separator(&mut self, separator: &str, term: &Term) -> Doc {
        docs![self.comments_before_separator(term.span.start).indented(), separator, self.flat_term(term)]
    }

    fn function_type(&mut self, signature: &Signature) -> Doc {
        let (binders, params) =
            (self.binders(signature.binders.as_ref()), self.arguments(["(", ")"], &signature.params, &[]));
        let result = self.result(signature.result.as_ref());
        docs!["fn", binders, params, result, self.effects(&signature.effects)]
    }
}
