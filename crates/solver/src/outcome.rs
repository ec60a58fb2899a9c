//! What goes into a decision besides the question, and what comes out.

use std::fmt;
use std::time::Duration;

use fungi_index::{Index, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Z3's resource limit for each query. It counts steps, so it does not depend on load.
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

#[derive(Clone, Debug)]
pub struct Proof;

#[derive(Clone, Debug)]
pub struct Counterexample {
    bindings: Vec<(Var, Index)>,
    name: Option<Index>,
    parts: Option<(usize, usize)>,
}

impl Counterexample {
    pub fn bindings(&self) -> &[(Var, Index)] {
        &self.bindings
    }

    pub fn name(&self) -> Option<&Index> {
        self.name.as_ref()
    }

    pub fn parts(&self) -> Option<(usize, usize)> {
        self.parts
    }
}

/// Why an entailment was neither proved nor refuted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum GiveUp {
    ResourceLimit,
    Deadline,
    TooLarge,
    Incomplete,
    SolverError(String),
}

impl fmt::Display for GiveUp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            GiveUp::ResourceLimit => f.write_str("Z3 reached its resource limit"),
            GiveUp::Deadline => f.write_str("the solver ran out of time"),
            GiveUp::TooLarge => f.write_str("the indices grow too large when they are expanded"),
            GiveUp::Incomplete => f.write_str("the solver found neither a proof nor a counterexample"),
            GiveUp::SolverError(reason) => write!(f, "Z3 failed: {reason}"),
        }
    }
}
