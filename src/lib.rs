//! Proves that a Fungi program never allocates one name twice, and runs it incrementally.
//!
//! A host program plays the editor: it loads a [`Module`], builds inputs in a [`Session`], makes a
//! call of a checked function into a root, and then alternates between editing and forcing.
//!
//! ```
//! use fungi_verify::{Module, Session};
//!
//! let module = Module::from_source("sum.fgi", "
//!     fn sum(a: Ref(Nat), b: Ref(Nat)) -> Nat writes {@a, @b} {
//!         memo[@a] { get(a) * get(a) } + memo[@b] { get(b) * get(b) }
//!     }
//! ")?;
//! let mut session = Session::new(&module);
//! let a = session.cell("a", 3_u64)?;
//! let b = session.cell("b", 4_u64)?;
//! let sum = session.root("sum", "sum", [a.clone().into(), b.into()])?;
//! assert_eq!(session.force(&sum)?.to::<u64>(), Some(25));
//!
//! session.set(&a, 0_u64)?;
//! assert_eq!(session.force(&sum)?.to::<u64>(), Some(16));
//! assert_eq!(session.last_demand().map(|demand| demand.reused), Some(1));
//! # Ok::<(), fungi_verify::Error>(())
//! ```
#![warn(missing_docs)]

mod api;
mod audit;
#[allow(missing_docs, reason = "public only through `internal`")]
mod cli;
mod dump;
#[allow(missing_docs, reason = "public only through `internal`")]
mod files;
mod lsp;
#[allow(missing_docs, reason = "public only through `internal`")]
mod report;
mod vacuous;
#[allow(missing_docs, reason = "public only through `internal`")]
mod verify;
mod viewer;
mod witness;
mod workers;

pub use api::error::Error;
pub use api::host::{HostFunction, Plain};
pub use api::module::{Builder, Module};
pub use api::session::{Engine, Session};
pub use api::stats::{Access, Demand, Graph, Node, NodeKind};
pub use api::value::{Cell, Name, Thunk, Value, View};

/// What the binary and the project's own tests need. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::cli::main;
    pub use crate::files::{Inputs, Loaded};
    pub use crate::report::{Report, Style, Verdict};
    pub use crate::verify::{Verification, Verifier};
    pub use crate::workers::on_workers;

    /// Whether the incremental engine gave up on a demand and left it to the reference engine.
    pub fn fell_back(demand: &crate::Demand) -> bool {
        demand.fell_back
    }

    /// How many cells and thunks a session holds in memory, dead ones included.
    pub fn nodes_held(session: &crate::Session) -> usize {
        session.inner.nodes_held()
    }
}
