//! Running programs, on every engine.
#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod api;
mod command_line;
mod edits;
mod errors;
mod examples;
mod files;
mod graphs;
mod inputs;
#[cfg(target_os = "linux")]
mod large_inputs;
mod lists;
mod machine;
mod numbers;
mod plain_inputs;
mod queries;
mod query_edits;
mod registers;
mod scale;
mod shapes;
mod story;
#[path = "../support/mod.rs"]
mod support;
mod tracking;
