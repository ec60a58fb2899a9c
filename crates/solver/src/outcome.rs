//! What goes into a decision besides the question, and what comes out.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use fungi_index::{Prop, TooLarge};

use crate::Counterexample;
use crate::smt::SmtQuery;

/// How much effort one entailment may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Z3's resource limit for each query. It counts steps, so it does not depend on load. 0 acts as 1.
    pub rlimit: u32,
    /// The time allowed for the whole entailment.
    pub deadline: Duration,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { rlimit: 2_000_000, deadline: Duration::from_secs(20) }
    }
}

#[derive(Clone, Debug)]
pub enum Outcome {
    Proved(Proof),
    Refuted(Counterexample),
    Undecided(GiveUp),
}

/// How an entailment was proved.
#[derive(Clone, Debug)]
pub struct Proof {
    pub(crate) steps: Arc<[Step]>,
}

impl Proof {
    /// The queries that Z3 found unsatisfiable, lemmas before their uses. The parts of the goal
    /// that have none were settled by normalization and unification.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }
}

/// One unsatisfiable query of a [`Proof`].
#[derive(Clone, Debug)]
pub struct Step {
    /// The lemma that it helps to prove, if it is not about the goal itself.
    pub lemma: Option<Prop>,
    pub query: SmtQuery,
}

/// Why an entailment was neither proved nor refuted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum GiveUp {
    ResourceLimit,
    Deadline,
    Memory,
    TooLarge,
    Incomplete,
    SolverError(String),
}

impl GiveUp {
    /// Whether another try may end differently.
    pub fn depends_on_load(&self) -> bool {
        matches!(self, GiveUp::Deadline | GiveUp::Memory)
    }
}

impl fmt::Display for GiveUp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            GiveUp::ResourceLimit => f.write_str("Z3 reached its resource limit"),
            GiveUp::Deadline => f.write_str("the solver ran out of time"),
            GiveUp::Memory => f.write_str("Z3 ran out of memory"),
            GiveUp::TooLarge => f.write_str("the indices grow too large when they are expanded"),
            GiveUp::Incomplete => f.write_str("the solver found neither a proof nor a counterexample"),
            GiveUp::SolverError(reason) => write!(f, "Z3 failed: {reason}"),
        }
    }
}

impl From<TooLarge> for GiveUp {
    fn from(_: TooLarge) -> GiveUp {
        GiveUp::TooLarge
    }
}
