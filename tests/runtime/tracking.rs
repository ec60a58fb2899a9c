//! After an edit, the input check looks only at the change, and still says what the full check says.

use fungi_host::probes;
use fungi_verify::{Cell, Module, Name, Session, Thunk, Value};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

/// Each has a `Tip`, and a `Fork` of a name and two cells. `a` and `b` have two cells as parameters.
struct Family {
    fork: &'static str,
    a: &'static str,
    b: &'static str,
}

const PLAIN: &str = "[X](p: Ref(T[X]), q: Ref(T[X]))";
const APART: &str = "[X ^ Y](p: Ref(T[X]), q: Ref(T[Y]))";
const SEPARATE: &str = "[X, Y](p: Ref(T[X]), q: Ref(T[Y]))";
const TREE: &str = "Fork[N ^ L ^ R](Nm[N], Ref(T[L]), Ref(T[R])) -> T[N ^ L ^ R]";

const FAMILIES: [Family; 12] = [
    Family { fork: TREE, a: APART, b: SEPARATE },
    Family {
        fork: TREE,
        a: "[X, Y where X ^ @3, Y <= {@0, @1, @2, @4, @5, @6}](p: Ref(T[X]), q: Ref(T[Y]))",
        b: APART,
    },
    Family { fork: TREE, a: "[X, Y where @t.X ^ Y](p: Ref(T[X]), q: Ref(T[Y | @0]))", b: PLAIN },
    Family { fork: TREE, a: "[P, X where P ^ X](p: Ref[P](T[X]), q: Ref(exists[Y] T[Y]))", b: APART },
    Family { fork: "Fork[N ^ L ^ R where N | L | R <= X](Nm[N], Ref(T[L]), Ref(T[R]))", a: APART, b: SEPARATE },
    Family {
        fork: "Fork[n, L ^ R where n ^ L, n ^ R](Nm[n], Ref(T[L]), Ref(T[R])) -> T[n | L | R]",
        a: APART,
        b: SEPARATE,
    },
    // Names may repeat: anywhere, between the two sides, or inside the left one.
    Family { fork: "Fork(Nm[X], Ref(T[X]), Ref(T[X]))", a: APART, b: SEPARATE },
    Family { fork: "Fork[N ^ C](Nm[N], Ref(T[C]), Ref(T[C])) -> T[N ^ C]", a: APART, b: SEPARATE },
    Family { fork: "Fork[N ^ R](Nm[N], Ref(exists[L] T[L]), Ref(T[R])) -> T[N ^ R]", a: APART, b: SEPARATE },
    // Tags and inclusions change what is claimed.
    Family { fork: "Fork[N ^ L ^ R](Nm[N], Ref(T[L]), Ref(T[R])) -> T[@t.N | L | R]", a: APART, b: SEPARATE },
    Family { fork: "Fork[N ^ R, L where L <= R](Nm[N], Ref(T[L]), Ref(T[R])) -> T[N ^ R]", a: APART, b: SEPARATE },
    Family { fork: "Fork[N, L ^ R where L <= R](Nm[N], Ref(T[L]), Ref(T[R])) -> T[N | R]", a: APART, b: SEPARATE },
];

impl Family {
    fn module(&self) -> Module {
        let Family { fork, a, b } = self;
        let text = format!("data T[X] {{ Tip, {fork} }} fn a{a} {{}} fn b{b} {{}}");
        Module::builder().skip_verification().from_source("family.fgi", &text).unwrap()
    }
}

const CELLS: usize = 14;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Node {
    Tip,
    Fork(u64, usize, usize),
    Mistyped,
}

#[derive(Clone, Debug)]
enum Edit {
    Set(usize, Node),
    /// Exchanges two subtrees, or makes a cycle if one holds the other.
    Swap(usize, usize),
    Copy(usize, usize),
}

