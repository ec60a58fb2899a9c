//! The public Rust API. It wraps the inner crates, so that they can change and it need not.

pub mod error;
pub mod host;
pub mod module;
pub mod prover;
pub mod session;
pub mod stats;
pub mod value;
