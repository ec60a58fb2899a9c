//! The verifier, end to end.
#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod bad_input;
#[path = "../support/clauses.rs"]
mod clauses;
mod cliffs;
mod command_line;
mod derivations;
#[cfg(unix)]
mod files;
mod formatting;
mod inferred_writes;
mod invariance;
#[cfg(target_os = "linux")]
mod memory_caps;
mod messages;
mod programs;
mod reuse;
#[path = "../support/mod.rs"]
mod support;
mod watching;
mod witnesses;
