//! The resolved call-by-push-value core, which the checker and the evaluators work on.

mod items;
mod print;
mod term_types;
mod terms;
mod types;

pub use items::*;
pub use print::relative_to;
pub use term_types::{TermId, TermTypes};
pub use terms::*;
pub use types::*;
