//! All engines stop at the same error, and go on afterwards.

use fungi_verify::{Engine, Error, Module, Session};

const UNSAFE: &str = "
fn name(n: Nat) -> Nm[{@0, @1, @2}] { match n { 0 => @0, 1 => @1, _ => @2 } }
fn left_and_right(a: Ref(Nat), b: Ref(Nat)) -> Nat {
    let l = memo[@l] { ref[name(get(a))](7) };
    let r = memo[@r] { ref[name(get(b))](7) };
    get(l) + get(r)
}
fn other_values(a: Ref(Nat), b: Ref(Nat)) -> Nat {
    let l = memo[@l] { ref[name(get(a))](7) };
    let r = memo[@r] { thunk[name(get(b))] { true } };
    if force(r) { get(l) * 2 } else { 0 }
}
fn forced_twice(a: Ref(Nat), b: Ref(Nat)) -> Nat {
    let shared = thunk[@shared] { memo[@inner] { get(ref[@cell](14)) } };
    memo[@l] { if get(a) == 1 { force(shared) } else { 0 } } + memo[@r] { if get(b) != 0 { force(shared) } else { 0 } }
}
fn starts_to_write(a: Ref(Nat), b: Ref(Nat)) -> Nat {
    let shared = thunk[@shared] { if get(a) == get(b) { get(ref[@cell](7)) } else { 7 } };
    memo[@l] { force(shared) } + memo[@r] { force(shared) }
}
fn divides(a: Ref(Nat), b: Ref(Nat)) -> Nat {
    memo[@l] { if get(a) > get(b) { 14 } else { 14 + 0 / (get(b) - get(a)) } }
}";

/// The result after each setting of the two inputs.
fn outcomes(function: &str, engine: Engine, settings: &[(u64, u64)]) -> Vec<Result<u64, Error>> {
    let module = Module::builder().skip_verification().from_source("unsafe.fgi", UNSAFE).unwrap();
    let mut session = Session::new(&module).engine(engine);
    let (a, b) = (session.cell("a", 0_u64).unwrap(), session.cell("b", 0_u64).unwrap());
    let root = session.root("root", function, [a.clone().into(), b.clone().into()]).unwrap();
    let outcome = |&(first, second): &(u64, u64)| {
        session.set(&a, first).unwrap();
        session.set(&b, second).unwrap();
        session.force(&root).map(|value| value.to().unwrap())
    };
    settings.iter().map(outcome).collect()
}

#[test]
fn an_error_between_a_rerun_and_a_reused_part_is_found_and_survived() {
    // Each side is the reused one in turn, and the two also swap names in one edit.
    let settings = [(0, 1), (1, 1), (0, 1), (1, 0), (1, 1), (1, 1), (1, 0), (0, 1)];
    let cases = [
        ("left_and_right", "clash"),
        ("other_values", "clash"),
        ("forced_twice", "clash"),
        ("starts_to_write", "clash"),
        ("divides", "runtime"),
    ];
    for (function, code) in cases {
        let incremental = outcomes(function, Engine::Incremental, &settings);
        assert_eq!(incremental, outcomes(function, Engine::Reference, &settings));
        assert_eq!(incremental, outcomes(function, Engine::Adapton, &settings));
        let brief: Vec<Result<u64, &str>> =
            incremental.iter().map(|outcome| outcome.as_ref().copied().map_err(Error::code)).collect();
        assert_eq!(brief, settings.map(|(a, b)| if a == b { Err(code) } else { Ok(14) }), "{function}");
    }
}

#[test]
fn a_clash_gives_the_name_and_both_places() {
    let error = outcomes("left_and_right", Engine::Incremental, &[(0, 1), (1, 1)]).pop().unwrap().unwrap_err();
    insta::assert_snapshot!("clash", error, "rendered error");
}

#[test]
fn arithmetic_errors_are_located() {
    let cases = [
        ("Nat", "18446744073709551615 + 1", "18446744073709551615 + 1 overflows `Nat`"),
        ("Nat", "4294967296 * 4294967296", "4294967296 * 4294967296 overflows `Nat`"),
        ("Nat", "1 - 2", "1 - 2 underflows `Nat`"),
        ("Nat", "1 % 0", "division by zero in 1 % 0"),
        ("Int", "-9223372036854775808 / -1", "-9223372036854775808 / -1 overflows `Int`"),
        ("Nat", "1 << 64", "there is no bit 64: a number has bits 0 to 63"),
        ("Bool", "hash_bit(1, 64)", "there is no bit 64: a number has bits 0 to 63"),
        ("Nat", "at([1], 1)", "index 1 is out of range for a vector of length 1"),
        ("Bool", "[f] == [f]", "a function cannot be compared"),
        ("Nat", "hash((1, f))", "a function cannot be hashed"),
    ];
    for (ty, expression, message) in cases {
        let module = Module::from_source("a.fgi", &format!("fn f() -> {ty} {{\n{expression} }}")).unwrap();
        let error = Session::new(&module).call("f", []).unwrap_err();
        assert_eq!((error.code(), error.message()), ("runtime", message));
        assert!(error.to_string().contains("a.fgi:2:1"), "{error}");
    }
}
