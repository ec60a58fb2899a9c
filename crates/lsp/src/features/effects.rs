//! What running one step of a derivation reads and writes.

use fungi_checker::{Mode, Rule, Site, Step};
use fungi_frontend::core::relative_to;
use indexmap::IndexSet;

/// The accesses of the step at `root` and of its premises, except those that a thunk or closure delays.
fn accesses(derivation: &[Step], root: usize) -> Vec<&Site> {
    // Whether each step from `root` on runs when `root` does. Steps are in preorder, so the subtree
    // ends at the first step whose parent is outside it.
    let mut runs = vec![true];
    for (at, step) in derivation.iter().enumerate().skip(root + 1) {
        let Some(parent) = step.parent.map(|parent| parent.0).filter(|parent| *parent >= root) else { break };
        let is_delayed = match derivation[parent].rule {
            Rule::Closure => true,
            // The first premise is the thunk's name.
            Rule::Thunk | Rule::Lazy => at != parent + 1,
            _ => false,
        };
        runs.push(runs[parent - root] && !is_delayed);
    }
    derivation[root..].iter().zip(runs).filter(|(_, runs)| *runs).flat_map(|(step, _)| &step.accesses).collect()
}

/// As they would be written in a signature. Untracked reads have no set, and are left out.
pub fn clauses(derivation: &[Step], root: usize) -> Vec<String> {
    let [mut relative, mut absolute, mut read] = [(); 3].map(|()| IndexSet::new());
    for site in accesses(derivation, root) {
        for part in site.facts.in_named_variables(&site.set).parts() {
            let (clause, set) = match site.facts.scope().and_then(|here| relative_to(here, part)) {
                _ if site.mode == Mode::Read => (&mut read, part.clone()),
                Some(inner) => (&mut relative, inner),
                None => (&mut absolute, part.clone()),
            };
            clause.extend(set.parts().iter().map(|part| part.as_set().to_string()));
        }
    }
    let clauses = [("writes", relative), ("writes global", absolute), ("reads", read)].into_iter();
    let used = clauses.filter(|(_, sets)| !sets.is_empty());
    used.map(|(keyword, sets)| format!("{keyword} {}", Vec::from_iter(sets).join(" | "))).collect()
}
