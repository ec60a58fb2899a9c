//! What editor code does outside the program.

use fungi_frontend::core::EditorPrimitive;
use fungi_frontend::{Code, Span};

use crate::error::{Error, Fault};
use crate::graph::Demand;
use crate::primitives::string;
use crate::session::Session;
use crate::value::Value;

/// The outside, as editor code sees it. An error stops the program.
pub trait Console {
    fn print(&mut self, value: &Value) -> Result<(), String>;

    /// Writes plain text where `print` writes.
    fn write(&mut self, _text: &str) -> Result<(), String> {
        Err("this run has no standard output".to_owned())
    }

    fn args(&self) -> &[String] {
        &[]
    }

    /// Without them, `read_file` and `write_file` fail.
    fn files(&self) -> Option<FileAccess> {
        None
    }

    /// Called after each demand that editor code makes.
    fn demanded(&mut self, _session: &Session, _demand: Demand) {}
}

/// The runtime itself opens no file. Each function takes a path first, and an error says the cause.
#[derive(Clone, Copy)]
pub struct FileAccess {
    pub read: fn(&str) -> Result<String, (Code, String)>,
    pub write: fn(&str, &str) -> Result<(), String>,
}

impl Session {
    pub(crate) fn outside(
        &mut self,
        op: EditorPrimitive,
        args: &[Value],
        span: Span,
        console: &mut dyn Console,
    ) -> Result<Value, Error> {
        use EditorPrimitive::*;
        use Value::Str;
        let done = |result: Result<(), String>| {
            result.map(|()| Value::Unit).map_err(|why| Fault::at(Code::Runtime, span, why))
        };
        let cannot = |code, verb: &str, path: &str, cause: &str| {
            Fault::at(code, span, format!("cannot {verb} {}: {cause}", shown(path)))
        };
        let files = |verb, path| {
            let refusal = || cannot(Code::Runtime, verb, path, "the host has not allowed files");
            console.files().ok_or_else(|| refusal().help("a Rust host opts in with `Session::allow_files`"))
        };
        match (op, args) {
            (Print, [value]) => done(console.print(value)),
            (Write, [Str(text)]) => done(console.write(text)),
            (WriteLine, [Str(text)]) => done(console.write(&format!("{}\n", &**text))),
            (Args, []) => Ok(Value::Vector(console.args().iter().map(|arg| Str(arg.as_str().into())).collect())),
            (ReadFile, [Str(path)]) => {
                let text = (files("read", path)?.read)(path).map_err(|(code, why)| cannot(code, "read", path, &why))?;
                string(text, &span).map_err(|fault| cannot(fault.code, "read", path, &fault.message))
            }
            (WriteFile, [Str(path), Str(text)]) => match (files("write", path)?.write)(path, text) {
                Ok(()) => Ok(Value::Unit),
                Err(why) => Err(cannot(Code::Runtime, "write", path, &why)),
            },
            (Serial, []) => {
                self.serial += 1;
                Ok(Value::Nat(self.serial - 1))
            }
            _ => Err(Fault::stuck(span, "a string")),
        }
    }
}

/// A path is quoted if it would not read well bare, as when it holds a line end or a file's whole text.
fn shown(path: &str) -> String {
    let is_plain = (1..1000).contains(&path.len()) && path.trim() == path && !path.contains(char::is_control);
    if is_plain { path.to_owned() } else { Value::Str(path.into()).abridged() }
}
