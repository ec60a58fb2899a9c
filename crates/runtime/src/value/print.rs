//! Values as they are written in source.

use std::fmt::{self, Display, Formatter, Write};

use fungi_frontend::core::Side;

use super::{Tag, Value};

impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        // The values whose brackets are open, each with its next position and its closing bracket.
        let mut open = Vec::from_iter(write_start(self, f)?.map(|closing| (self, 0, closing)));
        while let Some((value, position, closing)) = open.pop() {
            let Some(part) = value.part(position) else {
                f.write_char(closing)?;
                continue;
            };
            f.write_str(if position == 0 { "" } else { ", " })?;
            open.push((value, position + 1, closing));
            open.extend(write_start(part, f)?.map(|closing| (part, 0, closing)));
        }
        Ok(())
    }
}

/// Writes what comes before a value's parts, and gives the bracket that comes after them.
fn write_start(value: &Value, f: &mut Formatter<'_>) -> Result<Option<char>, fmt::Error> {
    match value {
        Value::Unit => f.write_str("()"),
        Value::Nat(number) => write!(f, "{number}"),
        Value::Int(number) => write!(f, "{number}"),
        Value::Bool(truth) => write!(f, "{}", bool::from(*truth)),
        Value::Str(text) => write!(f, "{:?}", &**text),
        Value::Name(name) => write!(f, "{name}"),
        Value::NameFunction(template) => match template.to_index() {
            Some(function) => write!(f, "nmfn[{function}]"),
            None => f.write_str("nmfn[…]"),
        },
        Value::Compound(compound) if compound.fields.is_empty() => f.write_str(label(&compound.tag)),
        Value::Compound(compound) => return write!(f, "{}(", label(&compound.tag)).map(|()| Some(')')),
        Value::Vector(_) => return f.write_char('[').map(|()| Some(']')),
        Value::Cell(pointer) => write!(f, "ref[{}]", pointer.name),
        Value::Thunk(pointer) => write!(f, "thunk[{}]", pointer.name),
        Value::Function(closure) => f.write_str(closure.code.item.as_ref().map_or("fn(…)", |(_, name)| name)),
    }
    .map(|()| None)
}

fn label(tag: &Tag) -> &str {
    match tag {
        Tag::Tuple => "",
        Tag::Side(Side::Left) => "inl",
        Tag::Side(Side::Right) => "inr",
        Tag::Constructor(constructor) => &constructor.name,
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
