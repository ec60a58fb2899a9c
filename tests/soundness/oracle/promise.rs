//! Holds a finished run to its function's signature.

use std::collections::HashSet;

use fungi_frontend::core::{Access as Declared, FnType};
use fungi_runtime::{Access, Graph};

use super::sets::{Model, Names};
use super::{Failure, Violation};

#[derive(Default)]
struct Trace {
    written: Names,
    read: Names,
    /// The names that were written after they had been read, which takes an input of the same name.
    overwritten: Names,
    has_clash: bool,
    forced: HashSet<usize>,
}

impl Trace {
    fn follow(&mut self, graph: &Graph, thunk: usize) {
        for (access, target) in &graph.nodes[thunk].accesses {
            let name = &graph.nodes[*target].name;
            if *access == Access::Write {
                self.has_clash |= !self.written.insert(name.clone());
                self.overwritten.extend(self.read.get(name).cloned());
                continue;
            }
            self.read.insert(name.clone());
            if *access == Access::Force && self.forced.insert(*target) {
                self.follow(graph, *target);
            }
        }
    }
}

/// Says whether the sets could all be evaluated.
pub fn check_accesses(graph: &Graph, signature: &FnType, model: &Model) -> Result<bool, Failure> {
    let mut trace = Trace::default();
    trace.follow(graph, 0);
    if trace.has_clash {
        return Err(Violation::Clash.because("the engine let a name be written twice"));
    }
    let mut is_certain = within(&trace.written, &signature.effects.writes, model, Violation::UndeclaredWrite)?;
    if signature.effects.untracked.is_none() {
        is_certain &= within(&trace.read, &signature.effects.reads, model, Violation::UndeclaredRead)?;
        if let Some(name) = trace.overwritten.first() {
            return Err(Violation::WriteAfterRead.because(name));
        }
    }
    Ok(is_certain)
}

fn within(names: &Names, declared: &[Declared], model: &Model, violation: Violation) -> Result<bool, Failure> {
    let mut outside = names.clone();
    for access in declared {
        let Some(inside) = model.among(names, &access.set) else { return Ok(false) };
        outside.retain(|name| !inside.contains(name));
    }
    outside.first().map_or(Ok(true), |name| Err(violation.because(name)))
}
