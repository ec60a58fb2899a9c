//! Runs the erased core of a Fungi program.
//!
//! One machine gives the language its meaning. It stops at each read and write and lets a driver
//! answer: one of the three engines, or the editor. A [`Session`] holds the editor's cells and its roots.
//!
//! Invariants of the engines:
//! - Every edge that forces a thunk is dirty unless that thunk is clean.
//! - Dirty edges are checked in the order of the thunk's *log*: the writes, reads and forces of its latest
//!   run. So whatever runs belongs to the new run, and a thunk met on the stack is on a true cycle.
//! - At any sign of an error, and only then, the default engine hands over to the reference engine.
//! - A root sees another space only by watching it, and keeps a *mirror* of each cell or thunk that it uses there.
//! - A thunk that the editor forced before it last forced the root is *dormant*: outside the run, but kept for reuse.
//! - A query call's scope is a name that no value can be. Hashes of keys only find candidates; equality decides.
//!
//! Invariants of the input check:
//! - The tracker costs the change and only ever accepts. The full check decides the rest, and a property test
//!   holds the two together.
//! - Indices that it picks are guesses, at which everything is then checked.
//! - It evaluates sets with code of its own, since it works on millions of names and a host may link no solver.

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
