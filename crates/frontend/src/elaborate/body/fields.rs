//! A constructor's fields, given in order or by label, with `..` for the rest.

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::Use;
use super::{Body, Form, returning};
use crate::core::{CompKind, CtorId, Local, Pattern, PatternKind, Statement, Value, ValueKind};
use crate::suggest::counted;
use crate::syntax::{self, Expr, ExprKind, Ident};
use crate::{Code, Diagnostic, Span};

/// One entry between a constructor's parentheses, in an expression or a pattern.
#[derive(Clone, Copy)]
pub enum Entry<'e> {
    /// With its name, if it is a lone identifier.
    Plain(Option<&'e Ident>, Span),
    Labelled(&'e Ident),
    Rest(Span),
}

impl<'e> Entry<'e> {
    fn of_expr(expr: &'e Expr) -> Entry<'e> {
        match &expr.kind {
            ExprKind::Labelled(label, _) => Entry::Labelled(label),
            ExprKind::Rest(_) => Entry::Rest(expr.span),
            ExprKind::Path(path) if path.qualifiers.is_empty() => Entry::Plain(Some(&path.name), expr.span),
            _ => Entry::Plain(None, expr.span),
        }
    }

    pub fn of_pattern(pattern: &'e syntax::Pattern) -> Entry<'e> {
        match &pattern.kind {
            syntax::PatternKind::Labelled(label, _) => Entry::Labelled(label),
            syntax::PatternKind::Rest => Entry::Rest(pattern.span),
            syntax::PatternKind::Named { path, witnesses: None, fields: None } if path.qualifiers.is_empty() => {
                Entry::Plain(Some(&path.name), pattern.span)
            }
            _ => Entry::Plain(None, pattern.span),
        }
    }
}

impl Body<'_> {
    /// `C(args)`. With `..base` it is `{ let C(rest) = base; C(given, rest) }`.
    pub(super) fn construct(&mut self, ctor: CtorId, used: Use, args: &[Expr]) -> Option<Form> {
        let (mut fields, mut base) = (Vec::new(), None);
        let outer = self.temporaries.len();
        for arg in args {
            match &arg.kind {
                ExprKind::Labelled(_, value) => fields.push(self.value(value)),
                ExprKind::Rest(value) => base = Some(self.comp(value)),
                _ => fields.push(self.value(arg)),
            }
        }
        let entries: Vec<Entry> = args.iter().map(Entry::of_expr).collect();
        let mut positions = self.field_positions(ctor, &entries, used.span)?;
        let explicit = used.explicit.unwrap_or_default().to_vec();
        let Some(base) = base else {
            return Some(Form::Value(ValueKind::Construct {
                ctor,
                explicit: explicit.into(),
                fields,
                positions: positions.into(),
            }));
        };
        let (program, span) = (self.names.program, base.span);
        if program.data(ctor.data).ctors.len() > 1 {
            let error = Diagnostic::new(Code::Type, span, "`..` can copy fields only in a type with one constructor");
            return self.names.error(error.help("take this value apart with `match`, and give each field"));
        }
        let mut parts = wildcards(program.ctor(ctor).fields.len(), span);
        for position in left_out(&positions, parts.len()) {
            let id = self.fresh_id();
            parts[position].kind = PatternKind::Bind(Local { id, name: "..".into(), span });
            fields.push(Value { kind: ValueKind::Local(id), span });
            positions.push(position);
        }
        let pattern = Pattern { kind: PatternKind::Construct { ctor, witnesses: Vec::new(), fields: parts }, span };
        let built = Value {
            kind: ValueKind::Construct { ctor, explicit: explicit.into(), fields, positions: positions.into() },
            span: used.span,
        };
        let tail = self.after_operands(outer, returning(built)).into();
        Some(Form::Comp(CompKind::Block {
            statements: vec![Statement { pattern, annotation: None, bound: base }],
            tail,
        }))
    }

    /// The field that each entry but a `..` stands for. No field comes twice, and without `..` each comes once.
    pub(super) fn field_positions(&mut self, id: CtorId, entries: &[Entry], span: Span) -> Option<Vec<usize>> {
        let ctor = self.names.program.ctor(id);
        let fail = |body: &mut Self, span, message: String, help: Option<String>| {
            let error = Diagnostic::new(Code::Type, span, message).related(ctor.span, "declared here");
            body.names.error(Diagnostic { help, ..error })
        };
        let has_rest = matches!(entries.last(), Some(Entry::Rest(_)));
        let entries = &entries[..entries.len() - usize::from(has_rest)];
        let is_in_order = !has_rest && entries.iter().all(|entry| matches!(entry, Entry::Plain(..)));
        let labelled: FxHashMap<&str, usize> = match is_in_order {
            true => FxHashMap::default(),
            false => ctor.labels.iter().map(|label| &*label.name.text).zip(0..).collect(),
        };
        let (mut positions, mut is_given, mut saw_label) = (Vec::new(), vec![false; ctor.fields.len()], false);
        for entry in entries {
            if let Entry::Labelled(label) = entry {
                self.names.probe.label(label.span, &ctor.labels);
            }
            let (position, place) = match *entry {
                Entry::Labelled(label) | Entry::Plain(Some(label), _) if labelled.contains_key(&*label.text) => {
                    saw_label = true;
                    (labelled[&*label.text], label.span)
                }
                Entry::Labelled(label) => {
                    let help = match ctor.labels.is_empty() {
                        true => Some("its fields have no labels; give them in order".to_owned()),
                        false => self.names.suggestion(&label.text, ctor.labels.iter().map(|it| &*it.name.text)),
                    };
                    return fail(self, label.span, format!("`{}` has no field `{}`", ctor.name, label.text), help);
                }
                Entry::Plain(_, place) if saw_label => {
                    let help = "fields without a label come first".to_owned();
                    return fail(self, place, "this field needs a label".to_owned(), Some(help));
                }
                Entry::Plain(_, place) => (positions.len(), place),
                Entry::Rest(place) => return fail(self, place, "`..` must come last".to_owned(), None),
            };
            if is_given.get_mut(position).is_some_and(|is_given| std::mem::replace(is_given, true)) {
                let label = &ctor.labels[position].name.text;
                return fail(self, place, format!("the field `{label}` is given twice"), None);
            }
            positions.push(position);
        }
        let missing = is_given.iter().position(|is_given| !is_given).filter(|_| !has_rest);
        if let Some(label) = missing.and_then(|position| ctor.labels.get(position)) {
            let help = "give each field, or end with `..` in a pattern and `..value` elsewhere".to_owned();
            return fail(
                self,
                span,
                format!("the field `{}` of `{}` is missing", label.name.text, ctor.name),
                Some(help),
            );
        }
        if missing.is_some() || positions.len() > is_given.len() {
            let count = counted(ctor.fields.len(), "field");
            return fail(self, span, format!("`{}` has {count}, but is given {}", ctor.name, positions.len()), None);
        }
        Some(positions)
    }

    /// A label or a `..` where no constructor takes it.
    pub(super) fn stray_field<T>(&mut self, span: Span) -> Option<T> {
        let error = Diagnostic::new(Code::Type, span, "only a constructor takes labels and `..`");
        self.names.error(error.help("give the arguments in order; an annotation needs parentheses, as in `(x : Nat)`"))
    }
}

pub fn wildcards(count: usize, span: Span) -> Vec<Pattern> {
    (0..count).map(|_| Pattern { kind: PatternKind::Wildcard, span }).collect()
}

fn left_out(positions: &[usize], count: usize) -> Vec<usize> {
    let given: FxHashSet<&usize> = positions.iter().collect();
    (0..count).filter(|position| !given.contains(position)).collect()
}
