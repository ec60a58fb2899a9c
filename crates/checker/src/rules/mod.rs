//! The typing rules, one function for each.

mod allocation;
mod annotations;
mod branches;
mod calls;
mod closures;
mod computations;
mod editor;
mod effects;
mod items;
mod numbers;
mod operands;
mod patterns;
mod primitives;
mod quantifiers;
mod subeffects;
mod subtyping;
mod values;

pub use effects::AccessLog;
pub use quantifiers::polymorphic_function;
