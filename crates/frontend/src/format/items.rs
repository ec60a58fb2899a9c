//! Items.

use super::Printer;
use super::doc::{Doc, docs};
use crate::syntax::{Ctor, Data, Function, Ident, Item, ItemKind, Term};

impl Printer<'_> {
    pub(super) fn item(&mut self, item: &Item) -> Doc {
        match &item.kind {
            ItemKind::Import(path) => docs!["import ", self.path(path), ";"],
            ItemKind::Definition(definition) => {
                let keyword = if definition.is_nmtm { "nmtm " } else { "idxtm " };
                let params = definition.params.as_ref().map(|params| self.parameters(params));
                docs![keyword, &*definition.name.text, params, " = ", self.term(&definition.body), ";"]
            }
            ItemKind::Alias(alias) => {
                docs![
                    "type ",
                    &*alias.name.text,
                    self.binders(alias.binders.as_ref()),
                    " = ",
                    self.term(&alias.body),
                    ";"
                ]
            }
            ItemKind::Data(data) => self.data(data, item.span.end),
            ItemKind::Function(function) => self.function(function),
            ItemKind::Lemma(lemma) => {
                let binders = self.binders(lemma.binders.as_ref());
                let goals = docs![Doc::break_or(" "), self.props(&lemma.goals)].indented().grouped();
                docs!["lemma ", &*lemma.name.text, binders, ":", goals, ";"]
            }
            ItemKind::Malformed { .. } => self.source(item.span),
        }
    }

    fn data(&mut self, data: &Data, end: u32) -> Doc {
        let header = docs!["data ", &*data.name.text, self.binders(data.binders.as_ref())];
        if data.ctors.is_empty() && !self.has_comment_before(end) {
            return docs![header, " {}"];
        }
        let ctors = self.lines(
            &data.ctors,
            end,
            Doc::newline,
            |ctor| ctor.span,
            |printer, ctor, _| docs![printer.ctor(ctor), ","],
        );
        docs![header, " {", docs![Doc::newline(), ctors].indented(), Doc::newline(), "}"]
    }

    fn ctor(&mut self, ctor: &Ctor) -> Doc {
        let binders = self.binders(ctor.binders.as_ref());
        let fields = ctor.fields.as_ref().map(|fields| match ctor.labels.is_empty() {
            true => self.terms(["(", ")"], fields),
            false => self.typed_names(&ctor.labels, fields, ctor.span.end),
        });
        let result = self.result(ctor.result.as_ref());
        docs![&*ctor.name.text, binders, fields, result].grouped()
    }

    /// `(x: A, y: B)`, which ends before `limit`.
    fn typed_names(&mut self, names: &[Ident], types: &[Term], limit: u32) -> Doc {
        let pairs: Vec<_> = names.iter().zip(types).collect();
        let end = types.last().map_or(0, |ty| self.list_end(ty.span.end).min(limit));
        self.list(
            ["(", ")"],
            &pairs,
            end,
            |(name, ty)| name.span.to(ty.span),
            |printer, (name, ty)| docs![&*name.text, ": ", printer.term(ty)],
        )
    }

    /// Effects that do not fit beside the result each take a line, and so does the brace after them.
    fn function(&mut self, function: &Function) -> Doc {
        let signature = &function.signature;
        let name = self.with_comments(function.name.span, |_| (*function.name.text).into());
        let binders = self.binders(signature.binders.as_ref());
        let params = self.typed_names(&function.params, &signature.params, function.body.span.start);
        let result = self.result(signature.result.as_ref());
        let keyword = match function {
            Function { is_editor: true, .. } => "editor fn ",
            Function { is_query: true, .. } => "query fn ",
            _ => "fn ",
        };
        let head = docs![keyword, name, binders, params, result].grouped();
        let effects: Vec<Doc> = signature
            .effects
            .iter()
            .map(|effect| docs![self.comments_before(effect.span.start), Doc::break_or(" "), self.effect(effect)])
            .collect();
        let comments = self.comments_before(function.body.span.start);
        let before_body = if effects.is_empty() { " ".into() } else { Doc::break_or(" ") };
        let header = docs![head, Doc::from(effects).indented(), comments, before_body].grouped();
        docs![header, self.open_block(&function.body)].grouped()
    }
}
