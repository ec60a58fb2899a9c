//! `writes _` in the editor.

use serde_json::{Value, json};

use crate::editor::{Editor, at, each, range_of};

const TEXT: &str = "\
fn store[X](x: Nm[X]) writes _ { ref[@a.x](0); }
fn user() writes @a.@n { store(@n) }
";

fn opened() -> Editor {
    let mut editor = Editor::start();
    editor.open("a.fgi", TEXT);
    assert_eq!(editor.codes("a.fgi"), [""; 0]);
    editor
}

#[test]
fn hints_and_hovers_show_the_clause() {
    let mut editor = opened();
    let hints = editor.ask("inlayHint", "a.fgi", json!({ "range": range_of(TEXT, TEXT) }));
    assert_eq!(each(&hints, "label"), ["= @a.X"]);
    assert_eq!(hints[0]["position"], range_of(TEXT, "writes _")["end"]);
    assert_eq!(editor.ask("inlayHint", "a.fgi", json!({ "range": range_of(TEXT, "user") })), json!([]));
    for marked in ["writes ‹_", "store[X]", "store(@n)"] {
        let hover = editor.ask("hover", "a.fgi", at(TEXT, marked));
        assert!(hover["contents"]["value"].to_string().contains("Inferred: `writes @a.X`"), "{hover}");
    }
}

#[test]
fn an_action_writes_the_clause_out() {
    let mut editor = opened();
    let mut actions = |marked: &str, only: Value| {
        let context = json!({ "diagnostics": [], "only": only });
        editor.ask("codeAction", "a.fgi", json!({ "range": range_of(TEXT, marked), "context": context }))
    };
    assert_eq!(actions("user", Value::Null), json!([]));
    assert_eq!(actions("ref[", json!(["quickfix"])), json!([]));
    let offered = actions("ref[", json!(["refactor"]));
    assert_eq!(each(&offered, "title"), ["Write out `writes @a.X`"]);
    let edits = json!([{ "range": range_of(TEXT, "writes _"), "newText": "writes @a.X" }]);
    assert_eq!(offered[0]["edit"]["changes"][editor.uri("a.fgi")], edits);
}

#[test]
fn an_edit_to_a_body_reaches_the_callers() {
    let mut editor = opened();
    for (tag, codes) in [("@b", &["write-set"][..]), ("@a", &[]), ("missing", &["unbound"]), ("@a", &[])] {
        editor.edit("a.fgi", Value::Null, &TEXT.replace("@a.x", &format!("{tag}.x")));
        assert_eq!(editor.codes("a.fgi"), codes, "{tag}");
    }
}
