//! The built-in functions. A variable or item of the same name hides one, except in a call that
//! has the built-in's number of arguments and not the function item's.

use super::calls::Use;
use super::{Body, Form};
use crate::core::{CompKind, Primitive, Side, ValueKind};
use crate::suggest::counted;
use crate::{Code, Diagnostic, Span};

#[derive(Clone, Copy)]
pub enum BuiltIn {
    /// With its number of arguments.
    Primitive(Primitive, usize),
    Inject(Side),
    Pack,
    Get,
    Force,
    Set,
}

pub const BUILT_INS: [(&str, BuiltIn); 18] = [
    ("at", BuiltIn::Primitive(Primitive::At, 2)),
    ("chars", BuiltIn::Primitive(Primitive::Chars, 1)),
    ("concat", BuiltIn::Primitive(Primitive::Concat, 2)),
    ("fail", BuiltIn::Primitive(Primitive::Fail, 1)),
    ("force", BuiltIn::Force),
    ("get", BuiltIn::Get),
    ("hash", BuiltIn::Primitive(Primitive::Hash, 1)),
    ("hash_bit", BuiltIn::Primitive(Primitive::HashBit, 2)),
    ("inl", BuiltIn::Inject(Side::Left)),
    ("inr", BuiltIn::Inject(Side::Right)),
    ("len", BuiltIn::Primitive(Primitive::Len, 1)),
    ("name_of", BuiltIn::Primitive(Primitive::NameOf, 1)),
    ("pack", BuiltIn::Pack),
    ("print", BuiltIn::Primitive(Primitive::Print, 1)),
    ("push", BuiltIn::Primitive(Primitive::Push, 2)),
    ("set", BuiltIn::Set),
    ("to_int", BuiltIn::Primitive(Primitive::ToInt, 1)),
    ("to_nat", BuiltIn::Primitive(Primitive::ToNat, 1)),
];

impl BuiltIn {
    pub fn arity(self) -> usize {
        match self {
            BuiltIn::Primitive(_, arity) => arity,
            BuiltIn::Inject(_) | BuiltIn::Pack | BuiltIn::Get | BuiltIn::Force => 1,
            BuiltIn::Set => 2,
        }
    }
}

impl Body<'_> {
    pub(super) fn built_in(&mut self, built_in: BuiltIn, used: Use) -> Option<Form> {
        let (name, span) = (&*used.path.name.text, used.span);
        if matches!(built_in, BuiltIn::Set | BuiltIn::Primitive(Primitive::Print | Primitive::NameOf, _)) {
            self.require_editor(name, used.path.span())?;
        }
        if !matches!(built_in, BuiltIn::Pack) {
            self.forbid_explicit(&used)?;
        }
        let Some(args) = used.args else {
            let error = Diagnostic::new(Code::Type, span, format!("`{name}` is built in, and can only be called"));
            return self.names.error(error.help(format!("to pass it on, wrap it in a closure that calls `{name}(…)`")));
        };
        Some(match built_in {
            BuiltIn::Primitive(primitive, wanted) if args.len() == wanted => {
                Form::Comp(CompKind::Primitive(primitive, args))
            }
            BuiltIn::Primitive(_, wanted) => return self.names.error(wrong_count(name, wanted, args.len(), span)),
            BuiltIn::Inject(side) => {
                let [value] = self.exactly(name, args, span)?;
                Form::Value(ValueKind::Inject(side, value.into()))
            }
            BuiltIn::Pack => {
                let [value] = self.exactly(name, args, span)?;
                Form::Value(ValueKind::Pack {
                    witnesses: used.explicit.unwrap_or_default().to_vec(),
                    value: value.into(),
                })
            }
            BuiltIn::Get => Form::Comp(self.exactly(name, args, span).map(|[cell]| CompKind::Get(cell))?),
            BuiltIn::Force => Form::Comp(self.exactly(name, args, span).map(|[thunk]| CompKind::Force(thunk))?),
            BuiltIn::Set => {
                let [cell, contents] = self.exactly(name, args, span)?;
                Form::Comp(CompKind::Set { cell, contents })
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
        self.names.error(error.help("checked code is cached and run again, so the world outside is left to the editor"))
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
        _ => error,
    }
}
