//! Joins the checker and the solver into verdicts on whole programs, and explains them.

mod prover;
mod report;
mod vacuous;
mod verify;
pub mod witness;

pub use prover::SolverProver;
pub use report::{Case, Finding, ItemReport, Report, Verdict};
pub use verify::{Progress, Verification, VerifiedItem, Verifier};
