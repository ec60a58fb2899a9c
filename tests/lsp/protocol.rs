//! The life cycle, and bad input.

use serde_json::{Value, json};

use crate::editor::{Editor, at, each};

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
fn a_response_is_never_answered() {
    let mut editor = Editor::start();
    editor.send(r#"{"jsonrpc":"2.0","id":null,"error":{"code":-32700,"message":"what?"}}"#);
    editor.result("shutdown", Value::Null);
    assert_eq!(editor.unread, [Value::Null; 0]);
}

#[test]
fn answers_take_the_forms_that_the_editor_knows() {
    let mut editor = Editor::launch(&[]).initialized(json!({
        "textDocument": { "documentSymbol": {}, "hover": { "contentFormat": ["plaintext"] } },
        "workspace": { "inlayHint": { "refreshSupport": true } },
    }));
    let text = "data D { C }\nfn f() writes _ { ref[@a](1); }";
    editor.open("a.fgi", text);
    let symbols = editor.ask("documentSymbol", "a.fgi", json!({}));
    assert_eq!([each(&symbols, "name"), each(&symbols, "containerName")], [["D", "C", "f"], ["", "D", ""]]);
    assert_eq!(symbols[1]["location"]["uri"], editor.uri("a.fgi"));
    assert_eq!(editor.ask("hover", "a.fgi", at(text, "‹f()"))["contents"]["kind"], "plaintext");
    let all = json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 99, "character": 0 } });
    let actions = editor.ask("codeAction", "a.fgi", json!({ "range": all, "context": { "diagnostics": [] } }));
    assert_eq!(each(&actions, "title"), ["Write out `writes @a`"]);
    let mut refresh = || {
        editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
        editor.receive(|message| message["method"] == "workspace/inlayHint/refresh")["id"].take()
    };
    assert_ne!(refresh(), refresh());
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
