//! Deep, long and runaway runs.

use fungi_host::probes;
use fungi_verify::{Engine, Module, Session};

use crate::lists::{Cells, LISTS, cons, demand, numbered, sorted, values};

#[test]
fn recursion_a_million_deep_works() {
    let text = "
        data Chain { End, Link(Chain) }
        fn chain(n: Nat) -> Chain { if n == 0 { End } else { Link(chain(n - 1)) } }
        fn length(c: Chain) -> Nat { match c { End => 0, Link(rest) => 1 + length(rest) } }
        fn deep(n: Nat) -> (Nat, Bool) { let c = chain(n); (length(c), c == chain(n) && hash(c) != hash(End)) }
        nmtm Succ(x) = leaf.x;
        fn nested[m](name: Nm[m], n: Nat) -> Nat writes Succ*(m) {
            if n == 0 { 0 } else { 1 + memo[name] { nested(Succ(name), n - 1) } }
        }";
    let module = Module::from_source("deep.fgi", text).unwrap();
    for engine in [Engine::Reference, Engine::Incremental] {
        let mut session = Session::new(&module).engine(engine);
        let calls = session.root("calls", "deep", [1_000_000_u64.into()]).unwrap();
        assert_eq!(demand(&mut session, &calls).0.to(), Some((1_000_000_u64, true)));
        let thunks =
            session.root("thunks", "nested", [fungi_verify::Name::leaf().into(), 1_000_000_u64.into()]).unwrap();
        assert_eq!(demand(&mut session, &thunks).0.to(), Some(1_000_000_u64));
    }
}

#[test]
fn a_runaway_recursion_is_a_located_limit() {
    let text = "fn plain() -> Nat { 1 + plain() }\neditor fn editing(v: Vec[Nat]) { editing(push(v, 1)); }";
    let mut session = Session::new(&Module::from_source("runaway.fgi", text).unwrap());
    let root = session.root("plain", "plain", []).unwrap();
    let errors = [session.force(&root), session.call("editing", [Vec::<u64>::new().into()])];
    for (error, place) in errors.map(Result::unwrap_err).iter().zip(["1:25", "2:34"]) {
        assert!(error.code() == "limit" && error.to_string().contains(&format!("runaway.fgi:{place}")), "{error}");
    }
}

#[test]
fn a_runaway_recursion_through_scopes_is_a_located_limit() {
    let text = "fn deeper() writes (fn(z) => @s.z)*(@t) { memo[@t] { scope[@s] { scope[@s] { scope[@s] { scope[@s] {\ndeeper() } } } } } }";
    let mut session = Session::new(&Module::from_source("runaway.fgi", text).unwrap());
    let root = session.root("root", "deeper", []).unwrap();
    let error = session.force(&root).unwrap_err().to_string();
    assert!(error.contains("scopes deep") && error.contains("runaway.fgi:2:1"), "{error}");
}

#[test]
fn an_edit_to_a_long_list_reruns_only_what_it_touches() {
    let (mut session, mut cells, mut elements) = (Session::new(&LISTS), Cells::new("a"), numbered(0..100_000));
    let list = cells.list(&mut session, &elements);
    let root = session.root("root", "map", [list]).unwrap();
    assert_eq!(demand(&mut session, &root).1.run.len(), 100_001);

    elements[99_998].1 = 7;
    cells.list(&mut session, &elements);
    assert_eq!(sorted(&demand(&mut session, &root).1.run), ["@call.@99998"]);

    elements.splice(50_000..50_000, (200_000..201_000).map(|name| (name, 0)));
    cells.list(&mut session, &elements);
    let (result, work) = demand(&mut session, &root);
    assert_eq!((work.run.len(), work.reused), (1_002, 99_999));
    assert!(values(&session, &result).into_iter().eq(elements.iter().map(|(_, value)| value + 1)));
}

#[test]
fn fresh_names_without_end_take_no_more_memory_or_work() {
    let (mut session, mut cells) = (Session::new(&LISTS), Cells::new("a"));
    let rest = Cells::new("rest").list(&mut session, &numbered(0..10));
    let list = cells.put(&mut session, None, cons(100, 0, rest.clone()));
    let root = session.root("root", "map", [list]).unwrap();
    demand(&mut session, &root);
    for name in 101..20_000 {
        cells.put(&mut session, None, cons(name, name, rest.clone()));
        let (result, work) = demand(&mut session, &root);
        assert_eq!((work.run.len(), values(&session, &result)[0]), (2, name + 1));
        assert!(probes::nodes_held(&session) < 60);
    }
}
