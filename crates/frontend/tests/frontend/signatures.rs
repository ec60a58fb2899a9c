//! What definitions, types, lemmas and signatures elaborate to.

use std::fmt::Display;

use fungi_frontend::Program;
use fungi_frontend::core::{Claim, ClaimKind, ItemKind, TypeKind};

use crate::support::{accepted, function, item};

fn shown<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

fn claims(program: &Program, name: &str) -> Vec<String> {
    let show = |claim: &Claim| format!("{} ⊢ {}", shown(&claim.assumptions), claim.goal);
    item(program, name).claims.iter().map(show).collect()
}

#[test]
fn applications_convert_their_arguments() {
    let prelude = "nmtm S(x) = leaf.x; nmtm Two(x, y) = x.y; nmtm Swap(p: (Nm, Nm)) = snd(p).fst(p);
                   idxtm Both(x) = {x, S(x)}; idxtm Square(X) = X.X;";
    for (written, expanded) in [
        ("S(m)", "leaf.m"),
        ("S(X)", "leaf.X"),
        ("Both(X)", "X | leaf.X"),
        ("Square(m)", "{m.m}"),
        ("Two(X, Y)", "X.Y"),
        ("Two(X)(m)", "X.m"),
        ("Two((m, leaf))", "m.leaf"),
        ("Swap(m, leaf)", "leaf.m"),
        ("Swap(X, Y)", "Y.X"),
        ("Swap((X, m))", "m.X"),
        ("snd((m, X, Y))", "(X, Y)"),
        ("(fn(Z) => @a.Z)*(m)", "(fn(x) => {@a.x})*(m)"),
        ("(fn(X) => fn(m) => X.m)(m)(leaf)", "{m.leaf}"),
    ] {
        let program = accepted(&format!("{prelude} idxtm It(m, X, Y) = {written};"));
        let ItemKind::Index(definition) = &item(&program, "It").kind else { panic!("not a definition") };
        assert_eq!(definition.body.expand().unwrap().to_string(), format!("fn(m) => fn(X) => fn(Y) => {expanded}"));
    }
}

#[test]
fn signatures_print_back() {
    for ty in [
        "fn[X, F: Nm -> Nm, T: type where injective(F)](Nm[F(X)], NmFn[F], Vec[T]) -> Nat + Int + Str",
        "fn[W](Thk[W](Bool writes W reads W)) writes W writes global @a reads here(W)",
        "fn(fn() writes @a) -> (fn() writes @b) writes @c",
        "fn(exists[L] Nm[L] + forall[R] Ref[R](()))",
    ] {
        let program = accepted(&format!("type It = {ty};"));
        let ItemKind::Alias { body, .. } = &item(&program, "It").kind else { panic!("not an alias") };
        assert_eq!(body.to_string(), ty);
    }
}

#[test]
fn each_clause_is_one_access() {
    let text = "fn f[X]() writes X reads X writes global @a {} fn g() {}";
    let program = accepted(text);
    let f = function(&program, "f");
    let effects = &f.signature.as_function().unwrap().effects;
    let accesses = effects.accesses().map(|access| format!("{}: {}", &text[access.span.range()], access.set));
    assert_eq!(shown(accesses), "writes X: here(X), writes global @a: {@a}, reads X: X");
    assert_eq!(effects.untracked, None);
    assert_eq!(&text[f.writes_span.unwrap().range()], "writes X reads X writes global @a");
    let g = function(&program, "g").signature.as_function().unwrap();
    assert_eq!(g.effects.untracked, Some(item(&program, "g").name_span));
}

#[test]
fn an_alias_cannot_capture() {
    let program = accepted("type Some[Y] = exists[X] Nm[X.Y]; fn f[X](p: Some[X]) {}");
    let signature = function(&program, "f").signature.as_function().unwrap();
    let TypeKind::Exists(binders, body) = signature.params[0].kind() else { panic!("not an existential") };
    let (outer, inner) = (&signature.binders.vars[0], &binders.vars[0]);
    assert!(outer != inner && body.mentions(outer) && body.mentions(inner));
}

