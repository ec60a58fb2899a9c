//! Compiles computations.

use std::rc::Rc;

use fungi_frontend::Span;
use fungi_frontend::core::{self, Comp, CompKind, Primitive, TermId, TypeKind, ValueKind};

use super::values::erased;
use super::{Destination, Unit};
use crate::code::Kind;
use crate::instruction::{Call, Callee, Comparison, Effect, Op, Operand, Register, Stop};
use crate::name::Template;
use crate::value::Value;

impl Unit<'_> {
    pub(super) fn comp(&mut self, comp: &Comp, destination: Destination) {
        self.nested(|unit| match (&comp.kind, destination) {
            (CompKind::Return(value), Destination::Register(to)) => unit.value_into(to, value),
            (CompKind::Return(value), Destination::Return) => {
                let result = unit.operand(value);
                unit.emit(Op::Return { result, used: 0 }, comp.span);
            }
            (CompKind::Block { statements, tail }, _) => {
                for statement in statements {
                    let bound = unit.result(&statement.bound);
                    unit.bind(&statement.pattern, bound);
                }
                unit.comp(tail, destination);
            }
            (CompKind::Operands { temporaries, body }, _) => {
                for (id, temporary) in temporaries {
                    let result = unit.result(temporary);
                    unit.variables.insert(*id, result);
                }
                unit.comp(body, destination);
            }
            (CompKind::If { condition, then, otherwise, .. }, _) => {
                let to_otherwise = unit.jump_if_false(condition);
                let to_end = unit.branch(then, destination);
                unit.land(to_otherwise);
                unit.comp(otherwise, destination);
                to_end.into_iter().for_each(|jump| unit.land(jump));
            }
            (CompKind::Match { scrutinee, arms }, _) => unit.matching(scrutinee, arms, destination),
            (_, Destination::Register(to)) => unit.operation(comp, to, false),
            (_, Destination::Return) => {
                let to = unit.reserve();
                unit.operation(comp, to, true);
                unit.emit(Op::Return { result: Operand::Register(to), used: 0 }, comp.span);
            }
        });
    }

    fn result(&mut self, comp: &Comp) -> Operand {
        if let CompKind::Return(value) = &comp.kind {
            return self.operand(value);
        }
        let to = self.reserve();
        self.comp(comp, Destination::Register(to));
        Operand::Register(to)
    }

    /// One of several alternatives, and its jump past the others unless it returns.
    pub(super) fn branch(&mut self, body: &Comp, destination: Destination) -> Option<usize> {
        self.comp(body, destination);
        (destination != Destination::Return).then(|| self.jump(Op::Jump { target: 0 }, body.span))
    }

    fn jump_if_false(&mut self, condition: &core::Value) -> usize {
        let operand = self.operand(condition);
        // A temporary has no other use, so the comparison that was just made need not store it.
        if let (ValueKind::Temporary(_), Operand::Register(register)) = (&condition.kind, &operand)
            && (self.last_target as usize) < self.ops.len()
            && let Some((last, _)) = self.ops.last_mut()
            && let Op::Binary { primitive, to, left, right } = last
            && to == register
            && let Some(comparison) = Comparison::of(*primitive)
        {
            *last = Op::JumpUnless { comparison, target: 0, left: left.clone(), right: right.clone() };
            return self.ops.len() - 1;
        }
        self.jump(Op::JumpIfFalse { target: 0, condition: operand }, condition.span)
    }

    /// A computation that neither binds nor branches.
    fn operation(&mut self, comp: &Comp, to: Register, is_tail: bool) {
        let effect = |effect| Op::Effect { to, window: 0, effect };
        let op = match &comp.kind {
            CompKind::Call { callee, args } => self.call(to, callee, args, is_tail, comp.span),
            CompKind::ApplyNames { function, args } => match (self.operands(args), Template::of(function)) {
                (args, Some(function)) => Op::ApplyNames { to, function: Rc::new(function), args },
                (_, None) => Op::Stop(Stop::TooLarge),
            },
            CompKind::Primitive(Primitive::Editor(op), args) => {
                effect(Effect::Outside { op: *op, args: self.operands(args) })
            }
            CompKind::Primitive(primitive, args) => self.primitive(to, *primitive, args),
            CompKind::Ref { name, contents } => {
                effect(Effect::Ref { name: self.operand(name), contents: self.operand(contents) })
            }
            CompKind::Thunk { id, name, body } => {
                let kind = match self.statics.term_types.get(*id).map(|ty| ty.kind()) {
                    Some(TypeKind::Thk { effects, .. }) if effects.writes.is_empty() => Kind::Plain,
                    _ => Kind::Writer,
                };
                effect(self.thunk(Some(*id), kind, name, body, comp.span))
            }
            CompKind::Lazy { id, name, body } => effect(self.thunk(Some(*id), Kind::Lazy, name, body, comp.span)),
            CompKind::Memo { name, body } => {
                let thunk = self.thunk(None, Kind::Plain, name, body, comp.span);
                self.emit(effect(thunk), comp.span);
                effect(Effect::Force(Operand::Register(to)))
            }
            CompKind::Get(cell) => effect(Effect::Get(self.operand(cell))),
            CompKind::Force(thunk) => effect(Effect::Force(self.operand(thunk))),
            CompKind::Scope { scope, body } => {
                let enter = Op::EnterScope { scope: self.operand(scope) };
                self.emit(enter, scope.span);
                self.comp(body, Destination::Register(to));
                Op::LeaveScope
            }
            CompKind::Set { cell, contents } => {
                effect(Effect::Set { cell: self.operand(cell), contents: self.operand(contents) })
            }
            CompKind::For { pattern, vector, body } => self.for_loop(to, pattern, vector, body, comp.span),
            CompKind::Archivist { name, function, args, .. } => {
                effect(Effect::Archivist { name: self.operand(name), function: *function, args: self.operands(args) })
            }
            CompKind::Return(_)
            | CompKind::Block { .. }
            | CompKind::Operands { .. }
            | CompKind::If { .. }
            | CompKind::Match { .. } => unreachable!("`comp` compiles these itself"),
        };
        self.emit(op, comp.span);
    }

    fn thunk(&mut self, term: Option<TermId>, kind: Kind, name: &core::Value, body: &Comp, span: Span) -> Effect {
        let name = self.operand(name);
        let (code, captures) = self.closure(term, kind, std::iter::empty(), body, span);
        Effect::Thunk { name, code, captures }
    }

    fn primitive(&mut self, to: Register, primitive: Primitive, args: &[core::Value]) -> Op {
        let operand = self.operand(&args[0]);
        let Some(second) = args.get(1) else {
            return match primitive {
                Primitive::Len => Op::Len { to, operand },
                _ => Op::Unary { primitive, to, operand },
            };
        };
        let (left, right) = (operand, self.operand(second));
        match primitive {
            Primitive::Add => Op::Add { to, left, right },
            Primitive::Subtract => Op::Subtract { to, left, right },
            Primitive::Multiply => Op::Multiply { to, left, right },
            Primitive::Divide => Op::Divide { to, left, right },
            Primitive::Remainder => Op::Remainder { to, left, right },
            Primitive::At => Op::At { to, left, right },
            Primitive::Push => Op::Push { to, left, right },
            Primitive::Concat => Op::Concat { to, left, right },
            _ => Op::Binary { primitive, to, left, right },
        }
    }

    fn call(&mut self, to: Register, callee: &core::Value, args: &[core::Value], is_tail: bool, span: Span) -> Op {
        let callee = match erased(callee).kind {
            ValueKind::Function(function) if !self.is_editor && self.statics.is_query(function) => {
                return Op::Effect { to, window: 0, effect: Effect::Query { function, args: self.operands(args) } };
            }
            ValueKind::Function(item) if self.item == Some(item) && args.len() == self.arity => Callee::Itself,
            ValueKind::Function(item) => Callee::Item(item),
            _ => Callee::Value(self.operand(callee)),
        };
        let mut args = self.operands(args);
        if let (Callee::Value(Operand::Constant(Value::NameFunction(function))), 1) = (&callee, args.len()) {
            return Op::ApplyNames { to, function: function.clone(), args };
        }
        if !is_tail {
            return Op::Call(Call { to, window: 0, callee, args });
        }
        self.save_overwritten(&mut args, span);
        match callee {
            Callee::Itself => Op::Repeat { moves: (0..).zip(args).collect(), used: 0 },
            _ => Op::TailCall(Call { to, window: 0, callee, args }),
        }
    }

    /// Copies each parameter that a tail call passes on, if it is in a register that an earlier argument will go to.
    fn save_overwritten(&mut self, args: &mut [Operand], span: Span) {
        for (arg, position) in args.iter_mut().zip(0..) {
            if matches!(arg, Operand::Register(register) if *register < Register::min(position, self.arity as Register))
            {
                let to = self.reserve();
                self.emit(Op::Move { to, from: std::mem::replace(arg, Operand::Register(to)) }, span);
            }
        }
    }
}
