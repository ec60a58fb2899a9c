//! Dumps of obligations, their audit, the `vacuous` warning and SARIF.
#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod dumps;
mod project;
mod replay;
mod sarif;
#[cfg(unix)]
mod solvers;
#[path = "../support/mod.rs"]
mod support;
mod tampering;
mod vacuous;
mod versions;
