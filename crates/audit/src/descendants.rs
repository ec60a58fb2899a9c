//! Ends a solver together with all that it started. Only the keeper uses this, so every child is a solver's.

pub use system::{adopt_orphans, kill, kill_all, spawn};

/// Each child leads a process group.
#[cfg(unix)]
mod system {
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command};
    use std::sync::{Mutex, MutexGuard, PoisonError};
    use std::{fs, io};

    use rustix::process::{self, Pid, Signal, WaitOptions};

    /// `None` once they are all killed.
    fn groups() -> MutexGuard<'static, Option<Vec<Pid>>> {
        static GROUPS: Mutex<Option<Vec<Pid>>> = Mutex::new(Some(Vec::new()));
        GROUPS.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// On Linux, a process that leaves its group becomes our child when its parent ends. A sandbox may forbid this.
    pub fn adopt_orphans() {
        #[cfg(target_os = "linux")]
        let _ = process::set_child_subreaper(Some(process::getpid()));
    }

    pub fn spawn(command: &mut Command) -> io::Result<Child> {
        let mut groups = groups();
        let groups = groups.as_mut().ok_or_else(|| io::Error::other("the audit has ended"))?;
        let child = command.process_group(0).spawn()?;
        groups.push(Pid::from_child(&child));
        Ok(child)
    }

    pub fn kill(mut child: Child) {
        let group = Pid::from_child(&child);
        kill_group(group);
        // The child itself may have left its group.
        let _ = child.kill().and_then(|()| child.wait());
        groups().iter_mut().for_each(|groups| groups.retain(|other| *other != group));
    }

    fn kill_group(group: Pid) {
        // This fails if the group is empty already.
        let _ = process::kill_process_group(group, Signal::KILL);
    }

    /// Ends every group, and on Linux every child of this process. Nothing can be spawned afterwards.
    pub fn kill_all() {
        let mut groups = groups();
        groups.take().into_iter().flatten().for_each(kill_group);
        let end = |child: &Pid| {
            process::kill_process(*child, Signal::KILL).is_ok() && {
                let _ = process::waitpid(Some(*child), WaitOptions::empty());
                true
            }
        };
        // Each one that ends hands its own children to us.
        while children().iter().filter(|child| end(child)).count() > 0 {}
    }

    fn children() -> Vec<Pid> {
        let child = |entry: fs::DirEntry| {
            let pid = Pid::from_raw(entry.file_name().to_str()?.parse().ok()?)?;
            let status = fs::read(entry.path().join("stat")).ok()?;
            // The line is `pid (name) state parent …`, and the name may hold anything.
            let parent = String::from_utf8_lossy(&status).rsplit_once(')')?.1.split_whitespace().nth(1)?.parse();
            (parent == Ok(std::process::id())).then_some(pid)
        };
        fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(child).collect()
    }
}

/// Without process groups, only the child itself can be ended.
#[cfg(not(unix))]
mod system {
    use std::io;
    use std::process::{Child, Command};

    pub fn adopt_orphans() {}

    pub fn spawn(command: &mut Command) -> io::Result<Child> {
        command.spawn()
    }

    pub fn kill(mut child: Child) {
        let _ = child.kill().and_then(|()| child.wait());
    }

    pub fn kill_all() {}
}
