//! The standard library, against plain Rust.

mod costs;
mod models;
mod reference;
mod special_cases;
mod subject;
#[path = "../support/mod.rs"]
mod support;
