//! Puts queries to a solver, and compares its answers with the recorded ones.

use std::process::Command;
use std::str::FromStr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{fmt, fs, io};

use fungi_solver::evidence::Script;
use rayon::prelude::*;

use super::Complaint;
use super::process::{Ending, Supervisor};
use crate::dump::Question;

const MAX_QUOTED_CHARS: usize = 200;

#[derive(Clone)]
pub enum Solver {
    Linked,
    Command { text: String, program: String, arguments: Vec<String> },
}

impl FromStr for Solver {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Solver, &'static str> {
        let words = shlex::split(text).ok_or("a quote is never closed")?;
        let (program, arguments) = words.split_first().ok_or("the command is empty")?;
        Ok(Solver::Command { text: text.to_owned(), program: program.clone(), arguments: arguments.to_vec() })
    }
}

impl fmt::Display for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Solver::Linked => write!(f, "the linked Z3 {}", fungi_solver::z3_version()),
            Solver::Command { text, .. } => write!(f, "`{text}`"),
        }
    }
}

enum Reply {
    Agrees,
    Objects(String),
    /// Asking again would only repeat the failure, or the wait.
    Unusable(String),
}

impl Solver {
    /// How many queries it gives the recorded answer to, and what it does with the others.
    pub fn replay(&self, questions: &[Question<'_>], timeout: Duration) -> Result<(usize, Vec<Complaint>), String> {
        let trouble = |error: io::Error| format!("cannot prepare to run {self}: {error}");
        let supervisor = matches!(self, Solver::Command { .. }).then(Supervisor::start).transpose().map_err(trouble)?;
        let is_dismissed = AtomicBool::new(false);
        let ask = |question: &Question<'_>| {
            if is_dismissed.load(Ordering::Relaxed) {
                return Ok(None);
            }
            let reply = match (self, &supervisor) {
                (Solver::Command { program, arguments, .. }, Some(supervisor)) => {
                    ask_command(Command::new(program).args(arguments), question, supervisor, timeout)?
                }
                _ => ask_linked(question.script, timeout),
            };
            is_dismissed.fetch_or(matches!(reply, Reply::Unusable(_)), Ordering::Relaxed);
            Ok(Some(reply))
        };
        let replies = questions.par_iter().map(ask).collect::<io::Result<Vec<_>>>().map_err(trouble)?;
        let (mut agreed, mut complaints) = (0, Vec::new());
        for (Question { files, .. }, reply) in questions.iter().zip(replies) {
            match reply {
                Some(Reply::Agrees) => agreed += files.len(),
                Some(Reply::Objects(problem)) => {
                    complaints.extend(files.iter().map(|file| Complaint::new(*file, format!("{self} {problem}"))));
                }
                Some(Reply::Unusable(problem)) => {
                    complaints.push(Complaint::new(files[0], format!("{self} {problem}, and was not asked again")));
                }
                None => {}
            }
        }
        Ok((agreed, complaints))
    }
}

fn judge(answer: &str, script: &Script) -> Reply {
    match answer == script.status.to_string() {
        true => Reply::Agrees,
        false => {
            Reply::Objects(format!("disagrees: it answers {answer}, and the recorded status is {}", script.status))
        }
    }
}

fn ask_linked(script: &Script, timeout: Duration) -> Reply {
    match script.replay(timeout) {
        Ok((status, _)) => judge(&status.to_string(), script),
        Err(reason) => Reply::Objects(format!("gives no answer: {reason}")),
    }
}

fn ask_command(
    command: &mut Command,
    question: &Question<'_>,
    supervisor: &Supervisor,
    timeout: Duration,
) -> io::Result<Reply> {
    let path = supervisor.scratch().join(question.files[0]);
    fs::write(&path, &question.script.text)?;
    command.arg(&path).stdin(fs::File::open(&path)?);
    Ok(match supervisor.run(command, timeout) {
        Err(error) => Reply::Unusable(format!("could not be run ({error})")),
        Ok(Ending::TimedOut) => Reply::Unusable(format!("timed out: it was killed after {} s", timeout.as_secs())),
        // Z3 goes on after a command that it cannot read, so anything beside the answer is an error.
        Ok(Ending::Exited { status, stdout, stderr }) => match stdout.trim() {
            answer @ ("sat" | "unsat" | "unknown") if status.success() => judge(answer, question.script),
            printed => {
                let said: String = format!("{printed} {stderr}").trim().chars().take(MAX_QUOTED_CHARS).collect();
                Reply::Objects(format!("fails ({status}), printing {said:?}"))
            }
        },
    })
}
