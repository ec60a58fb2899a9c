//! The frontend, tested through its public interface.

mod annotations;
mod bodies;
mod conformance;
mod errors;
mod limits;
mod modules;
mod printing;
mod releases;
mod reloading;
mod robustness;
mod round_trip;
mod scope_at;
mod signatures;
mod support;
mod syntax;
mod threads;
mod vocabulary;
