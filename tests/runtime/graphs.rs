//! What the engines do on wide, deep and cyclic graphs, with many roots, and with dead nodes.

use std::sync::LazyLock;

use fungi_host::probes;
use fungi_verify::{Cell, Engine, Module, Name, Session, Thunk, Value, View};

use crate::lists::{demand, sorted};
use crate::support::run;

const ENGINES: [Engine; 3] = [Engine::Incremental, Engine::Adapton, Engine::Reference];

static GRAPHS: LazyLock<Module> =
    LazyLock::new(|| Module::builder().skip_verification().load("benches/programs/graphs.fgi").unwrap());

fn unverified(text: &str) -> Module {
    Module::builder().skip_verification().from_source("test.fgi", text).unwrap()
}

/// A root of `benches/programs/graphs.fgi` over `size` cells that hold 1.
fn graph_of(shape: &str, size: u64, engine: Engine) -> (Session, Vec<Cell>, Thunk) {
    let mut session = Session::new(&GRAPHS).engine(engine).trust_inputs();
    let cells: Vec<Cell> = (0..size).map(|number| session.cell(number, 1_u64).unwrap()).collect();
    let names = Value::vector((0..size).map(|number| Name::from(number).into()));
    let root = session.root("root", shape, [names, Value::vector(cells.iter().cloned().map(Value::from))]).unwrap();
    (session, cells, root)
}

#[test]
fn an_edit_to_a_large_graph_runs_only_what_it_changes() {
    const SIZE: u64 = 200_000;
    let sum = SIZE * (SIZE - 1) / 2;
    let cases = [
        ("chain", SIZE + 1, SIZE + 1),
        ("readers", sum + 2 * SIZE, SIZE + 1),
        ("forces", SIZE + 1, 2),
        ("cut_off", 0, 1),
        ("rebuilt_table", sum + 2, 1),
    ];
    for (shape, result, thunks_run) in cases {
        let (mut session, cells, root) = graph_of(shape, SIZE, Engine::Incremental);
        demand(&mut session, &root);
        session.set(&cells[0], 2_u64).unwrap();
        let (value, work) = demand(&mut session, &root);
        assert_eq!((value.to(), work.run.len() as u64), (Some(result), thunks_run), "{shape}");
    }
}

#[test]
fn results_that_share_their_parts_are_compared_once() {
    let [edited, fresh] = [true, false].map(|runs_before_edit| {
        let (mut session, cells, root) = graph_of("growing_results", 200_000, Engine::Incremental);
        if runs_before_edit {
            demand(&mut session, &root);
        }
        session.set(&cells[0], 2_u64).unwrap();
        demand(&mut session, &root).0.to::<u64>().unwrap()
    });
    assert_eq!(edited, fresh);
}

