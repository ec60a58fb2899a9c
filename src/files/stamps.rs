//! Telling whether a file has changed without reading it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

/// A file's time and length, if it exists.
#[derive(PartialEq, Eq)]
pub struct Stamp(Option<(Option<SystemTime>, u64)>);

impl Stamp {
    pub fn of(path: &Path) -> Stamp {
        Stamp(path.metadata().ok().map(|metadata| (metadata.modified().ok(), metadata.len())))
    }
}

/// A shared list of files, each as it was when it was noted.
#[derive(Clone, Default)]
pub struct Stamps(Arc<Mutex<Vec<(PathBuf, Stamp)>>>);

impl Stamps {
    pub fn note(&self, path: &Path) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push((path.to_owned(), Stamp::of(path)));
    }

    pub fn are_current(&self) -> bool {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).iter().all(|(path, stamp)| Stamp::of(path) == *stamp)
    }
}
