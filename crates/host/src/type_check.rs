//! Checks the types of a program whose obligations are waived.

use fungi_checker::{Checked, Checker};
use fungi_frontend::Diagnostic;
use fungi_sources::{Loaded, SourceMap};
use rayon::prelude::*;

use crate::Error;

/// What checking each item gave, if nothing in the program has an error.
pub fn type_check(loaded: &Loaded) -> Result<Vec<Checked>, Error> {
    let checker = Checker::without_derivations(&loaded.program);
    let items = Vec::from_iter(loaded.program.items());
    let checked: Vec<Checked> = items.par_iter().map(|(id, _)| checker.check(*id)).collect();
    let mut errors: Vec<Diagnostic> = loaded.file_errors().collect();
    let mut uses_broken_item = false;
    for ((_, item), checked) in items.iter().zip(&checked) {
        errors.extend(item.diagnostics.iter().chain(&checked.diagnostics).cloned());
        uses_broken_item |= item.inherited.or(checked.inherited).is_some();
    }
    if errors.is_empty() && !uses_broken_item {
        return Ok(checked);
    }
    errors.sort_by_key(|error| (error.primary.span.file, error.primary.span.start));
    errors.dedup();
    Err(Error::of_diagnostics(errors.iter(), &SourceMap::of(loaded)))
}
