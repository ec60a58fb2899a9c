//! Values.

pub mod hash;
mod print;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use fungi_frontend::core::{CtorId, Side};

use crate::code::Code;
use crate::deeper;
use crate::name::{Name, Template};
use crate::store::SpaceId;

/// `==` here says that no program can tell two values apart, which is what reuse needs. The
/// language's own `==` is [`Value::equals`].
#[derive(Clone, PartialEq)]
pub enum Value {
    Unit,
    Nat(u64),
    Int(i64),
    Bool(bool),
    Str(Arc<str>),
    Name(Name),
    NameFunction(Rc<Template>),
    Compound(Rc<Compound>),
    Vector(Vector),
    Cell(Pointer),
    Thunk(Pointer),
    Function(Rc<Closure>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pointer {
    pub(crate) space: SpaceId,
    /// Keeps the allocations of a thunk from another space apart from the space's own, which are in partition 0.
    pub(crate) partition: u32,
    pub name: Name,
}

pub struct Compound {
    pub tag: Tag,
    pub fields: Box<[Value]>,
}

#[derive(Clone, PartialEq)]
pub enum Tag {
    Tuple,
    Side(Side),
    Constructor(Rc<Constructor>),
}

#[derive(PartialEq, Eq)]
pub struct Constructor {
    pub id: CtorId,
    pub name: Arc<str>,
}

/// Code, with the values of just the variables that it uses.
pub struct Closure {
    pub(crate) code: Rc<Code>,
    pub(crate) captures: Box<[Value]>,
}

/// The first `len` elements of a buffer that only grows, so that `push` rarely has to copy.
#[derive(Clone, Default)]
pub struct Vector {
    buffer: Rc<Buffer>,
    len: usize,
}

#[derive(Default)]
struct Buffer(RefCell<Vec<Value>>);

impl Value {
    pub fn compound(tag: Tag, fields: Box<[Value]>) -> Value {
        if tag == Tag::Tuple && fields.is_empty() {
            Value::Unit
        } else {
            Value::Compound(Rc::new(Compound { tag, fields }))
        }
    }

    /// By structure, and pointers by their names. `None` if it comes to a function.
    pub fn equals(&self, other: &Value) -> Option<bool> {
        let all = |pairs: &mut dyn Iterator<Item = (Value, Value)>| {
            deeper(|| pairs.map(|(a, b)| a.equals(&b)).find(|equal| *equal != Some(true)).unwrap_or(Some(true)))
        };
        match (self, other) {
            (Value::Function(_), _) | (_, Value::Function(_)) => None,
            (Value::Cell(a), Value::Cell(b)) | (Value::Thunk(a), Value::Thunk(b)) => Some(a.name == b.name),
            (Value::Compound(a), Value::Compound(b)) if a.tag == b.tag => {
                all(&mut a.fields.iter().cloned().zip(b.fields.iter().cloned()))
            }
            (Value::Vector(a), Value::Vector(b)) if a.len == b.len => all(&mut a.iter().zip(b.iter())),
            _ => Some(self == other),
        }
    }

    /// Whether it may lead to a cell or a thunk. Gives up, with `true`, when the budget is spent.
    pub(crate) fn may_point(&self, budget: &mut usize) -> bool {
        let Some(rest) = budget.checked_sub(1) else { return true };
        *budget = rest;
        deeper(|| match self {
            Value::Cell(_) | Value::Thunk(_) => true,
            Value::Compound(compound) => compound.fields.iter().any(|field| field.may_point(budget)),
            Value::Function(closure) => closure.captures.iter().any(|capture| capture.may_point(budget)),
            Value::Vector(vector) => vector.iter().any(|element| element.may_point(budget)),
            _ => false,
        })
    }
}

impl Vector {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn get(&self, position: usize) -> Option<Value> {
        self.buffer.0.borrow()[..self.len].get(position).cloned()
    }

    pub fn iter(&self) -> impl Iterator<Item = Value> {
        (0..self.len).filter_map(|position| self.get(position))
    }

    pub fn pushed(&self, element: Value) -> Vector {
        // An empty vector gets a new buffer, so that a constant `[]` keeps nothing alive.
        if self.is_empty() || self.buffer.0.borrow().len() > self.len {
            return self.iter().chain([element]).collect();
        }
        self.buffer.0.borrow_mut().push(element);
        Vector { buffer: self.buffer.clone(), len: self.len + 1 }
    }
}

impl FromIterator<Value> for Vector {
    fn from_iter<I: IntoIterator<Item = Value>>(elements: I) -> Vector {
        let elements = Vec::from_iter(elements);
        Vector { len: elements.len(), buffer: Rc::new(Buffer(RefCell::new(elements))) }
    }
}

impl PartialEq for Vector {
    fn eq(&self, other: &Vector) -> bool {
        self.len == other.len
            && (Rc::ptr_eq(&self.buffer, &other.buffer)
                || deeper(|| self.buffer.0.borrow()[..self.len] == other.buffer.0.borrow()[..self.len]))
    }
}

impl PartialEq for Compound {
    fn eq(&self, other: &Compound) -> bool {
        std::ptr::eq(self, other) || (self.tag == other.tag && deeper(|| self.fields == other.fields))
    }
}

impl PartialEq for Closure {
    fn eq(&self, other: &Closure) -> bool {
        std::ptr::eq(self, other) || (Rc::ptr_eq(&self.code, &other.code) && deeper(|| self.captures == other.captures))
    }
}

fn drop_deep<T: Default>(values: &mut T) {
    let values = std::mem::take(values);
    deeper(|| drop(values));
}

impl Drop for Compound {
    fn drop(&mut self) {
        drop_deep(&mut self.fields);
    }
}

impl Drop for Closure {
    fn drop(&mut self) {
        drop_deep(&mut self.captures);
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        drop_deep(&mut self.0);
    }
}
