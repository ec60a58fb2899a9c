//! An input whose type has no index, name, function or thunk needs only the right shape, and may have cycles.

use fungi_host::probes;
use fungi_verify::{Cell, Module, Session, Thunk, Value};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

const PROGRAM: &str = "
    data G[T: type] { Links(Vec[Ref(G[T])]), Label(Ref(T)) }
    fn graph(start: Ref(G[Nat])) {}
    fn generic[T: type](start: Ref(G[T])) {}
    fn named[X](start: Ref(G[Nm[X]])) {}
    fn located[P](start: Ref(G[Ref[P](Nat)])) {}
    fn relay(source: Ref(Vec[Ref(G[Nat])])) -> Vec[Ref(G[Nat])] writes @copy {
        if len(get(source)) == 0 { [] } else { [ref[@copy](Links(get(source)))] }
    }";

const CELLS: usize = 10;

fn module() -> Module {
    Module::builder().skip_verification().from_source("plain.fgi", PROGRAM).unwrap()
}

fn links(module: &Module, cells: impl IntoIterator<Item = Cell>) -> Value {
    module.construct("Links", [Value::vector(cells.into_iter().map(Value::from))]).unwrap()
}

#[derive(Clone, Debug)]
enum Edit {
    /// The last number repeats the links, since a large vector is tracked in another way.
    Links(usize, Vec<usize>, usize),
    Label(usize, usize),
    Number(usize),
    /// Makes another root allocate a cell with these links, or free it.
    Relay(Vec<usize>),
    LinkToRelay(usize),
}

fn edit() -> impl Strategy<Value = Edit> {
    let cell = || 0..CELLS;
    let repeats = prop_oneof![4 => Just(1), 1 => Just(300)];
    prop_oneof![
        12 => (cell(), vec(cell(), 0..3), repeats).prop_map(|(at, to, repeats)| Edit::Links(at, to, repeats)),
        1 => (cell(), cell()).prop_map(|(at, to)| Edit::Label(at, to)),
        1 => cell().prop_map(Edit::Number),
        2 => vec(cell(), 0..2).prop_map(Edit::Relay),
        2 => cell().prop_map(Edit::LinkToRelay),
    ]
}

struct Subject<'m> {
    module: &'m Module,
    session: Session,
    cells: Vec<Cell>,
    source: Cell,
    relay: Thunk,
    roots: [Thunk; 4],
}

impl<'m> Subject<'m> {
    fn new(module: &'m Module, mut session: Session) -> Subject<'m> {
        let cells = Vec::from_iter((0..CELLS as u64).map(|name| session.cell(name, links(module, [])).unwrap()));
        let source = session.cell("source", Value::vector([])).unwrap();
        let relay = session.root("relay", "relay", [source.clone().into()]).unwrap();
        let roots = ["generic", "named", "located", "graph"]
            .map(|name| session.root(name, name, [cells[0].clone().into()]).unwrap());
        Subject { module, session, cells, source, relay, roots }
    }

    fn apply(&mut self, edit: &Edit) {
        let cell = |at: &usize| self.cells[*at].clone();
        let (cell, value) = match edit {
            Edit::Links(at, to, repeats) => (cell(at), links(self.module, to.repeat(*repeats).iter().map(cell))),
            Edit::Label(at, to) => (cell(at), self.module.construct("Label", [cell(to).into()]).unwrap()),
            Edit::Number(at) => (cell(at), 7_u64.into()),
            Edit::Relay(to) => (self.source.clone(), Value::vector(to.iter().map(|to| cell(to).into()))),
            Edit::LinkToRelay(at) => {
                let Ok(copies) = self.session.force(&self.relay) else { return };
                (cell(at), self.module.construct("Links", [copies]).unwrap())
            }
        };
        self.session.set(&cell, value).unwrap();
    }

    /// That of `graph` comes last.
    fn outcomes(&mut self) -> Vec<Result<(), String>> {
        let mut outcomes = vec![self.session.force(&self.relay)];
        outcomes.push(self.session.call("graph", [self.cells[1].clone().into()]));
        outcomes.extend(self.roots.iter().map(|root| self.session.force(root)));
        outcomes.into_iter().map(|outcome| outcome.map(drop).map_err(|error| error.code().to_owned())).collect()
    }

    fn steps(&self) -> Option<u64> {
        probes::input_steps(self.session.last_demand().unwrap())
    }
}

#[test]
fn random_edits_get_the_verdict_of_the_full_check() {
    let module = module();
    let [tracked, refused] = [(); 2].map(|()| std::cell::Cell::new(0));
    let config =
        ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() };
    let outcome = TestRunner::new(config).run(&vec(vec(edit(), 1..4), 1..40), |rounds| {
        let full = probes::checking_inputs_in_full(Session::new(&module));
        let mut subjects = [Subject::new(&module, Session::new(&module)), Subject::new(&module, full)];
        for edits in rounds {
            subjects.iter_mut().for_each(|subject| edits.iter().for_each(|edit| subject.apply(edit)));
            let [ours, theirs] = subjects.each_mut().map(Subject::outcomes);
            prop_assert_eq!(&ours, &theirs);
            tracked.set(tracked.get() + usize::from(subjects[0].steps().is_some_and(|steps| steps > 0)));
            refused.set(refused.get() + usize::from(ours.last().unwrap().is_err()));
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(tracked.get() > 300 && refused.get() > 300, "{tracked:?} were tracked and {refused:?} refused");
}

#[test]
fn only_a_plain_type_allows_a_cycle() {
    let module = module();
    let mut subject = Subject::new(&module, Session::new(&module));
    subject.apply(&Edit::Links(0, vec![1], 1));
    subject.apply(&Edit::Links(1, vec![0, 1], 1));
    let refused = || Err("input".to_owned());
    assert_eq!(subject.outcomes()[1..], [Ok(()), Ok(()), refused(), refused(), Ok(())]);
    assert!(subject.steps().is_some());
    subject.apply(&Edit::Links(1, vec![0, 2], 1));
    subject.apply(&Edit::Number(2));
    assert_eq!(subject.outcomes().last(), Some(&refused()));
}

#[test]
fn an_edit_to_a_large_ring_checks_only_its_cell() {
    let module = module();
    let mut session = Session::new(&module);
    let cells = Vec::from_iter((0..20_000_u64).map(|name| session.cell(name, ()).unwrap()));
    let link = |session: &mut Session, at: usize, step: usize| {
        session.set(&cells[at], links(&module, [1, step].map(|step| cells[(at + step) % cells.len()].clone()))).unwrap()
    };
    (0..cells.len()).for_each(|at| link(&mut session, at, 1));
    let root = session.root("root", "graph", [cells[0].clone().into()]).unwrap();
    session.force(&root).unwrap();
    for round in 1..20 {
        link(&mut session, 997 * round, 131 * round);
        session.force(&root).unwrap();
        assert_eq!(probes::input_steps(session.last_demand().unwrap()), Some(4));
    }
}

#[test]
fn spoiling_detached_cells_costs_one_full_check() {
    let module = module();
    let mut subject = Subject::new(&module, Session::new(&module));
    let full_checks = (1..CELLS).filter(|&next| {
        subject.apply(&Edit::Links(0, vec![next], 1));
        subject.apply(&Edit::Number(if next == 1 { CELLS - 1 } else { next - 1 }));
        subject.apply(&Edit::Links(next, vec![], 1));
        assert_eq!(subject.outcomes().last(), Some(&Ok(())));
        subject.steps().is_none()
    });
    assert_eq!(full_checks.count(), 1);
}
