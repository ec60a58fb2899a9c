//! Holds a finished run to its function's signature.

use fungi_frontend::core::{Access as Declared, FnType};
use fungi_runtime::Access;

use super::interpreter::{Contents, Interpreter, Owner, ROOT, Stop};
use super::sets::{Model, Names};
use super::{Failure, Violation};

/// A lazy stream has no end.
const MAX_LATE_BODIES: usize = 12;

/// Says whether the sets could all be evaluated.
pub fn check_accesses(run: &Interpreter, signature: &FnType, model: &Model) -> Result<bool, Failure> {
    let mut is_certain = check_writes(run, signature, model)?;
    if signature.effects.untracked.is_none() {
        let mut read = Names::new();
        for (access, node) in &run.history {
            let name = &run.nodes[*node].place.name;
            if *access != Access::Write {
                read.insert(name.clone());
            } else if read.contains(name) && !run.nodes[*node].is_reserved {
                // That takes an input of the same name.
                return Err(Violation::WriteAfterRead.because(name));
            }
        }
        is_certain &= within(&read, &signature.effects.reads, model, Violation::UndeclaredRead)?;
    }
    Ok(is_certain)
}

/// The writes include those of the lazy bodies that have not run.
fn check_writes(run: &Interpreter, signature: &FnType, model: &Model) -> Result<bool, Failure> {
    let mut completed = run.unforced_lazy().map(|_| run.clone());
    match completed.as_mut().map(|run| run.force_the_rest(MAX_LATE_BODIES)) {
        Some(Err(Stop::Clash(why))) => return Err(Violation::Clash.because(format!("in a lazy body, {why}"))),
        Some(Err(Stop::Stuck)) => return Err(Violation::Stuck.because("in a lazy body")),
        _ => {}
    }
    let run = completed.as_ref().unwrap_or(run);
    let owner = match &run.nodes[ROOT].contents {
        Contents::Root(call) if run.program.function(call.function).is_query => Owner::Query(call.clone()),
        _ => Owner::Root,
    };
    let places = run.history.iter().filter(|(access, _)| *access == Access::Write).map(|(_, at)| &run.nodes[*at].place);
    let written = places.filter(|place| place.owner == owner).map(|place| place.name.clone()).collect();
    within(&written, &signature.effects.writes, model, Violation::UndeclaredWrite)
}

fn within(names: &Names, declared: &[Declared], model: &Model, violation: Violation) -> Result<bool, Failure> {
    let mut outside = names.clone();
    for access in declared {
        let Some(inside) = model.among(names, &access.set) else { return Ok(false) };
        outside.retain(|name| !inside.contains(name));
    }
    outside.first().map_or(Ok(true), |name| Err(violation.because(name)))
}
