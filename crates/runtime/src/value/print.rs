//! Values as they are written in source.

use std::fmt::{self, Display, Formatter, Write};

use fungi_frontend::core::Side;

use super::{Closure, Tag, Value};

/// How much of each argument a query call shows.
const ARGUMENT_CHARS: usize = 40;

/// A longer vector or compound would drown the other arguments, so a call shows only its brackets.
const BRACKETED_CHARS: usize = 20;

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
            if let Some(label) = value.labels().get(position) {
                write!(f, "{label}: ")?;
            }
            open.push((value, position + 1, closing));
            open.extend(write_start(part, f)?.map(|closing| (part, 0, closing)));
        }
        Ok(())
    }
}

impl Value {
    /// The labels of its fields, if they have any.
    pub fn labels(&self) -> &[std::sync::Arc<str>] {
        match self {
            Value::Compound(compound) => match &compound.tag {
                Tag::Constructor(constructor) => &constructor.labels,
                _ => &[],
            },
            _ => &[],
        }
    }
}

/// Writes what comes before a value's parts, and gives the bracket that comes after them.
fn write_start(value: &Value, f: &mut Formatter<'_>) -> Result<Option<char>, fmt::Error> {
    match value {
        Value::Unit => f.write_str("()"),
        Value::Nat(number) => write!(f, "{number}"),
        Value::Int(number) => write!(f, "{number}"),
        Value::Float(number) => write!(f, "{number}"),
        Value::Bool(truth) => write!(f, "{}", bool::from(*truth)),
        Value::Str(text) => {
            // `{:?}` would search all of a long string before it wrote the first character.
            let end = f.precision().and_then(|most| text.char_indices().nth(most)).map_or(text.len(), |(end, _)| end);
            write!(f, "{:?}", &text[..end])
        }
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
struct Capped<'w> {
    out: &'w mut dyn Write,
    /// `None` once it has refused a character.
    room: Option<usize>,
}

impl Write for Capped<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|character| {
            self.room = self.room.and_then(|room| room.checked_sub(1));
            self.room.map_or(Err(fmt::Error), |_| self.out.write_char(character))
        })
    }
}

/// What a nested call writes counts for each call around it, which bounds the nesting too.
fn write_abridged(out: &mut dyn Write, value: &Value, most: usize) -> fmt::Result {
    let mut capped = Capped { out, room: Some(most) };
    match write!(capped, "{value:.most$}") {
        Err(_) if capped.room.is_none() => out.write_char('…'),
        outcome => outcome,
    }
}

/// Whether it has at most `room` parts in all, and no pointer into a query call, which is long to measure.
fn is_small(value: &Value, room: &mut usize) -> bool {
    match value {
        Value::Cell(pointer) | Value::Thunk(pointer) => !pointer.name.is_private(),
        Value::Function(_) => true,
        _ => (0..)
            .map_while(|position| value.part(position))
            .all(|part| room.checked_sub(1).inspect(|rest| *room = *rest).is_some() && is_small(part, room)),
    }
}

fn write_argument(argument: &Value, f: &mut Formatter<'_>) -> fmt::Result {
    let is_bracketed = matches!(argument, Value::Vector(_) | Value::Compound(_)) && argument.part(0).is_some();
    let fits = || {
        let mut capped = Capped { out: &mut String::new(), room: Some(BRACKETED_CHARS) };
        is_small(argument, &mut { BRACKETED_CHARS }) && write!(capped, "{argument:.BRACKETED_CHARS$}").is_ok()
    };
    if !is_bracketed || fits() {
        return write_abridged(f, argument, ARGUMENT_CHARS);
    }
    write_start(argument, f)?.map_or(Ok(()), |closing| write!(f, "…{closing}"))
}

impl Closure {
    /// Writes a query call, with its arguments abridged.
    pub(crate) fn write_call(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}(", self.code.item.as_ref().map_or("", |(_, name)| name))?;
        for (position, argument) in self.captures.iter().enumerate() {
            f.write_str(if position == 0 { "" } else { ", " })?;
            write_argument(argument, f)?;
        }
        f.write_char(')')
    }
}

impl Value {
    /// The start of its text, for messages: a value may be far larger to print than to hold.
    pub fn abridged(&self) -> String {
        let mut text = String::new();
        write_abridged(&mut text, self, 200).expect("a string takes any text");
        text
    }
}

impl crate::Name {
    pub fn abridged(&self) -> String {
        Value::Name(self.clone()).abridged()
    }
}
