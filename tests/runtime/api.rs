//! The rest of the Rust API.

use fungi_verify::{Access, Module, Name, NodeKind, Session, Value, View};

use crate::lists::{Cells, LISTS, demand, numbered};

#[test]
fn only_a_verified_module_loads() {
    let clash = "fn f() writes @a { ref[@a](1); ref[@a](2); }";
    assert_eq!(Module::from_source("a.fgi", clash).err().unwrap().code(), "name-clash");
    assert_eq!(Module::load("nowhere.fgi").err().unwrap().code(), "io");
    assert_eq!(
        Module::builder().rlimit(1).load("tests/release_0_1/reports/hard.fgi").err().unwrap().code(),
        "undecided"
    );
    let waiving = Module::builder().skip_verification();
    assert!(waiving.from_source("a.fgi", clash).is_ok());
    assert_eq!(waiving.from_source("a.fgi", "fn f() -> Nat { true }").err().unwrap().code(), "type");
}

#[test]
fn a_field_is_read_by_its_label() {
    let module = Module::from_source("a.fgi", "data Point { Point(x: Nat, y: Nat) }").unwrap();
    let point = module.construct("Point", [1u64.into(), 2u64.into()]).unwrap();
    assert_eq!(point.field("y").and_then(|y| y.to::<u64>()), Some(2));
    assert!(point.field("z").is_none() && Value::from(1u64).field("x").is_none());
    assert_eq!(point.to_string(), "Point(x: 1, y: 2)");
}

#[test]
fn host_functions_take_and_give_plain_data() {
    let builder = Module::builder()
        .host_function("split", |text: String| {
            text.split(' ').map(|word| (word.to_owned(), word.len() as u64)).collect::<Vec<_>>()
        })
        .host_function(
            "half",
            |number: i64| if number % 2 == 0 { Ok(number / 2) } else { Err(format!("{number} is odd")) },
        );
    let text = r#"import host; fn f(i: Int) -> (Vec[(Str, Nat)], Int) { (split("a bc"), host::half(i)) }"#;
    let mut session = Session::new(&builder.from_source("a.fgi", text).unwrap());
    assert_eq!(session.call("f", [(-4_i64).into()]).unwrap().to_string(), r#"([("a", 1), ("bc", 2)], -2)"#);
    assert_eq!(session.call("f", [3_i64.into()]).unwrap_err().message(), "the host function `half` failed: 3 is odd");
    assert_eq!(builder.from_source("a.fgi", "import host; fn f() { half(true); }").err().unwrap().code(), "type");
    assert_eq!(builder.host_function("f() {} fn g", || ()).from_source("a.fgi", "").err().unwrap().code(), "syntax");
}

#[test]
fn values_are_built_and_taken_apart() {
    let name = Name::pair(Name::pair("a", 7), Name::leaf());
    let value = Value::tuple([name.clone().into(), Value::left(()), Value::vector([Value::right("é\n")])]);
    assert_eq!(value.to_string(), r#"((@a.@7).leaf, inl(()), [inr("é\n")])"#);
    let View::Tuple(parts) = value.view() else { panic!("{value} is a tuple") };
    assert_eq!((parts[0].view(), parts[1].view()), (View::Name(name), View::Left(().into())));
    assert_eq!((Name::from("7"), Value::from(1_u64).to::<i64>()), (Name::from(7), None));
    assert_eq!(LISTS.construct("dedup::Emp", []).unwrap().view(), View::Data("Emp", vec![]));
    assert_eq!(LISTS.construct("Cons", []).unwrap_err().code(), "type");
    assert_eq!(LISTS.construct("Snoc", []).unwrap_err().code(), "unbound");
}

#[test]
fn the_graph_records_each_read_and_write() {
    let mut session = Session::new(&LISTS);
    let list = Cells::new("a").list(&mut session, &numbered([5]));
    let root = session.root("root", "map", [list]).unwrap();
    demand(&mut session, &root);
    let nodes = session.graph(&root).unwrap().nodes;
    let accesses = |at: usize| {
        nodes[at].accesses.iter().map(|(access, to)| (*access, nodes[*to].name.to_string())).collect::<Vec<_>>()
    };
    let expected = |accesses: &[(Access, &str)]| {
        accesses.iter().map(|(access, name)| (*access, (*name).to_owned())).collect::<Vec<_>>()
    };
    assert_eq!(
        accesses(0),
        expected(&[
            (Access::Read, "@a.leaf"),
            (Access::Write, "@call.@1"),
            (Access::Force, "@call.@1"),
            (Access::Write, "@cell.@1")
        ])
    );
    assert_eq!(accesses(2), expected(&[(Access::Read, "@a.@1"), (Access::Write, "@nil")]));
    assert_eq!(
        (nodes[1].is_input, nodes[2].kind, nodes[3].value.as_deref()),
        (true, NodeKind::Thunk, Some("Cons(@1, 6, ref[@nil])"))
    );
}

#[test]
fn sessions_on_one_thread_keep_to_themselves() {
    let (mut first, mut second) = (Session::new(&LISTS), Session::new(&LISTS));
    let (mine, theirs) = (first.cell("a", 1_u64).unwrap(), second.cell("a", 2_u64).unwrap());
    assert_eq!((first.get(&mine).unwrap(), second.get(&theirs).unwrap()), (1_u64.into(), 2_u64.into()));
    assert!(first.get(&theirs).is_err() && first.set(&theirs, 3_u64).is_err());
    assert_eq!(first.cell("a", 3_u64).unwrap_err().code(), "clash");
}

#[test]
fn assigning_to_a_sequence_runs_only_what_changed() {
    let source = "import std::seq; fn total[X](numbers: Seq[X, Nat]) -> Nat writes @call.X { sum(numbers) }";
    let mut session = Session::new(&Module::from_source("total.fgi", source).unwrap());
    let numbers = session.call("from_vec", [Name::from("numbers").into(), Value::vector([])]).unwrap();
    let root = session.root("root", "total", [numbers.clone()]).unwrap();
    let mut assign = |elements: &[u64]| {
        session.assign(&numbers, "line", elements.iter().copied()).unwrap();
        assert_eq!(session.force(&root).unwrap().to(), Some(elements.iter().sum::<u64>()));
        session.last_demand().unwrap().run.len()
    };
    let mut elements = Vec::from_iter(0..10_000);
    let from_scratch = assign(&elements);
    elements[700] = 1;
    elements.insert(9_000, 5);
    assert!(assign(&elements) * 10 < from_scratch);
}
