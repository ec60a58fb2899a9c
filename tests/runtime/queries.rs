//! Query calls: their keys, names, cycles and scale.

use std::sync::LazyLock;

use fungi_host::probes;
use fungi_verify::{Cell, Engine, Module, Session, Value, View};

use crate::lists::{demand, sorted};

const ENGINES: [Engine; 3] = [Engine::Incremental, Engine::Adapton, Engine::Reference];

static QUERIES: LazyLock<Module> = LazyLock::new(|| Module::load("tests/runtime/programs/queries.fgi").unwrap());

fn with_input(engine: Engine) -> (Session, Cell) {
    let mut session = Session::new(&QUERIES).engine(engine);
    let input = session.cell("input", 0_u64).unwrap();
    (session, input)
}

#[test]
fn a_query_is_a_root_or_a_direct_call_and_each_call_counts_as_a_thunk() {
    for engine in ENGINES {
        let mut session = Session::new(&QUERIES).engine(engine);
        assert_eq!(session.call("fib", [90_u64.into()]).unwrap().to(), Some(2_880_067_194_370_816_120_u64));
        let root = session.root("root", "fib", [3_u64.into()]).unwrap();
        let (value, work) = demand(&mut session, &root);
        assert_eq!(value.to(), Some(2_u64));
        assert_eq!(sorted(&work.run), ["@root", "fib(0)", "fib(1)", "fib(2)", "fib(3)"]);
    }
}

#[test]
fn each_call_has_a_scope_of_its_own_even_if_hashes_collide() {
    for engine in ENGINES {
        let (mut session, input) = with_input(engine);
        let root = session.root("root", "boxes", [input.into()]).unwrap();
        let (value, work) = demand(&mut session, &root);
        assert_eq!(value.to_string(), "(true, true, false, false, ref[boxed(0).@inner.@box])");
        let calls = ["boxed(0)", "boxed(1)", "boxed(1)", "boxed(2)", "boxed([])", "boxed(true)"];
        assert_eq!(sorted(&work.run)[2..], calls, "a `Nat` and an `Int` are two keys");
    }
}

#[test]
fn a_function_is_a_key_by_its_code_and_captures_and_a_pointer_by_its_space() {
    for engine in ENGINES {
        let mut session = Session::new(&QUERIES).engine(engine);
        let root = session.root("functions", "functions", []).unwrap();
        let (value, work) = demand(&mut session, &root);
        assert_eq!(value.to(), Some(vec![12_u64, 13, 20, 12, 55]));
        assert_eq!(sorted(&work.run).iter().filter(|name| name.starts_with("at_ten(")).count(), 4);
        let cell = session.cell("cell", 1_u64).unwrap();
        let root = session.root("namesakes", "namesakes", [cell.into()]).unwrap();
        assert_eq!(demand(&mut session, &root).0.to(), Some((1_u64, 7_u64)));
    }
}

#[test]
fn a_calls_name_abridges_its_large_arguments() {
    let mut session = Session::new(&QUERIES);
    let inner = session.call("boxed", [1_u64.into()]).unwrap();
    let cases = [
        (Value::from((1_u64, vec![2_u64, 3])), "(1, [2, 3])".to_owned()),
        (Value::from(vec![1000_u64; 4]), "[…]".to_owned()),
        (Value::left(inner), "inl(…)".to_owned()),
        (Value::from("x".repeat(100)), format!("\"{}…", "x".repeat(39))),
    ];
    for (argument, shown) in cases {
        assert_eq!(session.call("boxed", [argument]).unwrap().to_string(), format!("ref[boxed({shown}).@inner.@box]"));
    }
}

#[test]
fn the_hash_of_a_calls_pointer_depends_on_no_engine_session_or_edit() {
    let mut hashes = Vec::new();
    for engine in ENGINES {
        let (mut session, input) = with_input(engine);
        let root = session.root("root", "hash_of_box", [input.clone().into()]).unwrap();
        for value in 1..3_u64 {
            session.set(&input, value).unwrap();
            hashes.push(demand(&mut session, &root).0.to::<(u64, u64)>().unwrap().1);
        }
    }
    assert_eq!(hashes, [hashes[0]; 6]);
}

#[test]
fn a_host_cannot_give_a_calls_name_to_a_program() {
    let text = "query fn boxed() -> Ref(Nat) { ref[@box](1) }
        fn pry[X](x: Nm[X]) -> Nat writes X { get(boxed()) + get(ref[x](2)) }";
    let mut session = Session::new(&Module::from_source("pry.fgi", text).unwrap());
    let root = session.root("root", "boxed", []).unwrap();
    let cell = demand(&mut session, &root).1.changed[0].clone();
    assert_eq!(cell.to_string(), "boxed().@box");
    assert_eq!(session.call("pry", [cell.into()]).unwrap().to(), Some(3_u64));
}

