//! Writes a dump without destroying anything but an earlier one.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use super::Dump;
use super::manifest::{self, Manifest, read_regular, sha256};

pub struct Folder {
    shown: PathBuf,
    absolute: PathBuf,
    /// The hash of each file that an earlier dump's manifest lists.
    earlier: HashMap<String, String>,
}

/// The lemmas that a folder holds because it is a dump.
pub fn lemmas_in(folder: &Path) -> Vec<PathBuf> {
    let obligations = Manifest::read(folder).into_iter().flat_map(|manifest| manifest.obligations);
    obligations.map(|obligation| folder.join(obligation.lemma.name)).collect()
}

fn cannot_write(path: &Path, cause: impl fmt::Display) -> String {
    format!("cannot write the dump to {}: {cause}", path.display())
}

fn is_taken(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

impl Folder {
    pub fn open(path: &Path) -> Result<Folder, String> {
        if is_taken(path) && !path.is_dir() {
            return Err(cannot_write(path, "it is not a folder"));
        }
        let absolute = fs::create_dir_all(path).and_then(|()| path.canonicalize());
        let absolute = absolute.map_err(|error| cannot_write(path, error))?;
        let mut earlier = HashMap::new();
        if is_taken(&path.join(manifest::FILE_NAME)) {
            let manifest = Manifest::read(path).map_err(|error| cannot_write(path, error))?;
            earlier.extend(manifest.files().map(|file| (file.name.clone(), file.sha256.clone())));
        }
        Ok(Folder { shown: path.to_owned(), absolute, earlier })
    }

    pub fn absolute(&self) -> &Path {
        &self.absolute
    }

    /// Whether a canonical path is that of an earlier dump's file.
    pub fn holds(&self, path: &Path) -> bool {
        let name = path.strip_prefix(&self.absolute).ok().and_then(Path::to_str);
        name.is_some_and(|name| self.earlier.contains_key(name))
    }

    /// Nothing is touched unless every name is free or an earlier dump's.
    pub fn write(&self, dump: &Dump) -> Result<(), String> {
        let path = |name: &str| self.shown.join(name);
        if let Some(name) = dump.files.keys().find(|name| !self.earlier.contains_key(*name) && is_taken(&path(name))) {
            return Err(cannot_write(&self.shown, format!("{name} is in the way, and is not part of an earlier dump")));
        }
        let manifest =
            serde_json::to_string_pretty(&dump.manifest).map_err(|error| cannot_write(&self.shown, error))?;
        let failure = |name: &str, error: io::Error| cannot_write(&self.shown, format!("{name}: {error}"));
        for (name, hash) in self.earlier.iter().filter(|(name, _)| !dump.files.contains_key(*name)) {
            // A file that someone has edited since is theirs.
            if read_regular(&path(name)).is_ok_and(|bytes| sha256(bytes) == *hash) {
                fs::remove_file(path(name)).map_err(|error| failure(name, error))?;
            }
        }
        // The manifest goes first, so that a dump that is cut short can still be replaced.
        let files = dump.files.iter().map(|(name, text)| (name.as_str(), text));
        for (name, text) in [(manifest::FILE_NAME, &(manifest + "\n"))].into_iter().chain(files) {
            replace(&path(name), text).map_err(|error| failure(name, error))?;
        }
        Ok(())
    }
}

/// Writing in place would follow a link to someone else's file.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    if is_taken(path) {
        fs::remove_file(path)?;
    }
    fs::File::create_new(path)?.write_all(text.as_bytes())
}