#[test]
fn a_caret_is_claimed_where_it_is_written() {
    let program = accepted(
        "idxtm D(X) = @a.X ^ @b.X ^ @c;
         fn f[X ^ Y](p: exists[Z where Z <= X] Nm[Z ^ Y], q: fn() writes X ^ @a) writes D(X) ^ Y {}",
    );
    assert_eq!(claims(&program, "D"), [" ⊢ @a.X ^ @b.X ^ @c"]);
    assert_eq!(
        claims(&program, "f"),
        [
            "injective(here), X ^ Y, Z <= X ⊢ Z ^ Y",
            "injective(here), X ^ Y, injective(here) ⊢ X ^ @a",
            "injective(here), X ^ Y ⊢ D(X) ^ Y"
        ]
    );
    assert_eq!(shown(item(&program, "f").claims.iter().map(|claim| claim.scopes.len())), "1, 2, 1");
}

#[test]
fn a_caret_in_a_proposition_is_a_conjunct() {
    let program =
        accepted("lemma l[X, Y where (X ^ Y) <= X]: (fn(x) => x ^ Y)(X) == X, (fn(x) => x) ^ (fn(x) => {x});");
    let ItemKind::Lemma(lemma) = &item(&program, "l").kind else { panic!("not a lemma") };
    assert_eq!(shown(&lemma.binders.props), "X ^ Y, X | Y <= X");
    assert_eq!(
        shown(lemma.goals.iter().map(|(goal, _)| goal)),
        "x ^ Y for every x, (fn(x) => x | Y)(X) == X, (fn(x) => {x}) ^ (fn(x) => {x})"
    );
    assert_eq!(claims(&program, "l"), [""; 0]);
}

#[test]
fn a_use_of_a_constrained_type_claims_its_propositions() {
    let program = accepted("type P[A ^ B] = D[A, B]; data D[A, B where A <= B] {} type U[X] = P[X, @a];");
    assert_eq!(claims(&program, "P"), ["A ^ B ⊢ A <= B"]);
    assert_eq!(claims(&program, "U"), [" ⊢ X ^ @a"]);
    assert!(matches!(&item(&program, "U").claims[0].kind, ClaimKind::Precondition(owner) if &**owner == "P"));
}

#[test]
fn a_constructor_takes_the_parameters_and_constraints_that_it_needs() {
    let program = accepted(
        "data D[X ^ Y, Z, T: type] { All, One[m](Nm[X]) -> D[{}, {}, m, T], Own[X](Nm[X ^ @a]) -> D[X, {}, Z, T] }",
    );
    let ItemKind::Data(data) = &item(&program, "D").kind else { panic!("not a data type") };
    let binders = data.ctors.iter().map(|ctor| format!("{} {}", ctor.written, ctor.binders));
    assert_eq!(shown(binders), "0 [X, Y, Z, T: type where X ^ Y], 1 [m, X, Y, T: type where X ^ Y], 1 [X, Z, T: type]");
    assert_eq!(data.ctors[0].binders.vars, data.binders.vars);
    assert_eq!(claims(&program, "D"), ["X ^ Y ⊢ {} ^ {}", " ⊢ X ^ @a", " ⊢ X ^ {}"]);
}

#[test]
fn the_editor_may_omit_indices_and_claims_nothing() {
    let program = accepted(
        "data L[X ^ Y, T: type] {} type A[X] = Nm[X];
         editor fn f(a: L[Nat], b: L[_, _, Nat], c: Nm, d: NmFn, e: A, g: Nm[@a ^ @a]) {}",
    );
    let signature = function(&program, "f").signature.to_string();
    assert_eq!(signature, "fn(L[_, _, Nat], L[_, _, Nat], Nm[_], NmFn[_], Nm[_], Nm[@a])");
    assert_eq!(claims(&program, "f"), [""; 0]);
}

#[test]
fn items_hide_built_in_types_and_indices() {
    let program = accepted(
        "data Vec {} type Ref = Nat; nmtm fst(x) = x; fn f[Int: type](a: Vec, b: Ref, c: Int, d: Nm[fst(@a)]) {}",
    );
    assert_eq!(function(&program, "f").signature.to_string(), "fn[Int: type](Vec, Nat, Int, Nm[fst(@a)])");
}
