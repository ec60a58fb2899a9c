//! `fungi-verify lsp`.

use std::process::ExitCode;

use clap::Args;

use super::Trouble;
use super::check::Effort;

#[derive(Args)]
pub struct Arguments {
    /// Accepted because some editors always pass it; there is no other transport
    #[arg(long)]
    stdio: bool,
    #[command(flatten)]
    effort: Effort,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Trouble> {
    let was_shut_down = fungi_lsp::serve(arguments.effort.jobs, arguments.effort.limits())?;
    Ok(if was_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
