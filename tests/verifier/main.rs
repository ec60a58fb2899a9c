//! The verifier, end to end.
#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod bad_input;
mod cliffs;
mod command_line;
mod derivations;
mod formatting;
mod invariance;
mod messages;
mod programs;
mod reuse;
#[path = "../support/mod.rs"]
mod support;
mod watching;
mod witnesses;
