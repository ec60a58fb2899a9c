//! Ends a child together with all that it started.

pub use system::{kill, kill_strays, spawn, watch};

/// Each child leads a process group. That keeps the terminal's Ctrl-C from it, so signals are handled here.
#[cfg(unix)]
mod system {
    use std::os::unix::process::CommandExt;
    use std::path::{Path, PathBuf};
    use std::process::{Child, Command};
    use std::sync::{Mutex, MutexGuard, PoisonError};
    use std::{fs, io, thread};

    use rustix::process::{self, Pid, Signal, WaitOptions};
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    use signal_hook::iterator::Signals;

    /// What a signal must clean up.
    struct Live {
        groups: Vec<Pid>,
        scratch: Option<PathBuf>,
    }

    fn live() -> MutexGuard<'static, Live> {
        static LIVE: Mutex<Live> = Mutex::new(Live { groups: Vec::new(), scratch: None });
        LIVE.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// From now on, a signal that ends this process first ends its descendants and removes `scratch`.
    pub fn watch(scratch: &Path) -> io::Result<()> {
        if live().scratch.replace(scratch.to_owned()).is_some() {
            return Ok(());
        }
        // Orphans become our children, where `kill_strays` finds them. A sandbox may forbid this.
        #[cfg(target_os = "linux")]
        let _ = process::set_child_subreaper(Some(process::getpid()));
        let mut signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
        thread::Builder::new().spawn(move || {
            let Some(signal) = signals.forever().next() else { return };
            // The lock is held to the end, so that nothing new starts.
            let live = live();
            live.groups.iter().copied().for_each(kill_group);
            kill_strays();
            let _ = live.scratch.as_ref().map(fs::remove_dir_all);
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        })?;
        Ok(())
    }

    pub fn spawn(command: &mut Command) -> io::Result<Child> {
        let mut live = live();
        let child = command.process_group(0).spawn()?;
        live.groups.push(Pid::from_child(&child));
        Ok(child)
    }

    pub fn kill(mut child: Child) {
        let group = Pid::from_child(&child);
        kill_group(group);
        // The child itself may have left its group.
        let _ = child.kill().and_then(|()| child.wait());
        live().groups.retain(|other| *other != group);
    }

    fn kill_group(group: Pid) {
        // This fails if the group is empty already.
        let _ = process::kill_process_group(group, Signal::KILL);
    }

    /// Ends every child of this process, and so those that left their group. Only Linux lists them.
    pub fn kill_strays() {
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
    use std::path::Path;
    use std::process::{Child, Command};

    pub fn watch(_: &Path) -> io::Result<()> {
        Ok(())
    }

    pub fn spawn(command: &mut Command) -> io::Result<Child> {
        command.spawn()
    }

    pub fn kill(mut child: Child) {
        let _ = child.kill().and_then(|()| child.wait());
    }

    pub fn kill_strays() {}
}
