//! Runs other programs so that neither they nor their children outlive the audit.

use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use tempfile::TempDir;

use super::descendants;

/// An answer is one word, so no more than this is kept.
const MAX_OUTPUT_BYTES: u64 = 64 << 10;

const POLL_INTERVAL: Duration = Duration::from_millis(2);

pub enum Ending {
    Exited { status: ExitStatus, stdout: String, stderr: String },
    TimedOut,
}

pub struct Supervisor {
    scratch: TempDir,
}

impl Supervisor {
    pub fn start() -> io::Result<Supervisor> {
        let scratch = tempfile::Builder::new().prefix("fungi-audit-").tempdir()?;
        descendants::watch(scratch.path())?;
        Ok(Supervisor { scratch })
    }

    /// A private folder, which goes when the supervisor does.
    pub fn scratch(&self) -> &Path {
        self.scratch.path()
    }

    pub fn run(&self, command: &mut Command, timeout: Duration) -> io::Result<Ending> {
        let start = Instant::now();
        let left = || timeout.saturating_sub(start.elapsed());
        let mut child = descendants::spawn(command.stdout(Stdio::piped()).stderr(Stdio::piped()))?;
        let outputs = collect(child.stdout.take()).and_then(|stdout| Ok((stdout, collect(child.stderr.take())?)));
        let status = if outputs.is_ok() { wait(&mut child, left) } else { Ok(None) };
        descendants::kill(child);
        let (stdout, stderr) = outputs?;
        // A process that has left the group may hold the pipes open.
        let read = |output: Receiver<String>| output.recv_timeout(left().max(Duration::from_secs(1))).ok();
        let exited =
            status?.and_then(|status| Some(Ending::Exited { status, stdout: read(stdout)?, stderr: read(stderr)? }));
        Ok(exited.unwrap_or(Ending::TimedOut))
    }
}

impl Drop for Supervisor {
    fn drop(&mut self) {
        descendants::kill_strays();
    }
}

fn wait(child: &mut Child, left: impl Fn() -> Duration) -> io::Result<Option<ExitStatus>> {
    loop {
        match child.try_wait()? {
            None if !left().is_zero() => thread::sleep(POLL_INTERVAL),
            status => return Ok(status),
        }
    }
}

/// Reads on a thread of its own, so that a full pipe cannot block the writer.
fn collect(pipe: Option<impl Read + Send + 'static>) -> io::Result<Receiver<String>> {
    let mut pipe = pipe.ok_or_else(|| io::Error::other("its output is not piped"))?;
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || {
        let mut bytes = Vec::new();
        // What was read before an error is judged like any other output.
        let _ = pipe.by_ref().take(MAX_OUTPUT_BYTES).read_to_end(&mut bytes);
        if io::copy(&mut pipe, &mut io::sink()).is_ok_and(|dropped| dropped > 0) {
            bytes.extend(b" ...");
        }
        let _ = sender.send(String::from_utf8_lossy(&bytes).into_owned());
    })?;
    Ok(receiver)
}
