//! Which files a list of paths stands for.

use std::collections::HashSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::{EXTENSION, Unreadable, unreadable};

/// The paths, with each folder replaced by its `.fgi` files and by whatever in it cannot be searched.
///
/// `generated_in` lists the files of a folder that are no sources. It is not asked about the paths themselves.
pub fn files_named(paths: &[PathBuf], generated_in: fn(&Path) -> Vec<PathBuf>) -> Vec<Result<PathBuf, Unreadable>> {
    let each = |path: &PathBuf| match path.as_os_str() != "-" && path.is_dir() {
        true => sources_in(path, generated_in),
        false => vec![Ok(path.clone())],
    };
    paths.iter().flat_map(each).collect()
}

/// In name order, at any depth.
fn sources_in(folder: &Path, generated_in: fn(&Path) -> Vec<PathBuf>) -> Vec<Result<PathBuf, Unreadable>> {
    let failure = |path: &Path, cause: &str| Err(Unreadable { path: path.to_owned(), cause: cause.to_owned() });
    let (mut found, mut generated) = (Vec::new(), HashSet::new());
    let entries = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    for entry in entries.filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry.path())) {
        match entry {
            Ok(entry) if entry.depth() == 0 => {}
            Ok(entry) if entry.file_type().is_dir() => generated.extend(generated_in(entry.path())),
            Ok(entry) if !is_source(entry.path()) || generated.contains(entry.path()) => {}
            Ok(entry) if entry.file_type().is_file() => found.push(Ok(entry.into_path())),
            // Reading a pipe or a device might never end.
            Ok(entry) => found.push(failure(entry.path(), "it is not a regular file")),
            Err(error) => found.extend(obstacle(&error, folder).map(Err)),
        }
    }
    if found.is_empty() {
        found.push(failure(folder, &format!("it holds no .{EXTENSION} files")));
    }
    found
}

/// `None` if the error hides no source: a link back to a folder above, or a broken link that is not named like one.
fn obstacle(error: &walkdir::Error, folder: &Path) -> Option<Unreadable> {
    let (path, cause) = (error.path().unwrap_or(folder), error.io_error()?);
    let may_hide_sources = is_source(path) || path.is_dir() || cause.kind() == ErrorKind::PermissionDenied;
    (may_hide_sources && (path == folder || !is_hidden(path))).then(|| unreadable(path, cause))
}

/// That covers editors' lock files, such as Emacs's `.#a.fgi`. Their backups, such as `a.fgi~`, end otherwise.
fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == EXTENSION)
}
