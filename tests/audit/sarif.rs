//! `--format sarif`.

use std::process::Command;

use serde_json::{Value, json};

use crate::project::{MAIN, TAGS, TOOLS};
use crate::support::{Folder, run};

fn is_valid(log: &Value) -> bool {
    let folder = Folder::with(&[("log.sarif", log.to_string())]);
    let script = "import json, sys, jsonschema
schema, log = (json.load(open(path, encoding='utf-8')) for path in sys.argv[1:])
errors = [error.message for error in jsonschema.Draft7Validator(schema).iter_errors(log)]
print(errors or 'valid')";
    let mut python = Command::new("python3");
    python.env("PYTHONPATH", &*TOOLS).args(["-c", script, "tests/audit/sarif-schema/sarif-schema-2.1.0.json"]);
    let output = python.arg(folder.path().join("log.sarif")).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    println!("{}", String::from_utf8_lossy(&output.stdout));
    output.stdout.trim_ascii() == b"valid"
}

#[test]
fn logs_are_valid_and_have_every_diagnostic() {
    let sarif = run(&["--format", "sarif", "tests/errors"], "");
    let (mut log, report) = (sarif.json(), run(&["--format", "json", "tests/errors"], "").json());
    assert!(sarif.status == 1 && is_valid(&log));
    let results = log["runs"][0]["results"].as_array().unwrap();
    assert_eq!(results.len(), report["diagnostics"].as_array().unwrap().len());
    for (result, diagnostic) in results.iter().zip(report["diagnostics"].as_array().unwrap()) {
        let rule = &log["runs"][0]["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
        let place = &result["locations"][0]["physicalLocation"];
        assert_eq!(
            [
                &result["ruleId"],
                &rule["id"],
                &result["level"],
                &place["artifactLocation"]["uri"],
                &place["region"]["startLine"]
            ],
            ["code", "code", "severity", "file", "line"].map(|field| &diagnostic[field])
        );
    }
    log["runs"][0]["results"][0]["level"] = "fatal".into();
    assert!(!is_valid(&log));
}

#[test]
fn a_clean_run_has_no_results() {
    let sarif = run(&["--format", "sarif", "-"], TAGS);
    assert!(sarif.status == 0 && is_valid(&sarif.json()));
    assert_eq!(sarif.json()["runs"][0]["results"], json!([]));
}

#[test]
fn paths_are_uris_braces_are_doubled_and_warnings_are_warnings() {
    let text = format!("{MAIN}lemma empty[x where x ^ x]: x ^ x;");
    let folder = Folder::with(&[("my é/a#1.fgi", &*text), ("my é/tags.fgi", TAGS)]);
    let results = |path: &str| folder.run(&["--format", "sarif", path]).json()["runs"][0]["results"].take();
    let uri = |results: &Value| results[0]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"].clone();
    let relative = results("./my é/a#1.fgi");
    assert_eq!(uri(&relative), "my%20%C3%A9/a%231.fgi");
    assert!(relative[0]["message"]["text"].as_str().unwrap().contains("X = {{@"));
    assert_eq!([&relative[0]["level"], &relative[1]["level"]], ["error", "warning"]);
    assert!(uri(&results(folder.path().to_str().unwrap())).as_str().unwrap().starts_with("file:///"));
}
