//! `fungi-verify audit`.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Args;
use fungi_audit::{Audit, Conclusion, Solver};
use fungi_sources::workers::on_workers;

use super::{Trouble, output};

pub const EXAMPLES: &str = "\
Examples:
  fungi-verify --dump-obligations proofs main.fgi
  fungi-verify audit proofs --solver cvc5 --solver 'z3 -smt2'

Exit status:
  0  the dump is what the sources give, and every solver agrees with it
  1  it is not, or a solver disagrees, fails or hangs
  2  bad usage, or an unreadable manifest
  3  nothing fails, but another version wrote the dump and this one's differs";

#[derive(Args)]
pub struct Arguments {
    /// A folder that --dump-obligations wrote
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Another solver to replay each query on, which gets the query's path as its last argument; may be repeated
    #[arg(long = "solver", value_name = "COMMAND")]
    solvers: Vec<Solver>,
    /// How long a solver may take over one query
    #[arg(long, value_name = "SECONDS", default_value = "20")]
    timeout: NonZeroU32,
    /// Threads, and solvers at a time [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Trouble> {
    let timeout = Duration::from_secs(arguments.timeout.get().into());
    let audit = on_workers(arguments.jobs, || Audit::of(&arguments.folder, &arguments.solvers, timeout))??;
    output::diagnostics(&audit.complaints());
    output::result(&audit.summary())?;
    Ok(ExitCode::from(match audit.conclusion() {
        Conclusion::Passed => 0,
        Conclusion::Failed => 1,
        Conclusion::Inconclusive => 3,
    }))
}
