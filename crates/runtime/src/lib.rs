//! Runs the erased core of a Fungi program.
//!
//! One machine gives the language its meaning. It stops at each read and write and lets a driver
//! answer: one of the three engines, or the editor. A [`Session`] holds the editor's cells and its roots.

mod adapton_engine;
mod arena;
mod checking;
mod code;
mod compile;
mod console;
mod cycle;
mod editor;
mod error;
mod graph;
mod incremental;
mod input;
mod instruction;
mod ledger;
mod machine;
mod name;
mod primitives;
mod reference;
mod root;
mod session;
mod store;
mod value;
mod world;

pub use code::{HostFunction, Statics};
pub use console::{Console, FileAccess};
pub use error::{Error, Fault};
pub use graph::{Access, Demand, Graph, GraphNode, NodeKind, Work};
pub use input::{Prover, Questions};
pub use name::{Label, Name};
pub use root::Engine;
pub use session::{Options, Session};
pub use value::memory::bytes_held;
pub use value::{ByAddress, Constructor, Float, Pointer, Tag, Text, Truth, Value, Vector};

/// Runs `work` with stack to spare, for recursion over values and names of any depth.
fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, work)
}

/// Runs `work` with the stack that recursion over the deepest index or type needs.
fn on_index_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(32 << 20, 64 << 20, work)
}
