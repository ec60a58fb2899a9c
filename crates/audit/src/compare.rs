//! Compares a dump's files with its manifest, and its manifest with a regenerated one.

use std::collections::{HashMap, HashSet};
use std::io::ErrorKind;
use std::path::Path;

use indexmap::IndexSet;
use serde_json::Value;
use walkdir::WalkDir;

use super::Complaint;
use crate::dump::Files;
use crate::dump::manifest::{self, Manifest, Obligation, Outcome, read_regular, sha256};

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

/// A verdict that the manifest's own outcomes rule out. No version writes one.
pub fn impossible_verdict(manifest: &Manifest) -> Option<Complaint> {
    let has = |outcome| manifest.obligations.iter().any(|obligation| obligation.outcome == outcome);
    let is_possible = match &*manifest.verdict {
        "verified" => !has(Outcome::Refuted) && !has(Outcome::Undecided),
        "undecided" => !has(Outcome::Refuted),
        other => other == "rejected",
    };
    let problem = format!("the recorded verdict is {}, which the recorded outcomes rule out", manifest.verdict);
    (!is_possible).then(|| Complaint::new(manifest::FILE_NAME, problem))
}

/// The modules of std that are in only one of the manifests, or have another text in each.
pub fn changed_built_ins<'m>(recorded: &'m Manifest, regenerated: &'m Manifest) -> IndexSet<&'m str> {
    let built_in = |manifest: &'m Manifest| -> IndexSet<(&str, &str)> {
        let sources = manifest.sources.iter().filter(|source| source.path.is_none() && source.absolute_path.is_none());
        sources.map(|source| (&*source.name, &*source.sha256)).collect()
    };
    built_in(recorded).symmetric_difference(&built_in(regenerated)).map(|(name, _)| *name).collect()
}

/// The inferred clauses that are in only one of the manifests.
pub fn other_clauses(recorded: &Manifest, regenerated: &Manifest) -> Vec<Complaint> {
    let [then, now] = [recorded, regenerated].map(|manifest| IndexSet::<_>::from_iter(&manifest.inferred));
    let extra = then.difference(&now).map(|it| (it, format!("the sources do not give the recorded `{}`", it.clause)));
    let missing =
        now.difference(&then).map(|it| (it, format!("the sources give `{}`, and the manifest does not", it.clause)));
    extra.chain(missing).map(|(inferred, problem)| Complaint::new(&inferred.id, problem)).collect()
}

/// One way in which a dump is not what this version writes.
pub struct Difference<'m> {
    /// The recorded one, unless only this version has it.
    pub obligation: &'m Obligation,
    subject: &'m str,
    kind: Kind,
}

enum Kind {
    /// Of an `"obligation"` or a `"file"`.
    OnlyRecorded(&'static str),
    OnlyRegenerated(&'static str),
    Text,
    Counterexample,
    Fields(String),
}

impl Difference<'_> {
    /// For a dump that claims to be from this version, which would have written no such thing.
    pub fn as_failure(&self) -> Complaint {
        let problem = match &self.kind {
            Kind::OnlyRecorded(what) => format!("extra: the sources give no such {what}"),
            Kind::OnlyRegenerated(what) => format!("missing: the sources give this {what}, and the manifest does not"),
            Kind::Text => "changed: it is not what the sources give".to_owned(),
            Kind::Counterexample => "the counterexample is not confirmed".to_owned(),
            Kind::Fields(names) => format!("the sources give another {names}"),
        };
        Complaint::new(self.subject, problem)
    }

    /// For a dump from another version, which may well have written it.
    pub fn as_drift(&self) -> Complaint {
        let problem = match &self.kind {
            Kind::OnlyRecorded(what) => format!("this version has no such {what}"),
            Kind::OnlyRegenerated(what) => format!("only this version has this {what}"),
            Kind::Text | Kind::Counterexample => "this version writes it differently".to_owned(),
            Kind::Fields(names) => format!("this version records another {names}"),
        };
        Complaint::new(self.subject, problem)
    }
}

pub fn differences<'m>(recorded: &'m Manifest, regenerated: &'m Manifest, intact: &Files) -> Vec<Difference<'m>> {
    // A source's name depends on the working folder, so it is known by its contents.
    let contents = |manifest: &'m Manifest| -> HashMap<&str, &str> {
        manifest.sources.iter().rev().map(|source| (&*source.name, &*source.sha256)).collect()
    };
    let (contents_then, contents_now) = (contents(recorded), contents(regenerated));
    let mut unmatched: HashMap<&str, &Obligation> = regenerated.obligations.iter().map(|now| (&*now.id, now)).collect();
    let mut differences = Vec::new();
    for then in &recorded.obligations {
        let mut note = |subject, kind| differences.push(Difference { obligation: then, subject, kind });
        let Some(now) = unmatched.remove(&*then.id) else {
            then.files().for_each(|file| note(&file.name, Kind::OnlyRecorded("obligation")));
            continue;
        };
        differing_files(then, now, intact).into_iter().for_each(|(name, kind)| note(name, kind));
        let mut fields = differing_fields(then, now);
        fields.extend((contents_then.get(&*then.file) != contents_now.get(&*now.file)).then(|| "file".to_owned()));
        if !fields.is_empty() {
            note(&then.id, Kind::Fields(fields.join(", ")));
        }
    }
    for now in regenerated.obligations.iter().filter(|now| unmatched.contains_key(&*now.id)) {
        differences.extend(now.queries.iter().map(|query| Difference {
            obligation: now,
            subject: &query.file.name,
            kind: Kind::OnlyRegenerated("obligation"),
        }));
    }
    differences
}

fn differing_files<'m>(then: &'m Obligation, now: &'m Obligation, intact: &Files) -> Vec<(&'m str, Kind)> {
    let mut differing = Vec::new();
    for file in then.files() {
        let kind = match now.files().find(|regenerated| regenerated.name == file.name) {
            Some(regenerated) if regenerated == file => continue,
            // Its damage is reported already.
            _ if !intact.contains_key(&file.name) => continue,
            // Regenerating keeps a counterexample that is confirmed.
            Some(_) if then.counterexample.as_ref() == Some(file) => Kind::Counterexample,
            Some(_) => Kind::Text,
            None => Kind::OnlyRecorded("file"),
        };
        differing.push((&*file.name, kind));
    }
    let missing = now.files().filter(|file| then.files().all(|recorded| recorded.name != file.name));
    differing.extend(missing.map(|file| (&*file.name, Kind::OnlyRegenerated("file"))));
    differing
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
