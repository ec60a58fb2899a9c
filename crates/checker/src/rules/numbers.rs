//! Expressions made of unsigned literals alone. They have no effects and may be of either numeric
//! type, so the rules check them last, when their neighbours have settled which.

use fungi_frontend::core::{Comp, CompKind, Literal, Primitive, Value, ValueKind};

use crate::context::Cx;

fn is_unsigned_literal(value: &Value) -> bool {
    matches!(value.kind, ValueKind::Literal(Literal::Number(0..), _))
}

pub fn is_arithmetic_on_literals(comp: &Comp) -> bool {
    use Primitive::*;
    match &comp.kind {
        CompKind::Return(value) => is_unsigned_literal(value),
        CompKind::Operands { temporaries, body } => {
            matches!(body.kind, CompKind::Primitive(..))
                && is_arithmetic_on_literals(body)
                && temporaries.iter().all(|(_, operand)| is_arithmetic_on_literals(operand))
        }
        CompKind::Primitive(
            Add | Subtract | Multiply | Divide | Remainder | BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight | Min
            | Max,
            args,
        ) => args.iter().all(|arg| is_unsigned_literal(arg) || matches!(arg.kind, ValueKind::Temporary(_))),
        _ => false,
    }
}

impl Cx<'_> {
    pub fn is_number(&self, value: &Value) -> bool {
        is_unsigned_literal(value) || matches!(&value.kind, ValueKind::Temporary(id) if self.numbers.contains_key(id))
    }
}
