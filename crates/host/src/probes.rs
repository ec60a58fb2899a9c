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
