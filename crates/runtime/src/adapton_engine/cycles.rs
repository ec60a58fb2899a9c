//! Finds the cycles that adapton misses: it takes a running thunk's old result for current when it
//! meets that thunk while cleaning.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::arena::Arena;
use crate::graph::Access;
use crate::store::{Event, NodeId, Store};

fn forced(log: &[Event]) -> impl Iterator<Item = NodeId> {
    log.iter().filter(|event| event.access == Access::Force).map(|event| event.node)
}

/// Whether the `reruns`, each given with its old log if that differs, have closed a cycle.
pub fn has_cycle(store: &Store, reruns: &Arena<(NodeId, Option<Box<[Event]>>)>) -> bool {
    // A new cycle passes through a new force by a thunk that was there before.
    let mut pending = Vec::new();
    for (id, old_log) in reruns.iter() {
        let Some(old_log) = old_log else { continue };
        let old: FxHashSet<NodeId> = forced(old_log).collect();
        pending.extend(forced(store[*id].log()).filter(|thunk| !old.contains(thunk)).map(Step::Enter));
    }
    let mut is_on_path = FxHashMap::default();
    while let Some(step) = pending.pop() {
        match step {
            Step::Enter(id) => match is_on_path.get(&id) {
                Some(true) => return true,
                Some(false) => {}
                None => {
                    is_on_path.insert(id, true);
                    pending.push(Step::Leave(id));
                    pending.extend(forced(store[id].log()).map(Step::Enter));
                }
            },
            Step::Leave(id) => is_on_path.extend([(id, false)]),
        }
    }
    false
}

enum Step {
    Enter(NodeId),
    Leave(NodeId),
}
