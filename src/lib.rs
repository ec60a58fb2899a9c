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

pub use fungi_host::{
    Access, Builder, Cell, Demand, Engine, Error, Graph, HostFunction, Module, Name, Node, NodeKind, Plain, Session,
    Thunk, Value, View,
};
