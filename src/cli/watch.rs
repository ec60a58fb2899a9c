//! `--watch`: waiting for a source file to change.

use std::path::PathBuf;
use std::time::Duration;

use fungi_audit::dump::lemmas_in;
use fungi_sources::{Stamp, Stamps, Unreadable, files_named};

/// Polling sees files that editors replace and files that do not exist yet, on every file system.
const INTERVAL: Duration = Duration::from_millis(100);

/// The state of the files that one check depends on, each from before it was read.
pub struct Watched<'a> {
    paths: &'a [PathBuf],
    named: Named,
    /// The loader adds each import that it tries.
    pub imports: Stamps,
}

type Named = Vec<Result<(Stamp, PathBuf), Unreadable>>;

fn named(paths: &[PathBuf]) -> Named {
    files_named(paths, lemmas_in).into_iter().map(|found| found.map(|path| (Stamp::of(&path), path))).collect()
}

impl<'a> Watched<'a> {
    pub fn new(paths: &'a [PathBuf]) -> Watched<'a> {
        Watched { paths, named: named(paths), imports: Stamps::default() }
    }

    pub fn wait_for_a_change(&self) {
        while named(self.paths) == self.named && self.imports.are_current() {
            std::thread::sleep(INTERVAL);
        }
    }
}
