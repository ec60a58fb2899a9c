//! What this project's own tests look at, and a host program has no use for.

use crate::{Demand, Session};

/// Whether the engine gave up on a demand and left it to the reference engine.
pub fn fell_back(demand: &Demand) -> bool {
    demand.fell_back
}

/// How many cells and thunks a session holds in memory, dead ones included.
pub fn nodes_held(session: &Session) -> usize {
    session.inner.nodes_held()
}

/// About how much memory the values and names of this thread take.
pub fn bytes_held() -> usize {
    fungi_runtime::bytes_held()
}

/// How many values the input check looked at, unless it walked the whole input.
pub fn input_steps(demand: &Demand) -> Option<u64> {
    demand.input_steps
}

/// Makes a session walk the whole input on every check.
pub fn checking_inputs_in_full(mut session: Session) -> Session {
    session.inner.check_inputs_in_full();
    session
}
