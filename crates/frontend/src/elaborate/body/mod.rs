//! From call-by-value expressions to call-by-push-value terms.
//!
//! After an error a stand-in takes the place of the faulty part, so that the rest is still looked
//! at. A body with any error is then thrown away.

mod blocks;
mod built_ins;
mod calls;
mod closures;
mod dots;
mod expressions;
mod fields;
mod patterns;

use crate::Span;
use crate::core::{Binder, Comp, CompKind, Function, ItemId, Literal, Local, LocalId, TermId, Value, ValueKind};
use crate::names::{Findings, Names};
use crate::probe::Role;
use crate::resolve::{Context, Resolver};
use crate::scopes::Scopes;
use crate::syntax::{self, Annotation, Block, Expr, Ident};

/// A function's parameters take the first ids.
pub fn parameters(names: &[Ident]) -> Vec<Local> {
    names
        .iter()
        .zip(0..)
        .map(|(name, id)| Local { id: LocalId(id), name: name.text.clone(), span: name.span })
        .collect()
}

pub fn elaborate(names: Names<'_>, item: ItemId, function: &Function, block: &Block) -> (Comp, Findings) {
    let mut body = Body::new(names, item, function.is_editor);
    body.next_id = function.params.len() as u32;
    function.params.iter().for_each(|param| body.locals.bind(param.name.clone(), param.clone()));
    let signature = function.signature.as_function().expect("a signature without errors is a function type");
    for binder in &signature.binders.vars {
        if let Binder::Index(var) = binder {
            body.indices.bind(var.name().into(), ());
        }
    }
    (body.block(block), body.names.findings)
}

/// Elaborates a body only for the sake of the probe in `names`. The function may have any errors.
pub fn probe<'p>(names: Names<'p>, item: ItemId, function: &syntax::Function) -> Names<'p> {
    let mut body = Body::new(names, item, function.is_editor);
    for (name, ty) in function.params.iter().zip(&function.signature.params) {
        body.bind(name);
        body.names.probe.annotate(name.span, ty.span);
    }
    body.block(&function.body);
    body.names
}

struct Body<'p> {
    names: Names<'p>,
    is_editor: bool,
    locals: Scopes<Local>,
    /// The index variables, which only `nmfn[…]` has to know about.
    indices: Scopes<()>,
    next_id: u32,
    next_term: TermId,
    /// The operands that are computations and are not bound yet. Those of the innermost expression come last.
    temporaries: Vec<(LocalId, Comp)>,
}

/// An elaborated expression. Its operands may have added temporaries.
enum Form {
    Value(ValueKind),
    Comp(CompKind),
}

fn unit(span: Span) -> Value {
    Value { kind: ValueKind::Tuple(Vec::new()), span }
}

fn returning(value: Value) -> Comp {
    Comp { span: value.span, kind: CompKind::Return(value) }
}

impl<'p> Body<'p> {
    fn new(names: Names<'p>, item: ItemId, is_editor: bool) -> Body<'p> {
        Body {
            names,
            is_editor,
            locals: Scopes::default(),
            indices: Scopes::default(),
            next_id: 0,
            next_term: TermId { item, position: 0 },
            temporaries: Vec::new(),
        }
    }

    /// The checker resolves annotations, so here only a probe looks inside one.
    fn probe_annotation(&mut self, annotation: &Annotation, role: Role) {
        if self.names.probe.is_in(annotation.span()) {
            let mut resolver = Resolver::new(&mut self.names, Context::Header(&[]));
            resolver.erased = self.is_editor;
            resolver.probe(annotation.term(), role);
        }
    }

    fn fresh_id(&mut self) -> LocalId {
        self.next_id += 1;
        LocalId(self.next_id - 1)
    }

    fn fresh_term_id(&mut self) -> TermId {
        let id = self.next_term;
        self.next_term.position += 1;
        id
    }

    fn literal(&mut self, literal: Literal) -> ValueKind {
        ValueKind::Literal(literal, self.fresh_term_id())
    }

    fn bind(&mut self, name: &Ident) -> Local {
        let local = Local { id: self.fresh_id(), name: name.text.clone(), span: name.span };
        self.locals.bind(local.name.clone(), local.clone());
        self.names.probe.bind_value(name);
        local
    }

    /// Runs `body`, and then forgets the variables that it bound.
    fn scoped<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let (locals, indices) = (self.locals.mark(), self.indices.mark());
        let environment = self.names.probe.environment;
        let result = body(self);
        self.names.probe.environment = environment;
        self.locals.leave(locals);
        self.indices.leave(indices);
        result
    }

    /// An expression where a computation may stand.
    fn comp(&mut self, expr: &Expr) -> Comp {
        let (expr, outer) = (expressions::unparenthesized(expr), self.temporaries.len());
        let kind = match self.form(expr) {
            Form::Value(kind) => CompKind::Return(Value { kind, span: expr.span }),
            Form::Comp(kind) => kind,
        };
        self.after_operands(outer, Comp { kind, span: expr.span })
    }

    /// An expression as an operand. If it is a computation, it becomes a temporary.
    fn value(&mut self, expr: &Expr) -> Value {
        let (expr, outer) = (expressions::unparenthesized(expr), self.temporaries.len());
        let kind = match self.form(expr) {
            Form::Value(kind) => kind,
            Form::Comp(kind) => {
                let (id, comp) = (self.fresh_id(), self.after_operands(outer, Comp { kind, span: expr.span }));
                self.temporaries.push((id, comp));
                ValueKind::Temporary(id)
            }
        };
        Value { kind, span: expr.span }
    }

    fn values(&mut self, exprs: &[Expr]) -> Vec<Value> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    /// Binds the temporaries of `comp` around it. The first `outer` belong to enclosing expressions, and stay.
    fn after_operands(&mut self, outer: usize, comp: Comp) -> Comp {
        match self.temporaries.split_off(outer) {
            temporaries if temporaries.is_empty() => comp,
            temporaries => Comp { span: comp.span, kind: CompKind::Operands { temporaries, body: comp.into() } },
        }
    }
}
