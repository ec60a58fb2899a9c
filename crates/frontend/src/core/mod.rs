//! The resolved call-by-push-value core, which the checker and the evaluators work on.

mod items;
mod print;
mod terms;
mod types;

pub use items::*;
pub use print::relative_to;
pub use terms::*;
pub use types::*;
