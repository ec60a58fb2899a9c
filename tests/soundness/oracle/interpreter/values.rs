//! The interpreter's values. Their derived `==` is the equality of query keys.

use std::rc::Rc;

use fungi_frontend::core::{Comp, CtorId, ItemId, LocalId, Side};
use fungi_runtime::{Name, Pointer};

use crate::oracle::sets::symbol;

#[derive(Clone, PartialEq, Eq)]
pub enum Val<'p> {
    Nat(u64),
    Int(i64),
    /// Its bits, from [`Val::float`].
    Float(u64),
    Bool(bool),
    Str(Rc<str>),
    Name(Name),
    /// Its result for the name [`hole`].
    NameFunction(Name),
    Compound(Form, Rc<[Val<'p>]>),
    Cell(Place<'p>),
    Thunk(Place<'p>),
    Item(ItemId),
    Closure(Rc<Closure<'p>>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Tuple,
    Vector,
    Side(Side),
    Constructor(CtorId),
}

#[derive(Clone, PartialEq, Eq)]
pub struct Place<'p> {
    pub name: Name,
    pub owner: Owner<'p>,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Owner<'p> {
    Editor(Pointer),
    Root,
    Query(Rc<Call<'p>>),
}

#[derive(PartialEq, Eq)]
pub struct Call<'p> {
    pub function: ItemId,
    pub args: Vec<Val<'p>>,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Scope<'p> {
    pub owner: Owner<'p>,
    /// Names and name functions, outermost first.
    pub steps: Vec<Val<'p>>,
}

pub type Variables<'p> = Vec<(LocalId, Val<'p>)>;

pub struct Closure<'p> {
    pub params: Vec<LocalId>,
    pub body: &'p Comp,
    /// Just the variables that the body mentions.
    pub captured: Variables<'p>,
}

impl PartialEq for Closure<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.body, other.body) && self.captured == other.captured
    }
}

impl Eq for Closure<'_> {}

pub fn hole() -> Name {
    symbol("?hole")
}

/// Applies a name function.
pub fn filled(template: &Name, argument: &Name) -> Name {
    match template.halves() {
        Some((left, right)) => Name::pair(filled(left, argument), filled(right, argument)),
        None if *template == hole() => argument.clone(),
        None => template.clone(),
    }
}

impl<'p> Val<'p> {
    pub fn unit() -> Val<'p> {
        Val::Compound(Form::Tuple, Rc::new([]))
    }

    /// There is one NaN.
    pub fn float(number: f64) -> Val<'p> {
        Val::Float(if number.is_nan() { f64::NAN } else { number }.to_bits())
    }

    /// The language's `==`, from left to right. `None` if it comes to a function.
    pub fn equals(&self, other: &Val<'p>) -> Option<bool> {
        match (self, other) {
            (Val::Item(_) | Val::Closure(_), _) => None,
            (Val::Float(a), Val::Float(b)) => Some(a == b || f64::from_bits(*a) == f64::from_bits(*b)),
            (Val::Cell(a), Val::Cell(b)) | (Val::Thunk(a), Val::Thunk(b)) => {
                Some(a.name == b.name && a.query() == b.query())
            }
            (Val::Compound(form, a), Val::Compound(other, b)) if form == other && a.len() == b.len() => {
                a.iter().zip(b.iter()).map(|(a, b)| a.equals(b)).find(|it| *it != Some(true)).unwrap_or(Some(true))
            }
            _ => Some(self == other),
        }
    }

    pub fn first_thunk(&self) -> Option<&Place<'p>> {
        match self {
            Val::Thunk(place) => Some(place),
            Val::Compound(form, fields) if *form != Form::Vector => fields.iter().find_map(Val::first_thunk),
            _ => None,
        }
    }
}

impl<'p> Place<'p> {
    /// The call in whose scope it is.
    pub fn query(&self) -> Option<&Rc<Call<'p>>> {
        if let Owner::Query(call) = &self.owner { Some(call) } else { None }
    }
}
