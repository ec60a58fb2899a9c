//! Takes the place of `verifier.rs` in a build without the solver, and proves nothing.

use fungi_checker::Checked;
use fungi_index::Entailment;
use fungi_runtime::Prover;
use fungi_sources::Loaded;

use crate::Error;

const NO_SOLVER: &str = "it needs the solver, and fungi-host was built without its feature `verify`";

#[derive(Clone, Copy, Default)]
pub struct Verifier;

impl Verifier {
    pub fn set_rlimit(&mut self, _: u32) {}

    pub fn verify(self, _: &Loaded) -> Result<Vec<Checked>, Error> {
        let remedy = "to run a program that was verified earlier, say so with `Builder::skip_verification`";
        Err(Error::new("undecided", format!("the program is not verified: {NO_SOLVER}; {remedy}")))
    }

    pub fn prover(self) -> impl Prover {
        self
    }
}

impl Prover for Verifier {
    fn holds(&self, _: &Entailment) -> Result<bool, String> {
        Err(NO_SOLVER.to_owned())
    }
}
