//! Time and memory.

use std::time::{Duration, Instant};

pub fn median_time(runs: usize, mut work: impl FnMut()) -> Duration {
    let mut time = |_| {
        let start = Instant::now();
        work();
        start.elapsed()
    };
    let mut times: Vec<Duration> = (0..runs).map(&mut time).collect();
    times.sort();
    times[runs / 2]
}

/// The most memory that this process has held, in megabytes. Linux only.
pub fn peak_megabytes(process: &str) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().trim_end_matches(" kB");
    Some(kilobytes.parse::<f64>().ok()? / 1024.0)
}
