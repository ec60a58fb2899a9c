//! `m.n`, which pairs two names, and what else people mean by a dot.

use super::calls::VALUE_SPACES;
use super::{Body, Form};
use crate::core::{ItemKind, ValueKind};
use crate::habits::names::{for_method, import_for};
use crate::syntax::{Expr, ExprKind, Path};
use crate::vocabulary::BuiltIn;
use crate::{Code, Diagnostic, Unresolved};

/// The most bytes of an expression that a message repeats.
const QUOTED_LENGTH: usize = 30;

impl Body<'_> {
    pub(super) fn dot(&mut self, left: &Expr, right: &Expr) -> Option<Form> {
        // `a.b.c` is `a.(b.c)`.
        let next = if let ExprKind::Dot(next, _) = &right.kind { next } else { right };
        let error = match &next.kind {
            // The language server's probe must still reach the right side.
            _ if self.names.probe.is_in(right.span) => None,
            ExprKind::Call(callee, args) => self.method_call(left, callee, args),
            ExprKind::Path(path) => self.field(left, path),
            _ => None,
        };
        let first = self.value(left);
        match error {
            Some(error) => self.names.error(error),
            None => Some(Form::Value(ValueKind::Bin(first.into(), self.value(right).into()))),
        }
    }

    /// The error for `receiver.callee(args)`, if the call by itself is an error that a method explains.
    fn method_call(&mut self, receiver: &Expr, callee: &Expr, args: &[Expr]) -> Option<Diagnostic> {
        let ExprKind::Path(path) = &callee.kind else { return None };
        let name = self.member_name(receiver, path)?;
        let (mut code, mut arities) = (Code::Type, Vec::from_iter(BuiltIn::named(name).map(BuiltIn::arity)));
        match self.names.program.look_up(path.span().file, &path.qualifiers, name, &VALUE_SPACES) {
            Ok(found) => match &self.names.program.item(found.declaration().item).kind {
                ItemKind::Function(function) => arities.push(function.params.len()),
                _ => return None,
            },
            Err(Unresolved::Missing) if arities.is_empty() && self.names.is_excused(path) => return None,
            Err(Unresolved::Missing) if arities.is_empty() => code = Code::Unbound,
            Err(Unresolved::Missing) => {}
            Err(Unresolved::Ambiguous(_)) => return None,
        }
        // Only the checker can tell `v.get(0)` from `m.get(cell)`.
        if arities.contains(&args.len()) {
            return None;
        }
        let quoted: Vec<&str> = std::iter::once(receiver).chain(args).map(|expr| self.quoted(expr)).collect();
        let call = format!("`{name}({})`", quoted.join(", "));
        let help = match (for_method(name), import_for(name, &VALUE_SPACES)) {
            _ if !arities.is_empty() => format!("write {call}"),
            (Some(help), _) => help.to_owned(),
            (None, Some(import)) => format!("write {call}, and define `{name}` or {import}"),
            (None, None) => format!("write {call}, and define `{name}`: no function has that name"),
        };
        Some(Diagnostic::new(code, path.span(), "there are no methods").label("`.` pairs two names").help(help))
    }

    /// The error for `record.path`, if `path` means nothing and is spelled like no variable.
    fn field(&mut self, record: &Expr, path: &Path) -> Option<Diagnostic> {
        let name = self.member_name(record, path)?;
        let is_known = BuiltIn::named(name).is_some()
            || self.indices.get(name).is_some()
            || VALUE_SPACES.iter().any(|space| self.names.is_declared(path, *space));
        if is_known || self.names.is_excused(path) || self.names.suggestion(name, self.locals.names()).is_some() {
            return None;
        }
        let error = Diagnostic::new(Code::Unbound, path.span(), format!("cannot find a variable named `{name}`"));
        Some(
            error
                .label("`.` pairs two names")
                .help(format!("a pattern reads a field, as in `let C({name}, ..) = value;`")),
        )
    }

    /// The word after a dot, unless it is plain that a name is meant.
    fn member_name<'e>(&self, left: &Expr, path: &'e Path) -> Option<&'e str> {
        let is_plain = matches!(left.kind, ExprKind::Atom(_)) || path.name.is_capitalized();
        path.unqualified().filter(|name| !is_plain && self.locals.get(name).is_none())
    }

    fn quoted(&self, expr: &Expr) -> &str {
        let text = &self.names.program.file(expr.span.file).source.text[expr.span.range()];
        if text.len() > QUOTED_LENGTH || text.contains(char::is_control) { "…" } else { text }
    }
}
