//! Input lists that a test edits, and ways to read results.

use std::collections::HashMap;
use std::sync::LazyLock;

use fungi_host::probes;
use fungi_verify::{Cell, Demand, Module, Name, Session, Thunk, Value, View};

pub static LISTS: LazyLock<Module> = LazyLock::new(|| Module::load("tests/runtime/programs/lists.fgi").unwrap());

/// An element's name, as a numeral, and its value.
pub type Element = (u64, u64);

/// Cells that keep their names from one version of an input to the next.
pub struct Cells {
    tag: &'static str,
    made: HashMap<Option<u64>, Cell>,
}

impl Cells {
    pub fn new(tag: &'static str) -> Cells {
        Cells { tag, made: HashMap::new() }
    }

    /// Makes or sets the cell for a key.
    pub fn put(&mut self, session: &mut Session, key: Option<u64>, value: Value) -> Value {
        match self.made.get(&key) {
            Some(cell) => session.set(cell, value).unwrap(),
            None => {
                let name = Name::pair(self.tag, key.map_or(Name::leaf(), Name::from));
                self.made.insert(key, session.cell(name, value).unwrap());
            }
        }
        self.made[&key].clone().into()
    }

    /// Each cell is named after the element before it.
    pub fn list(&mut self, session: &mut Session, elements: &[Element]) -> Value {
        let mut node = LISTS.construct("Nil", []).unwrap();
        for &(name, value) in elements.iter().rev() {
            let rest = self.put(session, Some(name), node);
            node = cons(name, value, rest);
        }
        self.put(session, None, node)
    }

    /// A tree whose shape follows the names, so that an edit changes little of it.
    pub fn tree(&mut self, session: &mut Session, key: Option<u64>, elements: &[Element]) -> Value {
        let priority = |at: &usize| elements[*at].0.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let node = match (0..elements.len()).max_by_key(priority) {
            None => LISTS.construct("Tip", []),
            Some(top) => {
                let (name, value) = elements[top];
                let left = self.tree(session, Some(2 * name), &elements[..top]);
                let right = self.tree(session, Some(2 * name + 1), &elements[top + 1..]);
                LISTS.construct("Fork", [Name::from(name).into(), value.into(), left, right])
            }
        };
        self.put(session, key, node.unwrap())
    }
}

pub fn cons(name: u64, value: u64, rest: Value) -> Value {
    LISTS.construct("Cons", [Name::from(name).into(), value.into(), rest]).unwrap()
}

pub fn numbered(values: impl IntoIterator<Item = u64>) -> Vec<Element> {
    (1..).zip(values).collect()
}

pub fn values(session: &Session, list: &Value) -> Vec<u64> {
    let (mut list, mut values) = (list.clone(), Vec::new());
    loop {
        let View::Cell(cell) = list.view() else { panic!("{list} is no list") };
        match session.get(&cell).unwrap().view() {
            View::Data("Cons", fields) => {
                values.push(fields[1].to().unwrap());
                list = fields[2].clone();
            }
            _ => return values,
        }
    }
}

/// Forces a root, and makes sure that the engine under test gave the answer.
pub fn demand(session: &mut Session, root: &Thunk) -> (Value, Demand) {
    let value = session.force(root).unwrap();
    let demand = session.last_demand().unwrap().clone();
    assert!(!probes::fell_back(&demand), "the incremental engine gave up on a run without errors");
    (value, demand)
}

pub fn sorted(names: &[Name]) -> Vec<String> {
    let mut names: Vec<String> = names.iter().map(Name::to_string).collect();
    names.sort();
    names
}
