//! Values.

mod address;
mod compare;
mod fields;
mod findings;
mod float;
pub mod hash;
mod key;
pub mod memory;
mod notes;
mod pointer;
mod print;
mod release;
mod text;
mod vector;

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use fungi_frontend::core::{CtorId, Side};

pub use address::ByAddress;
pub use fields::Fields;
pub use findings::Findings;
pub use float::Float;
pub use key::Digest;
pub use pointer::Pointer;
pub use text::Text;
pub use vector::Vector;

use crate::code::Code;
use crate::name::{Name, Template};

/// `==` here says that no program can tell two values apart, which is what reuse needs. The
/// language's own `==` is [`Value::equals`].
///
/// Each variant holds exactly one word or none, so that a value travels in two processor registers.
#[derive(Default)]
pub enum Value {
    #[default]
    Unit,
    Nat(u64),
    Int(i64),
    Float(Float),
    Bool(Truth),
    Str(Text),
    Name(Name),
    NameFunction(Rc<Template>),
    Compound(Rc<Compound>),
    Vector(Vector),
    Cell(Pointer),
    Thunk(Pointer),
    Function(Rc<Closure>),
}

const _: () = assert!(size_of::<Value>() == 16 && size_of::<Compound>() == 80);

/// A `bool` that fills a word.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u64)]
pub enum Truth {
    False,
    True,
}

/// A tuple, an injection, or a constructor with its fields.
#[derive(Default)]
pub struct Compound {
    pub tag: Tag,
    pub fields: Fields<3>,
    /// Zero until it is known.
    hash: Cell<u64>,
}

#[derive(Clone, Default, PartialEq)]
pub enum Tag {
    #[default]
    Tuple,
    Side(Side),
    Constructor(Rc<Constructor>),
}

#[derive(PartialEq, Eq)]
pub struct Constructor {
    pub id: CtorId,
    pub name: Arc<str>,
    /// One for each field, or none.
    pub labels: Box<[Arc<str>]>,
}

impl Constructor {
    pub fn of(program: &fungi_frontend::Program, id: CtorId) -> Constructor {
        let ctor = program.ctor(id);
        let labels = ctor.labels.iter().map(|label| label.name.text.clone()).collect();
        Constructor { id, name: ctor.name.clone(), labels }
    }
}

/// Code, with the values of just the variables that it uses.
pub struct Closure {
    pub(crate) code: Rc<Code>,
    pub(crate) captures: Fields<4>,
}

impl Value {
    pub fn compound(tag: Tag, fields: Box<[Value]>) -> Value {
        if tag == Tag::Tuple && fields.is_empty() {
            Value::Unit
        } else {
            Value::Compound(Rc::new(Compound { tag, fields: fields.into_iter().collect(), hash: Cell::new(0) }))
        }
    }

    #[inline]
    pub fn bool(truth: bool) -> Value {
        Value::Bool(truth.into())
    }

    #[inline]
    pub fn float(number: f64) -> Value {
        Value::Float(number.into())
    }

    /// Whether it holds no allocation, so that it needs no drop.
    #[inline(always)]
    pub(crate) fn is_immediate(&self) -> bool {
        matches!(self, Value::Unit | Value::Nat(_) | Value::Int(_) | Value::Float(_) | Value::Bool(_))
    }

    /// A compound's field, a vector's element, or what a closure captured.
    #[inline]
    pub(crate) fn part(&self, position: usize) -> Option<&Value> {
        match self {
            Value::Compound(compound) => compound.fields.get(position),
            Value::Vector(vector) => vector.element(position),
            Value::Function(closure) => closure.captures.get(position),
            _ => None,
        }
    }

    /// Whether it may lead to a cell or a thunk. Gives up, with `true`, when the budget is spent.
    pub(crate) fn may_point(&self, budget: &mut usize) -> bool {
        let (mut pending, mut next) = (Vec::new(), Some(self));
        while let Some(value) = next {
            if matches!(value, Value::Cell(_) | Value::Thunk(_)) {
                return true;
            }
            for part in (0..).map_while(|position| value.part(position)) {
                let Some(rest) = budget.checked_sub(1) else { return true };
                *budget = rest;
                pending.push(part);
            }
            next = pending.pop();
        }
        false
    }
}

impl Clone for Value {
    /// Tests for the two commonest kinds inline, which is faster than a jump table over all of them.
    #[inline(always)]
    fn clone(&self) -> Value {
        #[inline(never)]
        fn any(value: &Value) -> Value {
            match value {
                Value::Unit => Value::Unit,
                Value::Nat(number) => Value::Nat(*number),
                Value::Int(number) => Value::Int(*number),
                Value::Float(number) => Value::Float(*number),
                Value::Bool(truth) => Value::Bool(*truth),
                Value::Str(text) => Value::Str(text.clone()),
                Value::Name(name) => Value::Name(name.clone()),
                Value::NameFunction(function) => Value::NameFunction(function.clone()),
                Value::Compound(compound) => Value::Compound(compound.clone()),
                Value::Vector(vector) => Value::Vector(vector.clone()),
                Value::Cell(pointer) => Value::Cell(pointer.clone()),
                Value::Thunk(pointer) => Value::Thunk(pointer.clone()),
                Value::Function(closure) => Value::Function(closure.clone()),
            }
        }
        match self {
            Value::Nat(number) => Value::Nat(*number),
            Value::Compound(compound) => Value::Compound(compound.clone()),
            other => any(other),
        }
    }
}

impl From<bool> for Truth {
    #[inline]
    fn from(truth: bool) -> Truth {
        if truth { Truth::True } else { Truth::False }
    }
}

impl From<Truth> for bool {
    #[inline]
    fn from(truth: Truth) -> bool {
        truth == Truth::True
    }
}
