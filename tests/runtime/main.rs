//! Running programs, on both engines.

mod api;
mod command_line;
mod edits;
mod errors;
mod inputs;
mod lists;
mod scale;
mod story;
#[path = "../support/mod.rs"]
mod support;