#[test]
fn a_cycle_lists_its_calls_until_an_edit_breaks_it() {
    let errors = ENGINES.map(|engine| {
        let mut session = Session::new(&QUERIES).engine(engine);
        let links: Vec<Cell> = (0..20).map(|number| session.cell(number, number + 1).unwrap()).collect();
        let vector = Value::vector(links.iter().cloned().map(Value::from));
        let root = session.root("root", "follow", [vector, 0_u64.into()]).unwrap();
        let mut link_and_force = |edits: &[(usize, u64)]| {
            edits.iter().for_each(|(from, to)| session.set(&links[*from], *to).unwrap());
            session.force(&root).map(|value| value.to::<u64>().unwrap())
        };
        assert_eq!(link_and_force(&[]), Ok(20));
        let errors = [link_and_force(&[(18, 0)]), link_and_force(&[(2, 1)])].map(Result::unwrap_err);
        assert_eq!(link_and_force(&[(2, 19)]), Ok(20));
        assert_eq!(link_and_force(&[(0, 2), (2, 1), (1, 19)]), Ok(20), "a dependency that turns round is no cycle");
        errors
    });
    let ([long, short], call) = (&errors[0], |n| format!("follow([…], {n})"));
    let (one, two) = (call(1), call(2));
    assert_eq!(short.message(), format!("the call {one} needs its own result: {one} -> {two} -> {one}"));
    assert!(long.message().ends_with(&format!("{} -> 11 more -> {}", call(7), call(0))), "{long}");
    assert!(short.code() == "cycle" && errors.iter().all(|other| *other == errors[0]), "{errors:?}");
}

#[test]
fn a_long_chain_of_calls_updates_and_cuts_off_early() {
    for (engine, thunks_run) in [(Engine::Incremental, [200_002, 1, 200_002]), (Engine::Reference, [200_002; 3])] {
        let (mut session, input) = with_input(engine);
        let root = session.root("root", "chain", [input.clone().into(), 200_000_u64.into()]).unwrap();
        for (value, thunks_run) in (0_u64..).zip(thunks_run) {
            session.set(&input, value).unwrap();
            let (result, work) = demand(&mut session, &root);
            assert_eq!((result.to(), work.run.len()), (Some(200_000 + value / 2), thunks_run));
        }
    }
}

#[test]
fn a_pointer_from_deeply_nested_calls_prints_briefly_and_is_freed() {
    let before = probes::bytes_held();
    {
        let (mut session, input) = with_input(Engine::Incremental);
        let root = session.root("root", "nested", [input.into(), 200_000_u64.into()]).unwrap();
        let last = demand(&mut session, &root).0;
        let View::Cell(cell) = last.view() else { panic!("it returns a cell") };
        assert_eq!(session.get(&cell).unwrap().to(), Some(200_000_u64));
        drop(session);
        assert_eq!(last.to_string(), "ref[next(ref[next(ref[next(ref[next(ref[next(ref[…).@next]");
    }
    assert_eq!(probes::bytes_held(), before);
}

/// It would take hours if each call looked at the whole of its argument.
#[test]
fn a_large_argument_is_hashed_and_compared_once() {
    const CALLS: u64 = 50_000;
    let (mut session, input) = with_input(Engine::Incremental);
    let root = session.root("root", "large_keys", [input.clone().into(), CALLS.into()]).unwrap();
    for (value, calls_run) in [(0_u64, 6 * CALLS), (1, 0), (2, 6 * CALLS)] {
        session.set(&input, value).unwrap();
        let (sums, work) = demand(&mut session, &root);
        assert_eq!(
            (sums.to::<Vec<u64>>().unwrap()[0], work.run.len() as u64),
            (CALLS * (CALLS + 1) / 2, 1 + calls_run)
        );
    }
}

#[test]
fn new_keys_without_end_take_no_more_memory() {
    for (engine, edits) in [(Engine::Incremental, 100_000_u64), (Engine::Adapton, 100), (Engine::Reference, 100)] {
        let (mut session, input) = with_input(engine);
        let root = session.root("root", "newest", [input.clone().into()]).unwrap();
        let mut held = None;
        for key in 0..edits {
            session.set(&input, key).unwrap();
            assert_eq!(demand(&mut session, &root).0.to(), Some(2 * key));
            let now = (probes::nodes_held(&session), probes::bytes_held());
            assert_eq!(*held.get_or_insert(now), now, "{engine:?} after {key} edits");
        }
    }
}

#[test]
fn a_rerun_takes_the_old_call_at_its_position_only_if_it_is_the_same() {
    let text = "query fn same[T: type](value: T) -> T { value }
        query fn wrapped[T: type](value: T) -> Vec[T] { [value] }
        fn pick[T: type](wraps: Ref(Bool), value: Ref(T)) -> Vec[T] {
            if get(wraps) { wrapped(get(value)) } else { [same(get(value)), same(get(value))] }
        }";
    let module = Module::builder().skip_verification().from_source("pick.fgi", text).unwrap();
    let mut session = Session::new(&module);
    let [wraps, value] = ["wraps", "value"].map(|name| session.cell(name, false).unwrap());
    let root = session.root("root", "pick", [wraps.clone().into(), value.clone().into()]).unwrap();
    let numbers = [1_u64.into(), 2_u64.into(), 2_i64.into(), 0.0.into(), (-0.0).into()];
    let others = ["a".into(), "b".into(), vec![1_u64].into(), vec![2_u64].into()];
    let cells = [wraps.clone().into(), value.clone().into()];
    for (round, argument) in [&numbers[..], &others, &cells].concat::<Value>().into_iter().enumerate() {
        session.set(&value, argument.clone()).unwrap();
        // The argument changes under one function, and then the function under one argument.
        for is_wrapped in [round % 2 == 0, round % 2 == 1] {
            session.set(&wraps, is_wrapped).unwrap();
            let (result, work) = demand(&mut session, &root);
            let expected = Value::vector(vec![argument.clone(); if is_wrapped { 1 } else { 2 }]);
            assert_eq!((result.to_string(), work.run.len()), (expected.to_string(), 2));
        }
    }
}
