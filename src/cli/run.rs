//! `fungi-verify run`.

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use clap::{Args, ValueEnum};
use fungi_driver::{Progress, Report, SolverProver, Verdict, Verification, Verifier};
use fungi_frontend::{Code, FileId, Program, Span};
use fungi_index::Atom;
use fungi_runtime::{Console, Demand, Fault, FileAccess, Name, Options, Questions, Session, Statics, Value};
use fungi_sources::workers::{on_large_stack, on_workers};
use fungi_sources::{Inputs, Style, read_text, write_text};
use fungi_viewer::{Destination, Recording};

use super::check::Effort;
use super::{Trouble, exit_status, output, progress};

/// `--stats` names the thunks that ran, up to this many.
const MAX_NAMED: usize = 8;

#[derive(Args)]
#[command(override_usage = "fungi-verify run [OPTIONS] <FILE> [-- <ARGS>...]")]
pub struct Arguments {
    /// A source file with a `main` function, or - for standard input
    #[arg(required_unless_present = "args")]
    file: Option<PathBuf>,
    /// What the program gets from `args()`
    #[arg(last = true)]
    args: Vec<OsString>,
    /// What runs the roots
    #[arg(long, value_enum, default_value_t = Engine::Incremental)]
    engine: Engine,
    /// Run without proving the obligations; type errors still count
    #[arg(long)]
    no_verify: bool,
    /// Do not check the editor's inputs against their indexed types
    #[arg(long)]
    trust_inputs: bool,
    /// Stop with an error after this many calls and forces [default: no limit]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// After each demand, say on standard error what ran, what was reused and how long it took
    #[arg(long)]
    stats: bool,
    /// Also write a page that shows the dependency graph after each demand
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    #[command(flatten)]
    effort: Effort,
}

