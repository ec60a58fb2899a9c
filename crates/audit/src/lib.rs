//! Checks a dump against its sources, and its queries against solvers.
//!
//! Nothing in a dump is believed or run. Solvers get the regenerated queries, which are the dump's
//! byte for byte unless the audit says otherwise.

mod compare;
mod descendants;
pub mod dump;
mod process;
mod replay;
mod sources;
mod summary;

use std::path::Path;
use std::time::Duration;

use fungi_driver::{Report, Verification};
use fungi_solver::Limits;

use crate::dump::manifest::Manifest;
use crate::dump::{Dump, Run};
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
    /// Each solver, and how many queries it gave the recorded answer to.
    agreements: Vec<(String, usize)>,
}

impl Audit {
    /// Fails only if the audit cannot be carried out. Needs the workers' stack.
    pub fn of(folder: &Path, solvers: &[Solver], timeout: Duration) -> Result<Audit, String> {
        let recorded = Manifest::read(folder)?;
        let folder = &folder.canonicalize().map_err(|error| format!("cannot read {}: {error}", folder.display()))?;
        let (files, failures) = compare::intact_files(folder, &recorded);
        let mut audit = Audit { recorded, regenerated: None, failures, drift: Vec::new(), agreements: Vec::new() };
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

        audit.failures.extend(compare::verdicts(&audit.recorded, &dump.manifest));
        let differences = compare::differences(&audit.recorded, &dump.manifest, &files);
        let (then, now) = (&audit.recorded, &dump.manifest);
        if (&then.tool_version, &then.z3_version) == (&now.tool_version, &now.z3_version) {
            audit.failures.extend(differences);
        } else {
            audit.drift = differences;
        }

        let questions = dump.questions();
        for solver in std::iter::once(&Solver::Linked).chain(solvers) {
            let (agreed, complaints) = solver.replay(&questions, timeout)?;
            audit.agreements.push((solver.to_string(), agreed));
            audit.failures.extend(complaints);
        }
        audit.regenerated = Some(dump);
        Ok(audit)
    }

    pub fn conclusion(&self) -> Conclusion {
        match (self.failures.is_empty(), self.drift.is_empty()) {
            (false, _) => Conclusion::Failed,
            (true, false) => Conclusion::Inconclusive,
            (true, true) => Conclusion::Passed,
        }
    }
}
