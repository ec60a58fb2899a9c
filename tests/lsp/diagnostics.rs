use serde_json::{Value, json};

use crate::editor::{Editor, range_of};

const CLASH: &str = "fn twice() writes @é | @b {\r\n    let s = \"🍄é\"; ref[@é](1); /* 🍄 */ ref[@é](2);\r\n}\r\n";
const USER: &str = "import tags;\nlemma differ: A ^ B;\n";
const APART: &str = "nmtm A = @a;\nnmtm B = @b;\n";
const SAME: &str = "nmtm A = @a;\nnmtm B = @a;\n";

#[test]
fn a_clash_points_at_both_allocations_in_utf16_until_it_is_edited_away() {
    let mut editor = Editor::start();
    editor.open("a.fgi", CLASH);
    let [clash] = &editor.diagnostics("a.fgi")[..] else { panic!("not one diagnostic") };
    assert_eq!((&clash["code"], &clash["severity"]), (&json!("name-clash"), &json!(1)));
    assert_eq!(clash["range"]["start"], json!({ "line": 1, "character": 40 }));
    assert_eq!(clash["range"], range_of(CLASH, "ref[@é](2)"));
    let earlier = json!({ "uri": editor.uri("a.fgi"), "range": range_of(CLASH, "ref[@é](1)") });
    assert_eq!(clash["relatedInformation"][0]["location"], earlier);
    assert!(clash["message"].as_str().unwrap().ends_with("\nhelp: give one of them another name"), "{clash}");

    editor.edit("a.fgi", range_of(CLASH, "‹é›](2)"), "b");
    assert_eq!(editor.codes("a.fgi"), [""; 0]);
}

#[test]
fn the_last_of_a_burst_of_edits_has_the_last_word() {
    let mut editor = Editor::start();
    editor.open("a.fgi", "");
    let text = "lemma typed[X]: X ^ @a.X;";
    for (at, letter) in text.char_indices() {
        let point = json!({ "line": 0, "character": at });
        editor.edit("a.fgi", json!({ "start": point, "end": point }), &letter.to_string());
    }
    assert_eq!(editor.codes("a.fgi"), ["lemma"]);
    editor.unread.clear();
    editor.close("a.fgi");
    let next = editor.receive(|_| true);
    assert_eq!(next["params"], json!({ "uri": editor.uri("a.fgi"), "diagnostics": [] }));
}

#[test]
fn importers_follow_a_buffer_while_it_is_open_and_then_the_disk() {
    let mut editor = Editor::start();
    editor.open("user.fgi", USER);
    assert_eq!(editor.codes("user.fgi"), ["import"]);
    editor.open("tags.fgi", APART);
    assert_eq!(editor.codes("user.fgi"), [""; 0], "a buffer that was never saved can be imported");
    editor.write_to_disk("tags.fgi", APART);
    editor.edit("tags.fgi", Value::Null, SAME);
    assert_eq!(editor.codes("user.fgi"), ["lemma"]);
    editor.close("tags.fgi");
    assert_eq!(editor.codes("user.fgi"), [""; 0]);
}

#[test]
fn a_change_on_disk_refreshes_importers() {
    let watching = json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } });
    let mut editor = Editor::launch(&[]).initialized(watching);
    let request = editor.receive(|message| message["method"] == "client/registerCapability");
    assert_eq!(request["params"]["registrations"][0]["method"], "workspace/didChangeWatchedFiles");
    editor.send(json!({ "jsonrpc": "2.0", "id": request["id"], "result": null }).to_string());
    editor.write_to_disk("tags.fgi", APART);
    editor.open("user.fgi", USER);
    assert_eq!(editor.codes("user.fgi"), [""; 0]);
    editor.write_to_disk("tags.fgi", SAME);
    let changes = json!([{ "uri": editor.uri("tags.fgi"), "type": 2 }]);
    editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
    assert_eq!(editor.codes("user.fgi"), ["lemma"]);
    assert_eq!(editor.unread, [Value::Null; 0]);
}

#[test]
fn an_error_in_a_closed_module_shows_on_the_import_that_leads_to_it() {
    let mut editor = Editor::start();
    editor.write_to_disk("far.fgi", CLASH);
    editor.write_to_disk("near.fgi", "import far;");
    let text = "import std::option;\nimport near;\n";
    editor.open("a.fgi", text);
    let [error] = &editor.diagnostics("a.fgi")[..] else { panic!("not one diagnostic") };
    assert_eq!(error["range"], range_of(text, "near"));
    let place = json!({ "uri": editor.uri("far.fgi"), "range": range_of(CLASH, "ref[@é](2)") });
    assert_eq!(error["relatedInformation"][0]["location"], place);
}

#[test]
fn undecided_is_an_error_in_the_file_and_in_its_importers() {
    let hard = "nmtm S(x) = leaf.x; nmtm T(x) = S(S(x)); lemma hard: S*(leaf) <= T*(leaf) | T*(S(leaf));";
    let mut editor = Editor::launch(&["--stdio", "--rlimit", "1"]).initialized(json!({}));
    editor.open("hard.fgi", hard);
    let [own] = &editor.diagnostics("hard.fgi")[..] else { panic!("not one diagnostic") };
    editor.open("a.fgi", "import hard;");
    let [imported] = &editor.diagnostics("a.fgi")[..] else { panic!("not one diagnostic") };
    for error in [own, imported] {
        assert_eq!((&error["code"], &error["severity"]), (&json!("undecided"), &json!(1)));
    }
    let hover = editor.ask("hover", "hard.fgi", crate::editor::at(hard, "hard"));
    assert!(hover["contents"]["value"].as_str().unwrap().contains("Undecided, and so not verified"), "{hover}");
}

#[test]
fn a_vacuous_item_is_a_warning_that_spares_importers() {
    let mut editor = Editor::start();
    editor.open("empty.fgi", "lemma anything[m where m ^ m]: @a == @b;");
    let [warning] = &editor.diagnostics("empty.fgi")[..] else { panic!("not one diagnostic") };
    assert_eq!((&warning["code"], &warning["severity"]), (&json!("vacuous"), &json!(2)));
    editor.open("a.fgi", "import empty;");
    assert_eq!(editor.codes("a.fgi"), [""; 0]);
}
