//! The JSON report keeps each field. It may gain others.

use serde_json::Value;

use crate::binary::{data, read, run};

/// Fields that keep their type, but whose value may improve: wording, counts and chosen examples.
const FREE: [&str; 8] = ["message", "witness", "total", "proved", "refuted", "undecided", "X", "name"];

fn assert_keeps(path: &str, then: &Value, now: &Value) {
    let field = path.rsplit('.').next().unwrap_or(path);
    match (then, now) {
        _ if field == "help" => assert!(now.is_string() || now.is_null(), "{path}: {now}"),
        (Value::Object(then), Value::Object(now)) => {
            for (name, value) in then {
                let path = format!("{path}.{name}");
                assert_keeps(&path, value, now.get(name).unwrap_or_else(|| panic!("{path} is gone")));
            }
        }
        // The first label is the diagnostic's own place, and the others are advice.
        (Value::Array(then), Value::Array(now)) if field == "labels" => {
            assert_keeps(&format!("{path}[0]"), &then[0], &now[0]);
        }
        (Value::Array(then), Value::Array(now)) => {
            assert_eq!(then.len(), now.len(), "the length of {path}");
            for (position, (then, now)) in then.iter().zip(now).enumerate() {
                assert_keeps(&format!("{path}[{position}]"), then, now);
            }
        }
        _ if FREE.contains(&field) && !path.starts_with(".items") => {
            assert_eq!(std::mem::discriminant(then), std::mem::discriminant(now), "{path}: {now}");
        }
        _ => assert_eq!(then, now, "{path}"),
    }
}

fn report(arguments: &str, status: i32) -> Value {
    let done = run(&data("reports"), &format!("--format json {arguments}"));
    assert_eq!(done.status, status, "{done:?}");
    let report: Value = serde_json::from_str(&done.stdout).expect("the report is JSON");
    let count = |name| report["obligations"][name].as_u64().expect("it is a count");
    assert_eq!(count("total"), count("proved") + count("refuted") + count("undecided"));
    report
}

fn stored(name: &str) -> Value {
    serde_json::from_str(&read(data(&format!("reports/{name}.json")))).expect("the report is JSON")
}

#[test]
fn a_verified_report() {
    assert_keeps("", &stored("verified"), &report("verified.fgi", 0));
}

#[test]
fn a_rejected_report() {
    assert_keeps("", &stored("rejected"), &report("rejected.fgi malformed.fgi", 1));
}

#[test]
fn a_report_with_a_witness() {
    assert_keeps("", &stored("witness"), &report("--witness clash.fgi", 1));
}

#[test]
fn an_undecided_report() {
    let report = report("--rlimit 1 hard.fgi", 3);
    assert_eq!(report["verdict"], "undecided");
    assert_eq!(report["items"][1]["verdict"], "undecided");
    assert_eq!(report["items"][1]["codes"][0], "undecided");
    assert_eq!(report["diagnostics"][0]["code"], "undecided");
}
