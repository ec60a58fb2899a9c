//! Operators and built-in functions.

use std::cmp::Ordering;

use fungi_frontend::core::Primitive;
use fungi_frontend::{Code, Span};
use fungi_index::Atom;

use crate::error::{Error, Fault};
use crate::name::Name;
use crate::value::Value;

/// A string that doubles in a runaway recursion would fill the memory long before any other limit.
const MAX_TEXT_BYTES: usize = 1 << 26;

pub fn arity(op: Primitive) -> usize {
    use Primitive::*;
    if matches!(op, Negate | Not | Hash | Len | Chars | ToInt | ToNat | Fail | Print | NameOf) { 1 } else { 2 }
}

/// Every primitive but `print`, which is the editor's to do.
pub fn apply(op: Primitive, args: &[Value], span: Span) -> Result<Value, Error> {
    use Primitive::*;
    use Value::{Bool, Int, Nat};
    let failure = |message: String| Fault::at(Code::Runtime, span, message);
    let on_function = |verb: &str| failure(format!("a function cannot be {verb}"));
    let hash = |value: &Value| value.stable_hash().ok_or_else(|| on_function("hashed"));
    let bit = |position: u64| {
        u32::try_from(position)
            .ok()
            .filter(|bit| *bit < 64)
            .ok_or_else(|| failure(format!("there is no bit {position}: a number has bits 0 to 63")))
    };
    Ok(match (op, args) {
        (Add | Subtract | Multiply | Divide | Remainder, [Nat(a), Nat(b)]) => {
            Nat(arithmetic(op, *a, *b, "Nat").map_err(failure)?)
        }
        (Add | Subtract | Multiply | Divide | Remainder, [Int(a), Int(b)]) => {
            Int(arithmetic(op, *a, *b, "Int").map_err(failure)?)
        }
        (BitAnd | BitOr | BitXor, [Nat(a), Nat(b)]) => Nat(bitwise(op, *a, *b)),
        (BitAnd | BitOr | BitXor, [Int(a), Int(b)]) => Int(bitwise(op, *a, *b)),
        (BitAnd | BitOr | BitXor, [Bool(a), Bool(b)]) => Value::bool(bitwise(op, bool::from(*a), bool::from(*b))),
        (ShiftLeft, [Nat(a), Nat(by)]) => Nat(a << bit(*by)?),
        (ShiftLeft, [Int(a), Nat(by)]) => Int(a << bit(*by)?),
        (ShiftRight, [Nat(a), Nat(by)]) => Nat(a >> bit(*by)?),
        (ShiftRight, [Int(a), Nat(by)]) => Int(a >> bit(*by)?),
        (Negate, [Int(a)]) => Int(arithmetic(Subtract, 0, *a, "Int").map_err(failure)?),
        (Not, [Bool(a)]) => Value::bool(!bool::from(*a)),
        (Not, [Nat(a)]) => Nat(!a),
        (Not, [Int(a)]) => Int(!a),
        (Equal | NotEqual, [a, b]) => Value::bool(a.equals(b).ok_or_else(|| on_function("compared"))? == (op == Equal)),
        (Less | LessOrEqual | Greater | GreaterOrEqual, [a, b]) => Value::bool(match order(a, b) {
            Some(Ordering::Less) => matches!(op, Less | LessOrEqual),
            Some(Ordering::Equal) => matches!(op, LessOrEqual | GreaterOrEqual),
            Some(Ordering::Greater) => matches!(op, Greater | GreaterOrEqual),
            None => return Err(Fault::stuck(span, "two values of one ordered type")),
        }),
        (Hash, [value]) => Nat(hash(value)?),
        (HashBit, [value, Nat(position)]) => Value::bool((hash(value)? >> bit(*position)?) & 1 == 1),
        (Len, [Value::Vector(vector)]) => Nat(vector.len() as u64),
        (At, [Value::Vector(vector), Nat(position)]) => {
            usize::try_from(*position).ok().and_then(|position| vector.element(position).cloned()).ok_or_else(|| {
                failure(format!("index {position} is out of range for a vector of length {}", vector.len()))
            })?
        }
        (Push, [Value::Vector(vector), element]) => {
            let mut vector = vector.clone();
            Value::Vector(match vector.push_within_buffer(element.clone()) {
                Ok(()) => vector,
                Err(element) => vector.copy_and_push(element, (vector.len() * 2).max(4)),
            })
        }
        (Concat, [Value::Str(a), Value::Str(b)]) if a.len() + b.len() > MAX_TEXT_BYTES => {
            return Err(Fault::at(Code::Limit, span, format!("a string may have at most {MAX_TEXT_BYTES} bytes")));
        }
        (Concat, [Value::Str(a), Value::Str(b)]) => {
            let mut text = a.clone();
            text.append(b);
            Value::Str(text)
        }
        (Chars, [Value::Str(text)]) => Value::Vector(text.characters().map(Value::Str).collect()),
        (ToInt, [Nat(a)]) => Int(i64::try_from(*a).map_err(|_| failure(format!("{a} overflows `Int`")))?),
        (ToNat, [Int(a)]) => Nat(u64::try_from(*a).map_err(|_| failure(format!("{a} underflows `Nat`")))?),
        (Fail, [Value::Str(message)]) => return Err(failure(message.to_string())),
        (NameOf, [Nat(number)]) => Value::Name(Name::atom(Atom::Numeral(*number))),
        _ => return Err(Fault::stuck(span, "operands that this works on")),
    })
}

fn arithmetic<T: Into<i128> + TryFrom<i128>>(op: Primitive, a: T, b: T, type_name: &str) -> Result<T, String> {
    let (a, b): (i128, i128) = (a.into(), b.into());
    let (sign, exact) = match op {
        Primitive::Add => ('+', Some(a + b)),
        Primitive::Subtract => ('-', Some(a - b)),
        Primitive::Multiply => ('*', a.checked_mul(b)),
        Primitive::Divide => ('/', a.checked_div(b)),
        _ => ('%', a.checked_rem(b)),
    };
    exact.and_then(|exact| T::try_from(exact).ok()).ok_or_else(|| match exact {
        None if b == 0 => format!("division by zero in {a} {sign} {b}"),
        Some(..0) => format!("{a} {sign} {b} underflows `{type_name}`"),
        _ => format!("{a} {sign} {b} overflows `{type_name}`"),
    })
}

fn bitwise<T>(op: Primitive, a: T, b: T) -> T
where
    T: std::ops::BitAnd<Output = T> + std::ops::BitOr<Output = T> + std::ops::BitXor<Output = T>,
{
    match op {
        Primitive::BitAnd => a & b,
        Primitive::BitOr => a | b,
        _ => a ^ b,
    }
}

fn order(a: &Value, b: &Value) -> Option<Ordering> {
    match (a, b) {
        (Value::Nat(a), Value::Nat(b)) => Some(a.cmp(b)),
        (Value::Int(a), Value::Int(b)) => Some(a.cmp(b)),
        (Value::Bool(a), Value::Bool(b)) => Some(a.cmp(b)),
        (Value::Str(a), Value::Str(b)) => Some(a.cmp(b)),
        _ => None,
    }
}
