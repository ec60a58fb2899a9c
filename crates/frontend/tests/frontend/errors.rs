//! The errors of resolution and sorting, each with its code and place.

use fungi_frontend::Code::{self, Cycle, Sort, Type, Unbound};
use fungi_frontend::core::ItemKind;

use crate::support::{accepted, assert_inherits, check, function, help, item};

#[track_caller]
fn each_has(code: Code, programs: &[&str]) {
    for marked in programs {
        check(marked, &[code]);
    }
}

#[test]
fn unbound_names() {
    each_has(
        Unbound,
        &[
            "fn f() { ⟦x⟧ }",
            "fn f() { { let x = 1; } ⟦x⟧ }",
            "fn f() { let x = ⟦x⟧; }",
            "fn f(x: ⟦Missing⟧) {}",
            "fn f(x: Nm[⟦X⟧]) -> Nm[X] writes X { x }",
            "fn f[X](x: Nm[X]) writes ⟦x⟧ {}",
            "fn f[m]() { ⟦m⟧ }",
            "fn f(p: exists[X] Nm[X]) -> Nm[⟦X⟧] { p }",
            "idxtm S = {}; fn f() { ⟦S⟧ }",
            "fn f() { ⟦list⟧ }",
            "fn f() { ⟦list::map⟧() }",
        ],
    );
}

#[test]
fn a_misspelled_name_gets_a_suggestion() {
    for (text, meant) in [
        ("fn f(count: Nat) { ⟦cuont⟧ }", "count"),
        ("fn f() { ⟦hashbit⟧(1, 2) }", "hash_bit"),
        ("data List {} fn f(l: ⟦Lsit⟧) {}", "List"),
        ("fn f(l: ⟦nat⟧) {}", "Nat"),
        ("nmtm Succ(x) = x; idxtm A = ⟦Suc⟧(leaf);", "Succ"),
        ("data D { Nil } fn f(d: D) { match d { ⟦Nill⟧ => () } }", "Nil"),
    ] {
        assert_eq!(help(text, Unbound), format!("did you mean `{meant}`?"));
    }
}

#[test]
fn here_needs_a_function_around_it() {
    each_has(
        Unbound,
        &[
            "idxtm A = ⟦here⟧(leaf);",
            "lemma l: injective(⟦here⟧);",
            "type T = Nm[⟦here⟧(leaf)];",
            "data D { C(Thk(Nat writes ⟦here⟧(leaf))) }",
            "type T = (fn(), Nm[⟦here⟧(leaf)]);",
        ],
    );
    accepted("type T = fn[X where X ^ here(X)]() -> Ref[here(X)](Nat);");
}

#[test]
fn a_name_function_must_be_closed() {
    for text in [
        "fn f[m]() { nmfn[fn(x) => ⟦m⟧.x] }",
        "fn f(n: Nm[@a]) { nmfn[fn(x) => ⟦n⟧.x] }",
        "fn f() { nmfn[⟦here⟧] }",
        "nmtm m = leaf; fn f(p: exists[k] Nm[k]) { let pack[m](n) = p; nmfn[fn(x) => ⟦m⟧.x] }",
    ] {
        assert!(help(text, Unbound).contains("scope[x]"));
    }
    accepted("nmtm Tag(x) = @a.x; fn f[x](Tag: Nat) { nmfn[fn(x) => Tag(x)] }");
}

#[test]
fn ill_sorted_indices() {
    each_has(
        Sort,
        &[
            "idxtm A(X) = {⟦X⟧};",
            "nmtm ⟦A⟧(X) = X;",
            "nmtm ⟦A⟧ = {leaf};",
            "idxtm A(x) = ⟦x⟧(leaf);",
            "nmtm F(x) = x; idxtm A = F(leaf, ⟦leaf⟧);",
            "nmtm F(x) = x; idxtm A = F(⟦()⟧);",
            "nmtm F(x) = x; idxtm A = ⟦F⟧ | leaf;",
            "nmtm F(x) = x; idxtm A = leaf ^ ⟦F⟧;",
            "nmtm F(x) = (x, x); idxtm A(X) = ⟦F(X)⟧;",
            "idxtm A(X) = ⟦X⟧*(X);",
            "idxtm A(X) = ⟦fst(X)⟧;",
            "idxtm A(x: ⟦Nat⟧) = x;",
            "idxtm A(⟦T⟧: type) = T;",
            "idxtm A(x, ⟦x⟧) = x;",
            "lemma l[X, ⟦X⟧]: X == X;",
            "lemma l[X]: X == ⟦(X, X)⟧;",
            "lemma l: injective(⟦fn(x) => {x}⟧);",
            "fn f[X ^ ⟦T⟧: type]() {}",
            "fn f[m](x: Nm[m]) {} type T[m] = Nm[m]; type U[X] = T[⟦X⟧];",
            "fn f() { nmfn[⟦leaf⟧] }",
        ],
    );
}

#[test]
fn ill_kinded_types() {
    each_has(
        Sort,
        &[
            "fn f(x: ⟦Nm⟧) {}",
            "fn f(x: Nm[⟦_⟧]) {}",
            "fn f(x: Nm[⟦Nat⟧]) {}",
            "fn f[X](x: Vec[⟦X⟧]) {}",
            "fn f(x: ⟦@a⟧) {}",
            "fn f(x: ⟦Nat[Nat]⟧) {}",
            "fn f(x: ⟦Vec(Nat)⟧) {}",
            "fn f(x: ⟦Ref[Nat]⟧) {}",
            "fn f(x: Ref(Nat ⟦writes @a⟧)) {}",
            "data D[X] {} fn f(x: ⟦D[{}, {}]⟧) {}",
            "data D[X, T: type] {} editor fn f(x: ⟦D⟧) {}",
            "data D[X, T: type] {} editor fn f(x: D[_, ⟦_⟧]) {}",
            "fn f() { len[⟦Nat⟧]([]) }",
        ],
    );
}

