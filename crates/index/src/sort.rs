//! Sorts classify indices.

use std::fmt;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    Nm,
    NmSet,
    Unit,
    Pair(Arc<Sort>, Arc<Sort>),
    /// Functions of several arguments are curried.
    Fn(Arc<Sort>, Arc<Sort>),
}

impl Sort {
    pub fn pair(first: Sort, second: Sort) -> Sort {
        Sort::Pair(Arc::new(first), Arc::new(second))
    }

    pub fn function(domain: Sort, range: Sort) -> Sort {
        Sort::Fn(Arc::new(domain), Arc::new(range))
    }

    /// `Nm -> Nm`, the sort of scopes.
    pub fn name_function() -> Sort {
        Sort::function(Sort::Nm, Sort::Nm)
    }

    pub fn as_function(&self) -> Option<(&Sort, &Sort)> {
        match self {
            Sort::Fn(domain, range) => Some((domain, range)),
            _ => None,
        }
    }

    pub fn as_pair(&self) -> Option<(&Sort, &Sort)> {
        match self {
            Sort::Pair(first, second) => Some((first, second)),
            _ => None,
        }
    }

    /// Whether a function of this sort can be mapped over a set or iterated by a star.
    pub fn is_step(&self) -> bool {
        matches!(self.as_function(), Some((Sort::Nm, Sort::Nm | Sort::NmSet)))
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Sort::Nm => f.write_str("Nm"),
            Sort::NmSet => f.write_str("NmSet"),
            Sort::Unit => f.write_str("()"),
            Sort::Pair(first, second) => write!(f, "({first}, {second})"),
            Sort::Fn(domain, range) if domain.as_function().is_some() => write!(f, "({domain}) -> {range}"),
            Sort::Fn(domain, range) => write!(f, "{domain} -> {range}"),
        }
    }
}
