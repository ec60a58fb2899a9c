//! The keeper: a process between the audit and its solvers, so that none of them outlives the audit.
//!
//! It is this program, started with [`FLAG`]. It reads one [`Job`] and writes the endings. However the audit ends,
//! even by `SIGKILL`, the keeper's input closes, and it kills all its descendants. The audit itself handles no signal
//! and kills nothing, since a shell may have given it children of its own.

use std::io::{self, BufRead, Write};
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{env, fs, thread};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::descendants;
use crate::process::{self, Ending};

const FLAG: &str = "--keep-solvers";

/// Unlike the audit's, so that `pkill fungi-verify` leaves the keeper to clean up.
#[cfg(unix)]
const NAME: &str = "solver-keeper";

#[derive(Serialize, Deserialize)]
pub struct Job {
    pub program: String,
    pub arguments: Vec<String>,
    /// The name and text of each file.
    pub queries: Vec<(String, String)>,
    pub timeout: Duration,
    pub at_a_time: usize,
}

/// One for each query. After a solver hangs or does not start, asking again would only repeat that, so the rest are `None`.
pub type Endings = Vec<Option<Ending>>;

impl Job {
    /// The running program must begin with [`serve_as_keeper`].
    pub fn delegate(&self) -> io::Result<Endings> {
        let mut command = Command::new(env::current_exe()?);
        #[cfg(unix)]
        {
            use std::os::unix::process::CommandExt;
            // The terminal's signals go to the audit's group.
            command.arg0(NAME).process_group(0);
        }
        let mut keeper =
            command.arg(FLAG).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let mut lifeline = keeper.stdin.take().ok_or_else(|| io::Error::other("its input is not piped"))?;
        lifeline.write_all((serde_json::to_string(self)? + "\n").as_bytes())?;
        let output = keeper.wait_with_output()?;
        match serde_json::from_slice::<Result<Endings, String>>(&output.stdout) {
            Ok(endings) => endings.map_err(io::Error::other),
            Err(_) => Err(io::Error::other(format!("the process that runs it stopped ({})", output.status))),
        }
    }

    fn run(&self, scratch: &Path) -> io::Result<Endings> {
        let is_dismissed = AtomicBool::new(false);
        let ask = |(name, text): &(String, String)| {
            if is_dismissed.load(Ordering::Relaxed) {
                return Ok(None);
            }
            let (path, mut command) = (scratch.join(name), Command::new(&self.program));
            fs::write(&path, text)?;
            command.args(&self.arguments).arg(&path).stdin(fs::File::open(&path)?);
            let ending =
                process::run(&mut command, self.timeout).unwrap_or_else(|error| Ending::Failed(error.to_string()));
            is_dismissed.fetch_or(!matches!(ending, Ending::Exited { .. }), Ordering::Relaxed);
            Ok(Some(ending))
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.at_a_time).build().map_err(io::Error::other)?;
        pool.install(|| self.queries.par_iter().map(ask).collect())
    }
}

/// If this process was started as a keeper, does that job and gives the exit status.
pub fn serve_as_keeper() -> Option<ExitCode> {
    env::args_os().skip(1).eq([FLAG]).then(|| {
        let endings = keep().map_err(|error| error.to_string());
        let written = serde_json::to_vec(&endings).is_ok_and(|json| io::stdout().write_all(&json).is_ok());
        if written { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    })
}

fn keep() -> io::Result<Endings> {
    #[cfg(target_os = "linux")]
    let _ = fs::write("/proc/self/comm", NAME);
    let mut line = String::new();
    io::stdin().lock().read_line(&mut line)?;
    let job: Job = serde_json::from_str(&line)?;
    descendants::adopt_orphans();
    // Killing the solvers makes the job end, like any other.
    thread::Builder::new().spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        descendants::kill_all();
    })?;
    let scratch = tempfile::Builder::new().prefix("fungi-audit-").tempdir()?;
    let endings = job.run(scratch.path());
    descendants::kill_all();
    endings
}
