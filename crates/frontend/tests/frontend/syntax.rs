//! Tokens, the grammar's corners, and recovery.

use fungi_frontend::Code::{Syntax, Unbound};
use fungi_frontend::FileId;
use fungi_frontend::core::ItemKind;
use fungi_frontend::syntax::parse;

use crate::support::{accepted, assert_inherits, check, function, help, item};

#[test]
fn a_file_may_have_no_items() {
    for text in ["", "\u{feff}", "// a comment", "/* one /* in */ another */"] {
        assert_eq!(accepted(text).items().count(), 0);
    }
}

#[test]
fn the_tree_keeps_comments_and_spans() {
    let text = "/// Doc.\nnmtm A = leaf; /* b */ lemma l: A == A; // c\r";
    let (tree, errors) = parse(FileId(0), text);
    assert_eq!(errors, []);
    assert_eq!(
        tree.comments.iter().map(|span| &text[span.range()]).collect::<Vec<_>>(),
        ["/// Doc.", "/* b */", "// c"]
    );
    let items: Vec<_> = tree.items.iter().map(|item| &text[item.span.range()]).collect();
    assert_eq!(items, ["nmtm A = leaf;", "lemma l: A == A;"]);
}

#[test]
fn every_kind_of_space_separates_tokens() {
    let program = accepted("// one\rfn\ta()\u{a0}{}\r\nfn\u{2003}b()\u{3000}{\u{2028}}");
    assert_eq!(program.items().count(), 2);
}

#[test]
fn identifiers_compare_in_normal_form() {
    accepted("fn f(gro\u{308}ße': Nat, 名前: Nat, x₁: Nat) -> Nat { größe' + 名前 + x₁ }");
}

#[test]
fn mathematical_symbols_need_no_spaces() {
    accepted("lemma l[X⊥Y, F: Nm→Nm]: X·Y•X∪∅⊆F(X), X≡Y;");
}

#[test]
fn only_nine_words_are_reserved() {
    let words = "as select Set import nmtm idxtm type data editor lemma where writes reads global injective exists \
                 forall here ref thunk memo scope nmfn archivist pack inl inr get force fst len set print super std";
    for word in words.split(' ') {
        accepted(&format!(
            "fn f[{word}: NmSet, Y where {word} ^ Y]({word}: Nm[{word}]) -> Thk(Nat writes {word} reads {word})\n\
             writes {word} reads {word} writes {word} {{ let {word} = {word}; if {word} {{ {word}.{word}; }} {word} }}\n\
             fn {word}() {{ {word}() }}\nidxtm {word}({word}) = {word};\nlemma {word}[{word}]: {word} == {word};"
        ));
    }
    accepted("nmtm N = @fn.@leaf.@if.@_.@7;");
    assert!(help("fn f(⟦match⟧: Nat) {}", Syntax).contains("reserved"));
}

#[test]
fn optional_punctuation_is_optional() {
    accepted(
        "data D[X,] { A(Nat,), B[Y where Y <= X,] -> D[Y], } data E {}
         lemma l[X where X ^ X,]: X == {}, (X ^ X),;
         fn f(a: Nat,) { if true { 1; } match a { 0 => {} 1 => {}, _ => if true {} } (a, a,);; [a,]; {} f(a,) }",
    );
}

#[test]
fn every_statement_reports_its_own_error() {
    check(
        "fn f() {
            let a = ⟦;⟧
            let ⟦=⟧ 2;
            g(1, 2⟦;⟧
            let b = ⟦3⟧
            let c = if true { 1 + ⟦}⟧ else { (1 ⟦2⟧) };
            match c { 1 ⟦->⟧ 2, 3 => ⟦,⟧ _ => 4 }
        }",
        &[Syntax; 8],
    );
}

