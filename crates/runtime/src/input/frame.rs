//! What is known of the variables of one function or constructor.

use std::rc::Rc;

use fungi_frontend::core::{Type, TypeVar};
use fungi_index::{Atom, Index, Prop, Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::name::{Name, Template};

/// Why an input is refused, to follow the name of what it was checked against.
pub enum Refusal {
    /// It breaks this, for this reason.
    Breaks(String, String),
    /// This cannot be checked.
    Unknown(String),
    /// The prover gave no answer about this, for this reason.
    Undecided(String, String),
    TooMuchWork,
}

pub type Checked<T> = Result<T, Refusal>;

/// A set: some names, and perhaps infinite sets without variables.
#[derive(Clone, Default)]
pub struct Set {
    pub names: FxHashSet<Name>,
    pub infinite: Vec<Index>,
}

impl Set {
    /// Moves the smaller into the larger, so that gathering a whole structure takes `n log n`.
    pub fn absorb(&mut self, mut other: Set) {
        if other.names.len() > self.names.len() {
            std::mem::swap(&mut self.names, &mut other.names);
        }
        self.names.extend(other.names);
        other.infinite.retain(|set| !self.infinite.contains(set));
        self.infinite.extend(other.infinite);
    }
}

/// The index that a value turns out to have.
#[derive(Clone)]
pub enum Found {
    Set(Set),
    Name(Name),
    Function(Rc<Template>),
    Pair(Box<[Found; 2]>),
    /// Any will do.
    Free,
}

/// A variable here is also a projection of one, so that a pair's components are found separately.
#[derive(Default)]
pub struct Frame {
    pub sets: FxHashMap<Index, Set>,
    pub names: FxHashMap<Index, Name>,
    pub functions: FxHashMap<Index, Rc<Template>>,
    /// Each type parameter's argument, and the frame whose variables that mentions.
    pub types: Vec<(TypeVar, Type, usize)>,
    /// What must fit an index that is more than a variable, once the variables are known.
    pub postponed: Vec<(Index, Found)>,
    /// Of the existentials that were met.
    pub props: Vec<Prop>,
}

pub fn is_variable(index: &Index) -> bool {
    match index.term() {
        Term::Var(_) => true,
        Term::First(pair) | Term::Second(pair) => is_variable(pair),
        _ => false,
    }
}

/// A name that no program can write.
pub fn outsider(label: &str) -> Name {
    Name::atom(Atom::Symbol(format!("?{label}").into()))
}

pub fn unknown(index: &Index) -> Refusal {
    Refusal::Unknown(index.to_string())
}

impl Frame {
    /// A name variable that nothing has fixed may be any name.
    pub fn name_of(&self, variable: &Index) -> Name {
        self.names.get(variable).cloned().unwrap_or_else(|| outsider(&variable.to_string()))
    }

    pub fn function_of(&self, variable: &Index) -> Rc<Template> {
        self.functions.get(variable).cloned().unwrap_or_else(|| Rc::new(Template::Argument(0)))
    }

    /// `index` with each variable's value in its place.
    pub fn closed(&self, index: &Index) -> Checked<Index> {
        let value = match index.sort() {
            _ if !index.has_vars() => return Ok(index.clone()),
            _ if !is_variable(index) => return index.try_map_children(|child| self.closed(child)),
            Sort::Nm => self.name_of(index).to_index(),
            Sort::NmSet => self.sets.get(index).map_or(Some(Index::empty()), |set| {
                let singles: Option<Vec<Index>> =
                    set.names.iter().map(|name| name.to_index().map(Index::single)).collect();
                Some(Index::union(singles?.into_iter().chain(set.infinite.iter().cloned())))
            }),
            Sort::Unit => Some(Index::unit()),
            Sort::Pair(..) => match index.components() {
                Some((first, second)) => Some(Index::pair(self.closed(&first)?, self.closed(&second)?)),
                None => None,
            },
            sort if *sort == Sort::name_function() => self.function_of(index).to_index(),
            Sort::Fn(..) => None,
        };
        value.filter(|value| !value.is_too_large()).ok_or_else(|| unknown(index))
    }
}
