//! `fungi-verify check`.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use fungi_audit::dump::{Dump, Files, Folder, Run, lemmas_in};
use fungi_driver::{Report, Verifier};
use fungi_solver::Limits;
use fungi_sources::workers::workers;
use fungi_sources::{Inputs, Stamps, files_named};
use fungi_viewer::{Destination, check_page};

use rayon::ThreadPool;

use super::watch::Watched;
use super::{TROUBLE, Trouble, exit_status, explain, output, progress};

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
    /// Whenever a file changes, check again what the edit affects
    #[arg(long, conflicts_with = "dump_obligations")]
    watch: bool,
    /// Also write a page on which to explore the derivations, obligations and counterexamples
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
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
    let (pool, limits) = (workers(arguments.effort.jobs)?, arguments.effort.limits());
    let needs_derivations = arguments.dump_obligations.is_some() || arguments.html.is_some();
    let mut verifier = if needs_derivations { Verifier::new(limits) } else { Verifier::for_reports_only(limits) };
    if !arguments.watch {
        let done = check(arguments, Stamps::default(), &pool, &mut verifier);
        // The process is about to end, which frees its answers faster.
        std::mem::forget(verifier);
        return done.map(|(status, _)| status);
    }
    if arguments.paths.iter().any(|path| path.as_os_str() == "-") {
        return Err("`--watch` needs files or folders, and cannot watch standard input".into());
    }
    for round in 0_u64.. {
        let watched = Watched::new(&arguments.paths);
        let status = match check(arguments, watched.imports.clone(), &pool, &mut verifier) {
            Ok((_, status)) => status,
            Err(trouble) if round == 0 => return Err(trouble),
            // An editor may remove a file for a moment while it saves.
            Err(Trouble(message)) => format!("error: {message}"),
        };
        if output::is_closed() {
            break;
        }
        output::diagnostics(&format!("{status}; watching for changes\n"));
        watched.wait_for_a_change();
    }
    Ok(ExitCode::SUCCESS)
}

/// Verifies and reports once. Beside the exit status, it says how much work that took.
fn check(
    arguments: &Arguments,
    imports: Stamps,
    pool: &ThreadPool,
    verifier: &mut Verifier,
) -> Result<(ExitCode, String), Trouble> {
    let inputs = Inputs::read(files_named(&arguments.paths, lemmas_in));
    let inputs = inputs.map_err(|all| Vec::from_iter(all.iter().map(ToString::to_string)).join("\nerror: "))?;
    let (is_complete, mut inputs) = (inputs.are_all_readable(), inputs.noting_imports(imports));
    if !is_complete && arguments.dump_obligations.is_some() {
        output::diagnostics("error: no dump is written, since not all of the sources can be read\n");
    }
    let folder = arguments.dump_obligations.as_deref().filter(|_| is_complete);
    let folder = folder.map(|path| dump_folder(path, &arguments.paths)).transpose()?;
    if let Some(folder) = &folder {
        // The dump may be in a folder of sources, which a search does not take for a dump.
        inputs.leave_out(|path| folder.holds(path));
    }
    let page = arguments.html.as_deref().map(|path| Destination::claim(path, &arguments.paths)).transpose()?;
    let (limits, progress) = (arguments.effort.limits(), verifier.progress.clone());
    let work = || -> Result<(Report, String), String> {
        let loaded = if page.is_some() { inputs.load_traced() } else { inputs.load() };
        let verification = verifier.verify_to_the_end(&loaded.program);
        let mut report = Report::new(&loaded, &verification);
        if arguments.witness {
            fungi_driver::witness::attach(&mut report, &loaded, &verification);
        }
        if let Some(folder) = &folder {
            let run = Run { loaded: &loaded, verification: &verification, report: &report, limits: &limits };
            let mut dump = Dump::of(&run, folder.absolute(), &Files::new());
            dump.measure(limits.deadline);
            folder.write(&dump)?;
        }
        if let Some(page) = &page {
            page.write(&check_page(&loaded, &verification, &report, &limits))?;
        }
        let (checked, all) = (verification.checked(), verification.items.len());
        let status = format!("items checked: {checked} of {all}; new obligations solved: {}", verification.solved);
        // Nobody need wait for this, and the process may end first.
        pool.spawn(move || drop((loaded, verification)));
        Ok((report, status))
    };
    let (report, status) = progress::showing(&progress, || pool.install(work))?;
    match arguments.format {
        Format::Human => {
            output::diagnostics(&report.rendered(output::diagnostic_style()));
            output::result(&report.summary())?;
        }
        Format::Json => output::result(&report.json())?,
        Format::Sarif => output::result(&report.sarif(explain::describe))?,
    }
    Ok((if is_complete { exit_status(report.verdict) } else { TROUBLE.into() }, status))
}

fn dump_folder(path: &Path, sources: &[PathBuf]) -> Result<Folder, Trouble> {
    let folder = Folder::open(path)?;
    match sources.iter().find(|source| source.canonicalize().is_ok_and(|source| folder.holds(&source))) {
        Some(source) => Err(format!("{} belongs to the dump that this one would replace", source.display()).into()),
        None => Ok(folder),
    }
}
