//! Where the sources of a dump are, and what they held.

use std::path::{Path, PathBuf};

use fungi_frontend::Source;
use fungi_sources::Loaded;

use super::manifest::{self, sha256};
use super::naming::Names;
use super::{Files, keep};

enum Home {
    Disk,
    /// Standard input or a pipe, which cannot be read again.
    Stream,
    BuiltIn,
}

/// By file id, each with the start of its files' names. `folder` is absolute.
pub fn describe(loaded: &Loaded, folder: &Path, files: &mut Files) -> Vec<(manifest::Source, String)> {
    let decoded = loaded.program.files().iter().enumerate().map(|(id, file)| (&file.source, id < loaded.named));
    let undecodable = loaded.undecodable.iter().map(|file| (&file.start, true));
    let mut names = Names::default();
    let describe = |(source, named): (&Source, bool)| {
        let home = match source.key.starts_with('<') {
            true if !named => Home::BuiltIn,
            false if Path::new(&source.key).is_file() => Home::Disk,
            _ => Home::Stream,
        };
        let key = Path::new(&source.key);
        let stem = key.file_stem().unwrap_or_default().to_string_lossy();
        let (stem, absolute_path) = match home {
            Home::Disk => (stem, Some(key.to_owned())),
            Home::Stream => ("stdin".into(), stand_in(&source.name)),
            Home::BuiltIn => (format!("std_{stem}").into(), None),
        };
        let module = names.module(&stem);
        let copy =
            matches!(home, Home::Stream).then(|| keep(files, format!("{module}.source.txt"), source.text.to_string()));
        let path = absolute_path.as_ref().and_then(|path| pathdiff::diff_paths(path, folder));
        let sha256 = sha256(&*source.text);
        (manifest::Source { name: source.name.clone(), named, sha256, path, absolute_path, copy }, module)
    };
    decoded.chain(undecodable).map(describe).collect()
}

/// The path of no real file, in the folder where a stream's imports are found.
fn stand_in(name: &str) -> Option<PathBuf> {
    let path = std::path::absolute(name).ok()?;
    let name = path.file_name()?.to_string_lossy();
    Some(path.with_file_name(format!("<{}>", name.trim_matches(['<', '>']))))
}
