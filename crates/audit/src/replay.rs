//! Puts queries to a solver, and compares its answers with the recorded ones.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use fungi_solver::evidence::Script;
use rayon::prelude::*;

use super::Complaint;
use super::keeper::Job;
use super::process::Ending;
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
    /// The solver was not asked again.
    Unusable(String),
}

impl Solver {
    /// How many queries it gives the recorded answer to, and what it does with the others.
    pub fn replay(&self, questions: &[Question<'_>], timeout: Duration) -> Result<(usize, Vec<Complaint>), String> {
        let replies: Vec<Option<Reply>> = match self {
            Solver::Linked => questions.par_iter().map(|question| Some(ask_linked(question.script, timeout))).collect(),
            Solver::Command { program, arguments, .. } => {
                let queries = questions.iter().map(|it| (it.files[0].to_owned(), it.script.text.clone())).collect();
                let at_a_time = rayon::current_num_threads();
                let job = Job { program: program.clone(), arguments: arguments.clone(), queries, timeout, at_a_time };
                let endings = job.delegate().map_err(|error| format!("cannot run {self}: {error}"))?;
                questions.iter().zip(endings).map(|(it, ending)| Some(reply(ending?, it.script, timeout))).collect()
            }
        };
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

fn reply(ending: Ending, script: &Script, timeout: Duration) -> Reply {
    match ending {
        Ending::Failed(error) => Reply::Unusable(format!("could not be run ({error})")),
        Ending::TimedOut => Reply::Unusable(format!("timed out: it was killed after {} s", timeout.as_secs())),
        // Z3 goes on after a command that it cannot read, so anything beside the answer is an error.
        Ending::Exited { is_success, status, stdout, stderr } => match stdout.trim() {
            answer @ ("sat" | "unsat" | "unknown") if is_success => judge(answer, script),
            printed => {
                let said: String = format!("{printed} {stderr}").trim().chars().take(MAX_QUOTED_CHARS).collect();
                Reply::Objects(format!("fails ({status}), printing {said:?}"))
            }
        },
    }
}
