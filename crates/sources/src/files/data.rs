//! The files that a running program reads and writes.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use fungi_frontend::Code;

use super::{decode, read_bounded, rewrite};

/// A file's text, without its byte-order mark. An error has a code, and the cause.
pub fn read_text(path: &str) -> Result<String, (Code, String)> {
    let bytes = File::open(path).and_then(read_bounded).map_err(|error| (Code::Runtime, cause(&error, "file")))?;
    decode::text(&bytes).map_err(|trouble| match trouble.code {
        Code::Limit => (Code::Limit, trouble.message),
        _ => {
            let ends = trouble.start.matches(['\n', '\r']).count() - trouble.start.matches("\r\n").count();
            (Code::Runtime, format!("on line {}, {}", ends + 1, trouble.message))
        }
    })
}

/// Makes or replaces a file, as UTF-8. A failure, whose cause it gives, leaves things as they were.
pub fn write_text(path: &str, text: &str) -> Result<(), String> {
    let (path, bytes) = (Path::new(path), text.as_bytes());
    let written = match path.metadata() {
        Ok(old) if old.is_file() => rewrite(path, bytes),
        // A device or a pipe has no contents to lose.
        Ok(_) => fs::write(path, bytes),
        Err(error) if error.kind() == ErrorKind::NotFound => create(path, bytes),
        Err(error) => Err(error),
    };
    written.map_err(|error| cause(&error, "folder"))
}

/// The file appears whole or not at all. `path` may be a dangling link, but no loop of links.
fn create(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut path = std::path::absolute(path)?;
    while path.is_symlink() {
        path = path.with_file_name(path.read_link()?);
    }
    // `File::create_new` gives the usual permissions, where a temporary file would be private.
    let mut draft = tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), |path| File::create_new(path))?;
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    draft.persist(&path).map(drop).map_err(|failure| failure.error)
}

fn cause(error: &io::Error, needed: &str) -> String {
    match error.kind() {
        ErrorKind::NotFound => format!("there is no such {needed}"),
        ErrorKind::IsADirectory => "it is a folder".to_owned(),
        _ => error.to_string(),
    }
}
