//! Drives the queries of `compiler.fgi` as a language server would: set the text, ask for the diagnostics.
//!
//! Run it with `cargo run --example compiler`.

use std::io::{self, Write};

use fungi_verify::{Cell, Error, Module, Session, Thunk};

/// What salsa calls the database.
struct Compiler {
    session: Session,
    source: Cell,
    diagnostics: Thunk,
}

impl Compiler {
    fn new() -> Result<Compiler, Error> {
        let module = Module::from_source("compiler.fgi", include_str!("compiler.fgi"))?;
        let mut session = Session::new(&module);
        let source = session.cell("source", "")?;
        let diagnostics = session.root("diagnostics", "diagnostics", [source.clone().into()])?;
        Ok(Compiler { session, source, diagnostics })
    }

    /// The errors in `text`, each after its line number.
    fn check(&mut self, text: &str) -> Result<Vec<(u64, String)>, Error> {
        self.session.set(&self.source, text)?;
        Ok(self.session.force(&self.diagnostics)?.to().expect("the function returns this type"))
    }

    /// The calls of `type_check` that the last check could not reuse.
    fn typed(&self) -> Vec<String> {
        let calls = self.session.last_demand().into_iter().flat_map(|demand| &demand.run);
        calls.map(ToString::to_string).filter(|call| call.starts_with("type_check(")).collect()
    }
}

const PROGRAM: &str = "\
fn twice(n: int) -> int
    add(n, 2)

fn is_small(n: int) -> bool
    less(twice(n), 10)

fn answer() -> int
    is_small(42)
";

/// Each replaces a piece of the text that the one before it left.
const EDITS: [(&str, &str, &str); 4] = [
    ("the first check", "", ""),
    ("a body grows, which moves the other functions down", "add(n, 2)", "add(\n        n,\n        n)"),
    ("a signature changes, which reaches its caller", "twice(n: int)", "twice(n: bool)"),
    ("the last error is mended", "answer() -> int", "answer() -> bool"),
];

pub fn replay(out: &mut impl Write) -> Result<(), Box<dyn std::error::Error>> {
    let (mut compiler, mut text) = (Compiler::new()?, PROGRAM.to_owned());
    for (what, old, new) in EDITS {
        text = text.replacen(old, new, 1);
        let errors = compiler.check(&text)?;
        writeln!(out, "{what}")?;
        for call in compiler.typed() {
            writeln!(out, "  ran {call}")?;
        }
        for (line, message) in errors {
            writeln!(out, "  line {line}: {message}")?;
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    replay(&mut io::stdout())
}