#[test]
fn checked_code_cannot_reach_the_editor() {
    each_has(
        Type,
        &[
            "editor fn e() {} fn f() { let g = ⟦e⟧; }",
            "fn f(r: Ref(Nat)) { ⟦set⟧(r, 1) }",
            "fn f() { fn() => ⟦print⟧(1) }",
            "fn f() { ⟦name_of⟧(1) }",
            "fn f() { ⟦archivist[@a] f()⟧ }",
            "editor fn e() { archivist[@a] ⟦e⟧() }",
            "fn f() {} editor fn e(f: fn()) { archivist[@a] ⟦f⟧() }",
        ],
    );
}

#[test]
fn wrong_numbers_of_arguments() {
    each_has(
        Type,
        &[
            "fn f() { ⟦len()⟧ }",
            "fn f() { ⟦get(1, 2)⟧ }",
            "fn f() { ⟦inl(1, 2)⟧ }",
            "fn f() { ⟦ref[@a]()⟧ }",
            "fn f() { ⟦hash⟧ }",
            "data D { C(Nat) } fn f() { ⟦C⟧ }",
            "data D { C(Nat) } fn f(d: D) { let ⟦C(a, b)⟧ = d; a + b }",
            "nmtm Two(x, y) = x.y; fn f() { ⟦Two(@a)⟧ }",
        ],
    );
}

#[test]
fn a_variable_is_bound_once() {
    each_has(
        Type,
        &["fn f(a: Nat, ⟦a⟧: Nat) {}", "fn f() { fn(a, ⟦a⟧) => a }", "fn f() { let (a, (_, _, ⟦a⟧)) = 1; }"],
    );
    check("fn f() { let pack[A, ⟦A⟧](p) = 1; }", &[Sort]);
    accepted("fn f[X, X: type](_: X, _: Nm[X], X: Nat) {}");
}

#[test]
fn the_later_duplicate_is_the_error() {
    let program = check("fn f() {} fn ⟦f⟧() {} fn g() { f() }", &[Type]);
    assert!(function(&program, "f").body.is_some() && function(&program, "g").body.is_some());
    each_has(
        Type,
        &[
            "data D { A } data ⟦D⟧ { A }",
            "type D = Nat; data ⟦D⟧ {}",
            "data D { A, ⟦A⟧ }",
            "data D { A } data E { ⟦A⟧ }",
            "lemma l: () == (); lemma ⟦l⟧: () == ();",
        ],
    );
    check("nmtm A = leaf; idxtm ⟦A⟧ = {};", &[Sort]);
    accepted("data A { A } idxtm A = {}; fn A() {} lemma A: A == A;");
}

#[test]
fn a_constructor_builds_its_own_type() {
    each_has(
        Type,
        &[
            "data D { C -> ⟦Nat⟧ }",
            "data E {} data D { C -> ⟦E⟧ }",
            "data D[A: type, B: type] { C -> ⟦D[B, A]⟧ }",
            "data D[A: type] { C[A: type](A) -> ⟦D[A]⟧ }",
        ],
    );
    accepted("type Empty[T: type] = D[{}, T]; data D[X, T: type] { C -> Empty[T], K[X](Nm[X]) -> D[X, T] }");
}

#[test]
fn a_cycle_is_one_message_and_breaks_all_on_it() {
    let program = check("nmtm A = ⟦B⟧; nmtm B = leaf.C; nmtm C = A; lemma l: A == A; nmtm D = leaf;", &[Cycle]);
    ["B", "C", "l"].into_iter().for_each(|name| assert_inherits(&program, name, Cycle));
    assert!(matches!(item(&program, "D").kind, ItemKind::Index(_)));
    assert_inherits(&check("type A = Vec[⟦B⟧]; type B = Ref(A);", &[Cycle]), "B", Cycle);
    each_has(Cycle, &["idxtm F(x) = ⟦F⟧(x);", "type Id[T: type] = T; type A = Id[⟦A⟧];"]);
}

#[test]
fn shadowing_and_data_types_make_no_cycle() {
    accepted("idxtm X(X) = X; idxtm F = fn(F) => F; type T[T: type] = T; type N = Nm[N]; nmtm N = leaf;");
    accepted("type L = Ref(Node); data Node { End, Next(L, Other) } data Other { Back(Node) }");
}

#[test]
fn breakage_reaches_every_user() {
    let program = check(
        "type L = Ref(A); data A { Wrap(B) } data B { Bad(⟦Missing⟧) } fn f(l: L) {} fn g() { Wrap(1) } fn h() { g() }",
        &[Unbound],
    );
    ["L", "A", "f", "g"].into_iter().for_each(|name| assert_inherits(&program, name, Unbound));
    assert!(function(&program, "h").body.is_some());
}

#[test]
fn capitalized_words_in_patterns() {
    accepted("data D { C(Nat) } fn f(Set: Nat, d: D) { let Other = Set; match (d, 1) { (C(A), B) => A + B + Other } }");
    each_has(Unbound, &["fn f() { match 1 { ⟦Other⟧ => Other } }", "fn f() { let ⟦Some⟧(x) = 1; x }"]);
}
