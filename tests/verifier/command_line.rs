//! The binary's options, streams and exit statuses.

use fungi_frontend::Code;
use serde_json::json;

use crate::support::{Folder, command, finish, run};

const GOOD: &str = "fn one() -> Ref(Nat) writes @a { ref[@a](1) }\n";
const CLASH: &str = "fn two[X](x: Nm[X], y: Nm[X]) writes @dd.X | X.@r {\n    ref[@dd.x](1);\n    ref[y.@r](2);\n}\n";
const HARD: &str = "nmtm Succ(x) = leaf.x;\nnmtm Twice(x) = Succ(Succ(x));\nlemma hard: Succ*(leaf) <= Twice*(leaf) | Twice*(Succ(leaf));\n";

#[test]
fn check_is_the_default_command() {
    let folder = Folder::with(&[("a.fgi", GOOD)]);
    for args in [&["a.fgi"][..], &["check", "a.fgi"], &["--jobs", "1", "."]] {
        let done = folder.run(args);
        assert_eq!((done.status, &*done.stdout, &*done.stderr), (0, "verified: 1 item, 1 obligation proved\n", ""));
    }
}

#[test]
fn errors_go_to_standard_error() {
    let done = run(&["-"], CLASH);
    assert_eq!(done.status, 1);
    assert!(done.stdout.starts_with("rejected: 1 error;"), "{done:?}");
    assert!(done.stderr.contains("<stdin>:3:5") && done.stderr.contains("both are named @dd.@r"), "{done:?}");
}

#[test]
fn json_has_the_documented_fields() {
    let report = Folder::with(&[("a.fgi", CLASH)]).run(&["check", "--format", "json", "a.fgi"]).json();
    assert_eq!((&report["version"], &report["verdict"]), (&json!(1), &json!("rejected")));
    assert_eq!(
        report["items"],
        json!([{ "file": "a.fgi", "name": "two", "verdict": "rejected", "codes": ["name-clash"] }])
    );
    assert_eq!(report["obligations"], json!({ "total": 3, "proved": 2, "refuted": 1, "undecided": 0 }));
    let clash = &report["diagnostics"][0];
    let fields = ["code", "severity", "item", "file", "line", "column"].map(|field| clash[field].clone());
    assert_eq!(json!(fields), json!(["name-clash", "error", "two", "a.fgi", 3, 5]));
    assert_eq!([&clash["labels"][0]["line"], &clash["labels"][1]["line"]], [3, 2]);
    assert_eq!(clash["counterexample"]["name"], "@dd.@r");
    assert!(
        ["{@dd, @r}", "{@r, @dd}"].map(|set| json!({ "X": set })).contains(&clash["counterexample"]["bindings"]),
        "{clash}"
    );
}

#[test]
fn a_folder_is_searched_in_order_and_each_file_checked_once() {
    let files = [
        ("b.fgi", "import lib::a;"),
        ("lib/a.fgi", GOOD),
        ("c.fgi", CLASH),
        (".hidden/d.fgi", "?"),
        ("notes.txt", "?"),
    ];
    let report = Folder::with(&files).run(&["--format", "json", ".", "c.fgi"]).json();
    let names: Vec<_> = report["items"].as_array().unwrap().iter().map(|item| &item["name"]).collect();
    assert_eq!(names, ["two", "one"]);
    assert_eq!(report["diagnostics"].as_array().unwrap().len(), 1);
}

#[test]
fn a_bad_import_rejects_the_program_but_not_its_good_items() {
    let folder = Folder::with(&[("lib.fgi", CLASH), ("sub/main.fgi", &format!("import super::lib;\n{GOOD}"))]);
    let done = folder.run(&["--format", "json", "sub/main.fgi"]);
    let report = done.json();
    assert_eq!((done.status, &report["diagnostics"][0]["file"]), (1, &json!("lib.fgi")));
    assert_eq!(report["items"], json!([{ "file": "sub/main.fgi", "name": "one", "verdict": "verified", "codes": [] }]));
}

