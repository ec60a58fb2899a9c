//! The index language of Fungi: names, sets of names, functions on them, and propositions.
//!
//! Every other crate speaks in these terms. An [`Index`] is always well sorted, and its lambdas
//! use de Bruijn indices, so `==` is equality up to renaming and substitution cannot capture.

mod coerce;
mod print;
mod prop;
mod reduce;
mod root;
mod shape;
mod sort;
mod term;
mod unfolded;
mod var;

pub use prop::{Entailment, Prop};
pub use reduce::TooLarge;
pub use root::{Comparison, Root};
pub use shape::Shape;
pub use sort::Sort;
pub use term::{Atom, Definition, Index, Param, Term};
pub use unfolded::Unfolded;
pub use var::{Var, VarMap, VarSet};

/// The most nodes that an index may have, counted as a tree.
pub const MAX_SIZE: u32 = 100_000;

/// The deepest that an index may nest. Code that recurses over indices relies on this bound.
pub const MAX_DEPTH: u32 = 2_000;
