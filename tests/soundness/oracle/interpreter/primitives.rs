//! Operators and built-in functions. A run that meets one that is not here is [`Stop::Unsupported`].

use std::cmp::Ordering;
use std::rc::Rc;

use fungi_frontend::Program;
use fungi_frontend::core::{FloatFunction, Primitive};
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
        (ToFloat, [Nat(a)]) => Val::float(*a as f64),
        (ToFloat, [Int(a)]) => Val::float(*a as f64),
        (_, [Val::Float(a)]) => float_unary(operation, f64::from_bits(*a))?,
        (_, [Val::Float(a), Val::Float(b)]) => float_binary(operation, f64::from_bits(*a), f64::from_bits(*b))?,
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

fn float_unary<'p>(operation: Primitive, a: f64) -> Outcome<'p> {
    let whole = if a.is_nan() { Err(Stop::Error) } else { Ok(a as i128) };
    Ok(match operation {
        Primitive::Negate => Val::float(-a),
        Primitive::Abs => Val::float(a.abs()),
        Primitive::IsNan => Val::Bool(a.is_nan()),
        Primitive::ToInt => Val::Int(narrowed(whole?)?),
        Primitive::ToNat => Val::Nat(narrowed(whole?)?),
        Primitive::Float(FloatFunction::Floor) => Val::float(a.floor()),
        Primitive::Float(FloatFunction::Ceil) => Val::float(a.ceil()),
        Primitive::Float(FloatFunction::Round) => Val::float(a.round()),
        Primitive::Float(FloatFunction::Sqrt) => Val::float(a.sqrt()),
        _ => return Err(Stop::Unsupported),
    })
}

fn float_binary<'p>(operation: Primitive, a: f64, b: f64) -> Outcome<'p> {
    Ok(Val::float(match operation {
        Primitive::Add => a + b,
        Primitive::Subtract => a - b,
        Primitive::Multiply => a * b,
        Primitive::Divide => a / b,
        Primitive::Remainder => a % b,
        _ => return Err(Stop::Unsupported),
    }))
}

fn order(a: &Val, b: &Val) -> Result<Ordering, Stop> {
    match (a, b) {
        (Val::Nat(a), Val::Nat(b)) => Ok(a.cmp(b)),
        (Val::Int(a), Val::Int(b)) => Ok(a.cmp(b)),
        // Adding zero turns -0.0 into 0.0, and a NaN without a sign is last in the total order.
        (Val::Float(a), Val::Float(b)) => {
            let [a, b] = [a, b].map(|bits| f64::from_bits(*bits)).map(|x| if x.is_nan() { x.abs() } else { x + 0.0 });
            Ok(a.total_cmp(&b))
        }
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
        Val::Float(bits) => Value::float(f64::from_bits(*bits)),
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
