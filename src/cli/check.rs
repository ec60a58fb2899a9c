//! `fungi-verify check`.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use fungi_solver::Limits;

use super::{Trouble, exit_status, explain, output};
use crate::dump::{Dump, Files, Folder, Run};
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
    /// Write every obligation to this folder, with SMT-LIB queries for `audit` and other solvers
    #[arg(long, value_name = "DIR")]
    dump_obligations: Option<PathBuf>,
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
    /// One SARIF 2.1.0 log on standard output, for code scanning
    Sarif,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Trouble> {
    let mut inputs = Inputs::read(&arguments.paths)?;
    let folder = arguments.dump_obligations.as_deref().map(|path| dump_folder(path, &arguments.paths)).transpose()?;
    if let Some(folder) = &folder {
        // A search of the folder around an earlier dump finds its lemmas.
        inputs.leave_out(|path| folder.holds(path));
    }
    let limits = arguments.effort.limits();
    let report = on_workers(arguments.effort.jobs, || -> Result<Report, String> {
        let loaded = inputs.load();
        let verification = Verification::of(&loaded.program, &limits);
        let mut report = Report::new(&loaded, &verification);
        if arguments.witness {
            crate::witness::attach(&mut report, &loaded, &verification);
        }
        if let Some(folder) = &folder {
            let run = Run { loaded: &loaded, verification: &verification, report: &report, limits: &limits };
            let mut dump = Dump::of(&run, folder.absolute(), &Files::new());
            dump.measure(limits.deadline);
            folder.write(&dump)?;
        }
        Ok(report)
    })??;
    match arguments.format {
        Format::Human => {
            output::diagnostics(&report.rendered(output::diagnostic_style()));
            output::result(&report.summary())?;
        }
        Format::Json => output::result(&report.json())?,
        Format::Sarif => output::result(&report.sarif(explain::describe))?,
    }
    Ok(exit_status(report.verdict))
}

fn dump_folder(path: &Path, sources: &[PathBuf]) -> Result<Folder, Trouble> {
    let folder = Folder::open(path)?;
    match sources.iter().find(|source| source.canonicalize().is_ok_and(|source| folder.holds(&source))) {
        Some(source) => Err(format!("{} belongs to the dump that this one would replace", source.display()).into()),
        None => Ok(folder),
    }
}
