//! Fungi values, for a host program.

use std::fmt;

use fungi_frontend::core::Side;
use fungi_index::Atom;
use fungi_runtime::{Label, Pointer, Tag, Value as Inner};

use crate::Plain;

/// A name: `leaf`, a symbol, a numeral, or a pair of names. `"a".into()` is `@a`, and `7.into()` is `@7`.
///
/// In a [`crate::Demand`] or a [`crate::Graph`], a query call has a name like `fib(3)`, which is also the prefix
/// of what it allocates. Given back to a session, such a name is just a symbol with that text.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Name(Label);

/// A pointer to a cell.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cell(pub(crate) Pointer);

/// A pointer to a thunk or a root.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Thunk(pub(crate) Pointer);

/// Any Fungi value. It is cheap to clone, and prints as it is written in source.
///
/// Build one with `into()` from [`Plain`] data, a `&str`, a [`Name`], a [`Cell`] or a [`Thunk`],
/// or with [`crate::Module::construct`]. Take one apart with [`Value::to`] or [`Value::view`].
#[derive(Clone, PartialEq)]
pub struct Value(pub(crate) Inner);

/// The outermost layer of a [`Value`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum View<'a> {
    /// A `Nat`.
    Nat(u64),
    /// An `Int`.
    Int(i64),
    /// A `Bool`.
    Bool(bool),
    /// A `Str`.
    Str(&'a str),
    /// A `Nm`.
    Name(Name),
    /// A tuple; `()` has no parts.
    Tuple(Vec<Value>),
    /// `inl(…)`.
    Left(Value),
    /// `inr(…)`.
    Right(Value),
    /// A `Vec`.
    Vector(Vec<Value>),
    /// A constructor's name, and its fields.
    Data(&'a str, Vec<Value>),
    /// A `Ref`.
    Cell(Cell),
    /// A `Thk`.
    Thunk(Thunk),
    /// A function, a closure or a name function.
    Function,
    /// A `Float`.
    Float(f64),
}

impl Name {
    pub(crate) fn new(name: fungi_runtime::Name) -> Name {
        Name(Label(name))
    }

    pub(crate) fn into_written(self) -> fungi_runtime::Name {
        self.0.into_written()
    }

    /// `leaf`.
    pub fn leaf() -> Name {
        Name::new(fungi_runtime::Name::atom(Atom::Leaf))
    }

    /// `left.right`.
    pub fn pair(left: impl Into<Name>, right: impl Into<Name>) -> Name {
        Name::new(fungi_runtime::Name::pair(left.into().0.0, right.into().0.0))
    }
}

impl From<u64> for Name {
    fn from(number: u64) -> Name {
        Name::new(fungi_runtime::Name::atom(Atom::Numeral(number)))
    }
}

impl From<&str> for Name {
    /// The name that `@text` is in source, so `"7"` gives the numeral.
    fn from(text: &str) -> Name {
        match text.parse::<u64>() {
            Ok(number) if !text.starts_with('+') => number.into(),
            _ => Name::new(fungi_runtime::Name::atom(Atom::Symbol(text.into()))),
        }
    }
}

impl Value {
    /// A tuple of these parts; of one part, that part.
    pub fn tuple(parts: impl IntoIterator<Item = Value>) -> Value {
        match parts.into_iter().map(|part| part.0).collect::<Box<[Inner]>>() {
            parts if parts.len() == 1 => Value(parts[0].clone()),
            parts => Value(Inner::compound(Tag::Tuple, parts)),
        }
    }

    /// A `Vec` of these elements.
    pub fn vector(elements: impl IntoIterator<Item = Value>) -> Value {
        Value(Inner::Vector(elements.into_iter().map(|element| element.0).collect()))
    }

    /// `inl(value)`.
    pub fn left(value: impl Into<Value>) -> Value {
        Value(Inner::compound(Tag::Side(Side::Left), Box::new([value.into().0])))
    }

    /// `inr(value)`.
    pub fn right(value: impl Into<Value>) -> Value {
        Value(Inner::compound(Tag::Side(Side::Right), Box::new([value.into().0])))
    }

    /// As plain Rust data, if it has that type.
    pub fn to<T: Plain>(&self) -> Option<T> {
        T::from_fungi(&self.0)
    }

    /// The field with this label, if its constructor has one.
    pub fn field(&self, label: &str) -> Option<Value> {
        let position = self.0.labels().iter().position(|own| **own == *label)?;
        let Inner::Compound(compound) = &self.0 else { return None };
        compound.fields.get(position).cloned().map(Value)
    }

    /// Its outermost layer, to `match` on.
    pub fn view(&self) -> View<'_> {
        match &self.0 {
            Inner::Unit => View::Tuple(Vec::new()),
            Inner::Nat(number) => View::Nat(*number),
            Inner::Int(number) => View::Int(*number),
            Inner::Float(number) => View::Float((*number).into()),
            Inner::Bool(truth) => View::Bool((*truth).into()),
            Inner::Str(text) => View::Str(text),
            Inner::Name(name) => View::Name(Name::new(name.clone())),
            Inner::Vector(vector) => View::Vector(vector.iter().map(Value).collect()),
            Inner::Cell(pointer) => View::Cell(Cell(pointer.clone())),
            Inner::Thunk(pointer) => View::Thunk(Thunk(pointer.clone())),
            Inner::NameFunction(_) | Inner::Function(_) => View::Function,
            Inner::Compound(compound) => {
                let fields = || compound.fields.iter().cloned().map(Value).collect();
                match &compound.tag {
                    Tag::Tuple => View::Tuple(fields()),
                    Tag::Side(Side::Left) => View::Left(Value(compound.fields[0].clone())),
                    Tag::Side(Side::Right) => View::Right(Value(compound.fields[0].clone())),
                    Tag::Constructor(constructor) => View::Data(&constructor.name, fields()),
                }
            }
        }
    }
}

impl<T: Plain> From<T> for Value {
    fn from(data: T) -> Value {
        Value(data.into_fungi())
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Value {
        Value(Inner::Str(text.into()))
    }
}

impl From<Name> for Value {
    fn from(name: Name) -> Value {
        Value(Inner::Name(name.into_written()))
    }
}

impl From<Cell> for Value {
    fn from(cell: Cell) -> Value {
        Value(Inner::Cell(cell.0))
    }
}

impl From<Thunk> for Value {
    fn from(thunk: Thunk) -> Value {
        Value(Inner::Thunk(thunk.0))
    }
}

macro_rules! printed_as_in_source {
    ($($wrapper:ty: $format:path),*) => {$(
        impl $format for $wrapper {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}", self.0)
            }
        }
    )*};
}

printed_as_in_source!(Name: fmt::Display, Name: fmt::Debug, Value: fmt::Display, Value: fmt::Debug);
