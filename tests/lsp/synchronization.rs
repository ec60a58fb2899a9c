//! The server has the editor's text, or says that it does not.

use serde_json::{Value, json};

use crate::editor::{Editor, at, each, range_of};

const CLEAN: &str = "fn  f() -> Nat { /* 🍄 */ 1 }";

fn columns(start: u32, end: u32) -> Value {
    json!({ "start": { "line": 0, "character": start }, "end": { "line": 0, "character": end } })
}

/// `changes` goes on the wire as it is.
fn change(editor: &mut Editor, name: &str, changes: &[u8]) {
    let document = json!({ "uri": editor.uri(name), "version": editor.next_version(name) });
    let start =
        format!(r#"{{"method":"textDocument/didChange","params":{{"textDocument":{document},"contentChanges":"#);
    editor.send([start.as_bytes(), changes, b"}}"].concat());
}

fn formatting(editor: &mut Editor) -> Value {
    editor.ask("formatting", "a.fgi", json!({ "options": { "tabSize": 4, "insertSpaces": true } }))
}

fn is_not_checked(diagnostics: &Value) -> bool {
    matches!(&each(diagnostics, "message")[..], [message] if message.starts_with("this file is not checked"))
}

#[test]
fn text_that_is_not_unicode_is_checked_and_formatting_leaves_it_alone() {
    let mut editor = Editor::start();
    editor.open("a.fgi", CLEAN);
    for odd in [&br"\ud83c"[..], br"\udf44", b"\xed\xa0\xbc", b"\xff"] {
        change(&mut editor, "a.fgi", &[br#"[{"text":"fn  f() -> Nat { /* "#, odd, br#" */ true }"}]"#].concat());
        assert_eq!(editor.diagnostics("a.fgi")[0]["range"], columns(25, 29));
        let edits = formatting(&mut editor);
        assert_eq!([&edits[0]["range"], &edits[1]["range"]], [&columns(0, 20), &columns(21, 31)]);
    }
}

#[test]
fn an_edit_inside_a_surrogate_pair_keeps_the_columns_after_it() {
    let mut editor = Editor::start();
    editor.open("a.fgi", CLEAN);
    change(&mut editor, "a.fgi", format!(r#"[{{"range":{},"text":"\udf45"}}]"#, columns(21, 22)).as_bytes());
    editor.edit("a.fgi", columns(26, 27), "true");
    let diagnostics = editor.diagnostics("a.fgi");
    assert_eq!([&diagnostics[0]["code"], &diagnostics[0]["range"]], [&json!("type"), &columns(26, 30)]);
}

#[test]
fn after_an_edit_that_cannot_be_applied_there_is_no_verdict_until_the_whole_text_comes() {
    let mut editor = Editor::start();
    editor.open("a.fgi", CLEAN);
    let (far, negative) = (json!({ "line": 9, "character": 0 }), json!({ "line": 0, "character": -1 }));
    for changes in [
        json!([{ "range": { "start": far, "end": far }, "text": "x" }]),
        json!([{ "range": { "start": negative, "end": negative }, "text": "" }]),
        json!([{ "range": columns(3, 2), "text": "" }]),
        json!([{ "range": columns(0, 0) }]),
        json!(7),
    ] {
        change(&mut editor, "a.fgi", changes.to_string().as_bytes());
        assert!(is_not_checked(&editor.diagnostics("a.fgi").into()), "{changes}");
        editor.edit("a.fgi", columns(0, 0), " ");
        assert!(is_not_checked(&editor.diagnostics("a.fgi").into()), "{changes}");
        assert_eq!(
            [formatting(&mut editor), editor.ask("hover", "a.fgi", at(CLEAN, "‹f()"))],
            [Value::Null, Value::Null]
        );
        editor.edit("a.fgi", Value::Null, CLEAN);
        assert_eq!(editor.codes("a.fgi"), [""; 0]);
    }
}

#[test]
fn an_edit_to_no_known_file_loses_them_all_and_a_save_brings_one_back() {
    for body in
        [r#"{"method":"textDocument/didChange","params":{"#, r#"{"method":"textDocument/didChange","params":{}}"#]
    {
        let mut editor = Editor::start();
        editor.open("a.fgi", CLEAN);
        assert_eq!(editor.codes("a.fgi"), [""; 0]);
        editor.send(body);
        assert!(is_not_checked(&editor.diagnostics("a.fgi").into()), "{body}");
        editor.notify("textDocument/didSave", json!({ "textDocument": { "uri": editor.uri("a.fgi") }, "text": "fn" }));
        assert_eq!(editor.codes("a.fgi"), ["syntax"]);
    }
}

#[test]
fn an_import_of_a_file_whose_text_is_lost_does_not_read_the_disk() {
    let mut editor = Editor::start();
    editor.write_to_disk("a.fgi", CLEAN);
    editor.open("a.fgi", CLEAN);
    change(&mut editor, "a.fgi", b"null");
    editor.open("user.fgi", "import a;");
    let diagnostics = editor.diagnostics("user.fgi");
    assert_eq!([&diagnostics[0]["code"], &diagnostics[0]["range"]], [&json!("import"), &range_of("import a;", "‹a›;")]);
}
