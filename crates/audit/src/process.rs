//! Runs a solver on one query.

use std::io::{self, BufRead, BufReader, Read};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::descendants;

/// An answer is one word, so no more than this is kept.
const MAX_OUTPUT_BYTES: usize = 4 << 10;

const POLL_INTERVAL: Duration = Duration::from_millis(2);

#[derive(Serialize, Deserialize)]
pub enum Ending {
    Exited { is_success: bool, status: String, stdout: String, stderr: String },
    TimedOut,
    Failed(String),
}

pub fn run(command: &mut Command, timeout: Duration) -> io::Result<Ending> {
    let start = Instant::now();
    let left = || timeout.saturating_sub(start.elapsed());
    let mut child = descendants::spawn(command.stdout(Stdio::piped()).stderr(Stdio::piped()))?;
    let outputs = collect(child.stdout.take()).and_then(|stdout| Ok((stdout, collect(child.stderr.take())?)));
    let status = if outputs.is_ok() { wait(&mut child, left) } else { Ok(None) };
    descendants::kill(child);
    let (stdout, stderr) = outputs?;
    // A process that has left the group may hold the pipes open.
    let read = |output: Receiver<String>| output.recv_timeout(left().max(Duration::from_secs(1))).ok();
    let exited = |status: ExitStatus| {
        let (stdout, stderr) = (read(stdout)?, read(stderr)?);
        Some(Ending::Exited { is_success: status.success(), status: status.to_string(), stdout, stderr })
    };
    Ok(status?.and_then(exited).unwrap_or(Ending::TimedOut))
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
    let pipe = pipe.ok_or_else(|| io::Error::other("its output is not piped"))?;
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || sender.send(without_acknowledgements(BufReader::new(pipe))))?;
    Ok(receiver)
}

/// By SMT-LIB, a solver prints `success` for each command that has no other answer. There is no bound on those.
fn without_acknowledgements(mut output: impl BufRead) -> String {
    let (mut kept, mut line) = (Vec::new(), Vec::new());
    // What was read before an error is judged like any other output.
    while kept.len() < MAX_OUTPUT_BYTES
        && output.by_ref().take(MAX_OUTPUT_BYTES as u64).read_until(b'\n', &mut line).is_ok_and(|length| length > 0)
    {
        if line.trim_ascii() != b"success" {
            kept.extend(&line);
        }
        line.clear();
    }
    if io::copy(&mut output, &mut io::sink()).is_ok_and(|dropped| dropped > 0) {
        kept.extend(b" ...");
    }
    String::from_utf8_lossy(&kept).into_owned()
}
