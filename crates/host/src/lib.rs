//! Runs Fungi programs from Rust. `fungi_verify` exports the same items, and adds the command line.
//!
//! A host program plays the editor: it loads a [`Module`], builds inputs in a [`Session`], makes a
//! call of a checked function into a root, and then alternates between editing and forcing.
//!
//! Without the default feature `verify`, no solver is linked. Verify the program elsewhere, as in
//! CI, and say so with [`Builder::skip_verification`]:
//!
//! ```
//! use fungi_host::{Module, Session};
//!
//! let source = "fn twice(a: Ref(Nat)) -> Nat writes @a { memo[@a] { 2 * get(a) } }";
//! let module = Module::builder().skip_verification().from_source("twice.fgi", source)?;
//! let mut session = Session::new(&module);
//! let a = session.cell("a", 3_u64)?;
//! let twice = session.root("twice", "twice", [a.into()])?;
//! assert_eq!(session.force(&twice)?.to::<u64>(), Some(6));
//! # Ok::<(), fungi_host::Error>(())
//! ```
#![warn(missing_docs)]

mod error;
mod module;
mod plain;
#[cfg(feature = "probes")]
#[doc(hidden)]
pub mod probes;
mod session;
mod stats;
mod type_check;
mod value;
#[cfg_attr(not(feature = "verify"), path = "no_verifier.rs")]
mod verifier;

pub use error::Error;
pub use module::{Builder, Module};
pub use plain::{HostFunction, Plain};
pub use session::{Engine, Session};
pub use stats::{Access, Demand, Graph, Node, NodeKind};
pub use value::{Cell, Name, Thunk, Value, View};
