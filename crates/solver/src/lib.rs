//! Decides entailments between Fungi indices.

mod outcome;

use fungi_index::Entailment;
pub use outcome::{Counterexample, GiveUp, Limits, Outcome, Proof};

/// Proves the entailment, refutes it with a confirmed counterexample, or says why it did neither.
pub fn decide(_entailment: &Entailment, _limits: &Limits) -> Outcome {
    Outcome::Undecided(GiveUp::Incomplete)
}

/// The version of the linked Z3 library.
pub fn z3_version() -> String {
    z3::full_version().trim_start_matches("Z3 ").to_string()
}
