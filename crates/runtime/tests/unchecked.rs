//! The runtime does not guess a type that the checker has not recorded.

use std::sync::Arc;

use fungi_frontend::{Code, FileId, Loader, Source};
use fungi_runtime::{Console, Engine, Options, Session, Statics, Value};

struct Isolated;

impl Loader for Isolated {
    fn import(&self, _: &Source, _: &[&str]) -> Result<Source, String> {
        Err("there are no other files".to_owned())
    }
}

impl Console for Isolated {
    fn print(&mut self, _: &Value) -> Result<(), String> {
        Ok(())
    }
}

/// The code of the error from calling `f(arg)`, if there is one.
fn failure(text: &str, arg: Value) -> Option<Code> {
    let source = Source { name: "a.fgi".to_owned(), key: "a.fgi".to_owned(), text: text.into() };
    let program = fungi_frontend::load(vec![source], &Isolated);
    let id = program.function_named(FileId(0), "f").expect("`f` is defined");
    let statics = Statics::new(program, &[], Default::default());
    let mut session = Session::new(Arc::new(statics), Options { engine: Engine::Reference, prover: None });
    session.call(&session.function(id), vec![arg], &mut Isolated).err().map(|error| error.code)
}

#[test]
fn a_number_without_a_recorded_type_is_an_error() {
    assert_eq!(failure("fn f(n: Int) -> Int { n }", Value::Int(1)), None);
    assert_eq!(failure("fn f(n: Int) -> Int { 1 }", Value::Int(1)), Some(Code::Type));
    assert_eq!(failure("fn f(n: Int) -> Int { match n { 1 => n, _ => n } }", Value::Int(1)), Some(Code::Type));
}
