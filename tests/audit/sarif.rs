//! `--format sarif`.

use std::process::Command;

use serde_json::{Value, json};

use crate::project::{MAIN, TAGS, TOOLS};
use crate::support::{Folder, command, finish, run};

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

/// The artifact of a location, which must name it in the same way.
fn artifact_of(log: &Value, location: &Value) -> Value {
    let named = &location["physicalLocation"]["artifactLocation"];
    let artifact = &log["runs"][0]["artifacts"][named["index"].as_u64().unwrap() as usize];
    assert_eq!(&artifact["location"], named);
    artifact.clone()
}

#[test]
fn the_log_holds_the_text_of_standard_input_and_of_std() {
    let text = "import std::list;\nfn f() { Cons(1); }";
    let log = run(&["--format", "sarif", "-"], text).json();
    assert!(is_valid(&log));
    let result = &log["runs"][0]["results"][0];
    let [own, imported] = [&result["locations"][0], &result["relatedLocations"][0]].map(|it| artifact_of(&log, it));
    assert_eq!([&own["location"]["uri"], &own["contents"]["text"]], ["stdin", text]);
    let list = std::fs::read_to_string("std/list.fgi").unwrap();
    assert_eq!([&imported["location"]["uri"], &imported["contents"]["text"]], ["std/list.fgi", &list]);
    assert!(log["runs"][0]["originalUriBaseIds"][own["location"]["uriBaseId"].as_str().unwrap()].is_object());
}

#[cfg(unix)]
#[test]
fn each_uri_leads_to_its_file() {
    let folder = Folder::with(&[("a/b.fgi", "fn"), ("a/c/d.fgi", "fn"), ("e.fgi", "fn")]);
    let root = folder.path().canonicalize().unwrap();
    for (path, file) in
        [("b.fgi", "a/b.fgi"), ("./c/./d.fgi", "a/c/d.fgi"), ("c/../b.fgi", "a/b.fgi"), ("../e.fgi", "e.fgi")]
    {
        let log = finish(command(&root.join("a"), &["--format", "sarif", path]), "").json();
        let location = artifact_of(&log, &log["runs"][0]["results"][0]["locations"][0])["location"].take();
        let base =
            location["uriBaseId"].as_str().map(|id| log["runs"][0]["originalUriBaseIds"][id]["uri"].as_str().unwrap());
        assert_eq!(base.is_some(), file.starts_with("a/"));
        let uri = format!("{}{}", base.unwrap_or_default(), location["uri"].as_str().unwrap());
        assert!(uri == format!("file://{}", root.join(file).display()) && is_valid(&log), "{uri}");
    }
}

#[test]
fn code_in_a_message_is_no_link() {
    let log = run(&["--format", "sarif", "-"], "fn f() { ref[@a](1); ref[@a](2); }").json();
    let help = log["runs"][0]["tool"]["driver"]["rules"][0]["help"]["text"].as_str().unwrap();
    assert!(help.contains(r"\](") && !help.replace(r"\](", "").contains("]("), "{help}");
}
