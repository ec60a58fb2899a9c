//! `examples/spreadsheet.fgi`.

use std::sync::LazyLock;

use fungi_verify::{Cell, Module, Session, Thunk, Value};
use proptest::collection::vec;
use proptest::prelude::*;

use super::{Calls, assert_prints, calls_run, config};

static MODULE: LazyLock<Module> = LazyLock::new(|| Module::load("examples/spreadsheet.fgi").unwrap());

const ADDRESSES: [&str; 9] = ["A1", "B1", "C1", "A2", "B2", "C2", "A3", "B3", "C3"];
const VISIBLE: [usize; 3] = [0, 4, 8];

#[derive(Clone, Debug)]
enum Formula {
    Number(i64),
    Cell(usize),
    Apply(&'static str, Box<[Formula; 2]>),
}

impl Formula {
    fn to_value(&self) -> Value {
        let built = match self {
            Formula::Number(number) => MODULE.construct("Number", [(*number).into()]),
            Formula::Cell(cell) => MODULE.construct("Cell", [ADDRESSES[*cell].into()]),
            Formula::Apply(operator, operands) => MODULE.construct(operator, operands.iter().map(Formula::to_value)),
        };
        built.unwrap()
    }
}

/// A product has a number on one side, so nothing overflows.
fn formula() -> impl Strategy<Value = Formula> {
    let number = || (-2..3i64).prop_map(Formula::Number);
    let operand = move || prop_oneof![number(), (0..ADDRESSES.len()).prop_map(Formula::Cell)];
    let apply = |operator| move |(a, b)| Formula::Apply(operator, Box::new([a, b]));
    prop_oneof![
        2 => operand(),
        1 => (operand(), operand()).prop_map(apply("Plus")),
        1 => (operand(), number()).prop_map(apply("Times")),
        1 => (operand(), operand()).prop_map(apply("Max")),
    ]
}

fn call(cell: usize) -> String {
    format!("value(ref[@sheet], {:?})", ADDRESSES[cell])
}

/// One run from scratch. Its error is the first cycle that it meets, with the first cell again at the end.
struct Model<'a> {
    formulas: &'a [Formula],
    path: Vec<usize>,
    calls: Calls,
}

impl Model<'_> {
    fn value(&mut self, cell: usize) -> Result<i64, Vec<usize>> {
        if let Some(start) = self.path.iter().position(|&earlier| earlier == cell) {
            return Err([&self.path[start..], &[cell]].concat());
        }
        let (formula, mut seen) = (&self.formulas[cell], Vec::new());
        self.path.push(cell);
        let value = self.evaluate(formula, &mut seen)?;
        self.path.pop();
        self.calls.record(call(cell), (formula, seen));
        Ok(value)
    }

    fn evaluate(&mut self, formula: &Formula, seen: &mut Vec<i64>) -> Result<i64, Vec<usize>> {
        match formula {
            Formula::Number(number) => Ok(*number),
            Formula::Cell(cell) => self.value(*cell).inspect(|value| seen.push(*value)),
            Formula::Apply(operator, operands) => {
                let (a, b) = (self.evaluate(&operands[0], seen)?, self.evaluate(&operands[1], seen)?);
                Ok(match *operator {
                    "Plus" => a + b,
                    "Times" => a * b,
                    _ => a.max(b),
                })
            }
        }
    }
}

fn recalculate(formulas: &[Formula]) -> Result<(Vec<i64>, Calls), Vec<usize>> {
    let mut model = Model { formulas, path: Vec::new(), calls: Calls::default() };
    let values = VISIBLE.iter().map(|&cell| model.value(cell)).collect::<Result<_, _>>()?;
    model.calls.record("@values".to_owned(), &values);
    Ok((values, model.calls))
}

/// A sheet of zeros, with a root for each of the two ways to look at it.
struct Sheet {
    session: Session,
    cells: [Cell; 9],
    values: Thunk,
    display: Thunk,
}

impl Sheet {
    fn new() -> Sheet {
        let mut session = Session::new(&MODULE);
        let cells = ADDRESSES.map(|address| session.cell(address, Formula::Number(0).to_value()).unwrap());
        let rows = cells.chunks(3).map(|row| Value::vector(row.iter().cloned().map(Value::from)));
        let sheet = session.cell("sheet", Value::vector(rows)).unwrap();
        let args = [sheet.into(), Value::vector(VISIBLE.map(|cell| ADDRESSES[cell].into()))];
        let [values, display] = ["values", "display"].map(|name| session.root(name, name, args.clone()).unwrap());
        Sheet { session, cells, values, display }
    }

    fn enter(&mut self, cell: usize, formula: &Formula) {
        self.session.set(&self.cells[cell], formula.to_value()).unwrap();
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn an_edit_computes_only_the_cells_that_see_a_change(edits in vec((0..ADDRESSES.len(), formula()), 60)) {
        let (mut sheet, mut formulas) = (Sheet::new(), vec![Formula::Number(0); ADDRESSES.len()]);
        let mut before = Calls::default();
        for (cell, formula) in edits {
            sheet.enter(cell, &formula);
            formulas[cell] = formula;
            let shown = sheet.session.force(&sheet.display).unwrap().to::<String>().unwrap();
            let result = sheet.session.force(&sheet.values);
            match recalculate(&formulas) {
                Ok((values, calls)) => {
                    prop_assert_eq!(shown, format!("{values:?}"));
                    prop_assert_eq!(result.unwrap().to(), Some(values));
                    prop_assert_eq!(calls_run(&sheet.session, &[]), calls.changed_since(&before));
                    before = calls;
                }
                Err(cycle) => {
                    let addresses = Vec::from_iter(cycle.iter().map(|&cell| ADDRESSES[cell]));
                    prop_assert_eq!(shown, format!("circular reference: {}", addresses.join(" -> ")));
                    let error = result.unwrap_err();
                    prop_assert_eq!(error.code(), "cycle");
                    for cell in 0..ADDRESSES.len() {
                        prop_assert_eq!(error.message().contains(&call(cell)), cycle.contains(&cell), "{}", error);
                    }
                    // A run that fails keeps nothing.
                    before = Calls::default();
                }
            }
        }
    }
}

#[test]
fn a_host_gets_a_cycle_as_an_error_and_mends_it() {
    let mut sheet = Sheet::new();
    sheet.enter(0, &Formula::Cell(4));
    sheet.enter(4, &Formula::Cell(0));
    let error = sheet.session.force(&sheet.values).unwrap_err();
    let (a1, b2) = (call(0), call(4));
    assert_eq!(error.code(), "cycle");
    assert_eq!(error.message(), format!("the call {a1} needs its own result: {a1} -> {b2} -> {a1}"));
    sheet.enter(4, &Formula::Number(7));
    assert_eq!(sheet.session.force(&sheet.values).unwrap().to(), Some(vec![7_i64, 7, 0]));
}

#[test]
fn it_shows_a_cycle_and_goes_on() {
    let screens = ["[36, 46]", "[60, 70]", "[60, 70]", "circular reference: C2 -> B2 -> A2 -> C2", "[60, 75]"];
    assert_prints("examples/spreadsheet.fgi", &screens);
}
