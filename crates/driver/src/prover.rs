//! The solver, for the questions that checking an input raises.

use fungi_index::Entailment;
use fungi_runtime::Prover;
use fungi_solver::{Limits, Outcome, decide};
use fungi_sources::workers::on_large_stack;

pub struct SolverProver(pub Limits);

impl Prover for SolverProver {
    fn holds(&self, entailment: &Entailment) -> Result<bool, String> {
        match on_large_stack(|| decide(entailment, &self.0)) {
            Outcome::Proved(_) => Ok(true),
            Outcome::Refuted(_) => Ok(false),
            Outcome::Undecided(why) => Err(why.to_string()),
        }
    }
}
