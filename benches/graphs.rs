//! One edit on graphs of several shapes, at two sizes ten times apart, with default settings.

mod support;

use std::time::Duration;

use fungi_verify::{Cell, Module, Name, Session, Thunk, Value};
use support::measure::median_time;

const SIZES: [u64; 2] = [10_000, 100_000];
const RUNS: usize = 9;

/// Functions of `programs/graphs.fgi`.
const SHAPES: [&str; 7] = ["chain", "diamonds", "readers", "forces", "cut_off", "rebuilt_table", "growing_results"];

/// Cells of numbers, and as many names.
struct Inputs {
    session: Session,
    cells: Vec<Cell>,
    names: Value,
    roots: u64,
    edits: u64,
}

impl Inputs {
    fn new(module: &Module, size: u64) -> Inputs {
        let mut session = Session::new(module);
        let cells = (0..size).map(|number| session.cell(number, 0_u64).expect("the name is new")).collect();
        let names = Value::vector((0..size).map(|number| Name::from(number).into()));
        Inputs { session, cells, names, roots: 0, edits: 0 }
    }

    fn root(&mut self, function: &str, args: impl IntoIterator<Item = Value>) -> Thunk {
        self.roots += 1;
        self.session.root(Name::pair("root", self.roots), function, args).expect("the function exists")
    }

    fn root_over_cells(&mut self, function: &str) -> Thunk {
        self.root(function, [self.names.clone(), Value::vector(self.cells.iter().cloned().map(Value::from))])
    }

    fn force(&mut self, root: &Thunk) -> Value {
        self.session.force(root).expect("the run succeeds")
    }

    /// The time to change one cell and force the roots.
    fn edit(&mut self, cell: usize, roots: &[&Thunk]) -> Duration {
        median_time(RUNS, || {
            self.edits += 1;
            self.session.set(&self.cells[cell], self.edits).expect("the editor made it");
            roots.iter().for_each(|root| drop(self.force(root)));
        })
    }
}

/// The times of a first run and of an edit.
type Times = (Duration, Duration);

fn one_root(module: &Module, shape: &str, size: u64) -> Times {
    let mut inputs = Inputs::new(module, size);
    let roots = [(); 3].map(|()| inputs.root_over_cells(shape));
    let mut fresh = roots.iter();
    let first = median_time(roots.len(), || drop(inputs.force(fresh.next().expect("there is a root for each run"))));
    (first, inputs.edit(0, &[&roots[0]]))
}

/// The second root reads the first one's cells, and only its time counts.
fn two_roots(module: &Module, size: u64) -> Times {
    let mut inputs = Inputs::new(module, size);
    let first = inputs.root_over_cells("copies");
    let copies = inputs.force(&first);
    let second = inputs.root("cut_off", [inputs.names.clone(), copies]);
    let time = |inputs: &mut Inputs| {
        inputs.edit(0, &[&first]);
        median_time(1, || drop(inputs.force(&second)))
    };
    let mut times: Vec<Duration> = (0..=RUNS).map(|_| time(&mut inputs)).collect();
    times[1..].sort();
    (times[0], times[1 + RUNS / 2])
}

/// Each root reads a cell of its own.
fn many_roots(module: &Module, size: u64) -> Times {
    let mut inputs = Inputs::new(module, size);
    let roots: Vec<Thunk> = inputs.cells.clone().into_iter().map(|cell| inputs.root("read", [cell.into()])).collect();
    let first = median_time(1, || roots.iter().for_each(|root| drop(inputs.force(root))));
    (first, inputs.edit(0, &[&roots[0]]))
}

fn report(shape: &str, measure: impl Fn(u64) -> Times) {
    let [(small_first, small_edit), (first, edit)] = SIZES.map(measure);
    let (small_ratio, ratio) = (small_edit.div_duration_f64(small_first), edit.div_duration_f64(first));
    let (first_growth, edit_growth) = (first.div_duration_f64(small_first), edit.div_duration_f64(small_edit));
    println!(
        "| {shape} | {first:.1?} | {edit:.1?} | {small_ratio:.2}, {ratio:.2} | {first_growth:.1} | {edit_growth:.1} |"
    );
}

fn main() {
    let text = include_str!("programs/graphs.fgi");
    let module = Module::builder().skip_verification().from_source("graphs.fgi", text).expect("it is well typed");
    let [small, large] = SIZES;
    println!("Times are for {large} thunks, and growth is from {small}.\n");
    println!(
        "| Shape | First run | Edit | Edit ÷ first run, at each size | Growth of the first run | Growth of the edit |"
    );
    println!("|---|---|---|---|---|---|");
    for shape in SHAPES {
        report(shape, |size| one_root(&module, shape, size));
    }
    report("a root on another's cells", |size| two_roots(&module, size));
    report("a root for each cell", |size| many_roots(&module, size));
}
