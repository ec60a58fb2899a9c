//! Finds a dump's sources again, and checks that they are unchanged.

use std::path::{Path, PathBuf};

use fungi_sources::{Inputs, Loaded};

use super::Complaint;
use crate::dump::manifest::{Manifest, Source};
use crate::dump::{Files, sources_of};

/// The program, if its sources are just those of the manifest. Modules that are built in are not
/// compared here, since they change with the tool.
pub fn load(folder: &Path, manifest: &Manifest, files: &Files) -> Result<Loaded, Vec<Complaint>> {
    let places = places(folder, &manifest.sources);
    let recorded =
        || manifest.sources.iter().zip(&places).filter_map(|(source, place)| Some((source, place.as_ref()?)));
    let (mut inputs, mut complaints) = (Inputs::default(), Vec::new());
    for (source, place) in recorded() {
        let read = match &source.copy {
            Some(copy) => (files.get(&copy.name).map(|text| Inputs::of_text(&place.to_string_lossy(), text)))
                .ok_or_else(|| "the dump's copy of this source is damaged".to_owned()),
            None if !place.is_file() => Err(format!("the source is missing: there is no file {}", place.display())),
            None if source.named => Inputs::read_one(place).map_err(|unreadable| unreadable.to_string()),
            None => Ok(Inputs::default()),
        };
        match read {
            Ok(more) => inputs.append(more),
            Err(problem) => complaints.push(Complaint::new(&source.name, problem)),
        }
    }
    if !complaints.is_empty() {
        return Err(complaints);
    }
    let loaded = inputs.load();
    let mut found = sources_of(&loaded, folder);
    found.retain(|source| source.absolute_path.is_some());
    for (source, place) in recorded() {
        let position = found.iter().position(|now| now.absolute_path.as_ref() == Some(place));
        let problem = match position.map(|position| found.remove(position)) {
            Some(now) if now.sha256 == source.sha256 => continue,
            Some(_) => format!("the source has changed since the dump was written (read from {})", place.display()),
            None => "the source is no longer part of the program".to_owned(),
        };
        complaints.push(Complaint::new(&source.name, problem));
    }
    complaints.extend(found.iter().map(|source| Complaint::new(&source.name, "the source is not in the dump")));
    if complaints.is_empty() { Ok(loaded) } else { Err(complaints) }
}

/// The dump may have moved with its sources, or alone. One choice serves them all, so that a file
/// that is missing from a copy of the project is not read from the original.
fn places(folder: &Path, sources: &[Source]) -> Vec<Option<PathBuf>> {
    let beside = |source: &Source| source.path.as_ref().map(|path| folder.join(path));
    let has_moved_alone = !sources.iter().filter_map(beside).any(|path| path.is_file());
    let place = |source: &Source| {
        let path = source.absolute_path.clone().filter(|_| has_moved_alone).or_else(|| beside(source))?;
        let in_real_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
        Some(path.canonicalize().ok().or_else(in_real_folder).unwrap_or(path))
    };
    sources.iter().map(place).collect()
}
