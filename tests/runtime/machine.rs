//! Loops, their bounds, and values that are deep or much shared. A walk that ignores sharing would never end here.

use fungi_verify::{Engine, Error, Module, Session, Value};

use crate::support::run;

const ENGINES: [Engine; 3] = [Engine::Incremental, Engine::Adapton, Engine::Reference];

const SHAPES: &str = "
data T { L(Nat), F(fn() -> Nat), B(T, T), V(Vec[T]), Wide(T, T, T, T, T) }
fn pairs(n: Nat, t: T) -> T { if n == 0 { t } else { pairs(n - 1, B(t, t)) } }
fn vectors(n: Nat, t: T) -> T { if n == 0 { t } else { vectors(n - 1, V([t, t])) } }
fn closures(n: Nat, t: T) -> T {
    if n == 0 { t } else { let u = t; closures(n - 1, F(fn() => match (t, u) { (L(k), _) => k, _ => 0 })) }
}
fn chain(n: Nat, t: T) -> T {
    if n == 0 { t } else { chain(n - 1, if n % 2 == 0 { V([t]) } else { Wide(L(0), L(0), t, L(0), L(0)) }) }
}
fn prefixes(n: Nat, last: Vec[Nat], all: Vec[Vec[Nat]]) -> Vec[Vec[Nat]] {
    if n == 0 { all } else { prefixes(n - 1, push(last, n), push(all, last)) }
}
fn repeat(n: Nat, text: Str) -> Str { if n == 0 { text } else { repeat(n - 1, concat(text, \"ab\")) } }
fn copies(n: Nat, text: Str, all: Vec[Str]) -> Vec[Str] {
    if n == 0 { all } else { copies(n - 1, text, push(all, text)) }
}
fn one() -> Nat { 1 }
";

fn evaluate(ty: &str, expression: &str) -> Result<Value, Error> {
    let module = Module::from_source("a.fgi", &format!("{SHAPES}fn main() -> {ty} {{ {expression} }}")).unwrap();
    Session::new(&module).call("main", [])
}

fn truth(expression: &str) -> Result<bool, String> {
    evaluate("Bool", expression).map(|value| value.to().unwrap()).map_err(|error| error.message().to_owned())
}

#[test]
fn shared_and_deep_values_are_compared_and_hashed_once_for_each_node() {
    let shapes = [
        "pairs(200, L(K))",
        "vectors(200, L(K))",
        "chain(1_000_000, L(K))",
        "prefixes(300_000, [K], [])",
        "copies(300_000, repeat(1_000_000 + K - 1, \"\"), [])",
    ];
    for shape in shapes {
        let [a, b] = ["1", "2"].map(|leaf| shape.replace('K', leaf));
        let claims = "a == same && a == a && (a, a) != (same, b) && hash(a) == hash(same) && hash(a) != hash(b)";
        assert_eq!(truth(&format!("let a = {a}; let same = {a}; let b = {b}; {claims}")), Ok(true), "{shape}");
    }
}

#[test]
fn a_remembered_hash_is_that_of_the_value_as_it_is_now() {
    let grown = "let s = concat(\"a\", \"b\"); hash(s); hash(concat(s, \"c\")) == hash(\"abc\")";
    let branched = "let v = push(push([], 1), 2); let long = push(v, 3); hash(long); let other = push(v, 4);
        (hash(v), hash(long), hash(other)) == (hash([1, 2]), hash([1, 2, 3]), hash([1, 2, 4]))";
    assert_eq!((truth(grown), truth(branched)), (Ok(true), Ok(true)));
}

#[test]
fn a_function_is_an_error_only_if_no_difference_comes_before_it() {
    let refused = Err("a function cannot be compared".to_owned());
    assert_eq!(truth("let t = pairs(200, F(one)); t == t"), refused);
    assert_eq!(truth("B(pairs(200, L(1)), F(one)) == B(pairs(200, L(1)), F(one))"), refused);
    assert_eq!(truth("B(F(one), L(1)) == B(F(one), L(2))"), refused);
    assert_eq!(truth("let f = F(one); B(L(1), f) == B(L(2), f)"), Ok(false));
    assert_eq!(truth("[one] == [one, one]"), Ok(false));
    assert_eq!(truth("hash(pairs(200, F(one))) == 0"), Err("a function cannot be hashed".to_owned()));
}

#[test]
fn the_comparison_for_reuse_follows_shared_and_deep_closures() {
    let module = Module::from_source("a.fgi", SHAPES).unwrap();
    let mut session = Session::new(&module).trust_inputs();
    let mut nest = |leaf: u64| {
        session.call("closures", [500_000_u64.into(), module.construct("L", [leaf.into()]).unwrap()]).unwrap()
    };
    assert!(nest(1) == nest(1) && nest(1) != nest(2));
}

#[test]
fn deep_values_and_names_are_printed_and_dropped_on_a_small_stack() {
    let work = || {
        let text = evaluate("T", "chain(400_000, L(7))").unwrap().to_string();
        let (opening, closing) = ("Wide(L(0), L(0), V([".repeat(200_000), "]), L(0), L(0))".repeat(200_000));
        assert!(text == format!("{opening}L(7){closing}"));
        let name = (0..400_000).fold(fungi_verify::Name::from("a"), |name, _| fungi_verify::Name::pair(name, "b"));
        assert!(name.to_string() == format!("{}@a.@b{}", "(".repeat(399_999), ").@b".repeat(399_999)));
    };
    std::thread::Builder::new().stack_size(512 << 10).spawn(work).unwrap().join().unwrap();
}

/// A copy at each step would move terabytes.
#[test]
fn a_string_grows_in_place_wherever_its_one_holder_is() {
    let text = "
        data State { Busy(Nat, Str), Idle }
        fn add(text: Str) -> Str { concat(text, \"abcdefgh\") }
        fn grow(state: State, step: fn(Str) -> Str) -> Str {
            match state {
                Busy(0, text) => text,
                Busy(n, text) => grow(Busy(n - 1, step(text)), step),
                Idle => \"\",
            }
        }
        fn nested(state: (State, Bool)) -> Str {
            match state {
                (Busy(n, text), true) => nested((Busy(n - 1, add(text)), n > 1)),
                (Busy(_, text), false) => text,
                _ => \"\",
            }
        }
        fn main() -> (Str, Str) { (grow(Busy(2_000_000, \"\"), add), nested((Busy(2_000_000, \"\"), true))) }";
    let result = Session::new(&Module::from_source("a.fgi", text).unwrap()).call("main", []).unwrap();
    let expected = "abcdefgh".repeat(2_000_000);
    assert!(result.to() == Some((expected.clone(), expected)));
}

#[test]
fn the_least_int_has_a_remainder_but_no_negation() {
    assert_eq!(evaluate("Int", "-9223372036854775808 % -1").unwrap().to(), Some(0_i64));
    let error = evaluate("Int", "let least = -9223372036854775808; -least").unwrap_err();
    assert_eq!(error.message(), "0 - -9223372036854775808 overflows `Int`");
    let error = evaluate("Nat", "let n = one(); n - 2").unwrap_err();
    assert_eq!(error.message(), "1 - 2 underflows `Nat`");
}

#[test]
fn max_steps_bounds_each_demand_and_the_session_goes_on() {
    let text = "fn count(n: Nat) -> Nat { if n == 0 { 7 } else {\ncount(n - 1) } }
        fn from(cell: Ref(Nat)) -> Nat writes @a { memo[@a] { count(get(cell)) } }";
    let module = Module::from_source("a.fgi", text).unwrap();
    for engine in ENGINES {
        let mut session = Session::new(&module).engine(engine).max_steps(1_003);
        let cell = session.cell("n", 0_u64).unwrap();
        let root = session.root("root", "from", [cell.clone().into()]).unwrap();
        // The call of `from`, the force and the first call of `count` are steps too.
        for (n, fits) in [(1_001, false), (1_000, true), (999, true), (u64::MAX, false), (1_000, true)] {
            session.set(&cell, n).unwrap();
            match session.force(&root) {
                Ok(value) => assert_eq!((value.to(), fits), (Some(7_u64), true)),
                Err(error) => {
                    assert_eq!((error.code(), error.message()), ("limit", "the run takes more than 1003 steps"));
                    assert!(!fits && error.to_string().contains("a.fgi:2:1"), "{error}");
                }
            }
        }
    }
}

#[test]
fn max_steps_ends_an_editor_that_loops() {
    let text = "fn one() -> Nat { 1 }\neditor fn spin() { one(); spin() }\neditor fn main() { print(1); spin() }";
    let done = run(&["run", "--max-steps", "1000", "-"], text);
    assert_eq!((done.status, &*done.stdout), (1, "1\n"));
    assert!(done.stderr.contains("the run takes more than 1000 steps"), "{done:?}");
    assert_eq!(run(&["run", "--max-steps", "many", "-"], "").status, 2);
}

#[cfg(target_os = "linux")]
#[test]
fn a_loop_that_grows_a_value_is_a_located_limit_within_two_gigabytes() {
    let loops = [
        ("v: Vec[Nat]", "push(v, 1)", "[]"),
        ("v: T", "Link(v)", "End"),
        ("v: fn() -> Nat", "fn() => v()", "fn() => 1"),
        ("v: Str", "concat(v, \"abcdefgh\")", "\"\""),
    ];
    for (param, larger, start) in loops {
        let text = format!("data T {{ End, Link(T) }}\nfn go({param}) {{ go({larger}) }}\nfn main() {{ go({start}) }}");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", "ulimit -v 2000000 && exec \"$0\" run --engine reference -"]);
        shell.arg(env!("CARGO_BIN_EXE_fungi-verify"));
        shell.stdin(std::process::Stdio::piped()).stderr(std::process::Stdio::piped());
        let done = crate::support::finish(shell, &text);
        assert!(done.status == 1 && done.stderr.contains("error[limit]") && done.stderr.contains(":2:"), "{done:?}");
    }
}

#[test]
fn a_call_that_waits_keeps_no_variable_that_it_is_done_with() {
    // All of them together would pass the limit on variables.
    let lets: String = (1..=100).map(|k| format!("let n{k} = n{} + 1;\n", k - 1)).collect();
    let text = format!("fn f(n0: Nat) -> Nat {{ if n0 == 0 {{ 0 }} else {{ {lets} 1 + f(n100 - 101) }} }}");
    let module = Module::from_source("a.fgi", &text).unwrap();
    assert_eq!(Session::new(&module).call("f", [300_000_u64.into()]).unwrap().to(), Some(300_000_u64));
}
