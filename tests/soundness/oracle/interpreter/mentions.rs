//! The variables that a piece of code mentions.

use fungi_frontend::core::{Comp, CompKind, LocalId, Value, ValueKind};

pub fn mentions(comp: &Comp, variable: LocalId) -> bool {
    let in_comp = |comp: &Comp| mentions(comp, variable);
    let in_value = |value: &Value| value_mentions(value, variable);
    match &comp.kind {
        CompKind::Return(value) | CompKind::Get(value) | CompKind::Force(value) => in_value(value),
        CompKind::Block { statements, tail } => statements.iter().any(|it| in_comp(&it.bound)) || in_comp(tail),
        CompKind::Operands { temporaries, body } => temporaries.iter().any(|(_, it)| in_comp(it)) || in_comp(body),
        CompKind::Call { callee, args } => in_value(callee) || args.iter().any(in_value),
        CompKind::ApplyNames { args, .. } | CompKind::Primitive(_, args) => args.iter().any(in_value),
        CompKind::If { condition, then, otherwise, .. } => in_value(condition) || in_comp(then) || in_comp(otherwise),
        CompKind::Match { scrutinee, arms } => in_value(scrutinee) || arms.iter().any(|arm| in_comp(&arm.body)),
        CompKind::Ref { name, contents } => in_value(name) || in_value(contents),
        CompKind::Thunk { name, body, .. }
        | CompKind::Lazy { name, body, .. }
        | CompKind::Memo { name, body }
        | CompKind::Scope { scope: name, body } => in_value(name) || in_comp(body),
        _ => unreachable!("only editor functions have other forms"),
    }
}

fn value_mentions(value: &Value, variable: LocalId) -> bool {
    let in_value = |value: &Value| value_mentions(value, variable);
    match &value.kind {
        ValueKind::Local(id) | ValueKind::Temporary(id) => *id == variable,
        ValueKind::Function(_) | ValueKind::Literal(..) | ValueKind::Name(_) => false,
        ValueKind::Bin(left, right) => in_value(left) || in_value(right),
        ValueKind::Tuple(parts) | ValueKind::Vector(parts) | ValueKind::Construct { fields: parts, .. } => {
            parts.iter().any(in_value)
        }
        ValueKind::Inject(_, inner)
        | ValueKind::Pack { value: inner, .. }
        | ValueKind::Instantiate(inner, _)
        | ValueKind::Annotated(inner, _) => in_value(inner),
        ValueKind::Closure { body, .. } => mentions(body, variable),
    }
}
