//! Proves that a Fungi program never allocates one name twice, or shows the case in which it does.

mod cli;
mod files;
mod report;
mod verify;
mod workers;

/// What the binary and the project's own tests need. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::cli::main;
    pub use crate::files::{Inputs, Loaded};
    pub use crate::report::{Report, Style, Verdict};
    pub use crate::verify::Verification;
    pub use crate::workers::on_workers;
}
