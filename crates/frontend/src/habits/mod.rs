//! What to tell someone who writes Rust out of habit.
//!
//! These tables are consulted only where there is an error already, so a row changes nothing but a
//! message. When the language gains a construct, delete its row.

pub mod names;
pub mod syntax;
