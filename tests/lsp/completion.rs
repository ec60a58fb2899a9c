use serde_json::Value;

use crate::editor::{Editor, at, each};

/// The completions at the `‹`.
fn completions(marked: &str) -> Value {
    let mut editor = Editor::start();
    editor.write_to_disk(
        "one.fgi",
        "/// Does little.\nfn shared() {}\nfn only_one() {}\nfn _helper() {}\ndata Shape { Dot }",
    );
    editor.write_to_disk("two.fgi", "fn shared() {}");
    let text = format!("import one;\nimport two;\n{}", marked.replace('‹', ""));
    editor.open("a.fgi", &text);
    editor.ask("completion", "a.fgi", at(&text, marked))
}

fn assert_offers(marked: &str, wanted: &[&str], unwanted: &[&str]) {
    let labels = each(&completions(marked), "label");
    let is_offered = |label: &&str| labels.iter().any(|offered| offered == label);
    assert!(wanted.iter().all(is_offered) && !unwanted.iter().any(is_offered), "{marked}: {labels:?}");
}

#[test]
fn an_expression_is_offered_the_values_in_scope() {
    assert_offers(
        "fn f[X](x: Nm[X]) { let a = { let inner = 1; 2 }; let own = o‹; let later = 3; }",
        &["x", "a", "f", "only_one", "Dot", "one", "force", "memo"],
        &["X", "inner", "own", "later", "Shape", "Nat"],
    );
}

#[test]
fn types_patterns_and_items_are_offered_their_own_words() {
    assert_offers("fn f[T: type](x: Nat, y: S‹) {}", &["T", "Shape", "Str"], &["x", "Dot", "force"]);
    assert_offers("fn f(x: Shape) { match x { D‹ => () } }", &["Dot", "inl"], &["x", "D", "Shape"]);
    assert_offers("fn f() {}\nle‹", &["lemma", "fn"], &["f", "let"]);
}

#[test]
fn a_qualifier_narrows_the_list_and_is_added_where_it_is_needed() {
    let qualified = completions("fn f(x: Nat) { one::‹ }");
    assert_eq!(each(&qualified, "label"), ["Dot", "Shape", "only_one", "shared", "_helper"]);
    assert_eq!(qualified[3]["detail"], "fn shared()");
    assert_eq!(qualified[3]["documentation"]["value"], "Does little.");
    assert_offers("fn f() { sh‹ }", &["one::shared", "two::shared"], &["shared"]);
}

#[test]
fn variables_are_offered_in_code_that_does_not_parse() {
    for unfinished in [
        "fn f(x: Nat) {\n    let a = 1;\n    only_one(‹\n}\nfn g() {}",
        "fn f(x: Nat) {\n    let a = 1;\n    ‹",
        "fn f(x: Nat) {\n    let a = 1 +;\n    let b = ‹\n}",
        "fn f(x: Nat) {\n    match x {\n        inl(a) => 1 + ‹\n    }\n}",
        "fn f(x: Nat) -> {\n    let a = 1;\n    ‹\n}",
    ] {
        assert_offers(unfinished, &["x", "a", "only_one"], &[]);
    }
}

#[test]
fn a_variable_comes_first_with_its_inferred_type() {
    let first = &completions("fn f() { let name = @a.@b; name‹; }")[0];
    assert_eq!((first["label"].as_str(), first["detail"].as_str()), (Some("name"), Some("Nm[@a.@b]")));
}

#[test]
fn comments_strings_and_atoms_are_offered_nothing() {
    for marked in ["fn f() {} // on‹", "fn f() { \"a \\\" on‹\"; }", "fn f() { @on‹; }"] {
        assert_eq!(completions(marked), Value::Null, "{marked}");
    }
}

#[test]
fn labels_and_loop_variables_are_offered() {
    let point = "data Point { Point(x: Nat, y: Nat) }\n";
    assert_offers(&format!("{point}fn f(n: Nat) {{ Point(x: 1, z‹: 2); }}"), &["x", "y"], &["n", "f", "len"]);
    assert_offers("editor fn f() { for row in [1] { r‹ } }", &["row"], &[]);
    assert_offers("editor fn f() { for row in [1] {} r‹ }", &["for"], &["row"]);
}
