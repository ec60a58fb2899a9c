//! The obligations of a program as files that can be checked without this tool. `docs/audit.md`
//! describes them.
//!
//! Only the manifest holds paths and line numbers. Every other file depends on its item alone.

mod entry;
mod folder;
pub mod manifest;
mod naming;
pub(crate) mod refutation;
mod sources;
mod statement;

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::time::Duration;

use fungi_driver::{Report, Verification};
use fungi_solver::Limits;
use fungi_solver::evidence::{Script, Status};
use fungi_sources::Loaded;
use indexmap::IndexMap;
use rayon::prelude::*;

use entry::Subject;
pub use folder::{Folder, lemmas_in};
use manifest::{File, Manifest};
use naming::Names;
pub use statement::Statement;

/// The text of each file, by name.
pub type Files = BTreeMap<String, String>;

fn keep(files: &mut Files, name: String, text: String) -> File {
    let file = File { name: name.clone(), sha256: manifest::sha256(&text) };
    files.insert(name, text);
    file
}

pub struct Dump {
    pub manifest: Manifest,
    pub files: Files,
    /// Each query with the name of its file.
    pub queries: Vec<(String, Script)>,
}

/// The queries that have the same commands.
pub struct Question<'a> {
    pub script: &'a Script,
    pub files: Vec<&'a str>,
}

/// A verification with all that went into it and came out.
pub struct Run<'a> {
    pub loaded: &'a Loaded,
    pub verification: &'a Verification,
    pub report: &'a Report,
    pub limits: &'a Limits,
}

/// The sources as a manifest in `folder` records them.
pub fn sources_of(loaded: &Loaded, folder: &Path) -> Vec<manifest::Source> {
    sources::describe(loaded, folder, &mut Files::new()).into_iter().map(|(source, _)| source).collect()
}

impl Dump {
    /// Counterexamples vary with Z3's version, so one among the `earlier` files is kept if it is
    /// confirmed. `folder` is absolute.
    pub fn of(run: &Run<'_>, folder: &Path, earlier: &Files) -> Dump {
        let Run { loaded, verification, report, limits } = *run;
        let mut files = Files::new();
        let (sources, modules): (Vec<_>, Vec<_>) = sources::describe(loaded, folder, &mut files).into_iter().unzip();
        let (mut names, mut subjects) = (Names::default(), Vec::new());
        let mut inferred = Vec::new();
        for verified in &verification.items {
            let clause = loaded.program.inferred_writes(verified.id);
            if verified.checked.obligations.is_empty() && clause.is_none() {
                continue;
            }
            let item = loaded.program.item(verified.id);
            let prefix = names.item(&modules[item.file.0 as usize], item);
            inferred.extend(clause.map(|clause| manifest::Inferred {
                id: prefix.to_string(),
                item: item.name.to_string(),
                clause: clause.to_owned(),
            }));
            subjects.extend(verified.outcomes().zip(1..).map(|((obligation, outcome), number)| Subject {
                id: format!("{prefix}.{number}"),
                number,
                item,
                rule: verified.checked.derivation[obligation.step.0].rule,
                obligation,
                outcome,
                source: report.text(obligation.span.file),
            }));
        }
        let entries: Vec<_> = subjects.par_iter().map(|subject| subject.entry(limits, earlier)).collect();
        let (mut obligations, mut queries) = (Vec::new(), Vec::new());
        for entry in entries {
            obligations.push(entry.record);
            files.extend(entry.files);
            queries.extend(entry.queries);
        }
        let manifest = Manifest {
            format: manifest::FORMAT.to_owned(),
            version: manifest::VERSION,
            tool_version: env!("CARGO_PKG_VERSION").to_owned(),
            z3_version: fungi_solver::z3_version(),
            limits: manifest::Limits { rlimit: limits.rlimit, deadline_seconds: limits.deadline.as_secs() },
            verdict: report.verdict.to_string(),
            sources,
            inferred,
            obligations,
        };
        Dump { manifest, files, queries }
    }

    /// The distinct queries that claim an answer.
    pub fn questions(&self) -> Vec<Question<'_>> {
        let mut questions = IndexMap::new();
        for (name, script) in self.queries.iter().filter(|(_, script)| script.status != Status::Unknown) {
            let question = questions.entry(script.commands()).or_insert(Question { script, files: Vec::new() });
            question.files.push(name);
        }
        questions.into_values().collect()
    }

    /// Records what each query costs the linked Z3.
    pub fn measure(&mut self, timeout: Duration) {
        let cost = |question: &Question<'_>| {
            let spent = question.script.replay(timeout).ok().map(|(_, spent)| spent);
            question.files.iter().map(|file| ((*file).to_owned(), spent)).collect::<Vec<_>>()
        };
        let costs: HashMap<_, _> = self.questions().par_iter().flat_map(cost).collect();
        for query in self.manifest.obligations.iter_mut().flat_map(|obligation| &mut obligation.queries) {
            query.resources = costs.get(&query.file.name).copied().flatten();
        }
    }
}