impl Arguments {
    /// The file may itself follow `--`, as one whose name starts with a dash must.
    fn file_and_args(&self) -> Result<(PathBuf, Vec<String>), Trouble> {
        let mut args = self.args.iter();
        let file = self.file.clone().or_else(|| args.next().map(PathBuf::from)).expect("clap requires one of them");
        let text = |arg: &OsString| {
            arg.to_str().map(str::to_owned).ok_or_else(|| format!("the argument {} is not Unicode", arg.display()))
        };
        Ok((file, args.map(text).collect::<Result<_, _>>()?))
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Engine {
    /// Reuse what an edit does not affect
    Incremental,
    /// The same on the adapton crate, which is slower
    Adapton,
    /// Run everything on every demand
    Reference,
}

struct Terminal {
    args: Vec<String>,
    shows_stats: bool,
    demands: usize,
    recording: Option<Recording>,
    write_failure: Option<io::Error>,
}

impl Terminal {
    fn output(&mut self, text: impl Display) -> Result<(), String> {
        let mut stdout = io::BufWriter::new(io::stdout().lock());
        self.write_failure = write!(stdout, "{text}").and_then(|()| stdout.flush()).err();
        self.write_failure.as_ref().map_or(Ok(()), |error| Err(error.to_string()))
    }
}

impl Console for Terminal {
    fn print(&mut self, value: &Value) -> Result<(), String> {
        self.output(format_args!("{value}\n"))
    }

    fn write(&mut self, text: &str) -> Result<(), String> {
        self.output(text)
    }

    fn args(&self) -> &[String] {
        &self.args
    }

    fn files(&self) -> Option<FileAccess> {
        Some(FileAccess { read: read_text, write: write_text })
    }

    fn demanded(&mut self, session: &Session, demand: Demand) {
        self.demands += 1;
        if self.shows_stats {
            output::diagnostics(&stats_line(self.demands, &demand));
        }
        if let Some(recording) = &mut self.recording {
            recording.demanded(session, demand);
        }
    }
}

fn stats_line(number: usize, demand: &Demand) -> String {
    let work = &demand.work;
    let count = |amount: usize, noun: &str| format!("{amount} {noun}{}", if amount == 1 { "" } else { "s" });
    let target = match &demand.thunk {
        Some(thunk) => format!("{} in {}", thunk.abridged(), demand.root.abridged()),
        None => demand.root.abridged(),
    };
    let names = match work.run.len() {
        1..=MAX_NAMED => format!(" ({})", work.run.iter().map(Name::abridged).collect::<Vec<_>>().join(", ")),
        _ => String::new(),
    };
    format!(
        "demand {number}, {target}: {} run{names}, {} reused, {} changed, {:.3} ms{}\n",
        count(work.run.len(), "thunk"),
        work.reused,
        count(work.changed.len(), "cell"),
        demand.time.as_secs_f64() * 1e3,
        if demand.succeeded { "" } else { ", failed" },
    )
}

/// A checked `main` runs as the root `@main`.
fn run_main(program: &Program, session: &mut Session, console: &mut Terminal) -> Result<Value, fungi_runtime::Error> {
    let Some(main) = program.function_named(FileId(0), "main") else {
        let mut fault = Fault::at(
            Code::Unbound,
            Span { file: FileId(0), start: 0, end: 0 },
            "this file has no `main` function to run",
        );
        fault.help =
            Some("add `editor fn main() { … }`, or use `fungi-verify check` to verify without running".to_owned());
        return Err(fault);
    };
    if let Some(param) = program.function(main).params.first() {
        return Err(Fault::at(Code::Type, param.span, "`main` cannot take parameters"));
    }
    if program.function(main).is_editor {
        return session.call(&session.function(main), Vec::new(), console);
    }
    let root = session.archivist(Name::atom(Atom::Symbol("main".into())), main, Vec::new(), None)?;
    session.force(&root, console)
}

/// Gives the program only if it may run. Needs the workers' stack.
fn prepare(inputs: Inputs, arguments: &Arguments, progress: &Arc<Progress>) -> (Report, Option<Arc<Statics>>) {
    let loaded = inputs.load();
    let verification = match arguments.no_verify {
        true => Verification::of_types(&loaded.program),
        false => {
            Verifier::new(arguments.effort.limits()).reporting_to(progress.clone()).verify_to_the_end(&loaded.program)
        }
    };
    let report = Report::new(&loaded, &verification);
    let statics = (report.verdict == Verdict::Verified)
        .then(|| Arc::new(Statics::new(loaded.program, &verification.into_checked(), Default::default())));
    (report, statics)
}

fn rendered(fault: &Fault, report: &Report, style: Style) -> String {
    match fault.diagnostic() {
        Some(diagnostic) => report.sources.render(&diagnostic, style).trim_end().to_owned(),
        None => format!("error[{}]: {}", fault.code, fault.message),
    }
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Trouble> {
    let (file, args) = arguments.file_and_args()?;
    let inputs = Inputs::read_one(&file)?;
    let sources = std::slice::from_ref(&file);
    let page = arguments.html.as_deref().map(|path| Destination::claim(path, sources)).transpose()?;
    let (style, progress) = (output::diagnostic_style(), Arc::default());
    let (report, statics) =
        progress::showing(&progress, || on_workers(arguments.effort.jobs, || prepare(inputs, arguments, &progress)))?;
    let Some(statics) = statics else {
        let refusal = |style| format!("{}not run: {}", report.rendered(style), report.summary());
        output::diagnostics(&refusal(style));
        if let Some(page) = page {
            page.write(&Recording::default().page(&report, Some(&refusal(Style::Plain))))?;
        }
        return Ok(exit_status(report.verdict));
    };
    output::diagnostics(&report.rendered(style));
    let engine = match arguments.engine {
        Engine::Incremental => fungi_runtime::Engine::Incremental,
        Engine::Adapton => fungi_runtime::Engine::Adapton,
        Engine::Reference => fungi_runtime::Engine::Reference,
    };
    let prover = (!arguments.trust_inputs).then(|| Questions::new(SolverProver(arguments.effort.limits())));
    let mut session = Session::new(statics.clone(), Options { engine, prover });
    session.max_steps(arguments.max_steps.unwrap_or(u64::MAX));
    let recording = page.as_ref().map(|_| Recording::default());
    let mut terminal = Terminal { args, shows_stats: arguments.stats, demands: 0, recording, write_failure: None };
    let result = on_large_stack(|| run_main(&statics.program, &mut session, &mut terminal));
    if let Some(value) = result.as_ref().ok().filter(|value| **value != Value::Unit) {
        // A failure stays in the terminal, for below.
        let _ = terminal.print(value);
    }
    if let (Some(page), Some(mut recording)) = (page, terminal.recording.take()) {
        recording.finish(&session);
        let failure = result.as_ref().err().map(|fault| rendered(fault, &report, Style::Plain));
        page.write(&recording.page(&report, failure.as_deref()))?;
    }
    // The process is about to end, and freeing a large graph takes a while.
    std::mem::forget(session);
    match (terminal.write_failure, result) {
        (Some(error), _) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write the result: {error}").into())
        }
        (None, Err(fault)) => {
            output::diagnostics(&format!("{}\n", rendered(&fault, &report, style)));
            Ok(ExitCode::FAILURE)
        }
        _ => Ok(ExitCode::SUCCESS),
    }
}
