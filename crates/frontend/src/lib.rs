//! From Fungi text to the call-by-push-value core.
//!
//! [`load`] parses files and what they import ([`syntax`]), resolves names, checks sorts, and
//! elaborates each item into the [`core`]. It does no I/O and always returns a [`Program`]: an
//! error stays with its item, and the other items remain usable.
//!
//! It recurses as deep as the text nests, up to [`syntax::MAX_NESTING`], so call it on a large stack.
//! Called in a rayon pool, it uses all of its threads, which then need such stacks too.

pub mod core;
mod diagnostic;
mod elaborate;
mod format;
mod graph;
mod habits;
mod loading;
mod modules;
mod names;
pub mod parallel;
mod probe;
mod program;
pub mod releases;
mod resolve;
mod scopes;
mod source;
mod suggest;
pub mod syntax;
mod visible;
pub mod vocabulary;

pub use diagnostic::{Code, Diagnostic, Label};
pub use format::format;
pub use loading::{Loader, Source, load, load_traced, reload};
pub use modules::Space;
pub use probe::{Binding, Role, ScopeAt, Variable};
pub use program::{File, Program};
pub use resolve::{AnnotationScope, Namespace, ResolveError, Sorting, SortingRule};
pub use source::{FileId, Span};
pub use visible::{Unresolved, Visible};
