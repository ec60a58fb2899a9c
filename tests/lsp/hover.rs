use crate::editor::{Editor, at, range_of};

const TEXT: &str = "\
/// Stores a zero.
fn store[X](x: Nm[X]) -> Ref[here(X)](Nat) writes X { ref[x](0) }

fn user[Y](y: Nm[Y]) -> Nat writes {@a, @b, @t}.Y {
    let café = store(@a.y); // store
    let later = thunk[@t.y] { ref[@b.y](1) };
    let again = fn() => store(@c);
    if true { force(later); get(café) } else { 0 }
}
";

fn hover(text: &str, marked: &str) -> String {
    let mut editor = Editor::start();
    editor.open("a.fgi", text);
    editor.diagnostics("a.fgi");
    editor.ask("hover", "a.fgi", at(text, marked))["contents"]["value"].as_str().unwrap_or_default().to_owned()
}

#[test]
fn a_call_shows_its_signature_type_inferred_indices_and_effects() {
    let expected = "```fungi\nfn store[X](x: Nm[X]) -> Ref[here(X)](Nat) writes X\n```\n\n\
        Type: `Ref[here(@a.Y)](Nat)`\n\nWith: `X = @a.Y`\n\nEffects: `writes @a.Y`\n\nStores a zero.";
    assert_eq!(hover(TEXT, "store(@a"), expected);
}

#[test]
fn the_range_is_that_of_the_expression_described() {
    let mut editor = Editor::start();
    editor.open("a.fgi", TEXT);
    assert_eq!(editor.ask("hover", "a.fgi", at(TEXT, "store(@a"))["range"], range_of(TEXT, "store(@a.y)"));
}

#[test]
fn a_variable_shows_its_type_where_it_is_bound_and_used() {
    for place in ["let ‹café", "get(caf‹é"] {
        assert_eq!(hover(TEXT, place), "```fungi\ncafé: Ref[here(@a.Y)](Nat)\n```");
    }
}

#[test]
fn effects_include_the_parts_but_not_what_is_put_off() {
    assert!(hover(TEXT, "thunk[").ends_with("Effects: `writes @t.Y`"));
    assert!(!hover(TEXT, "fn() =>").contains("Effects"));
    assert_eq!(hover(TEXT, "if true"), "Type: `Nat`\n\nEffects: `writes @b.Y reads here(@t.Y) | here(@a.Y)`");
}

#[test]
fn an_items_name_shows_its_verdict() {
    assert!(hover(TEXT, "user").contains("**Verified"));
    assert!(hover("fn bad() { ref[@a](1); }", "bad").contains("**Rejected"));
}

#[test]
fn comments_and_blanks_show_nothing() {
    assert_eq!(hover(TEXT, "// ‹store"), "");
    assert_eq!(hover(TEXT, "  ‹  let later"), "");
}

#[test]
fn declarations_still_show_beside_a_syntax_error() {
    let text = TEXT.replace("store(@a.y);", "store(@a.y, ;");
    assert!(hover(&text, "store(@a").starts_with("```fungi\nfn store[X]"));
    assert_eq!(hover(&text, "@a.‹y"), "```fungi\ny: Nm[Y]\n```");
}
