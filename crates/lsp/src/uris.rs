//! Between `file:` URIs and paths.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{fs, io};

use fungi_frontend::Source;
use lsp_types::Uri;
use tempfile::TempDir;

pub fn to_path(uri: &Uri) -> Result<PathBuf, String> {
    let is_file = uri.scheme().is_some_and(|scheme| scheme.as_str().eq_ignore_ascii_case("file"));
    let is_local = uri.authority().is_none_or(|authority| matches!(authority.as_str(), "" | "localhost"));
    match uri.path().as_estr().decode().into_string() {
        // On Windows, the slash before a drive's letter is not part of the path.
        Ok(path) if is_file && is_local && path.starts_with('/') => Ok(path[usize::from(cfg!(windows))..].into()),
        _ => Err(format!("{} is not a local file; save it as one to have it checked", uri.as_str())),
    }
}

pub fn from_path(path: &Path) -> Option<Uri> {
    let path = path.to_str()?.replace(std::path::MAIN_SEPARATOR, "/");
    let escaped = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    format!("file:///{}", path.trim_start_matches('/').bytes().map(escaped).collect::<String>()).parse().ok()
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
}
