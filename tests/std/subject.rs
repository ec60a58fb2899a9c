//! One function of `subjects.fgi` as a root, over an input that std's editor functions edit.

use std::sync::LazyLock;

use fungi_host::probes;
use fungi_verify::{Engine, Module, Name, Session, Thunk, Value};

pub static SUBJECTS: LazyLock<Module> = LazyLock::new(|| Module::load("tests/std/subjects.fgi").unwrap());

/// A position is taken modulo the number of places that there are.
#[derive(Clone, Copy, Debug)]
pub enum Edit {
    Insert(usize, u64),
    Remove(usize),
    Replace(usize, u64),
}

pub struct Subject {
    pub session: Session,
    pub elements: Vec<u64>,
    /// `list` or `seq`.
    module: &'static str,
    pub input: Value,
    root: Thunk,
    inserted: u64,
}

impl Subject {
    pub fn new(function: &'static str, session: Session, elements: Vec<u64>) -> Subject {
        let (module, mut session) = (function.split('_').next().unwrap(), session);
        let input = session
            .call(&format!("{module}::from_vec"), [Name::from("input").into(), elements.clone().into()])
            .unwrap();
        let root = session.root("root", function, [input.clone()]).unwrap();
        Subject { session, elements, module, input, root, inserted: 0 }
    }

    pub fn trusted(function: &'static str, engine: Engine, elements: Vec<u64>) -> Subject {
        Subject::new(function, Session::new(&SUBJECTS).engine(engine).trust_inputs(), elements)
    }

    pub fn apply(&mut self, edit: Edit) {
        let length = self.elements.len();
        let (operation, at, rest): (_, _, Vec<Value>) = match edit {
            Edit::Insert(at, value) => {
                self.elements.insert(at % (length + 1), value);
                self.inserted += 1;
                ("insert", at % (length + 1), vec![Name::pair("new", self.inserted).into(), value.into()])
            }
            _ if length == 0 => return,
            Edit::Remove(at) => {
                self.elements.remove(at % length);
                ("remove", at % length, Vec::new())
            }
            Edit::Replace(at, value) => {
                self.elements[at % length] = value;
                ("replace", at % length, vec![value.into()])
            }
        };
        let place = vec![self.input.clone(), (at as u64).into()];
        let place = if self.module == "list" { vec![self.session.call("skip", place).unwrap()] } else { place };
        self.session.call(&format!("{}::{operation}", self.module), [place, rest].concat()).unwrap();
    }

    /// The result, and how many thunks ran.
    pub fn demand(&mut self) -> (Value, usize) {
        let result = self.session.force(&self.root).unwrap();
        let demand = self.session.last_demand().unwrap();
        assert!(!probes::fell_back(demand));
        (result, demand.run.len())
    }
}
