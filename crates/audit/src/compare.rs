//! Compares a dump's files with its manifest, and its manifest with a regenerated one.

use std::collections::{HashMap, HashSet};
use std::io::ErrorKind;
use std::path::Path;

use serde_json::Value;
use walkdir::WalkDir;

use super::Complaint;
use crate::dump::Files;
use crate::dump::manifest::{self, Manifest, Obligation, read_regular, sha256};

/// The files that are as the manifest says, and what is wrong with the others.
pub fn intact_files(folder: &Path, manifest: &Manifest) -> (Files, Vec<Complaint>) {
    let (mut files, mut complaints) = (Files::new(), Vec::new());
    for file in manifest.files() {
        let problem = match read_regular(&folder.join(&file.name)).map(String::from_utf8) {
            Ok(Ok(text)) if sha256(&text) == file.sha256 => match files.insert(file.name.clone(), text) {
                Some(_) => "the manifest lists it twice".to_owned(),
                None => continue,
            },
            Ok(_) => "changed: its hash is not the one in the manifest".to_owned(),
            Err(error) if error.kind() == ErrorKind::NotFound => "missing from the dump".to_owned(),
            Err(error) => format!("cannot be read: {error}"),
        };
        complaints.push(Complaint::new(&file.name, problem));
    }
    let listed: HashSet<&Path> = manifest.files().map(|file| Path::new(&file.name)).collect();
    for entry in WalkDir::new(folder).sort_by_file_name().into_iter().flatten() {
        let name = entry.path().strip_prefix(folder).unwrap_or(entry.path());
        if name.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("smt2")) && !listed.contains(name) {
            complaints.push(Complaint::new(name.display().to_string(), "extra: the manifest does not list this query"));
        }
    }
    (files, complaints)
}

/// No change of version excuses another verdict.
pub fn verdicts(recorded: &Manifest, regenerated: &Manifest) -> Option<Complaint> {
    let problem = format!("the recorded verdict is {}, but the program is {}", recorded.verdict, regenerated.verdict);
    (recorded.verdict != regenerated.verdict).then(|| Complaint::new(manifest::FILE_NAME, problem))
}

pub fn differences(recorded: &Manifest, regenerated: &Manifest, intact: &Files) -> Vec<Complaint> {
    let mut complaints = Vec::new();
    let built_in = |manifest: &Manifest| -> Vec<(String, String)> {
        let sources = manifest.sources.iter().filter(|source| source.path.is_none() && source.absolute_path.is_none());
        sources.map(|source| (source.name.clone(), source.sha256.clone())).collect()
    };
    let (then, now) = (built_in(recorded), built_in(regenerated));
    let changed =
        then.iter().filter(|module| !now.contains(module)).chain(now.iter().filter(|module| !then.contains(module)));
    let changed: indexmap::IndexSet<&String> = changed.map(|(name, _)| name).collect();
    complaints
        .extend(changed.into_iter().map(|name| Complaint::new(name, "the built-in module is not the recorded one")));

    // A source's name depends on the working folder, so it is known by its contents.
    let contents = |manifest: &Manifest, obligation: &Obligation| {
        manifest.sources.iter().find(|source| source.name == obligation.file).map(|source| source.sha256.clone())
    };
    let mut unmatched: HashMap<&str, &Obligation> = regenerated.obligations.iter().map(|now| (&*now.id, now)).collect();
    for then in &recorded.obligations {
        let Some(now) = unmatched.remove(&*then.id) else {
            let problem = "extra: the sources give no such obligation";
            complaints.extend(then.files().map(|file| Complaint::new(&file.name, problem)));
            continue;
        };
        complaints.extend(differing_files(then, now, intact));
        let mut fields = differing_fields(then, now);
        fields.extend((contents(recorded, then) != contents(regenerated, now)).then(|| "file".to_owned()));
        if !fields.is_empty() {
            complaints.push(Complaint::new(&then.id, format!("the sources give another {}", fields.join(", "))));
        }
    }
    for now in regenerated.obligations.iter().filter(|now| unmatched.contains_key(&*now.id)) {
        let problem = "missing: the sources give this obligation, and the manifest does not";
        complaints.extend(now.queries.iter().map(|query| Complaint::new(&query.file.name, problem)));
    }
    complaints
}

fn differing_files(then: &Obligation, now: &Obligation, intact: &Files) -> Vec<Complaint> {
    let mut complaints = Vec::new();
    for file in then.files() {
        let problem = match now.files().find(|regenerated| regenerated.name == file.name) {
            Some(regenerated) if regenerated == file => continue,
            // Its damage is reported already.
            _ if !intact.contains_key(&file.name) => continue,
            // Regenerating keeps a counterexample that is confirmed.
            Some(_) if then.counterexample.as_ref() == Some(file) => "the counterexample is not confirmed",
            Some(_) => "changed: it is not what the sources give",
            None => "extra: the sources give no such file",
        };
        complaints.push(Complaint::new(&file.name, problem));
    }
    let missing = now.files().filter(|file| then.files().all(|recorded| recorded.name != file.name));
    complaints.extend(
        missing
            .map(|file| Complaint::new(&file.name, "missing: the sources give this file, and the manifest does not")),
    );
    complaints
}

/// Leaves out hashes, which are compared with the files, and resources, which vary with Z3.
fn differing_fields(then: &Obligation, now: &Obligation) -> Vec<String> {
    let fields = |obligation: &Obligation| {
        let Ok(Value::Object(mut fields)) = serde_json::to_value(obligation) else {
            unreachable!("a record is an object")
        };
        fields.remove("file");
        for role in ["lemma", "rewriting", "counterexample"] {
            fields[role] = fields[role]["file"].clone();
        }
        fields.remove("queries");
        let statuses = obligation.queries.iter().map(|query| format!("{} {}", query.file.name, query.status));
        fields.insert("list of queries and statuses".to_owned(), statuses.collect());
        fields
    };
    let now = fields(now);
    fields(then).into_iter().filter(|(name, value)| now.get(name) != Some(value)).map(|(name, _)| name).collect()
}
