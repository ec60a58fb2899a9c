//! Code without cells or thunks, beside the same algorithms in CPython: `cargo bench --bench plain_code`.
//!
//! Both are timed as whole processes. Set `PYTHON` to choose the interpreter.

mod support;

use std::path::Path;
use std::process::Command;

use support::measure::median_time;

const PROGRAMS: [&str; 6] = ["calls", "arithmetic", "data", "closures", "vectors", "strings"];
const RUNS: usize = 5;

fn printed(command: &mut Command) -> String {
    let output = command.output().expect("it starts");
    assert!(output.status.success(), "{command:?} failed: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).trim().to_owned()
}

fn main() {
    let python = std::env::var_os("PYTHON").unwrap_or("python3".into());
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs/plain");
    let version = printed(Command::new(&python).arg("--version"));
    println!("| Program | fungi-verify | {version} | Ratio |\n|---|---|---|---|");
    for program in PROGRAMS {
        let (mut ours, mut theirs) = (Command::new(env!("CARGO_BIN_EXE_fungi-verify")), Command::new(&python));
        ours.arg("run").arg(folder.join(program).with_extension("fgi"));
        theirs.arg(folder.join(program).with_extension("py"));
        assert_eq!(printed(&mut ours), printed(&mut theirs), "the two versions of `{program}` differ");
        let [ours, theirs] =
            [ours, theirs].map(|mut command| median_time(RUNS, || drop(printed(&mut command))).as_secs_f64() * 1e3);
        println!("| `{program}` | {ours:.0} ms | {theirs:.0} ms | {:.2} |", ours / theirs);
    }
}
