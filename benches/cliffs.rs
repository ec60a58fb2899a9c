//! Checking at two sizes, ten times apart. `cargo bench --bench cliffs` prints the figures for docs/performance.md.

mod support;

use std::process::{Command, Stdio};

use support::measure::median_time;
use support::shapes::{SHAPES, Shape};

fn main() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let file = folder.path().join("program.fgi");
    println!(
        "| Shape | Size | Time | At ten times the size | Ratio | That with a mistake |\n|---|---|---|---|---|---|"
    );
    for Shape { name, size, program, .. } in SHAPES {
        let milliseconds = |size, is_mistaken| {
            std::fs::write(&file, program(size, is_mistaken)).expect("the folder is writable");
            let mut command = Command::new(env!("CARGO_BIN_EXE_fungi-verify"));
            command.arg(&file).stdout(Stdio::null()).stderr(Stdio::null());
            let check =
                || assert_eq!(command.status().expect("it runs").code(), Some(i32::from(is_mistaken)), "{name}");
            median_time(3, check).as_secs_f64() * 1e3
        };
        let (small, large, mistaken) =
            (milliseconds(size, false), milliseconds(10 * size, false), milliseconds(10 * size, true));
        println!("| {name} | {size} | {small:.0} ms | {large:.0} ms | {:.1} | {mistaken:.0} ms |", large / small);
    }
}