#[test]
fn a_large_value_that_many_thunks_capture_is_compared_rightly() {
    let module = unverified(
        "data Numbers { End, More(Nat, Numbers) }
        fn list(n: Nat, last: Nat) -> Numbers { if n == 0 { More(last, End) } else { More(n, list(n - 1, last)) } }
        fn vector(v: Vec[Nat], last: Nat) -> Vec[Nat] { if len(v) == 100 { push(v, last) } else { vector(push(v, 0), last) } }
        fn text(s: Str, last: Nat) -> Str { concat(s, if last == 0 { \"a\" } else { \"b\" }) }
        fn double(s: Str, n: Nat) -> Str { if n == 0 { s } else { double(concat(s, s), n - 1) } }
        fn f(input: Ref(Nat)) -> Nat {
            let last = get(input) / 2;
            let (l, v, s) = (list(100, last), vector([], last), text(double(\"x\", 10), last));
            let longer = push(v, 0);
            let of_list = memo[@l1] { hash(l) % 99 } + memo[@l2] { hash((1, l)) % 99 };
            let of_vector = memo[@v1] { hash(longer) % 99 } + memo[@v2] { hash(v) % 99 };
            of_list + of_vector + memo[@s1] { hash(s) % 99 } + memo[@s2] { hash((1, s)) % 99 }
        }",
    );
    let mut session = Session::new(&module);
    let input = session.cell("input", 0_u64).unwrap();
    let root = session.root("root", "f", [input.clone().into()]).unwrap();
    for (setting, thunks_run) in [(0_u64, 7), (1, 1), (2, 7), (3, 1)] {
        session.set(&input, setting).unwrap();
        assert_eq!(demand(&mut session, &root).1.run.len(), thunks_run, "{setting}");
    }
}

#[test]
fn adapton_leaves_a_deep_or_wide_run_to_the_reference_engine() {
    for (shape, results) in [("chain", [100_000_u64, 100_001]), ("readers", [5_000_050_000, 5_000_150_000])] {
        let (mut session, cells, root) = graph_of(shape, 100_000, Engine::Adapton);
        let first = session.force(&root).unwrap();
        session.set(&cells[0], 2_u64).unwrap();
        assert_eq!([first, session.force(&root).unwrap()].map(|value| value.to::<u64>().unwrap()), results);
    }
}

#[test]
fn adapton_cleans_a_long_chain_that_never_ran_nested() {
    let (mut session, cells, root) = graph_of("chain_in_stages", 25_000, Engine::Adapton);
    demand(&mut session, &root);
    session.set(&cells[0], 2_u64).unwrap();
    assert_eq!(demand(&mut session, &root).0.to(), Some(25_001_u64));
}

#[test]
fn an_endless_loop_of_reads_is_a_located_limit() {
    let module = unverified(
        "fn spin(c: Ref(Nat), n: Nat) -> Nat {\nif n == 0 { get(c) } else { spin(c, n - 1) + spin(c, n - 1) } }",
    );
    let mut session = Session::new(&module);
    let cell = session.cell("c", 0_u64).unwrap();
    let error = session.call("spin", [cell.into(), 60_u64.into()]).unwrap_err();
    assert!(error.code() == "limit" && error.to_string().contains("test.fgi:2:13"), "{error}");
}

#[test]
fn an_error_under_diamonds_is_found_without_walking_every_path() {
    for engine in [Engine::Incremental, Engine::Adapton] {
        let module = unverified(
            "fn build(names: Vec[Nm[@n]], i: Nat, below: Thk(Nat)) -> Nat {
                if i == len(names) { force(below) } else { build(names, i + 1, thunk[at(names, i)] { (force(below) + force(below)) % 7 }) }
            }
            fn f(names: Vec[Nm[@n]]) -> Nat { build(names, 0, thunk[@first] { 1 }) / 0 }",
        );
        let mut session = Session::new(&module).engine(engine).trust_inputs();
        let root =
            session.root("root", "f", [Value::vector((0..200).map(|number| Name::from(number).into()))]).unwrap();
        assert_eq!(session.force(&root).unwrap_err().message(), "division by zero in 4 / 0");
    }
}

#[test]
fn a_task_graph_runs_only_the_tasks_that_an_edit_reaches() {
    let done = run(&["run", "--stats", "tests/runtime/programs/task_table.fgi"], "");
    assert_eq!((done.status, done.stdout.as_str()), (0, "672693\n673081\n342971\n342971\n"), "{done:?}");
    assert!(done.stderr.contains("demand 3, @root: 44 thunks run"), "{done:?}");
}

#[test]
fn a_cycle_of_roots_is_an_error_until_an_edit_breaks_it() {
    let module = unverified(
        "fn cell(next: Ref(Vec[Thk(Nat)])) -> Nat {\nif len(get(next)) == 0 { 0 } else { 1 + force(at(get(next), 0)) } }",
    );
    let errors = ENGINES.map(|engine| {
        let mut session = Session::new(&module).engine(engine).trust_inputs();
        let links: Vec<Cell> = (0..3).map(|number| session.cell(number, Value::vector([])).unwrap()).collect();
        let [a, b, c] = [("a", 0), ("b", 1), ("c", 2)]
            .map(|(name, number)| session.root(name, "cell", [links[number].clone().into()]).unwrap());
        let mut link_and_force = |targets: [Option<&Thunk>; 3]| {
            for (link, target) in links.iter().zip(targets) {
                session.set(link, Value::vector(target.cloned().map(Value::from))).unwrap();
            }
            session.force(&a).map(|value| value.to::<u64>().unwrap())
        };
        assert_eq!(link_and_force([Some(&b), Some(&c), None]), Ok(2));
        let error = link_and_force([Some(&b), Some(&c), Some(&b)]).unwrap_err();
        assert_eq!(link_and_force([Some(&b), Some(&c), None]), Ok(2));
        assert_eq!(link_and_force([Some(&c), None, Some(&b)]), Ok(2), "a dependency that turns round is no cycle");
        error
    });
    assert_eq!((errors[0].code(), errors[0].message()), ("cycle", "the thunk @b needs its own result: @b -> @c -> @b"));
    assert!(
        errors[0].to_string().contains("test.fgi:2:41") && errors.iter().all(|error| *error == errors[0]),
        "{errors:?}"
    );
}

#[test]
fn a_clash_is_all_that_any_engine_prints() {
    let printed = ["incremental", "adapton", "reference"].map(|engine| {
        run(&["run", "--no-verify", "--engine", engine, "tests/runtime/programs/rewritten_ancestor.fgi"], "").stderr
    });
    assert!(printed[0].starts_with("error[clash]") && printed.iter().all(|text| *text == printed[0]), "{printed:?}");
}

#[test]
fn a_dead_cell_is_freed_by_the_demand_that_drops_it() {
    let module = Module::load("tests/runtime/programs/dead_cells.fgi").unwrap();
    for engine in ENGINES {
        let mut session = Session::new(&module).engine(engine);
        let input = session.cell("input", Name::from(0)).unwrap();
        let root = session.root("root", "go", [input.clone().into()]).unwrap();
        for number in 0..50 {
            session.set(&input, Name::from(number)).unwrap();
            demand(&mut session, &root);
            // The editor's two nodes, and the root's call, its view of the input and its one cell.
            assert_eq!(probes::nodes_held(&session), 5, "{engine:?}");
        }
    }
}

#[test]
fn a_thunk_that_the_editor_forces_is_reused_after_its_root_is_forced_again() {
    let module = unverified(
        "fn f(a: Ref(Nat), b: Ref(Nat)) -> Thk(Nat) { thunk[@sum] { memo[@a] { get(a) } + memo[@b] { get(b) } } }",
    );
    let mut session = Session::new(&module);
    let [a, b] = ["a", "b"].map(|name| session.cell(name, 1_u64).unwrap());
    let root = session.root("root", "f", [a.clone().into(), b.into()]).unwrap();
    let View::Thunk(sum) = demand(&mut session, &root).0.view() else { panic!("it returns a thunk") };
    demand(&mut session, &sum);
    session.set(&a, 5_u64).unwrap();
    demand(&mut session, &root);
    demand(&mut session, &root);
    let (value, work) = demand(&mut session, &sum);
    assert_eq!(
        (value.to(), sorted(&work.run), work.reused),
        (Some(6_u64), vec!["@a".to_owned(), "@sum".to_owned()], 1)
    );
}

#[test]
fn a_root_hears_only_of_the_cells_that_changed_in_another() {
    let (mut session, cells, first) = graph_of("copies", 1_000, Engine::Incremental);
    let names = Value::vector((0..1_000).map(|number| Name::from(number).into()));
    let copies = demand(&mut session, &first).0;
    let second = session.root("second", "forces", [names, copies]).unwrap();
    demand(&mut session, &second);
    for value in 2..5_u64 {
        session.set(&cells[7], value).unwrap();
        demand(&mut session, &first);
        let (sum, work) = demand(&mut session, &second);
        assert_eq!((sum.to(), sorted(&work.edited), work.run.len()), (Some(999 + value), vec!["@7".to_owned()], 2));
    }
}

#[test]
fn every_root_that_reads_a_cell_hears_of_each_edit() {
    let mut session = Session::new(&GRAPHS);
    let shared = session.cell("shared", 0_u64).unwrap();
    let roots: Vec<Thunk> =
        (0..100).map(|number| session.root(number, "read", [shared.clone().into()]).unwrap()).collect();
    for value in 1..7_u64 {
        session.set(&shared, value).unwrap();
        // Some roots sit out several edits.
        for root in roots.iter().step_by(value as usize) {
            assert_eq!(demand(&mut session, root).0.to(), Some(value));
        }
    }
}
