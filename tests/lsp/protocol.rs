//! The life cycle, and bad input.

use serde_json::{Value, json};

use crate::editor::{Editor, each};

fn hover_error(editor: &mut Editor, uri: &str, line: u32) -> Value {
    let params = json!({ "textDocument": { "uri": uri }, "position": { "line": line, "character": 999 } });
    editor.request("textDocument/hover", params)["error"]["code"].clone()
}

#[test]
fn requests_are_served_only_between_initialize_and_shutdown() {
    let mut editor = Editor::launch(&[]);
    assert_eq!(editor.request("shutdown", Value::Null)["error"]["code"], -32002);
    let mut editor = editor.initialized(json!({}));
    assert_eq!(editor.request("initialize", json!({}))["error"]["code"], -32600);
    assert_eq!(editor.request("no/such", json!({}))["error"]["code"], -32601);
    assert_eq!(editor.result("shutdown", Value::Null), Value::Null);
    assert_eq!(editor.request("textDocument/hover", json!({}))["error"]["code"], -32600);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.exit_status(), Some(0));
}

#[test]
fn the_server_ends_when_the_editor_vanishes() {
    let mut editor = Editor::start();
    editor.open("a.fgi", "import std::seq;");
    assert_eq!(editor.exit_status(), Some(1));
}

#[test]
fn malformed_messages_get_errors_and_the_session_goes_on() {
    let mut editor = Editor::start();
    for (body, code) in [("{", -32700), ("[]", -32600), (r#"{"id":1.5,"method":"shutdown"}"#, -32600)] {
        editor.send(body);
        assert_eq!(editor.receive(|_| true)["error"]["code"], code, "{body}");
    }
    assert_eq!(editor.request("textDocument/hover", json!({ "position": 3 }))["error"]["code"], -32602);
    editor.notify("textDocument/didOpen", json!(7));
    assert_eq!(editor.receive(|_| true)["method"], "window/showMessage");
    editor.open("a.fgi", "fn");
    assert_eq!(editor.codes("a.fgi"), ["syntax"]);
}

#[test]
fn broken_framing_ends_the_server_with_an_error() {
    for bytes in ["hello\r\n\r\n", "Content-Length: 99999999999999\r\n\r\n", "Content-Length: 9\r\n\r\n{}"] {
        let mut editor = Editor::start();
        editor.send_bytes(bytes.as_bytes());
        assert_eq!(editor.exit_status(), Some(2), "{bytes}");
    }
}

#[test]
fn places_that_do_not_exist_get_errors() {
    let mut editor = Editor::start();
    editor.open("a.fgi", "fn f() {}");
    let (open, closed) = (editor.uri("a.fgi"), editor.uri("b.fgi"));
    assert_eq!(hover_error(&mut editor, &open, 0), Value::Null, "a column past the end means the end");
    assert_eq!(hover_error(&mut editor, &open, u32::MAX), -32602);
    assert_eq!(hover_error(&mut editor, &closed, 0), -32602);
}

#[test]
fn a_buffer_that_is_no_file_is_marked_as_not_checked() {
    let mut editor = Editor::start();
    let document = json!({ "uri": "untitled:1", "languageId": "fungi", "version": 1, "text": "" });
    editor.notify("textDocument/didOpen", json!({ "textDocument": document }));
    let published = editor.receive(|_| true);
    assert!(each(&published["params"]["diagnostics"], "message")[0].contains("not a local file"));
    assert_eq!(hover_error(&mut editor, "untitled:1", 0), -32602);
}

#[test]
fn after_an_edit_that_does_not_fit_the_file_is_not_checked_until_it_is_sent_again() {
    let mut editor = Editor::start();
    editor.open("a.fgi", "fn f() {}");
    let far = json!({ "line": 9, "character": 0 });
    editor.edit("a.fgi", json!({ "start": far, "end": far }), "x");
    assert!(each(&editor.diagnostics("a.fgi").into(), "message")[0].starts_with("this file is not checked"));
    editor.edit("a.fgi", Value::Null, "fn f() {}");
    assert_eq!(editor.codes("a.fgi"), [""; 0]);
}

#[test]
fn every_prefix_of_a_program_answers_at_its_end_and_every_column_of_the_whole() {
    let text = "import a::b; data D[X] { C[Y](Nm[Y]) } fn é[X](d: D[X]) -> Nat { /*🍄*/ let s = \"🍄\"; \
                match d { C[Z](x) => memo[@a.x] { (fn(n: Nat) => n)(1) } } }";
    let mut editor = Editor::start();
    editor.open("whole.fgi", text);
    editor.open("prefix.fgi", "");
    for (column, (end, _)) in text.char_indices().enumerate() {
        editor.edit("prefix.fgi", Value::Null, &text[..end]);
        for method in ["hover", "definition", "completion"] {
            editor.ask(method, "prefix.fgi", json!({ "position": { "line": 0, "character": 999 } }));
            editor.ask(method, "whole.fgi", json!({ "position": { "line": 0, "character": column } }));
        }
        editor.unread.clear();
    }
}

#[test]
fn the_deepest_nesting_fits_the_stack() {
    let mut editor = Editor::start();
    editor.open("a.fgi", &format!("fn f(x: Nat) -> Nat {{ {}x{} }}", "(".repeat(1000), ")".repeat(1000)));
    assert_eq!(editor.codes("a.fgi"), [""; 0]);
    let hover = editor.ask("hover", "a.fgi", json!({ "position": { "line": 0, "character": 1022 } }));
    assert_eq!(hover["contents"]["value"], "```fungi\nx: Nat\n```");
}
