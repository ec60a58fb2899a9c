//! Where an `import` leads.

use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use fungi_frontend::{Loader, Source};

use super::{EXTENSION, Stamps, read_file};

/// Its imports are found in the working folder.
pub const STANDARD_INPUT: &str = "<stdin>";

/// The key of the module that declares a host program's functions.
pub const HOST_MODULE: &str = "<host>";

#[derive(Default)]
pub struct Files {
    pub host_module: Option<String>,
    pub tried: Stamps,
}

impl Loader for Files {
    fn import(&self, from: &Source, segments: &[&str]) -> Result<Source, String> {
        if let (["host"], Some(text)) = (segments, &self.host_module) {
            return Ok(Source { name: "host".to_owned(), key: HOST_MODULE.to_owned(), text: text.as_str().into() });
        }
        if let ["std", module @ ..] = segments
            && !module.is_empty()
        {
            return standard(&module.join("::"));
        }
        self.read(&beside(Path::new(&from.name), segments))
    }
}

impl Files {
    /// The file that an import leads to, or the message of its error.
    pub fn read(&self, path: &Path) -> Result<Source, String> {
        self.tried.note(path);
        match read_file(path).map(|file| file.decoded) {
            Ok(Ok(source)) => Ok(source),
            Ok(Err(undecodable)) => Err(format!("cannot read {}: {}", path.display(), undecodable.message)),
            Err(error) if error.kind() == ErrorKind::NotFound => Err(format!("there is no file {}", path.display())),
            Err(error) => Err(format!("cannot read {}: {error}", path.display())),
        }
    }
}

fn standard(module: &str) -> Result<Source, String> {
    let Some((_, text)) = fungi_std::MODULES.iter().find(|(name, _)| *name == module) else {
        let names: Vec<&str> =
            fungi_std::MODULES.iter().map(|(name, _)| *name).filter(|name| !name.starts_with('_')).collect();
        return Err(format!("the standard library has no module `{module}`; it has {}", names.join(", ")));
    };
    let name = format!("<std>/{module}.{EXTENSION}");
    Ok(Source { key: name.clone(), name, text: (*text).into() })
}

pub fn beside(importer: &Path, segments: &[&str]) -> PathBuf {
    // A module's imports must not depend on which link it was reached through.
    let importer = if importer.is_symlink() {
        importer.canonicalize().unwrap_or(importer.to_owned())
    } else {
        importer.to_owned()
    };
    let mut path = importer.parent().map(Path::to_owned).unwrap_or_default();
    for segment in segments {
        match *segment {
            "super" if matches!(path.components().next_back(), Some(Component::Normal(_))) && !path.is_symlink() => {
                path.pop();
            }
            "super" => path.push(".."),
            _ => path.push(segment),
        }
    }
    path.with_extension(EXTENSION)
}
