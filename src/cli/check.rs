//! `fungi-verify check`.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use fungi_solver::Limits;

use super::{Trouble, exit_status, output};
use crate::files::Inputs;
use crate::report::Report;
use crate::verify::Verification;
use crate::workers::on_workers;

#[derive(Args)]
pub struct Arguments {
    /// Source files, folders to search for .fgi files, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// How to report
    #[arg(long, value_enum, default_value_t = Format::Human)]
    format: Format,
    /// For each name-clash, look for an input on which a run really clashes
    #[arg(long)]
    witness: bool,
    #[command(flatten)]
    effort: Effort,
}

#[derive(Args)]
pub struct Effort {
    /// Threads to use [default: one for each core]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Z3's resource limit for each query; past it, an obligation is undecided
    #[arg(long, value_name = "N", default_value_t = NonZeroU32::new(Limits::default().rlimit).unwrap_or(NonZeroU32::MIN))]
    rlimit: NonZeroU32,
}

impl Effort {
    pub fn limits(&self) -> Limits {
        Limits { rlimit: self.rlimit.get(), ..Limits::default() }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// Errors on standard error and a summary on standard output
    Human,
    /// One JSON document on standard output
    Json,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Trouble> {
    let inputs = Inputs::read(&arguments.paths)?;
    let report = on_workers(arguments.effort.jobs, || {
        let loaded = inputs.load();
        let verification = Verification::of(&loaded.program, &arguments.effort.limits());
        let mut report = Report::new(&loaded, &verification);
        if arguments.witness {
            crate::witness::attach(&mut report, &loaded, &verification);
        }
        report
    })?;
    match arguments.format {
        Format::Human => {
            output::diagnostics(&report.rendered(output::diagnostic_style()));
            output::result(&report.summary())?;
        }
        Format::Json => output::result(&report.json())?,
    }
    Ok(exit_status(report.verdict))
}
