//! Running under a cap on memory, such as `ulimit -v`.
//!
//! The command then runs in a child process, for two reasons. The allocators reserve far more address space than
//! they use, and take their settings only from the environment that a process starts with. And a failed allocation,
//! in Rust or in Z3, aborts the process, so only another one can say what happened.

use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitCode};
use std::{env, panic};

use fungi_sources::workers::memory_cap;
use rustix::process::{Signal, set_parent_process_death_signal};
use signal_hook::consts::{SIGABRT, SIGBUS, SIGSEGV};

use super::{TROUBLE, output};

/// It holds the id of the process that delegated.
const PARENT: &str = "FUNGI_VERIFY_PARENT";

/// The status of a Rust program that panics, as it does if a stack cannot be grown.
const PANICKED: i32 = 101;

/// The command's exit status, unless this process is to run the command itself.
pub fn delegate() -> Option<ExitCode> {
    let mebibytes = memory_cap()? >> 20;
    if env::var(PARENT).is_ok_and(|parent| parent == std::os::unix::process::parent_id().to_string()) {
        // Whoever kills the parent means this process.
        let _ = set_parent_process_death_signal(Some(Signal::KILL));
        silence_failed_stacks();
        return None;
    }
    let mut command = Command::new(env::current_exe().ok()?);
    command.args(env::args_os().skip(1)).env(PARENT, std::process::id().to_string());
    // Each of glibc's arenas takes 64 MiB, and each of mimalloc's 1 GiB.
    command.env("MALLOC_ARENA_MAX", (mebibytes / 1024).max(1).to_string());
    command.env("MIMALLOC_ARENA_RESERVE", format!("{}MiB", (mebibytes / 32).clamp(32, 1024)));
    let status = match command.spawn().ok()?.wait() {
        Ok(status) => status,
        Err(error) => return Some(super::Trouble::from(error).report().into()),
    };
    Some(match (status.code(), status.signal()) {
        (Some(PANICKED), _) | (_, Some(SIGABRT | SIGBUS | SIGSEGV)) => {
            output::diagnostics(&format!(
                "error[limit]: stopped, most likely out of memory: this process is capped at {mebibytes} MiB (`ulimit -v` or `-d`)\n"
            ));
            TROUBLE.into()
        }
        (code, signal) => (code.unwrap_or(128 + signal.unwrap_or(0)) as u8).into(),
    })
}

/// `stacker` panics when it cannot map a stack. The parent says what that means.
fn silence_failed_stacks() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !info.location().is_some_and(|location| location.file().contains("stacker")) {
            report(info);
        }
    }));
}