fn edit() -> impl Strategy<Value = Edit> {
    let cell = || 0..CELLS;
    let below = |at: usize, step: usize| (at + step).min(CELLS - 1);
    prop_oneof![
        8 => (cell(), 0..12u64, 1..9usize, 1..9usize)
            .prop_map(move |(at, name, left, right)| Edit::Set(at, Node::Fork(name, below(at, left), below(at, right)))),
        1 => (cell(), 0..12u64, cell(), cell()).prop_map(|(at, name, left, right)| Edit::Set(at, Node::Fork(name, left, right))),
        2 => cell().prop_map(|at| Edit::Set(at, Node::Tip)),
        1 => cell().prop_map(|at| Edit::Set(at, Node::Mistyped)),
        3 => (cell(), cell()).prop_map(|(a, b)| Edit::Swap(a, b)),
        1 => (cell(), cell()).prop_map(|(from, to)| Edit::Copy(from, to)),
    ]
}

/// Two roots whose inputs share cells.
struct Subject<'m> {
    module: &'m Module,
    session: Session,
    cells: Vec<Cell>,
    roots: [Thunk; 2],
}

impl<'m> Subject<'m> {
    fn new(module: &'m Module, mut session: Session) -> Subject<'m> {
        let tip = module.construct("Tip", []).unwrap();
        let cells = Vec::from_iter((0..CELLS as u64).map(|name| session.cell(name, tip.clone()).unwrap()));
        let mut root =
            |name, [p, q]: [usize; 2]| session.root(name, name, [p, q].map(|at| cells[at].clone().into())).unwrap();
        let roots = [root("a", [0, 1]), root("b", [2, 0])];
        Subject { module, session, cells, roots }
    }

    fn set(&mut self, at: usize, node: Node) {
        let cell = |at: usize| Value::from(self.cells[at].clone());
        let value = match node {
            Node::Tip => self.module.construct("Tip", []).unwrap(),
            Node::Fork(name, left, right) => {
                let name = if name < 10 { Name::from(name) } else { Name::pair("t", name - 10) };
                self.module.construct("Fork", [name.into(), cell(left), cell(right)]).unwrap()
            }
            Node::Mistyped => true.into(),
        };
        self.session.set(&self.cells[at], value).unwrap();
    }

    fn outcomes(&mut self) -> [Result<(), String>; 3] {
        let direct = self.session.call("a", [3, 4].map(|at| self.cells[at].clone().into()));
        let [b, a] = [1, 0].map(|at| self.session.force(&self.roots[at]));
        [a, b, direct].map(|outcome| outcome.map(drop).map_err(|error| error.code().to_owned()))
    }
}

#[test]
fn random_edits_get_the_verdict_of_the_full_check() {
    for family in &FAMILIES {
        let module = family.module();
        let [tracked, refused] = [(); 2].map(|()| std::cell::Cell::new(0));
        let config = ProptestConfig {
            cases: 70,
            rng_seed: RngSeed::Fixed(1808),
            failure_persistence: None,
            ..ProptestConfig::default()
        };
        let rounds = vec((vec(edit(), 1..4), prop::bool::weighted(0.9)), 1..60);
        let outcome = TestRunner::new(config).run(&rounds, |rounds| {
            let full = probes::checking_inputs_in_full(Session::new(&module));
            let mut subjects = [Subject::new(&module, Session::new(&module)), Subject::new(&module, full)];
            let (mut held, mut wanted) = ([Node::Tip; CELLS], [Node::Tip; CELLS]);
            for (edits, is_mended) in rounds {
                let (before, mut touched) = (wanted, Vec::new());
                for edit in edits {
                    match edit {
                        Edit::Set(at, node) => wanted[at] = node,
                        Edit::Swap(a, b) => wanted.swap(a, b),
                        Edit::Copy(from, to) => wanted[to] = wanted[from],
                    }
                }
                touched.extend((0..CELLS).filter(|at| held[*at] != wanted[*at]));
                for subject in &mut subjects {
                    touched.iter().for_each(|at| subject.set(*at, wanted[*at]));
                }
                held = wanted;
                let [ours, theirs] = subjects.each_mut().map(Subject::outcomes);
                prop_assert_eq!(&ours, &theirs);
                let effort = probes::input_steps(subjects[0].session.last_demand().unwrap());
                tracked.set(tracked.get() + usize::from(effort.is_some_and(|steps| steps > 0)));
                refused.set(refused.get() + usize::from(ours[0].is_err()));
                if ours[0].is_err() && is_mended {
                    wanted = before;
                }
            }
            Ok(())
        });
        assert!(outcome.is_ok(), "{} {}: {outcome:?}", family.fork, family.a);
        let counts = (tracked.get(), refused.get());
        assert!(counts.0 > 100 && counts.1 > 100, "{}: too few edits were tracked or refused: {counts:?}", family.fork);
    }
}

#[test]
fn a_cycle_is_found_though_no_cell_gains_a_holder() {
    let module = Family { fork: "Fork(Nm[X], Ref(T[X]), Ref(T[X]))", a: PLAIN, b: PLAIN }.module();
    let mut subject = Subject::new(&module, Session::new(&module));
    // 5 and 6 lead to 7, and that to 8.
    for (at, left, right) in [(0, 5, 6), (5, 7, 13), (6, 7, 13), (7, 8, 13)] {
        subject.set(at, Node::Fork(0, left, right));
    }
    assert_eq!(subject.outcomes()[0], Ok(()));
    // 6 moves from above 7 to below it.
    subject.set(0, Node::Fork(0, 5, 13));
    subject.set(8, Node::Fork(0, 6, 13));
    assert_eq!(subject.outcomes()[0], Err("input".to_owned()));
}

/// How many values the check looks at after each of the editor function's edits, at most.
fn most_steps(function: &str, size: u64) -> u64 {
    static MODULE: std::sync::LazyLock<Module> =
        std::sync::LazyLock::new(|| Module::load("tests/runtime/programs/tracked.fgi").unwrap());
    let mut session = Session::new(&MODULE);
    let input = session.call(&format!("{function}_input"), [size.into()]).unwrap();
    let root = session.root("root", function, [input.clone()]).unwrap();
    session.force(&root).unwrap();
    let steps = (0..30_u64).map(|round| {
        session.call(&format!("{function}_edit"), [input.clone(), size.into(), round.into()]).unwrap();
        session.force(&root).unwrap();
        probes::input_steps(session.last_demand().unwrap()).unwrap_or_else(|| panic!("{function} was walked in full"))
    });
    steps.max().unwrap()
}

#[test]
fn an_edit_to_a_large_input_checks_little_of_it() {
    for function in ["numbers", "chain", "rose", "rows", "mapped", "stack", "log"] {
        let steps = most_steps(function, 20_000);
        assert!((1..1_000).contains(&steps), "{function}: {steps}");
    }
}

#[test]
fn a_root_that_reads_anothers_output_checks_only_what_changed_there() {
    let module = Module::load("tests/runtime/programs/tracked.fgi").unwrap();
    let mut session = Session::new(&module);
    let input = session.call("numbers_input", [20_000_u64.into()]).unwrap();
    let first = session.root("first", "seq::reverse", [input.clone()]).unwrap();
    let reversed = session.force(&first).unwrap();
    let second = session.root("second", "numbers", [reversed]).unwrap();
    session.force(&second).unwrap();
    for round in 0..30_u64 {
        session.call("numbers_edit", [input.clone(), 20_000_u64.into(), round.into()]).unwrap();
        session.force(&first).unwrap();
        let sum = session.force(&second).unwrap();
        assert!(probes::input_steps(session.last_demand().unwrap()).is_some_and(|steps| steps < 1_000));
        assert_eq!(sum, session.call("numbers", [input.clone()]).unwrap());
    }
}
