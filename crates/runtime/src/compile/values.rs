//! Compiles values.

use std::rc::Rc;

use fungi_frontend::Span;
use fungi_frontend::core::{self, Comp, CtorId, Literal, LocalId, TermId, TypeKind, ValueKind};
use fungi_index::Index;

use super::{Destination, Unit};
use crate::code::{Code, Kind};
use crate::instruction::{Op, Operand, Register, Stop};
use crate::name::Template;
use crate::value::{Constructor, Tag, Value};

/// Without what only the checker reads.
pub fn erased(mut value: &core::Value) -> &core::Value {
    while let ValueKind::Pack { value: inner, .. } | ValueKind::Instantiate(inner, _) | ValueKind::Annotated(inner, _) =
        &value.kind
    {
        value = inner;
    }
    value
}

impl Unit<'_> {
    /// Takes a register only for a value that has to be built.
    pub(super) fn operand(&mut self, value: &core::Value) -> Operand {
        let value = erased(value);
        let constant = match &value.kind {
            ValueKind::Local(id) | ValueKind::Temporary(id) => return self.variable(*id),
            ValueKind::Literal(literal, id) => self.literal(literal, *id).ok_or(Stop::Untyped),
            ValueKind::Name(index) => name_constant(index).ok_or(Stop::TooLarge),
            ValueKind::Tuple(parts) if parts.is_empty() => Ok(Value::Unit),
            ValueKind::Vector(elements) if elements.is_empty() => Ok(Value::Vector(std::iter::empty().collect())),
            ValueKind::Construct { ctor, fields, .. } if fields.is_empty() => {
                Ok(Value::compound(self.tag(*ctor), Box::default()))
            }
            _ => {
                let to = self.reserve();
                self.value_into(to, value);
                return Operand::Register(to);
            }
        };
        Operand::Constant(constant.unwrap_or_else(|stop| {
            self.emit(Op::Stop(stop), value.span);
            Value::Unit
        }))
    }

    pub(super) fn operands(&mut self, values: &[core::Value]) -> Box<[Operand]> {
        values.iter().map(|value| self.operand(value)).collect()
    }

    pub(super) fn value_into(&mut self, to: Register, value: &core::Value) {
        let value = erased(value);
        self.nested(|unit| {
            let op = match &value.kind {
                ValueKind::Function(item) => Op::Function { to, item: *item },
                ValueKind::Bin(left, right) => {
                    Op::NamePair { to, left: unit.operand(left), right: unit.operand(right) }
                }
                ValueKind::Tuple(parts) if !parts.is_empty() => {
                    Op::Build { to, tag: Tag::Tuple, fields: unit.operands(parts) }
                }
                ValueKind::Inject(side, inner) => {
                    Op::Build { to, tag: Tag::Side(*side), fields: [unit.operand(inner)].into() }
                }
                ValueKind::Vector(elements) if !elements.is_empty() => {
                    Op::Vector { to, elements: unit.operands(elements) }
                }
                ValueKind::Construct { ctor, fields, positions, .. } if !fields.is_empty() => {
                    let mut fields = Vec::from_iter(positions.iter().zip(unit.operands(fields)));
                    fields.sort_by_key(|(position, _)| **position);
                    Op::Build { to, tag: unit.tag(*ctor), fields: fields.into_iter().map(|(_, field)| field).collect() }
                }
                ValueKind::Closure { id, params, body } => {
                    let params = params.iter().map(|(param, _)| param.id);
                    let (code, captures) = unit.closure(Some(*id), Kind::Plain, params, body, value.span);
                    Op::Closure { to, code, captures }
                }
                _ => Op::Move { to, from: unit.operand(value) },
            };
            unit.emit(op, value.span);
        });
    }

    /// The code of a closure or thunk, and what it captures.
    pub(super) fn closure(
        &mut self,
        term: Option<TermId>,
        kind: Kind,
        params: impl Iterator<Item = LocalId>,
        body: &Comp,
        span: Span,
    ) -> (Rc<Code>, Box<[Operand]>) {
        let mut inner = Unit::new(self.statics, self.is_editor, params);
        inner.comp(body, Destination::Return);
        let captures = inner.captures.iter().map(|id| self.variable(*id)).collect();
        (Rc::new(Code { term, kind, ..inner.finish(span) }), captures)
    }

    pub(super) fn literal(&self, literal: &Literal, id: TermId) -> Option<Value> {
        match literal {
            Literal::Bool(truth) => Some(Value::bool(*truth)),
            Literal::Float(bits) => Some(Value::float(f64::from_bits(*bits))),
            Literal::Str(text) => Some(Value::Str((**text).into())),
            Literal::Number(number) => match self.statics.term_types.get(id)?.kind() {
                TypeKind::Int => i64::try_from(*number).ok().map(Value::Int),
                TypeKind::Nat => u64::try_from(*number).ok().map(Value::Nat),
                _ => None,
            },
        }
    }

    fn tag(&self, id: CtorId) -> Tag {
        Tag::Constructor(Rc::new(Constructor::of(&self.statics.program, id)))
    }
}

fn name_constant(index: &Index) -> Option<Value> {
    let template = Template::of(index)?;
    Some(if index.is_name() { Value::Name(template.apply(&[])) } else { Value::NameFunction(Rc::new(template)) })
}