#[test]
fn a_tiny_rlimit_leaves_a_hard_obligation_undecided() {
    assert_eq!(run(&["-"], HARD).status, 0);
    let done = run(&["--format", "json", "--rlimit", "1", "-"], HARD);
    let report = done.json();
    assert_eq!((done.status, &report["verdict"]), (3, &json!("undecided")));
    assert_eq!(
        report["items"][2],
        json!({ "file": "<stdin>", "name": "hard", "verdict": "undecided", "codes": ["undecided"] })
    );
    assert!(report["diagnostics"][0]["help"].as_str().unwrap().contains("--rlimit"));
    assert_eq!(run(&["--rlimit", "1", "-"], &format!("{HARD}fn wrong() -> Nat {{ true }}")).status, 1);
}

#[test]
fn a_tiny_rlimit_never_turns_a_verdict_around() {
    let items = |rlimit: &[&str]| {
        run(&[&["--format", "json", "tests/conformance/entailment.fgi"], rlimit].concat(), "").json()["items"].clone()
    };
    let full = items(&[]);
    for rlimit in ["1", "50", "500"] {
        for (limited, full) in items(&["--rlimit", rlimit]).as_array().unwrap().iter().zip(full.as_array().unwrap()) {
            assert!(limited["verdict"] == "undecided" || limited["verdict"] == full["verdict"], "{limited}");
        }
    }
}

#[test]
fn the_report_does_not_depend_on_the_number_of_threads() {
    let files = ["tests/conformance/dedup_mistakes.fgi", "tests/conformance/entailment.fgi"];
    let [one, four] =
        ["1", "4"].map(|jobs| run(&[&["--format", "json", "--jobs", jobs][..], &files].concat(), "").stdout);
    assert_eq!(one, four);
}

#[test]
fn items_that_load_in_parallel_keep_their_own_errors_and_clauses() {
    const COPIES: usize = 200;
    let copy = |n: usize| {
        format!(
            "fn top{n}() writes _ {{ low{n}(); scope[@s] {{ middle{n}() }} }}
fn typo{n}(value: Nat) -> Nat {{ valeu }}
fn middle{n}() writes _ {{ low{n}() }}
fn broken{n}() {{ let = 1; }}
fn low{n}() writes _ {{ ref[@a{n}](0); }}\n"
        )
    };
    let text: String = (0..COPIES).map(copy).collect();
    let [one, four] = ["1", "4"].map(|jobs| run(&["--format", "json", "--jobs", jobs, "-"], &text).json());
    assert_eq!(one, four);
    for n in 0..COPIES {
        let item = |offset: usize| &four["items"][5 * n + offset];
        assert_eq!(item(0)["inferred"], format!("writes {{@a{n}, @s.@a{n}}}"));
        assert_eq!(
            [0, 1, 3].map(|offset| &item(offset)["codes"]),
            [&json!([]), &json!(["unbound"]), &json!(["syntax"])]
        );
        let [typo, broken] = [0, 1].map(|offset| &four["diagnostics"][2 * n + offset]);
        assert_eq!((&typo["line"], &broken["line"]), (&json!(5 * n + 2), &json!(5 * n + 4)));
        // Only the first errors get suggestions.
        assert_eq!(typo["help"] == "did you mean `value`?", n < 50, "{typo}");
    }
}

#[test]
fn bad_usage_is_status_2() {
    for args in [
        &[][..],
        &["check"],
        &["--rlimit", "0", "-"],
        &["--jobs", "0", "-"],
        &["--format", "xml", "-"],
        &["explain", "clashh"],
    ] {
        let done = run(args, "");
        assert!(done.status == 2 && done.stdout.is_empty() && !done.stderr.is_empty(), "{args:?}: {done:?}");
    }
}

#[test]
fn help_has_examples_and_every_code_an_explanation() {
    assert!(run(&["--help"], "").stdout.contains("fungi-verify explain name-clash"));
    let overview = run(&["explain"], "").stdout;
    for code in Code::ALL.iter().map(|code| code.as_str()) {
        let done = run(&["explain", code], "");
        let summary = done.stdout.lines().nth(2).unwrap_or_else(|| panic!("{code} has no explanation"));
        assert!(done.status == 0 && overview.contains(summary), "{code}");
    }
}

#[test]
fn a_closed_pipe_keeps_the_verdict() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = command(".".as_ref(), &["-"]);
    command.stdout(writer.try_clone().unwrap()).stderr(writer);
    assert_eq!(finish(command, CLASH).status, 1);
}
