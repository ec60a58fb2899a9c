//! The command line.

mod audit;
#[cfg(target_os = "linux")]
mod capped;
mod check;
mod explain;
mod fmt;
mod lsp;
mod output;
mod progress;
mod run;
mod watch;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use fungi_driver::Verdict;

const EXAMPLES: &str = "\
Examples:
  fungi-verify examples/dedup.fgi        Verify one file and what it imports
  fungi-verify check --format json src   Verify every .fgi file in a folder, for a script
  fungi-verify - < draft.fgi             Verify standard input
  fungi-verify run --stats edits.fgi     Verify, run, and show what each edit re-runs
  fungi-verify explain name-clash        Learn what an error means and how to fix it

Exit status:
  0  verified
  1  rejected, or failed at run time
  2  bad usage, or an unreadable path
  3  nothing is rejected, but something is undecided";

/// Proves that a Fungi program never allocates one name twice, or shows the case in which it does.
#[derive(Parser)]
#[command(name = "fungi-verify", version, after_help = EXAMPLES)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true, arg_required_else_help = true)]
struct CommandLine {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    check: check::Arguments,
}

#[derive(Subcommand)]
enum Command {
    /// Verify files, folders or standard input (the default command)
    #[command(after_help = EXAMPLES)]
    Check(check::Arguments),
    /// Verify a file, then run its `main` and print the value unless it is ()
    Run(run::Arguments),
    /// Rewrite source files in the standard layout
    Fmt(fmt::Arguments),
    /// Check a dump of obligations against its sources, and replay its queries on other solvers
    #[command(after_help = audit::EXAMPLES)]
    Audit(audit::Arguments),
    /// Serve an editor over standard input and output, by the Language Server Protocol
    Lsp(lsp::Arguments),
    /// Say what an error code means, or list the codes
    Explain(explain::Arguments),
    /// Print a script that completes this program's arguments in a shell
    Completions { shell: clap_complete::Shell },
}

/// Why a command could not do its job at all.
struct Trouble(String);

impl<E: std::fmt::Display> From<E> for Trouble {
    fn from(error: E) -> Trouble {
        Trouble(error.to_string())
    }
}

impl Trouble {
    /// Gives the exit status.
    fn report(self) -> u8 {
        output::diagnostics(&format!("error: {}\n", self.0));
        TROUBLE
    }
}

/// The exit status of a command that could not do all of its job.
const TROUBLE: u8 = 2;

fn exit_status(verdict: Verdict) -> ExitCode {
    ExitCode::from(match verdict {
        Verdict::Verified => 0,
        Verdict::Rejected => 1,
        Verdict::Undecided => 3,
    })
}

fn completions(shell: clap_complete::Shell) -> Result<ExitCode, Trouble> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut CommandLine::command(), "fungi-verify", &mut script);
    // clap_complete's bash script spells the hyphen in our name in two ways, and then finds no subcommand.
    let script = String::from_utf8_lossy(&script).replace("fungi__subcmd__verify", "fungi__verify");
    output::result(&script).map(|()| ExitCode::SUCCESS)
}

pub fn main() -> ExitCode {
    if let Some(status) = fungi_audit::serve_as_keeper() {
        return status;
    }
    let arguments = CommandLine::parse();
    #[cfg(target_os = "linux")]
    if let Some(status) = capped::delegate() {
        return status;
    }
    let outcome = match arguments.command.unwrap_or(Command::Check(arguments.check)) {
        Command::Check(arguments) => check::run(&arguments),
        Command::Run(arguments) => run::run(&arguments),
        Command::Fmt(arguments) => fmt::run(&arguments),
        Command::Audit(arguments) => audit::run(&arguments),
        Command::Completions { shell } => completions(shell),
        Command::Lsp(arguments) => lsp::run(&arguments),
        Command::Explain(arguments) => explain::run(&arguments),
    };
    outcome.unwrap_or_else(|trouble| trouble.report().into())
}
