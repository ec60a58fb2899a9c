//! Values as they are written in source.

use std::fmt::{self, Display, Formatter, Write};

use fungi_frontend::core::Side;

use super::{Tag, Value};
use crate::deeper;

fn list(f: &mut Formatter<'_>, open: char, values: impl Iterator<Item = impl Display>, close: char) -> fmt::Result {
    f.write_char(open)?;
    for (position, value) in values.enumerate() {
        deeper(|| write!(f, "{}{value}", if position == 0 { "" } else { ", " }))?;
    }
    f.write_char(close)
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Value::Unit => f.write_str("()"),
            Value::Nat(number) => write!(f, "{number}"),
            Value::Int(number) => write!(f, "{number}"),
            Value::Bool(truth) => write!(f, "{truth}"),
            Value::Str(text) => write!(f, "{text:?}"),
            Value::Name(name) => write!(f, "{name}"),
            Value::NameFunction(template) => match template.to_index() {
                Some(function) => write!(f, "nmfn[{function}]"),
                None => f.write_str("nmfn[…]"),
            },
            Value::Compound(compound) => {
                f.write_str(match &compound.tag {
                    Tag::Tuple => "",
                    Tag::Side(Side::Left) => "inl",
                    Tag::Side(Side::Right) => "inr",
                    Tag::Constructor(constructor) => &constructor.name,
                })?;
                if compound.fields.is_empty() { Ok(()) } else { list(f, '(', compound.fields.iter(), ')') }
            }
            Value::Vector(vector) => list(f, '[', vector.iter(), ']'),
            Value::Cell(pointer) => write!(f, "ref[{}]", pointer.name),
            Value::Thunk(pointer) => write!(f, "thunk[{}]", pointer.name),
            Value::Function(closure) => f.write_str(closure.code.item.as_ref().map_or("fn(…)", |(_, name)| name)),
        }
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

/// Stops a `write!` once it has enough.
struct Capped(String, usize);

impl Write for Capped {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for character in text.chars() {
            self.1 = self.1.checked_sub(1).ok_or(fmt::Error)?;
            self.0.push(character);
        }
        Ok(())
    }
}

impl Value {
    /// The start of its text, for messages: a value may be far larger to print than to hold.
    pub fn abridged(&self) -> String {
        let mut capped = Capped(String::new(), 200);
        if write!(capped, "{self}").is_err() {
            capped.0.push('…');
        }
        capped.0
    }
}

impl crate::Name {
    pub fn abridged(&self) -> String {
        Value::Name(self.clone()).abridged()
    }
}
