//! Which verdicts outlast an edit: those of the items whose text is the same, and that no change to the
//! [`Outline`] reaches.

use fungi_checker::Outline;
use fungi_frontend::core::Item;
use fungi_frontend::{Program, parallel};
use rustc_hash::FxHashMap;

/// What one program's verdicts rest on.
#[derive(Default)]
pub struct Basis {
    outline: Outline,
    /// For each verified item, by its file's key and its text, how many obligations it has.
    verified: FxHashMap<(String, String), usize>,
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
        if earlier.verified.is_empty() {
            return vec![None; program.items().count()];
        }
        let changes = self.outline.changes_since(&earlier.outline);
        let obligations = |item: &Item| {
            let is_complete = item.diagnostics.is_empty() && item.inherited.is_none();
            let key = key(program, item);
            earlier.verified.get(&key).copied().filter(|_| is_complete && !changes.reach(&key.1))
        };
        parallel::map(program.items().map(|(_, item)| item).collect(), obligations)
    }
}

fn key(program: &Program, item: &Item) -> (String, String) {
    let source = &program.file(item.file).source;
    (source.key.clone(), source.text[item.span.range()].to_owned())
}
