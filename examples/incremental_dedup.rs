//! A host program that edits a list and keeps its deduplication up to date.
//!
//! Run it with `cargo run --example incremental_dedup`.

use fungi_verify::{Error, Module, Name, Session, Thunk, Value, View};

fn main() -> Result<(), Error> {
    let module = Module::from_source("dedup.fgi", include_str!("dedup.fgi"))?;
    let cons =
        |name: u64, value: u64, rest: Value| module.construct("Cons", [Name::from(name).into(), value.into(), rest]);
    let mut session = Session::new(&module);

    // Each element has a name of its own, and so has each cell. The cells go from last to first.
    let mut cells = vec![session.cell("end", module.construct("Nil", [])?)?];
    for (name, value) in [(4, 9), (3, 3), (2, 4), (1, 3)] {
        let node = cons(name, value, cells[cells.len() - 1].clone().into())?;
        cells.push(session.cell(Name::pair("cell", name), node)?);
    }
    let root = session.root("root", "dedup", [cells[4].clone().into(), module.construct("Emp", [])?])?;
    show(&mut session, &root)?;

    // The first element becomes 1 and keeps its name, so the work that is named after it is matched up.
    session.set(&cells[4], cons(1, 1, cells[3].clone().into())?)?;
    show(&mut session, &root)
}

fn show(session: &mut Session, root: &Thunk) -> Result<(), Error> {
    let (mut list, mut elements) = (session.force(root)?, Vec::new());
    while let View::Cell(cell) = list.view() {
        let node = session.get(&cell)?;
        let View::Data("Cons", fields) = node.view() else { break };
        elements.extend(fields[1].to::<u64>());
        list = fields[2].clone();
    }
    if let Some(demand) = session.last_demand() {
        println!("{elements:?}: ran {:?}, reused {}", demand.run, demand.reused);
    }
    Ok(())
}
