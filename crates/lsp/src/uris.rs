//! What the editor's URIs lead to.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::{fs, io};

use fungi_frontend::Source;
use percent_encoding::percent_decode_str;
use tempfile::TempDir;

/// The path of a local file. Editors differ in what they escape, so any character may stand for itself.
pub fn to_path(uri: &str) -> Option<PathBuf> {
    let (_, rest) = uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
    let path = match rest.strip_prefix("//") {
        Some(rest) => rest.strip_prefix("localhost").unwrap_or(rest),
        None => rest,
    };
    let decoded = |path| percent_decode_str(path).decode_utf8().ok().map(|path| PathBuf::from(&*path));
    match path.strip_prefix('/') {
        Some("") => None,
        // The slash before a drive's letter is not part of the path.
        Some(path) if cfg!(windows) => decoded(path),
        Some(_) => decoded(path),
        // The host and its share.
        None if cfg!(windows) && !path.is_empty() => decoded(rest),
        None => None,
    }
}

/// Whether it is a buffer that has no file yet, as VS Code or Neovim names one.
pub fn is_unsaved(uri: &str) -> bool {
    uri.starts_with("untitled:") || matches!(uri, "file://" | "file:///")
}

/// Read-only copies of the embedded modules, since editors can only open files. They last as long as the server.
#[derive(Default)]
pub struct Copies(Mutex<Option<TempDir>>);

impl Copies {
    /// Where an editor can open `source`.
    pub fn path_of(&self, source: &Source) -> io::Result<PathBuf> {
        let Some(name) = source.name.strip_prefix("<std>/") else { return Ok(source.name.clone().into()) };
        let mut folder = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let folder = match &mut *folder {
            Some(folder) => folder,
            none => none.insert(TempDir::with_prefix("fungi-std-")?),
        };
        let path = folder.path().join(name);
        if !path.exists() {
            fs::write(&path, &*source.text)?;
            let mut permissions = fs::metadata(&path)?.permissions();
            permissions.set_readonly(true);
            fs::set_permissions(&path, permissions)?;
        }
        Ok(path)
    }

    pub fn remove(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
    }
}
