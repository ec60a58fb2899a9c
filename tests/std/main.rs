//! The standard library, against plain Rust.
#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod assign;
mod costs;
mod diff;
mod examples;
mod expressions;
mod models;
mod reference;
mod special_cases;
mod subject;
#[path = "../support/mod.rs"]
mod support;
mod text;
mod vec;
