//! Verification, in a build with the solver. `no_verifier.rs` takes its place in the others.

use fungi_checker::Checked;
use fungi_driver::{Report, SolverProver, Verdict, Verification};
use fungi_runtime::Prover;
use fungi_solver::Limits;
use fungi_sources::Loaded;

use crate::Error;

#[derive(Clone, Copy, Default)]
pub struct Verifier(Limits);

impl Verifier {
    pub fn set_rlimit(&mut self, rlimit: u32) {
        self.0.rlimit = rlimit;
    }

    /// What checking each item gave, if the whole program is verified.
    pub fn verify(self, loaded: &Loaded) -> Result<Vec<Checked>, Error> {
        let verification = Verification::of(&loaded.program, &self.0);
        let report = Report::new(loaded, &verification);
        match report.verdict {
            Verdict::Verified => Ok(verification.into_checked()),
            _ => Err(Error::of_diagnostics(report.findings.iter().map(|finding| &finding.diagnostic), &report.sources)),
        }
    }

    pub fn prover(self) -> impl Prover {
        SolverProver(self.0)
    }
}
