//! Operators and built-in functions, but for those that reach [outside](crate::console).

mod diff;
mod numbers;
mod text;

use fungi_frontend::core::Primitive;
use fungi_frontend::{Code, Span};
use fungi_index::Atom;

pub use text::string;

use crate::error::{Error, Fault};
use crate::instruction::Comparison;
use crate::name::Name;
use crate::value::{Text, Truth, Value, Vector, memory};

/// A string that doubles in a runaway recursion would fill the memory long before any other limit.
const MAX_TEXT_BYTES: usize = 1 << 26;

/// Enough for the characters of any string.
const MAX_ELEMENTS: usize = MAX_TEXT_BYTES;

/// All but [`len`].
pub fn unary(op: Primitive, operand: &Value, span: &Span) -> Result<Value, Error> {
    use Primitive::*;
    use Value::{Bool, Int, Nat};
    let failure = |message| failure(span, message);
    Ok(match (op, operand) {
        (Negate, Int(a)) => Int(a.checked_neg().ok_or_else(|| arithmetic_error(Subtract, &Int(0), operand, span))?),
        (Not, Bool(a)) => Value::bool(!bool::from(*a)),
        (Not, Nat(a)) => Nat(!a),
        (Not, Int(a)) => Int(!a),
        (Hash, value) => Nat(hash(value, span)?),
        (Chars, Value::Str(text)) => Value::Vector(characters(text, span)?),
        (ToInt | ToNat, number) => numbers::to_integer(op, number, span)?,
        (ToFloat, Nat(a)) => Value::float(*a as f64),
        (ToFloat, Int(a)) => Value::float(*a as f64),
        (Abs, Int(a)) => Int(a.checked_abs().ok_or_else(|| failure(format!("abs({a}) overflows `Int`")))?),
        (Abs, Value::Float(x)) => Value::float(f64::from(*x).abs()),
        (Negate, Value::Float(x)) => Value::float(-f64::from(*x)),
        (IsNan, Value::Float(x)) => Value::bool(f64::from(*x).is_nan()),
        (Float(function), Value::Float(x)) => Value::float(numbers::apply(function, (*x).into())),
        (ToString, value) => text::of_value(value, span)?,
        (Text(op), Value::Str(operand)) => text::unary(op, operand, span)?,
        (Assert, Bool(Truth::True)) => Value::Unit,
        (Assert, Bool(Truth::False)) => return Err(failure("the assertion is false".to_owned())),
        (Fail, Value::Str(message)) => return Err(failure(message.to_string())),
        (NameOf, Nat(number)) => Value::Name(Name::atom(Atom::Numeral(*number))),
        _ => return Err(mistyped(span)),
    })
}

/// All but arithmetic, [`at`], [`push`] and [`concat`].
pub fn binary(op: Primitive, left: &Value, right: &Value, span: &Span) -> Result<Value, Error> {
    use Primitive::*;
    use Value::{Bool, Int, Nat};
    let failure = |message| failure(span, message);
    let bit = |position: u64| match position {
        0..64 => Ok(position),
        _ => Err(failure(format!("there is no bit {position}: a number has bits 0 to 63"))),
    };
    Ok(match (op, left, right) {
        (BitAnd | BitOr | BitXor, Nat(a), Nat(b)) => Nat(bitwise(op, *a, *b)),
        (BitAnd | BitOr | BitXor, Int(a), Int(b)) => Int(bitwise(op, *a, *b)),
        (BitAnd | BitOr | BitXor, Bool(a), Bool(b)) => Value::bool(bitwise(op, bool::from(*a), bool::from(*b))),
        (ShiftLeft, Nat(a), Nat(by)) => Nat(a << bit(*by)?),
        (ShiftLeft, Int(a), Nat(by)) => Int(a << bit(*by)?),
        (ShiftRight, Nat(a), Nat(by)) => Nat(a >> bit(*by)?),
        (ShiftRight, Int(a), Nat(by)) => Int(a >> bit(*by)?),
        (Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual, a, b) => {
            Value::bool(compare(op, a, b, span)?)
        }
        (Min, a, b) => if compare(LessOrEqual, a, b, span)? { a } else { b }.clone(),
        (Max, a, b) => if compare(GreaterOrEqual, a, b, span)? { a } else { b }.clone(),
        (Pow, base, exponent) => numbers::power(base, exponent, span)?,
        (Atan2, Value::Float(y), Value::Float(x)) => Value::float(f64::from(*y).atan2((*x).into())),
        (Range, Nat(from), Nat(to)) => vector(to.saturating_sub(*from), (*from..*to).map(Nat), span)?,
        (Range, Int(from), Int(to)) => vector(from.abs_diff(*to.max(from)), (*from..*to).map(Int), span)?,
        (Text(op), a, b) => text::binary(op, a, b, span)?,
        (Diff, Value::Vector(old), Value::Vector(new)) => diff::hunks(old, new, span)?,
        (HashBit, value, Nat(position)) => Value::bool((hash(value, span)? >> bit(*position)?) & 1 == 1),
        _ => return Err(mistyped(span)),
    })
}

pub fn compare(op: Primitive, left: &Value, right: &Value, span: &Span) -> Result<bool, Error> {
    if let Primitive::Equal | Primitive::NotEqual = op {
        let is_equal = left.equals(right).ok_or_else(|| failure(span, "a function cannot be compared".to_owned()))?;
        return Ok(is_equal == (op == Primitive::Equal));
    }
    let ordering = match (left, right) {
        (Value::Nat(a), Value::Nat(b)) => a.cmp(b),
        (Value::Int(a), Value::Int(b)) => a.cmp(b),
        (Value::Float(a), Value::Float(b)) => a.order(*b),
        (Value::Bool(a), Value::Bool(b)) => a.cmp(b),
        (Value::Str(a), Value::Str(b)) => str::cmp(a, b),
        _ => return Err(Fault::stuck(*span, "two values of one ordered type")),
    };
    Ok(Comparison::of(op).ok_or_else(|| mistyped(span))?.accepts(ordering))
}

