//! Operators and built-in functions. A run that meets one that is not here is [`Stop::Unsupported`].

use std::cmp::Ordering;
use std::rc::Rc;

use fungi_frontend::Program;
use fungi_frontend::core::Primitive;
use fungi_runtime::{Constructor, Tag, Value};

use super::values::{Form, Val};
use super::{Outcome, Stop};

const MAX_RANGE: u64 = 10_000;

pub fn primitive<'p>(operation: Primitive, args: &[Val<'p>], program: &Program) -> Outcome<'p> {
    use Primitive::*;
    use Val::{Bool, Compound, Int, Nat, Str};
    let hash = |value| exported(value, program)?.stable_hash().ok_or(Stop::Unsupported);
    let bit = |position: u64| if position < 64 { Ok(position) } else { Err(Stop::Error) };
    Ok(match (operation, args) {
        (Equal | NotEqual, [a, b]) => Bool(a.equals(b).ok_or(Stop::Error)? == (operation == Equal)),
        (Less, [a, b]) => Bool(order(a, b)?.is_lt()),
        (LessOrEqual, [a, b]) => Bool(order(a, b)?.is_le()),
        (Greater, [a, b]) => Bool(order(a, b)?.is_gt()),
        (GreaterOrEqual, [a, b]) => Bool(order(a, b)?.is_ge()),
        (Hash, [value]) => Nat(hash(value)?),
        (HashBit, [value, Nat(position)]) => Bool((hash(value)? >> bit(*position)?) & 1 == 1),
        (Not, [Bool(a)]) => Bool(!a),
        (Negate, [Int(a)]) => Int(narrowed(-i128::from(*a))?),
        (ToInt, [Nat(a)]) => Int(narrowed((*a).into())?),
        (ToNat, [Int(a)]) => Nat(narrowed((*a).into())?),
        (ShiftLeft, [Nat(a), Nat(by)]) => Nat(a << bit(*by)?),
        (ShiftRight, [Nat(a), Nat(by)]) => Nat(a >> bit(*by)?),
        (Len, [Compound(_, elements)]) => Nat(elements.len() as u64),
        (At, [Compound(_, elements), Nat(position)]) => elements.get(*position as usize).ok_or(Stop::Error)?.clone(),
        (Push, [Compound(_, elements), last]) => vector(elements.iter().chain([last]).cloned()),
        (Concat, [Str(a), Str(b)]) => Str(format!("{a}{b}").into()),
        (Chars, [Str(text)]) => vector(text.chars().map(|character| Str(character.to_string().into()))),
        (Min, [a, b]) => if order(a, b)?.is_le() { a } else { b }.clone(),
        (Max, [a, b]) => if order(a, b)?.is_ge() { a } else { b }.clone(),
        (Range, [Nat(from), Nat(to)]) if from.abs_diff(*to) < MAX_RANGE => vector((*from..*to).map(Nat)),
        (Range, [Int(from), Int(to)]) if from.abs_diff(*to) < MAX_RANGE => vector((*from..*to).map(Int)),
        (ToString, [text @ Str(_)]) => text.clone(),
        (ToString, [value]) => Str(exported(value, program)?.to_string().into()),
        (Assert, [Bool(true)]) => Val::unit(),
        (Assert | Fail, _) => return Err(Stop::Error),
        (_, [Nat(a), Nat(b)]) => Nat(narrowed(arithmetic(operation, (*a).into(), (*b).into())?)?),
        (_, [Int(a), Int(b)]) => Int(narrowed(arithmetic(operation, (*a).into(), (*b).into())?)?),
        _ => return Err(Stop::Unsupported),
    })
}

fn vector<'p>(elements: impl Iterator<Item = Val<'p>>) -> Val<'p> {
    Val::Compound(Form::Vector, elements.collect())
}

fn narrowed<T: TryFrom<i128>>(number: i128) -> Result<T, Stop> {
    T::try_from(number).map_err(|_| Stop::Error)
}

fn arithmetic(operation: Primitive, a: i128, b: i128) -> Result<i128, Stop> {
    let exact = match operation {
        Primitive::Add => Some(a + b),
        Primitive::Subtract => Some(a - b),
        Primitive::Multiply => a.checked_mul(b),
        Primitive::Divide => a.checked_div(b),
        Primitive::Remainder => a.checked_rem(b),
        Primitive::BitAnd => Some(a & b),
        Primitive::BitOr => Some(a | b),
        Primitive::BitXor => Some(a ^ b),
        _ => return Err(Stop::Unsupported),
    };
    exact.ok_or(Stop::Error)
}

fn order(a: &Val, b: &Val) -> Result<Ordering, Stop> {
    match (a, b) {
        (Val::Nat(a), Val::Nat(b)) => Ok(a.cmp(b)),
        (Val::Int(a), Val::Int(b)) => Ok(a.cmp(b)),
        (Val::Bool(a), Val::Bool(b)) => Ok(a.cmp(b)),
        (Val::Str(a), Val::Str(b)) => Ok(a.cmp(b)),
        _ => Err(Stop::Stuck),
    }
}

/// As a value of the runtime, which alone defines `hash` and printing. It takes only plain data.
fn exported(value: &Val, program: &Program) -> Result<Value, Stop> {
    Ok(match value {
        Val::Nat(number) => Value::Nat(*number),
        Val::Int(number) => Value::Int(*number),
        Val::Bool(truth) => Value::bool(*truth),
        Val::Str(text) => Value::Str((**text).into()),
        Val::Name(name) => Value::Name(name.clone()),
        Val::Compound(form, parts) => {
            let parts: Vec<Value> = parts.iter().map(|part| exported(part, program)).collect::<Result<_, _>>()?;
            let tag = match *form {
                Form::Vector => return Ok(Value::Vector(parts.into_iter().collect())),
                Form::Tuple => Tag::Tuple,
                Form::Side(side) => Tag::Side(side),
                Form::Constructor(id) => Tag::Constructor(Rc::new(Constructor::of(program, id))),
            };
            Value::compound(tag, parts.into())
        }
        _ => return Err(Stop::Unsupported),
    })
}