#[test]
fn every_item_reports_its_own_error() {
    let program = check(
        "nmtm A = ⟦leaf⟧\nidxtm B = @a ^ @b ⟦|⟧ @c;\ntype C = ⟦;⟧\ndata D { E(⟦,⟧), F ⟦G⟧, H }\n\
         fn f(x ⟦Nat⟧) { let ⟦;⟧ }\nlemma l: @a⟦;⟧\n⟦fun⟧ g() {}\n⟦enum⟧ K {}\nfn fine() {}",
        &[Syntax; 10],
    );
    assert!(function(&program, "fine").body.is_some());
}

#[test]
fn a_missing_or_extra_brace_is_one_error() {
    check("fn f() ⟦{⟧\n    if true {\n        1;\n}\nfn g() { ⟦h⟧() }", &[Syntax, Unbound]);
    check("  fn f() ⟦{⟧ let a = 1;\n  fn g() { f() }", &[Syntax]);
    check("fn f() {\n    if true ⟦let⟧ a = 1; }\n    f();\n}\nfn g() {}", &[Syntax]);
    check("fn f() {} ⟦}⟧\nfn g() {}", &[Syntax]);
    assert!(help("fn f() {\n    ⟦fn⟧ g() {}\n    f()\n}", Syntax).contains("do not nest"));
}

#[test]
fn an_error_in_a_body_leaves_the_signature() {
    let program = check("fn f() -> Nat { 1 + ⟦}⟧ fn g() -> Nat { f() }", &[Syntax]);
    assert!(function(&program, "f").body.is_none() && function(&program, "g").body.is_some());
}

#[test]
fn an_error_in_a_header_still_declares_the_names() {
    let program = check(
        "fn f(⟦1⟧) {} data D[⟦1⟧] { A, B(Nat) -> D } fn g() { f() } fn h() { B(1) } fn k(d: D) {}",
        &[Syntax, Syntax],
    );
    assert!(matches!(item(&program, "f").kind, ItemKind::Broken));
    ["g", "h", "k"].into_iter().for_each(|name| assert_inherits(&program, name, Syntax));
}

#[test]
fn names_in_unread_text_are_not_reported_as_unbound() {
    assert_inherits(&check("fn f() { g() }\n⟦func⟧ g() {}", &[Syntax]), "f", Syntax);
    assert_inherits(&check("fn f() { g() }\n⟦/*⟧ /* */\nfn g() {}", &[Syntax]), "f", Syntax);
}

#[test]
fn an_unterminated_string_is_blamed_and_not_the_next_one() {
    check("fn f() {\n    let a = ⟦\"one;⟧\n    let b = \"two\";\n}\nfn g() {}", &[Syntax]);
    check("fn f() { ⟦\"one }⟧", &[Syntax]);
}

#[test]
fn malformed_literals_are_located() {
    let digits = "9".repeat(60);
    for literal in [&digits, &format!("@{digits}"), "12px", "0x", "@1a", "@", r#""\q""#, r#""\u{d800}""#, r#""\xff""#] {
        check(&format!("fn f() {{ ⟦{literal}⟧ }}"), &[Syntax]);
    }
}

#[test]
fn a_keyword_without_its_brackets_is_not_an_unknown_name() {
    check("fn f() { ⟦ref⟧(1); ⟦thunk⟧[@a](1) }", &[Syntax, Syntax]);
}

#[test]
fn help_names_the_cause() {
    for (text, cause) in [
        ("fn f() { ⟦“⟧two words” }", "typographic quotes"),
        ("fn f() { 2 ⟦–⟧ 1 }", "typographic dash"),
        ("fn f() ⟦−⟧> Nat { 1 }", "typographic dash"),
        ("fn f() { ⟦return⟧ 1; }", "last expression"),
        ("fn f(a: Nat) { a ⟦=⟧ 1; }", "bind a new one"),
        ("fn f(v: Vec[Nat]) { v⟦[0]⟧ }", "at(v, i)"),
        ("fn f() { 1 < 2 ⟦<⟧ 3 }", "&&"),
        ("⟦lema⟧ l: leaf == leaf;", "`lemma`"),
        ("data D { ⟦nil⟧ }", "`Nil`"),
    ] {
        assert!(help(text, Syntax).contains(cause), "{text}");
    }
}