#[inline(always)]
pub fn len(vector: &Value, span: &Span) -> Result<u64, Error> {
    if let Value::Vector(vector) = vector { Ok(vector.len() as u64) } else { Err(mistyped(span)) }
}

#[inline(always)]
pub fn at(vector: &Value, position: &Value, span: &Span) -> Result<Value, Error> {
    let (Value::Vector(vector), Value::Nat(position)) = (vector, position) else { return Err(mistyped(span)) };
    let element = usize::try_from(*position).ok().and_then(|position| vector.element(position));
    element.cloned().ok_or_else(|| {
        failure(span, format!("index {position} is out of range for a vector of length {}", vector.len()))
    })
}

#[inline(always)]
pub fn push(vector: Value, element: Value, span: &Span) -> Result<Vector, Error> {
    let Value::Vector(mut vector) = vector else { return Err(mistyped(span)) };
    match vector.push_within_buffer(element) {
        Ok(()) => Ok(vector),
        Err(element) => grow_and_push(vector, element, span),
    }
}

#[inline(never)]
fn grow_and_push(vector: Vector, element: Value, span: &Span) -> Result<Vector, Error> {
    if vector.len() >= MAX_ELEMENTS {
        return Err(too_many_elements(span));
    }
    let capacity = (vector.len() * 2).clamp(4, MAX_ELEMENTS);
    memory::check_room_for(capacity * size_of::<Value>(), span)?;
    Ok(vector.grow_and_push(element, capacity))
}

/// A vector of the `count` elements, if there is room for it.
fn vector(count: u64, elements: impl Iterator<Item = Value>, span: &Span) -> Result<Value, Error> {
    let count = usize::try_from(count).ok().filter(|count| *count <= MAX_ELEMENTS);
    let (count, mut elements) = (count.ok_or_else(|| too_many_elements(span))?, elements);
    memory::check_room_for(count * size_of::<Value>(), span)?;
    // Counting them off gives the buffer its exact size at once.
    Ok(Value::Vector((0..count).map(|_| elements.next().unwrap_or_default()).collect()))
}

#[cold]
fn too_many_elements(span: &Span) -> Error {
    Fault::at(Code::Limit, *span, format!("a vector may have at most {MAX_ELEMENTS} elements"))
}

#[inline]
fn check_room_for_text(bytes: usize, span: &Span) -> Result<(), Error> {
    if bytes > MAX_TEXT_BYTES { Err(text_too_long(span)) } else { memory::check_room_for(bytes, span) }
}

#[cold]
fn text_too_long(span: &Span) -> Error {
    Fault::at(Code::Limit, *span, format!("a string may have at most {MAX_TEXT_BYTES} bytes"))
}

pub fn concat(left: Value, right: &Value, span: &Span) -> Result<Text, Error> {
    let (Value::Str(mut text), Value::Str(suffix)) = (left, right) else { return Err(mistyped(span)) };
    check_room_for_text(text.len() + suffix.len(), span)?;
    text.append(suffix);
    Ok(text)
}

fn characters(text: &Text, span: &Span) -> Result<Vector, Error> {
    // The strings of ASCII characters are shared.
    let (count, unshared) = (text.chars().count(), text.bytes().filter(|byte| *byte >= 0xC0).count());
    memory::check_room_for(count * size_of::<Value>() + unshared * Text::OVERHEAD, span)?;
    Ok(text.characters(count))
}

fn hash(value: &Value, span: &Span) -> Result<u64, Error> {
    value.stable_hash().ok_or_else(|| failure(span, "a function cannot be hashed".to_owned()))
}

#[cold]
fn failure(span: &Span, message: String) -> Error {
    Fault::at(Code::Runtime, *span, message)
}

#[cold]
fn mistyped(span: &Span) -> Error {
    Fault::stuck(*span, "operands that this works on")
}

/// For operands on which `+`, `-`, `*`, `/` or `%` has no result.
#[cold]
pub fn arithmetic_error(op: Primitive, left: &Value, right: &Value, span: &Span) -> Error {
    let (a, b, type_name) = match (left, right) {
        (Value::Nat(a), Value::Nat(b)) => (i128::from(*a), i128::from(*b), "Nat"),
        (Value::Int(a), Value::Int(b)) => (i128::from(*a), i128::from(*b), "Int"),
        _ => return mistyped(span),
    };
    let (sign, exact) = match op {
        Primitive::Add => ('+', Some(a + b)),
        Primitive::Subtract => ('-', Some(a - b)),
        Primitive::Multiply => ('*', a.checked_mul(b)),
        Primitive::Divide => ('/', a.checked_div(b)),
        _ => ('%', a.checked_rem(b)),
    };
    match exact {
        None if b == 0 => failure(span, format!("division by zero in {a} {sign} {b}")),
        _ => numbers::out_of_range(format!("{a} {sign} {b}"), matches!(exact, Some(..0)), type_name, span),
    }
}

/// The language's `%`. Unlike `checked_rem`, it gives 0 for the least `Int` and -1.
pub trait Remainder: Sized {
    fn remainder(self, divisor: Self) -> Option<Self>;
}

impl Remainder for u64 {
    #[inline(always)]
    fn remainder(self, divisor: u64) -> Option<u64> {
        self.checked_rem(divisor)
    }
}

impl Remainder for i64 {
    #[inline(always)]
    fn remainder(self, divisor: i64) -> Option<i64> {
        (divisor != 0).then(|| self.wrapping_rem(divisor))
    }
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
