//! One module for each request. An `Err` says what is wrong with the request's parameters.

pub mod completion;
pub mod definition;
mod describe;
mod effects;
pub mod fixes;
pub mod formatting;
pub mod hover;
pub mod inferred;
pub mod symbols;
