//! Compiles `for`. Jumps only go forward, so a loop is a closure of the vector and a position that repeats itself.

use std::rc::Rc;

use fungi_frontend::Span;
use fungi_frontend::core::{self, Comp, Pattern, Primitive};

use super::{Destination, Unit};
use crate::instruction::{Call, Callee, Op, Operand, Register};
use crate::value::Value;

const VECTOR: Register = 0;
const POSITION: Register = 1;

impl Unit<'_> {
    /// The call that runs the loop.
    pub(super) fn for_loop(
        &mut self,
        to: Register,
        pattern: &Pattern,
        vector: &core::Value,
        body: &Comp,
        span: Span,
    ) -> Op {
        let mut round =
            Unit { arity: 2, temporaries: 2, ..Unit::new(self.statics, self.is_editor, std::iter::empty()) };
        round.round(pattern, body, vector.span);
        let captures = round.captures.iter().map(|id| self.variable(*id)).collect();
        let (vector, closure) = (self.operand(vector), self.reserve());
        self.emit(Op::Closure { to: closure, code: Rc::new(round.finish(span)), captures }, span);
        let args = [vector, Operand::Constant(Value::Nat(0))].into();
        Op::Call(Call { to, window: 0, callee: Callee::Value(Operand::Register(closure)), args })
    }

    fn round(&mut self, pattern: &Pattern, body: &Comp, span: Span) {
        let at = Operand::Register;
        let [length, is_left, element, result, next] = std::array::from_fn(|_| self.reserve());
        self.emit(Op::Len { to: length, operand: at(VECTOR) }, span);
        self.emit(Op::Binary { primitive: Primitive::Less, to: is_left, left: at(POSITION), right: at(length) }, span);
        let to_end = self.jump(Op::JumpIfFalse { target: 0, condition: at(is_left) }, span);
        self.emit(Op::At { to: element, left: at(VECTOR), right: at(POSITION) }, span);
        self.bind(pattern, at(element));
        self.comp(body, Destination::Register(result));
        self.emit(Op::Add { to: next, left: at(POSITION), right: Operand::Constant(Value::Nat(1)) }, span);
        self.emit(Op::Repeat { moves: vec![(VECTOR, at(VECTOR)), (POSITION, at(next))], used: 0 }, span);
        self.land(to_end);
        self.emit(Op::Return { result: Operand::Constant(Value::Unit), used: 0 }, span);
    }
}
