//! The frontend, tested through its public interface.

mod annotations;
mod bodies;
mod conformance;
mod errors;
mod limits;
mod modules;
mod robustness;
mod signatures;
mod support;
mod syntax;
