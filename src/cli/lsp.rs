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
    crate::allocator::prefer_steady_latency();
    let status = match fungi_lsp::serve(arguments.effort.jobs, arguments.effort.limits()) {
        Ok(was_shut_down) => i32::from(!was_shut_down),
        Err(error) => Trouble::from(error).report().into(),
    };
    // Z3 may still be at work on other threads, so its static objects must not be destroyed.
    signal_hook::low_level::exit(status)
}
