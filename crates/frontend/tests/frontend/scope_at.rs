//! What is in scope at an offset, with and without errors around it.

use fungi_frontend::{Binding, FileId, Role};

use crate::support::load_text;

/// The role at the `$`, and the bindings there, innermost first. Unparsed text is in `<…>`.
fn at(marked: &str) -> (Role, String) {
    let (offset, text) = (marked.find('$').expect("a cursor") as u32, marked.replace('$', ""));
    let program = load_text(&text);
    let item = program.file(FileId(0)).syntax.items.iter().rfind(|item| item.span.start <= offset).expect("an item");
    let scope = program.scope_at(item, offset);
    let shown = scope.bindings.iter().map(|binding| match binding {
        Binding::Variable(variable) => match variable.annotation {
            Some(annotation) => format!("{}:{}", variable.name.text, &text[annotation.range()]),
            None => variable.name.text.to_string(),
        },
        Binding::Unparsed(span) => format!("<{}>", &text[span.range()]),
    });
    (scope.role, shown.collect::<Vec<_>>().join(" "))
}

#[track_caller]
fn check(marked: &str, role: Role, bindings: &str) {
    assert_eq!(at(marked), (role, bindings.to_owned()));
}

#[test]
fn a_variable_is_in_scope_after_its_statement_and_until_its_block_ends() {
    check("fn f[X](a: Nat) { let b: Int = $a; }", Role::Value, "a:Nat X");
    check("fn f[X](a: Nat) { let b: Int = a; $ }", Role::Value, "b:Int a:Nat X");
    check("fn f() { { let b = 1; }; let c = fn(d) => d; $c }", Role::Value, "c");
    check("fn f() { fn(d: Nat) => $g(d, 1) }", Role::Callee(2), "d:Nat");
}

#[test]
fn an_arm_binds_its_witnesses_and_variables_but_not_its_constructors() {
    let text = "data D { A, B[X](Nm[X], D) } fn f(d: D) { match d { B[Y](y, A) => $y, other => 1 } }";
    check(text, Role::Value, "y Y d:D");
}

#[test]
fn binders_are_in_scope_in_their_own_terms() {
    check("type T[X] = exists[Y] Nm[$Y];", Role::Index, "Y X");
    check("type T[X] = (exists[Y] Nm[Y], $Nat);", Role::Type, "X");
    check("idxtm I(F: Nm -> Nm) = fn(x) => F($x);", Role::Index, "x F:Nm -> Nm");
    check("data D[X] { A[Y](Nm[Y]), B[Z](Nm[$Z]) }", Role::Index, "Z X");
    check("fn f[X]() { let p: exists[Y] Nm[$Y] = 1; }", Role::Index, "Y X");
}

#[test]
fn errors_do_not_hide_what_is_in_scope() {
    check("fn f(a: Missing) { let b = missing; $b }", Role::Value, "b a:Missing");
    check("fn f() {} fn f(a: Nat) { $a }", Role::Value, "a:Nat");
    check("type T = Missing[fn(x) => $x];", Role::Index, "x");
    check("fn f() { g[forall[X] Nm[$X]](1) }", Role::Index, "X");
    check("fn f() { let a = 1; let b = ; $a }", Role::Value, "<let b = ;> a");
    check("fn f(a: Nat, $: ) {}", Role::Unknown, "<fn f(a: Nat, >");
}
