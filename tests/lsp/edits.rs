//! Formatting and quick fixes.

use serde_json::{Value, json};

use crate::editor::{Editor, range_of};

fn actions(editor: &mut Editor, text: &str, marked: &str) -> Value {
    editor.ask("codeAction", "a.fgi", json!({ "range": range_of(text, marked), "context": { "diagnostics": [] } }))
}

/// Applies the fix to a one-line function, which must then verify, and gives its header.
fn fixed(header: &str, body: &str) -> String {
    let mut text = format!("{header}{{ {body} }}");
    let mut editor = Editor::start();
    editor.open("a.fgi", &text);
    assert_eq!(editor.codes("a.fgi"), ["write-set"]);
    let action = actions(&mut editor, &text, "ref[")[0].clone();
    assert_eq!(action["diagnostics"][0]["code"], "write-set");
    for edit in action["edit"]["changes"][editor.uri("a.fgi")].as_array().expect("edits").iter().rev() {
        let [start, end] = ["start", "end"].map(|side| edit["range"][side]["character"].as_u64().expect("a column"));
        text.replace_range(start as usize..end as usize, edit["newText"].as_str().expect("text"));
    }
    editor.edit("a.fgi", Value::Null, &text);
    assert_eq!(editor.codes("a.fgi"), [""; 0], "{text}");
    text.strip_suffix(&format!(" {{ {body} }}")).expect("the body is as it was").to_owned()
}

#[test]
fn the_fix_adds_a_missing_clause() {
    assert_eq!(fixed("fn f[X](x: Nm[X]) ", "ref[@a.x](1); ref[@b](2);"), "fn f[X](x: Nm[X]) writes @a.X | @b");
    assert_eq!(fixed("fn f()", "ref[@a](1);"), "fn f() writes @a");
    assert_eq!(fixed("fn f() reads {} ", "ref[@a](1);"), "fn f() writes @a reads {}");
}

#[test]
fn the_fix_solves_a_recursion() {
    assert_eq!(
        fixed("fn f[m](k: Nm[m]) writes m ", "ref[k](1); f(leaf.k)"),
        "fn f[m](k: Nm[m]) writes (fn(x) => leaf.x)*(m)"
    );
}

#[test]
fn the_fix_keeps_the_clause_off_a_returned_function() {
    assert_eq!(fixed("fn f() -> fn() -> Nat ", "ref[@a](1); fn() => 1"), "fn f() -> (fn() -> Nat) writes @a");
}

#[test]
fn the_fix_replaces_clauses_and_keeps_the_reads_between_them() {
    assert_eq!(
        fixed("fn f[W]() writes @a reads {} writes global W ", "ref[@a](1); ref[@b](2);"),
        "fn f[W]() writes {@a, @b} reads {}"
    );
}

#[test]
fn a_fix_is_offered_only_in_its_function() {
    let text = "fn good() {}\n\nfn bad() { ref[@a](1); }";
    let mut editor = Editor::start();
    editor.open("a.fgi", text);
    editor.diagnostics("a.fgi");
    assert_eq!(actions(&mut editor, text, "good"), json!([]));
    assert_eq!(actions(&mut editor, text, "bad")[0]["title"], "Add `writes @a`");
}

#[test]
fn formatting_replaces_the_text_unless_it_is_tidy_or_malformed() {
    let options = json!({ "options": { "tabSize": 4, "insertSpaces": true } });
    let (untidy, tidy) = ("nmtm   A=@a; // 🍄", "nmtm A = @a; // 🍄\n");
    let mut editor = Editor::start();
    editor.open("a.fgi", "");
    for (text, edits) in [
        (untidy, json!([{ "range": range_of(untidy, untidy), "newText": tidy }])),
        (tidy, json!([])),
        ("nmtm   A=", Value::Null),
    ] {
        editor.edit("a.fgi", Value::Null, text);
        assert_eq!(editor.ask("formatting", "a.fgi", options.clone()), edits);
    }
}
