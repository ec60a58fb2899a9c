//! The file that a page goes to.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

const DOCTYPE: &[u8] = b"<!doctype html";

pub struct Destination(PathBuf);

/// Judging by contents also protects imports, links and redirected input, whose paths are not known.
fn holds_other_text(path: &Path) -> io::Result<bool> {
    let mut start = Vec::new();
    if path.is_file() {
        File::open(path)?.take(DOCTYPE.len() as u64).read_to_end(&mut start)?;
    }
    Ok(!start.is_empty() && !start.eq_ignore_ascii_case(DOCTYPE))
}

impl Destination {
    /// Fails now, so that a long run is not wasted on a path that cannot be written.
    pub fn claim(path: &Path, sources: &[PathBuf]) -> Result<Destination, String> {
        let destination = Destination(path.to_owned());
        let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let is_named = sources.iter().any(|source| source.canonicalize().is_ok_and(|source| source == real));
        if is_named || [path, &real].iter().any(|path| path.extension().is_some_and(|extension| extension == "fgi")) {
            return Err(destination.failure("that is the name of a source file; try `--html page.html`"));
        }
        if holds_other_text(path).map_err(|error| destination.failure(error))? {
            return Err(destination.failure("it exists and is not an HTML page"));
        }
        // The reader of a pipe would take a trial for the whole page.
        if !path.exists() || path.is_file() || path.is_dir() {
            OpenOptions::new().append(true).create(true).open(path).map_err(|error| destination.failure(error))?;
        }
        Ok(destination)
    }

    pub fn write(&self, page: &str) -> Result<(), String> {
        fs::write(&self.0, page).map_err(|error| self.failure(error))
    }

    fn failure(&self, cause: impl std::fmt::Display) -> String {
        format!("cannot write the page to {}: {cause}", self.0.display())
    }
}
