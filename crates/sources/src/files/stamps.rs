//! Telling whether a file has changed without reading it.

use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

/// A file's time, length and identity, if it exists.
#[derive(PartialEq, Eq)]
pub struct Stamp(Option<(Option<SystemTime>, u64, Identity)>);

impl Stamp {
    pub fn of(path: &Path) -> Stamp {
        Stamp(path.metadata().ok().map(|metadata| (metadata.modified().ok(), metadata.len(), identity(&metadata))))
    }
}

type Identity = Option<(u64, u64, i64, i64)>;

/// It changes even when a tool replaces the file and restores its time.
#[cfg(unix)]
fn identity(metadata: &Metadata) -> Identity {
    use std::os::unix::fs::MetadataExt;
    Some((metadata.dev(), metadata.ino(), metadata.ctime(), metadata.ctime_nsec()))
}

#[cfg(not(unix))]
fn identity(_: &Metadata) -> Identity {
    None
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

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_replacement_of_the_same_time_and_length_is_a_change() {
        let folder = tempfile::tempdir().unwrap();
        let [file, draft] = ["file", "draft"].map(|name| folder.path().join(name));
        for path in [&file, &draft] {
            std::fs::File::create(path).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
        }
        let stamps = Stamps::default();
        stamps.note(&file);
        assert!(stamps.are_current());
        std::fs::rename(draft, file).unwrap();
        assert!(!stamps.are_current());
    }
}
