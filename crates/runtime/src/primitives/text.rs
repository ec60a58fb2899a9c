//! `to_string`, and the primitives of `std::text`. Each takes time linear in its operands and its result.

use std::fmt::{self, Write};

use fungi_frontend::Span;
use fungi_frontend::core::{Side, TextPrimitive};

use super::{MAX_TEXT_BYTES, check_room_for_text, failure, mistyped, text_too_long, vector};
use crate::error::Error;
use crate::value::{Tag, Text, Value, Vector, memory};

/// The places that the least positive `Float` takes to write exactly.
const MAX_DIGITS: u64 = 1074;

/// A string itself, and any other value as it prints.
pub fn of_value(value: &Value, span: &Span) -> Result<Value, Error> {
    /// Stops the printing at the limit: a value with shared parts can be far larger to print than to hold.
    struct Bounded(String);

    impl Write for Bounded {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            if self.0.len() + text.len() > MAX_TEXT_BYTES { Err(fmt::Error) } else { self.0.write_str(text) }
        }
    }

    if let Value::Str(_) = value {
        return Ok(value.clone());
    }
    let mut printed = Bounded(String::new());
    write!(printed, "{value}").map_err(|_| text_too_long(span))?;
    string(printed.0, span)
}

pub fn unary(op: TextPrimitive, text: &Text, span: &Span) -> Result<Value, Error> {
    use TextPrimitive::*;
    match op {
        Length => Ok(Value::Nat(text.chars().count() as u64)),
        Lines => strings(lines(text), span),
        Words => strings(text.split_whitespace(), span),
        TrimStart => part(text, text.trim_start(), span),
        TrimEnd => part(text, text.trim_end(), span),
        Lowercase => string(text.to_lowercase(), span),
        Uppercase => string(text.to_uppercase(), span),
        ParseNat => Ok(optional(text.parse().ok().map(Value::Nat))),
        ParseInt => Ok(optional(text.parse().ok().map(Value::Int))),
        ParseFloat => Ok(optional(text.parse().ok().filter(|x: &f64| x.is_finite()).map(Value::float))),
        ToFixed | Substring | Split | Join | Find | StartsWith | EndsWith => Err(mistyped(span)),
    }
}

pub fn binary(op: TextPrimitive, left: &Value, right: &Value, span: &Span) -> Result<Value, Error> {
    use TextPrimitive::*;
    use Value::{Nat, Str};
    match (op, left, right) {
        (Substring, Str(text), bounds) => {
            let (Some(Nat(from)), Some(Nat(to))) = (bounds.part(0), bounds.part(1)) else { return Err(mistyped(span)) };
            let rest = &text[offset(text, *from)..];
            part(text, &rest[..offset(rest, to.saturating_sub(*from))], span)
        }
        (Split, Str(text), Str(separator)) if separator.is_empty() => super::characters(text, span).map(Value::Vector),
        (Split, Str(text), Str(separator)) => strings(text.split(&**separator), span),
        (Join, Value::Vector(parts), Str(separator)) => join(parts, separator, span),
        (Find, Str(text), Str(pattern)) => {
            Ok(optional(text.find(&**pattern).map(|offset| Nat(text[..offset].chars().count() as u64))))
        }
        (ToFixed, Value::Float(x), Nat(digits @ ..=MAX_DIGITS)) => {
            string(format!("{:.*}", *digits as usize, f64::from(*x)), span)
        }
        (ToFixed, _, Nat(digits)) => {
            Err(failure(span, format!("a `Float` has at most {MAX_DIGITS} digits after its point, not {digits}")))
        }
        (StartsWith, Str(text), Str(prefix)) => Ok(Value::bool(text.starts_with(&**prefix))),
        (EndsWith, Str(text), Str(suffix)) => Ok(Value::bool(text.ends_with(&**suffix))),
        _ => Err(mistyped(span)),
    }
}

/// Unlike [`str::lines`], it also ends a line at a lone CR.
fn lines(mut rest: &str) -> impl Iterator<Item = &str> + Clone {
    std::iter::from_fn(move || {
        if rest.is_empty() {
            return None;
        }
        let (line, end) =
            rest.split_at(rest.bytes().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(rest.len()));
        rest = end.strip_prefix("\r\n").or(end.get(1..)).unwrap_or_default();
        Some(line)
    })
}

/// Where the character at `position` starts, or else the end.
fn offset(text: &str, position: u64) -> usize {
    let mut rest = text.chars();
    if let Some(last) = position.checked_sub(1) {
        rest.nth(usize::try_from(last).unwrap_or(usize::MAX));
    }
    text.len() - rest.as_str().len()
}

fn join(parts: &Vector, separator: &str, span: &Span) -> Result<Value, Error> {
    let texts =
        || parts.elements().map(|part| if let Value::Str(text) = part { Ok(text) } else { Err(mistyped(span)) });
    let between = separator.len().saturating_mul(parts.len().saturating_sub(1));
    let len = texts().try_fold(between, |len, text| text.map(|text| len.saturating_add(text.len())))?;
    check_room_for_text(len, span)?;
    let mut joined = String::with_capacity(len);
    for (position, text) in texts().enumerate() {
        joined.push_str(if position == 0 { "" } else { separator });
        joined.push_str(text?);
    }
    Ok(Value::Str(joined.into()))
}

/// The text as a value, if it is within the limits.
pub fn string(text: String, span: &Span) -> Result<Value, Error> {
    check_room_for_text(text.len(), span).map(|()| Value::Str(text.into()))
}

/// A part of `whole`, which shares it if it is all of it.
fn part(whole: &Text, part: &str, span: &Span) -> Result<Value, Error> {
    if part.len() == whole.len() { Ok(Value::Str(whole.clone())) } else { string(part.to_owned(), span) }
}

/// Empty pieces share one string, so that a file of line ends or separators takes no more room than one of words.
fn strings<'t>(pieces: impl Iterator<Item = &'t str> + Clone, span: &Span) -> Result<Value, Error> {
    let size = |piece: &str| if piece.is_empty() { 0 } else { Text::OVERHEAD + piece.len() };
    let (count, bytes) = pieces.clone().fold((0, 0), |(count, bytes), piece| (count + 1, bytes + size(piece)));
    memory::check_room_for(count * size_of::<Value>() + bytes, span)?;
    let mut empty: Option<Text> = None;
    let string = |piece: &str| {
        Value::Str(if piece.is_empty() { empty.get_or_insert_with(|| piece.into()).clone() } else { piece.into() })
    };
    vector(count as u64, pieces.map(string), span)
}

fn optional(value: Option<Value>) -> Value {
    let side = if value.is_some() { Side::Right } else { Side::Left };
    Value::compound(Tag::Side(side), Box::new([value.unwrap_or_default()]))
}
