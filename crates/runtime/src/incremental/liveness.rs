//! Counts how often the current run writes and forces each node, reused thunks included.
//!
//! Only the logs that enter or leave the run are visited, so a clash between a thunk that ran
//! again and one that was reused is found in time proportional to the change.

use super::{GaveUp, State};
use crate::graph::Access;
use crate::store::{Event, NodeId, ROOT, Store};

impl State {
    /// Accounts for a demand of `id` that has finished.
    pub(super) fn commit(&mut self, store: &mut Store, id: NodeId) -> Result<(), GaveUp> {
        let force = |node| Event { access: Access::Force, node };
        let (mut entering, mut leaving) = (vec![force(id)], Vec::new());
        if id == ROOT {
            leaving.extend(self.demanded.drain(..).map(force));
        }
        self.demanded.push(id);
        let mut suspects = Vec::new();
        for (rerun, old_log) in std::mem::take(&mut self.reruns) {
            if store[rerun].forces > 0 {
                entering.extend_from_slice(&store[rerun].log);
                leaving.extend(old_log);
                suspects.push(rerun);
            }
        }
        // Entering first keeps a part that only moved from being visited at all.
        while let Some(Event { access, node: id }) = entering.pop() {
            self.live_events += 1;
            let node = &mut store[id];
            let count = match access {
                Access::Read => continue,
                Access::Write => &mut node.writes,
                Access::Force => &mut node.forces,
            };
            *count += 1;
            if *count > 1 {
                suspects.push(id);
            } else if access == Access::Force {
                self.live_thunks += 1;
                entering.extend_from_slice(&node.log);
            }
        }
        while let Some(Event { access, node: id }) = leaving.pop() {
            self.live_events -= 1;
            let node = &mut store[id];
            node.writes -= u32::from(access == Access::Write);
            node.forces -= u32::from(access == Access::Force);
            if access == Access::Force && node.forces == 0 {
                self.live_thunks -= 1;
                leaving.extend_from_slice(&node.log);
            }
        }
        let clashes = |id: NodeId| store[id].writes > 1 || (store[id].forces > 1 && self.node(id).allocates);
        if suspects.into_iter().any(clashes) { Err(GaveUp) } else { Ok(()) }
    }
}
