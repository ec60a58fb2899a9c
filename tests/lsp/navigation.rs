use serde_json::{Value, json};

use crate::editor::{Editor, at, each, range_of};

const LIBRARY: &str =
    "/* 🍄 */ data Shape { Dot, Line(Nat) }\nnmtm Tag(x) = @tag.x;\nfn get(a: Nat, b: Nat) -> Nat { a }\n";
const TEXT: &str = "\
import shapes;
import std::option;
idxtm Shape = @own;
fn size[X](shape: Shape, cell: Ref(Nat), x: Nm[X]) -> Nat writes Tag(X) | Shape {
    let n = shapes::get(get(cell), 2);
    let n = n + 1;
    match shape { Dot => n, Line(n) => n * 2 }
}
fn maybe() -> Option[Nat] { None }
";

fn editing(text: &str) -> Editor {
    let mut editor = Editor::start();
    editor.write_to_disk("shapes.fgi", LIBRARY);
    editor.open("a.fgi", text);
    editor
}

fn assert_leads(editor: &mut Editor, text: &str, from: &str, name: &str, to: &str) {
    let range = range_of(if name == "a.fgi" { text } else { LIBRARY }, to);
    let found = editor.ask("definition", "a.fgi", at(text, from));
    assert_eq!(found, json!({ "uri": editor.uri(name), "range": range }), "from {from}");
}

#[test]
fn definitions_respect_scopes_and_namespaces() {
    let mut editor = editing(TEXT);
    for (from, to) in [
        ("n + 1", "let ‹n› = shapes"),
        ("Dot => ‹n", "let ‹n› = n"),
        ("n * 2", "Line(‹n›)"),
        ("Tag(‹X", "size[‹X›]"),
        ("get(cell‹)", "‹cell›: Ref"),
        ("| ‹Shape", "idxtm ‹Shape›"),
    ] {
        assert_leads(&mut editor, TEXT, from, "a.fgi", to);
    }
    assert_eq!(editor.ask("definition", "a.fgi", at(TEXT, "get(cell)")), Value::Null, "this `get` is the built-in");
}

#[test]
fn definitions_cross_imports() {
    let mut editor = editing(TEXT);
    for (from, to) in [
        ("shape: ‹Shape", "Shape"),
        ("Dot =>", "Dot"),
        ("Line(n)", "Line"),
        ("Tag(X)", "Tag"),
        ("shapes::‹get", "get"),
        ("shapes::get", "‹/*"),
        ("import ‹shapes", "‹/*"),
    ] {
        assert_leads(&mut editor, TEXT, from, "shapes.fgi", to);
    }
}

#[test]
fn a_definition_in_the_standard_library_is_in_a_file_that_lasts_as_long_as_the_server() {
    let mut editor = editing(TEXT);
    let found = editor.ask("definition", "a.fgi", at(TEXT, "Option["));
    let path = editor.path(found["uri"].as_str().unwrap().strip_prefix(&editor.uri("")).unwrap());
    let text = std::fs::read_to_string(&path).unwrap();
    assert_eq!(text, include_str!("../../std/option.fgi"));
    assert_eq!(found["range"], range_of(&text, "data ‹Option›"));
    editor.exit_status();
    assert!(!path.exists());
}

#[test]
fn definitions_work_in_unfinished_code() {
    let text = "import shapes;\nfn f(shape: Shape) {\n    let one = 1;\n    match shape {\n        Line(width) => Tag(one, width +\n";
    let mut editor = editing(text);
    assert_leads(&mut editor, text, "Tag(", "shapes.fgi", "Tag");
    assert_leads(&mut editor, text, "one,", "a.fgi", "one");
    assert_leads(&mut editor, text, "width +", "a.fgi", "width");
}

#[test]
fn symbols_list_the_items_with_their_constructors_even_if_broken() {
    let mut editor = Editor::start();
    let text = format!("{LIBRARY}fn unfinished(x: \n");
    editor.open("a.fgi", &text);
    let symbols = editor.ask("documentSymbol", "a.fgi", json!({}));
    assert_eq!(each(&symbols, "name"), ["Shape", "Tag", "get", "unfinished"]);
    assert_eq!(each(&symbols[0]["children"], "detail"), ["Dot", "Line(Nat)"]);
    assert_eq!(symbols[0]["selectionRange"], range_of(&text, "Shape"));
    assert_eq!(symbols[2]["range"], range_of(&text, "fn get(a: Nat, b: Nat) -> Nat { a }"));
}

#[test]
fn a_label_leads_to_its_field_and_not_to_a_variable() {
    let text = "data Point { Point(x: Nat, y: Int) }\nfn f(y: Nat) -> Point { Point(y: 1, x: y) }\n";
    let mut editor = editing(text);
    assert_leads(&mut editor, text, "‹y: 1", "a.fgi", "‹y›: Int");
    assert_leads(&mut editor, text, "x: ‹y)", "a.fgi", "f(‹y›");
}
