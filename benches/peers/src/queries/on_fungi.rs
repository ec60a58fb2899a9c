//! The graph through the Rust API, with default settings.

use fungi_verify::{Cell, Module, Session, Thunk, Value};

use super::graph::{Case, NODES, Side, mix, needs};

pub struct OnFungi {
    case: Case,
    module: Module,
    session: Session,
    /// From the last node to the first.
    cells: Vec<Cell>,
    roots: Vec<Thunk>,
}

impl OnFungi {
    fn cell(&self, node: usize) -> Cell {
        self.cells[NODES - 1 - node].clone()
    }

    fn contents(&self, node: usize, weight: u64) -> Value {
        let Case { rounds, in_rust, by_number, .. } = self.case;
        if by_number {
            return (weight, rounds, Vec::from_iter(needs(node).into_iter().map(|need| need as u64))).into();
        }
        let needs = Value::vector(needs(node).into_iter().map(|need| self.cell(need).into()));
        self.module
            .construct("Node", [weight.into(), rounds.into(), in_rust.into(), needs])
            .expect("it has these fields")
    }
}

impl Side for OnFungi {
    fn new(case: &Case) -> OnFungi {
        let builder = Module::builder().host_function("mix_in_rust", mix);
        let module = builder.from_source("graph.fgi", include_str!("graph.fgi")).expect("it verifies");
        let session = Session::new(&module);
        let mut side = OnFungi { case: case.clone(), module, session, cells: Vec::new(), roots: Vec::new() };
        for node in (0..NODES).rev() {
            let contents = side.contents(node, node as u64);
            side.cells.push(side.session.cell(node as u64, contents).expect("the name is new"));
        }
        let table = case.by_number.then(|| Value::vector((0..NODES).map(|node| side.cell(node).into())));
        for root in case.roots.clone() {
            let (function, args) = match &table {
                Some(table) => ("row_value", vec![table.clone(), (root as u64).into()]),
                None => ("value", vec![side.cell(root).into()]),
            };
            side.roots.push(side.session.root((NODES + root) as u64, function, args).expect("the name is new"));
        }
        side
    }

    fn set_weight(&mut self, node: usize, weight: u64) {
        self.session.set(&self.cell(node), self.contents(node, weight)).expect("the cell is the editor's");
    }

    fn demand(&mut self) -> u64 {
        let force = |root| self.session.force(root).expect("the run succeeds").to::<u64>().expect("a number");
        self.roots.iter().map(force).sum()
    }
}
