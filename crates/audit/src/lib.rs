//! Checks a dump against its sources, and its queries against solvers.
//!
//! Nothing in a dump is believed or run. Solvers get the regenerated queries, which are the dump's
//! byte for byte unless the audit says otherwise.

mod compare;
mod descendants;
pub mod dump;
mod keeper;
mod lemmas;
mod process;
mod replay;
mod sources;
mod summary;

use std::collections::HashSet;
use std::path::Path;
use std::time::Duration;

use fungi_driver::{Report, Verification};
use fungi_solver::Limits;

use crate::dump::manifest::{self, Manifest};
use crate::dump::{Dump, Files, Run};
use crate::lemmas::Rechecked;
pub use keeper::serve_as_keeper;
pub use replay::Solver;

/// What is wrong with one source, file or obligation.
pub struct Complaint {
    pub subject: String,
    pub problem: String,
}

impl Complaint {
    fn new(subject: impl Into<String>, problem: impl Into<String>) -> Complaint {
        Complaint { subject: subject.into(), problem: problem.into() }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Conclusion {
    Passed,
    Failed,
    /// Another version wrote the dump, and this one would write it differently.
    Inconclusive,
}

pub struct Audit {
    recorded: Manifest,
    /// Missing if the sources are not the dump's.
    regenerated: Option<Dump>,
    pub failures: Vec<Complaint>,
    /// The differences that a change of version may explain.
    pub drift: Vec<Complaint>,
    /// Present if another version wrote the dump.
    rechecked: Option<Rechecked>,
    /// Each solver, and how many queries it gave the recorded answer to.
    agreements: Vec<(String, usize)>,
}

impl Audit {
    /// Fails only if the audit cannot be carried out. Needs the workers' stack.
    pub fn of(folder: &Path, solvers: &[Solver], timeout: Duration) -> Result<Audit, String> {
        let recorded = Manifest::read(folder)?;
        let folder = &folder.canonicalize().map_err(|error| format!("cannot read {}: {error}", folder.display()))?;
        let (files, mut failures) = compare::intact_files(folder, &recorded);
        failures.extend(compare::impossible_verdict(&recorded));
        let mut audit =
            Audit { recorded, regenerated: None, failures, drift: Vec::new(), rechecked: None, agreements: Vec::new() };
        let loaded = match sources::load(folder, &audit.recorded, &files) {
            Ok(loaded) => loaded,
            Err(complaints) => {
                audit.failures.extend(complaints);
                return Ok(audit);
            }
        };
        let limits = &Limits { rlimit: audit.recorded.limits.rlimit, ..Limits::default() };
        let verification = &Verification::of(&loaded.program, limits);
        let report = &Report::new(&loaded, verification);
        let dump = Dump::of(&Run { loaded: &loaded, verification, report, limits }, folder, &files);

        audit.compare(&dump.manifest, &files, limits);
        let questions = dump.questions();
        for solver in std::iter::once(&Solver::Linked).chain(solvers) {
            let (agreed, complaints) = solver.replay(&questions, timeout)?;
            audit.agreements.push((solver.to_string(), agreed));
            audit.failures.extend(complaints);
        }
        audit.regenerated = Some(dump);
        Ok(audit)
    }

    /// Any difference fails a dump of this version's. One from another fails only for a claim that is false.
    fn compare(&mut self, now: &Manifest, files: &Files, limits: &Limits) {
        let then = &self.recorded;
        let differences = compare::differences(then, now, files);
        let changed_modules = compare::changed_built_ins(then, now);
        let of_modules = |problem: &'static str| changed_modules.iter().map(move |name| Complaint::new(*name, problem));
        let other_verdict = (then.verdict != now.verdict).then(|| {
            let problem = format!("the recorded verdict is {}, but this version's is {}", then.verdict, now.verdict);
            Complaint::new(manifest::FILE_NAME, problem)
        });
        if (&then.tool_version, &then.z3_version) == (&now.tool_version, &now.z3_version) {
            self.failures.extend(other_verdict);
            self.failures.extend(compare::other_clauses(then, now));
            self.failures.extend(of_modules("the built-in module is not the recorded one"));
            self.failures.extend(differences.iter().map(compare::Difference::as_failure));
            return;
        }

        // A later version may accept more, or give up. But nobody should rely on what it rejects.
        match (&*then.verdict, &*now.verdict) {
            ("verified", "rejected") => self.failures.extend(other_verdict),
            _ => self.drift.extend(other_verdict),
        }
        self.drift.extend(compare::other_clauses(then, now));
        self.drift.extend(of_modules("this version's std is not the recorded one"));
        let unexplained = differences.iter().filter(|it| !changed_modules.contains(&*it.obligation.file));
        self.drift.extend(unexplained.map(compare::Difference::as_drift));

        let differing: HashSet<&str> = differences.iter().map(|it| &*it.obligation.id).collect();
        let stored: Vec<_> = then.obligations.iter().filter(|stored| differing.contains(&*stored.id)).collect();
        let (rechecked, contradictions) = lemmas::recheck(&stored, files, limits);
        self.failures.extend(contradictions);
        self.rechecked = Some(rechecked);
    }

    pub fn conclusion(&self) -> Conclusion {
        match (self.failures.is_empty(), self.drift.is_empty()) {
            (false, _) => Conclusion::Failed,
            (true, false) => Conclusion::Inconclusive,
            (true, true) => Conclusion::Passed,
        }
    }
}
