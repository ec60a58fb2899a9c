//! What release 0.1.0 promised, and every later release keeps.
//!
//! Everything in this folder is frozen: never edit, format or regenerate it. The expected outputs
//! and the dump were written by the 0.1.0 binary. If a test here fails, the change under test breaks
//! a released program. The tests share no code with the others, so that nothing forces an edit.
#![allow(clippy::all, deprecated, reason = "a later lint must not force an edit")]

mod binary;
mod command_line;
mod host;
mod json;
mod programs;
mod stored;
