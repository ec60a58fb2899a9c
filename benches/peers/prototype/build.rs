//! The prototype has its sequence examples only as tests, so this takes them from its source.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

fn main() {
    let host = env::var("HOST").expect("cargo sets HOST");
    let arguments = ["metadata", "--format-version=1", "--filter-platform", &host];
    let output = Command::new(env!("CARGO")).args(arguments).output().expect("cargo runs");
    let metadata: serde_json::Value = serde_json::from_slice(&output.stdout).expect("cargo prints JSON");
    let packages = metadata["packages"].as_array().expect("a list of packages");
    let prototype = packages.iter().find(|package| package["name"] == "fungi-lang").expect("it is a dependency");
    let examples = Path::new(prototype["manifest_path"].as_str().expect("a path")).with_file_name("src/examples");
    for name in ["seq_max.rs", "seq_filter.rs"] {
        let test = fs::read_to_string(examples.join(name)).expect("the example exists");
        let (_, program) = test.split_once("[Expect::Success]").expect("it is expected to check");
        let program = &program[..program.rfind(']').expect("the macro ends")];
        let out = PathBuf::from(env::var("OUT_DIR").expect("cargo sets OUT_DIR"));
        fs::write(out.join(name), format!("fgi_exp![{program}]")).expect("the folder is writable");
    }
    println!("cargo:rerun-if-changed=build.rs");
}
