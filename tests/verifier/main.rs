//! The verifier, end to end.

mod bad_input;
mod command_line;
mod derivations;
mod formatting;
mod invariance;
mod messages;
mod programs;
#[path = "../support/mod.rs"]
mod support;
mod witnesses;
