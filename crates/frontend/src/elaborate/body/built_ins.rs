//! Calls of the built-in functions.

use super::calls::Use;
use super::{Body, Form};
use crate::core::{CompKind, ValueKind};
use crate::suggest::counted;
use crate::vocabulary::{BuiltIn, Operation};
use crate::{Code, Diagnostic, Span};

impl Body<'_> {
    pub(super) fn built_in(&mut self, built_in: &BuiltIn, used: Use) -> Option<Form> {
        let (name, span) = (&*used.path.name.text, used.span);
        if built_in.is_editor_only {
            self.require_editor(name, used.path.span())?;
        }
        if !matches!(built_in.operation, Operation::Pack) {
            self.forbid_explicit(&used)?;
        }
        let Some(args) = used.args else {
            let error = Diagnostic::new(Code::Type, span, format!("`{name}` is built in, and can only be called"));
            return self.names.error(error.help(format!("to pass it on, wrap it in a closure that calls `{name}(…)`")));
        };
        Some(match built_in.operation {
            Operation::Primitive(primitive) if args.len() == built_in.arity() => {
                Form::Comp(CompKind::Primitive(primitive, args))
            }
            Operation::Primitive(_) => return self.names.error(wrong_count(name, built_in.arity(), args.len(), span)),
            Operation::Inject(side) => {
                let [value] = self.exactly(name, args, span)?;
                Form::Value(ValueKind::Inject(side, value.into()))
            }
            Operation::Pack => {
                let [value] = self.exactly(name, args, span)?;
                Form::Value(ValueKind::Pack {
                    witnesses: used.explicit.unwrap_or_default().to_vec(),
                    value: value.into(),
                })
            }
            Operation::Get => Form::Comp(self.exactly(name, args, span).map(|[cell]| CompKind::Get(cell))?),
            Operation::Force => Form::Comp(self.exactly(name, args, span).map(|[thunk]| CompKind::Force(thunk))?),
            Operation::Set => {
                let [cell, contents] = self.exactly(name, args, span)?;
                Form::Comp(CompKind::Set { cell, contents: Box::new(contents) })
            }
        })
    }

    /// The arguments of `name`, which takes `N`.
    pub(super) fn exactly<T, const N: usize>(&mut self, name: &str, args: Vec<T>, span: Span) -> Option<[T; N]> {
        let given = args.len();
        args.try_into().ok().or_else(|| self.names.error(wrong_count(name, N, given, span)))
    }

    pub(super) fn forbid_explicit(&mut self, used: &Use) -> Option<()> {
        match used.explicit.and_then(<[_]>::first) {
            Some(first) => self.names.error(no_brackets(&used.path.name.text, first.span())),
            None => Some(()),
        }
    }

    pub(super) fn require_editor(&mut self, name: &str, span: Span) -> Option<()> {
        if self.is_editor {
            return Some(());
        }
        let error = Diagnostic::new(Code::Type, span, format!("only an `editor fn` may use `{name}`"));
        self.names.error(error.help(match name {
            "for" => "checked code goes over a vector with `map` or `fold` from `std::vec`, or by recursion",
            "name_of" => "to memoize by a number or any other key, make it a parameter of a `query fn`",
            _ => "checked code is cached and run again, so the world outside is left to the editor",
        }))
    }
}

pub fn no_brackets(name: &str, span: Span) -> Diagnostic {
    Diagnostic::new(Code::Sort, span, format!("`{name}` takes no arguments in `[…]`"))
}

fn wrong_count(name: &str, wanted: usize, given: usize, span: Span) -> Diagnostic {
    let error = Diagnostic::new(
        Code::Type,
        span,
        format!("`{name}` takes {}, but is given {given}", counted(wanted, "argument")),
    );
    match name {
        "inl" | "inr" | "pack" | "ref[…]" if given > 1 => {
            error.help(format!("a tuple needs its own parentheses: `{name}((a, b))`"))
        }
        "assert" if given == 2 => error.help("for a message, write `if !condition { fail(\"message\") }`"),
        "get" if given == 2 => {
            error.help("`at(v, i)` gives a vector's element, and `vec::get(v, i)` an `Option` of it")
        }
        "round" if given == 2 => error.help("`std::text` has `to_fixed(number, digits)`, which gives a string"),
        "write" if given == 2 => error.help("`write_file(path, text)` writes to a file"),
        "range" if given == 1 => error.help("write `range(0, to)`"),
        "min" | "max" if given == 1 => {
            error.help(format!("for a vector, write `vec::fold(v, start, fn(a, b) => {name}(a, b))`"))
        }
        "print" if given > 1 => error.help("a tuple needs its own parentheses: `print((a, b))`"),
        _ => error,
    }
}
