//! A host program that uses each public item of the Rust API.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

use fungi_verify::{
    Access, Builder, Cell, Demand, Engine, Error, Graph, HostFunction, Module, Name, Node, NodeKind, Plain, Session,
    Thunk, Value, View,
};

use crate::binary::data;

/// Compiles only if each type has all the traits.
macro_rules! assert_implements {
    ($($ty:ty),+ => $($traits:tt)+) => {{
        fn implements<T: $($traits)+>() {}
        $(implements::<$ty>();)+
    }};
}

const _: fn() = || {
    assert_implements!(Module => Clone + Send + Sync + Unpin + 'static);
    assert_implements!(Builder => Clone + Default + Send + Sync + Unpin + 'static);
    assert_implements!(Error => std::error::Error + Clone + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static);
    assert_implements!(Engine, Access, NodeKind => Copy + Debug + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    assert_implements!(Engine => Default);
    assert_implements!(Session => Unpin + 'static);
    assert_implements!(Name, Cell, Thunk => Clone + Debug + Eq + Hash + Into<Value> + Unpin + 'static);
    assert_implements!(Name => Display + From<u64> + for<'a> From<&'a str>);
    assert_implements!(Value => Clone + Debug + Display + PartialEq + for<'a> From<&'a str> + Unpin + 'static);
    assert_implements!(View<'static> => Clone + Debug + PartialEq);
    assert_implements!(Demand => Clone + Debug + 'static);
    assert_implements!(Graph, Node => Clone + Debug + Eq + 'static);
    assert_implements!((), u64, i64, bool, String, Vec<Vec<u64>>, (u64, bool), (i64, String, ()) => Plain + Into<Value>);
    assert_implements!(fn() -> u64, fn() -> Result<u64, String> => HostFunction<()>);
    assert_implements!(fn(u64) -> bool => HostFunction<(u64,)>);
};

const SUM: &str = "
    fn square(cell: Ref(Nat)) -> Nat { get(cell) * get(cell) }
    fn sum(a: Ref(Nat), b: Ref(Nat)) -> Ref(Nat) writes {@a, @b, @total} {
        ref[@total](memo[@a] { square(a) } + memo[@b] { square(b) })
    }
    fn apply(f: fn(Ref(Nat)) -> Nat, cell: Ref(Nat)) -> Nat { f(cell) }
    fn later() -> Thk(Nat) writes @later { thunk[@later] { 7 } }
    fn apart[X ^ Y](x: Nm[X], y: Nm[Y]) -> Nat { 1 }
    editor fn reset(cell: Ref(Nat)) { set(cell, 0) }
";

fn code<T>(result: Result<T, Error>) -> String {
    let Err(error) = result else { panic!("it succeeded") };
    let message: &str = error.message();
    assert!(!message.is_empty() && error.to_string().contains(error.code()) && !format!("{error:?}").is_empty());
    error.code().to_owned()
}

fn total(session: &mut Session, root: &Thunk) -> Result<Option<u64>, Error> {
    let result: Value = session.force(root)?;
    let View::Cell(cell) = result.view() else { panic!("{result} is no cell") };
    Ok(session.get(&cell)?.to::<u64>())
}

#[test]
fn edits_and_demands() -> Result<(), Error> {
    let module: Module = Module::from_source("sum.fgi", SUM)?;
    assert_eq!(Engine::default(), Engine::Incremental);
    for engine in [Engine::Incremental, Engine::Reference] {
        let mut session: Session = Session::new(&module).engine(engine);
        let (a, b): (Cell, Cell) = (session.cell("x", 3_u64)?, session.cell(Name::from(1), Value::from(4_u64))?);
        let root: Thunk = session.root("root", "sum", [a.clone().into(), b.into()])?;
        assert!(session.last_demand().is_none());
        assert_eq!(total(&mut session, &root)?, Some(25));
        let () = session.set(&a, 5_u64)?;
        assert_eq!(total(&mut session, &root)?, Some(41));

        let demand: &Demand = session.last_demand().unwrap();
        let Demand { root: name, edited, run, reused, changed, time, input_check, .. } = demand.clone();
        let (_, _, reused): (Duration, Duration, usize) = (time, input_check, reused);
        assert_eq!((name, run.len() + reused), (Name::from("root"), 3));
        if engine == Engine::Incremental {
            assert_eq!((edited, changed, reused), (vec!["x".into()], vec!["total".into()], 1));
            assert!(run.contains(&"a".into()) && !run.contains(&"b".into()));
        }

        let Graph { nodes, .. }: Graph = session.graph(&root).unwrap();
        let node = |name: &str| nodes.iter().find(|node| node.name == name.into()).unwrap();
        let Node { name, kind, is_input, value, accesses, .. } = node("x").clone();
        assert_eq!((name, kind, is_input, value), ("x".into(), NodeKind::Cell, true, Some("5".to_owned())));
        assert_eq!(accesses, Vec::<(Access, usize)>::new());
        assert_eq!((&nodes[0].name, nodes[0].kind, nodes.len()), (&"root".into(), NodeKind::Thunk, 6));
        let does = |from: &str, access, to: &str| {
            node(from).accesses.iter().any(|(done, target)| *done == access && nodes[*target].name == to.into())
        };
        assert!(
            does("root", Access::Write, "total") && does("root", Access::Force, "a") && does("a", Access::Read, "x")
        );
    }
    Ok(())
}

#[test]
fn calls_and_their_errors() -> Result<(), Error> {
    let module = Module::from_source("sum.fgi", SUM)?;
    let mut session = Session::new(&module);
    let cell = session.cell("x", 3_u64)?;
    let square: Value = session.function("square")?;
    assert_eq!(square.view(), View::Function);
    assert_eq!(session.call("apply", vec![square, cell.clone().into()])?, 9_u64.into());
    assert_eq!(session.call("reset", [cell.clone().into()])?, ().into());
    assert_eq!(session.get(&cell)?, 0_u64.into());

    let root = session.root(7, "later", [])?;
    let View::Thunk(later) = session.force(&root)?.view() else { panic!("it is no thunk") };
    assert_eq!((session.force(&later)?, session.graph(&later)), (7_u64.into(), None));
    assert_eq!(Value::from(later).to_string(), "thunk[@later]");

    let same = || [Name::leaf().into(), Name::leaf().into()];
    assert_eq!(code(session.call("apart", same())), "input");
    assert_eq!(Session::new(&module).trust_inputs().call("apart", same())?, 1_u64.into());
    assert_eq!(code(session.cell("x", 1_u64)), "clash");
    assert_eq!(code(session.function("absent")), "unbound");
    assert_eq!(code(session.root("editor", "reset", [cell.into()])), "type");
    Ok(())
}

#[test]
fn loading() -> Result<(), Error> {
    let module = Module::load(data("reports/verified.fgi"))?;
    let answer = std::thread::spawn(move || Session::new(&module).call("main", []).map(|value| value.to::<u64>()));
    assert_eq!(answer.join().unwrap()?, Some(42));
    assert_eq!(code(Module::load("absent.fgi")), "io");
    assert_eq!(code(Module::from_source("a.fgi", "fn (")), "syntax");
    assert_eq!(code(Builder::default().load(data("reports/clash.fgi"))), "name-clash");
    assert_eq!(code(Module::builder().rlimit(1_u32).load(data("reports/hard.fgi"))), "undecided");
    let unverified = Module::builder().skip_verification().load(data("reports/clash.fgi"))?;
    assert_eq!(code(Session::new(&unverified).call("main", [])), "clash");
    Ok(())
}

#[test]
fn host_functions() -> Result<(), Error> {
    fn with<Args>(builder: Builder, name: &str, function: impl HostFunction<Args>) -> Builder {
        builder.host_function(name, function)
    }
    let builder = with(Module::builder(), "args", || 1_u64)
        .host_function("words", |text: String| text.split(' ').map(String::from).collect::<Vec<_>>())
        .host_function("min", |a: i64, b: i64| (a.min(b), a < b))
        .host_function("range", |a: u64, b: u64, (): ()| b.checked_sub(a).ok_or("it is empty".to_owned()))
        .host_function("four", |a: u64, b: bool, c: Vec<u64>, d: (u64, u64, u64)| (a + d.2, b, c));
    let source = r#"
        import host;
        fn all() -> (Vec[Str], (Int, Bool), (Nat, Bool, Vec[Nat])) {
            (words("to be"), min(-1, 2), host::four(args(), true, [range(2, 5, ())], (0, 0, 6)))
        }
        fn empty() -> Nat { range(5, 2, ()) }
    "#;
    let mut session = Session::new(&builder.from_source("a.fgi", source)?);
    assert_eq!(session.call("all", [])?.to_string(), r#"(["to", "be"], (-1, true), (7, true, [3]))"#);
    assert_eq!(code(session.call("empty", [])), "runtime");
    Ok(())
}

#[test]
fn items_are_found_through_imports() -> Result<(), Error> {
    let module = Module::builder().skip_verification().load(data("runs/own_words.fgi"))?;
    let mut session = Session::new(&module);
    assert_eq!(session.call("args", [])?, 6_u64.into());
    for path in ["flat_map", "text::flat_map", "lib::text::flat_map"] {
        assert_eq!(session.call(path, [1_u64.into()])?, 2_u64.into());
    }
    assert_eq!(session.call("own_words::args", [])?, 6_u64.into());
    let some = module.construct("std::option::Some", [2_u64.into()])?;
    assert_eq!(some.view(), View::Data("Some", vec![2_u64.into()]));
    assert_eq!(session.call("or_else", [some, 0_u64.into()])?, 2_u64.into());
    assert_eq!(module.construct("Nil", [])?, module.construct("list::Nil", [])?);
    assert_eq!(code(session.function("map")), "import");
    assert_eq!(code(module.construct("Nil", [().into()])), "type");
    assert_eq!(code(module.construct("Absent", [])), "unbound");
    Ok(())
}

#[test]
fn values() {
    fn round_trip<T: Plain + Clone + Debug + PartialEq>(data: T) -> Value {
        let value = Value::from(data.clone());
        assert_eq!(value.to::<T>(), Some(data));
        value
    }
    let one = || Value::from(1_u64);
    assert_eq!(round_trip(1_u64).view(), View::Nat(1));
    assert_eq!(round_trip(-1_i64).view(), View::Int(-1));
    assert_eq!(round_trip(true).view(), View::Bool(true));
    assert_eq!(round_trip("a".to_owned()).view(), View::Str("a"));
    assert_eq!(round_trip(()).view(), View::Tuple(vec![]));
    assert_eq!(round_trip((1_u64, false)).view(), View::Tuple(vec![one(), false.into()]));
    assert_eq!(round_trip(vec![1_u64]).view(), View::Vector(vec![one()]));
    assert_eq!(round_trip((1_u64, (), "a".to_owned())), Value::tuple([one(), ().into(), "a".into()]));
    assert_eq!((Value::tuple([one()]), Value::tuple([])), (one(), ().into()));
    assert_eq!(Value::vector([one()]), vec![1_u64].into());
    assert_eq!(Value::left(1_u64).view(), View::Left(one()));
    assert_eq!(Value::right(one()).view(), View::Right(one()));
    assert_eq!(one().to::<i64>(), None);

    let name = Name::pair(Name::pair("a", 7), Name::leaf());
    assert_eq!(Value::from(name.clone()).view(), View::Name(name.clone()));
    assert_eq!(Name::from("7"), Name::from(7));
    assert_eq!(format!("{name} {name:?}"), "(@a.@7).leaf (@a.@7).leaf");
    assert_eq!(format!("{0} {0:?}", Value::left("a")), r#"inl("a") inl("a")"#);
}
