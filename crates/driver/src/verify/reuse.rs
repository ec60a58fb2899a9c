//! Which verdicts outlast an edit: those of the items whose text is the same, and that no change to the
//! [`Outline`] reaches.

use fungi_checker::Outline;
use fungi_frontend::Program;
use fungi_frontend::core::Item;
use rustc_hash::FxHashMap;

/// What one program's verdicts rest on.
#[derive(Default)]
pub struct Basis {
    outline: Outline,
    /// For each verified item, by file and text, how many obligations it has.
    verified: FxHashMap<(usize, String), usize>,
}

impl Basis {
    /// No item counts as verified yet.
    pub fn of(program: &Program) -> Basis {
        Basis { outline: Outline::of(program), verified: FxHashMap::default() }
    }

    pub fn note_verified(&mut self, program: &Program, item: &Item, obligations: usize) {
        self.verified.insert(key(program, item), obligations);
    }

    /// For each item whose verdict `earlier` still gives, the number of its obligations.
    pub fn still_verified(&self, earlier: &Basis, program: &Program) -> Vec<Option<usize>> {
        let changes = self.outline.changes_since(&earlier.outline);
        let obligations = |item: &Item| {
            let changes = changes.as_ref().filter(|_| item.diagnostics.is_empty() && item.inherited.is_none())?;
            let key = key(program, item);
            earlier.verified.get(&key).copied().filter(|_| !changes.reach(&key.1))
        };
        program.items().map(|(_, item)| obligations(item)).collect()
    }
}

fn key(program: &Program, item: &Item) -> (usize, String) {
    (item.file.0 as usize, program.file(item.file).source.text[item.span.range()].to_owned())
}
