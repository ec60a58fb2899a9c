//! Types in source syntax.

use std::fmt::{self, Display, Formatter};

use fungi_index::{Index, Term, Var};

use super::{Access, Arg, Binder, Binders, Effects, FnType, Type, TypeKind};

fn commas<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

impl Display for Binder {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Binder::Index(var) => f.write_str(&var.as_binder()),
            Binder::Type(var) => write!(f, "{}: type", var.name()),
        }
    }
}

impl Display for Binders {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match (self.vars.is_empty(), self.props.is_empty()) {
            (true, true) => Ok(()),
            (false, true) => write!(f, "[{}]", commas(&self.vars)),
            (true, false) => write!(f, "[where {}]", commas(&self.props)),
            (false, false) => write!(f, "[{} where {}]", commas(&self.vars), commas(&self.props)),
        }
    }
}

impl Display for Arg {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Arg::Index(index) => index.as_set().fmt(f),
            Arg::Type(ty) => ty.fmt(f),
        }
    }
}

/// The `W` such that `set` is `here(W)`, if it is written so.
pub fn relative_to(here: &Var, set: &Index) -> Option<Index> {
    let is_here = |function: &Index| function.as_var() == Some(here);
    let part = |part: &Index| match part.term() {
        Term::Map(function, inner) if is_here(function) => Some(inner.clone()),
        Term::Single(name) => match name.term() {
            Term::Apply(function, inner) if is_here(function) => Some(Index::single(inner.clone())),
            _ => None,
        },
        _ => None,
    };
    set.parts().iter().map(part).collect::<Option<Vec<_>>>().map(Index::union)
}

fn write_effects(f: &mut Formatter<'_>, effects: &Effects, here: Option<&Var>) -> fmt::Result {
    let sets = |accesses: &[Access]| Index::union(accesses.iter().map(|access| access.set.clone()));
    let (mut relative, mut absolute) = (Vec::new(), Vec::new());
    for part in sets(&effects.writes).parts() {
        match here.and_then(|here| relative_to(here, part)) {
            Some(inner) => relative.push(inner),
            None => absolute.push(part.clone()),
        }
    }
    if !relative.is_empty() {
        write!(f, " writes {}", Index::union(relative).as_set())?;
    }
    if !absolute.is_empty() {
        write!(f, " writes {}{}", if here.is_some() { "global " } else { "" }, Index::union(absolute).as_set())?;
    }
    if effects.untracked.is_none() {
        write!(f, " reads {}", sets(&effects.reads).as_set())?;
    }
    Ok(())
}

impl Display for FnType {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "fn{}({})", self.binders, commas(&self.params))?;
        if !matches!(self.result.kind(), TypeKind::Tuple(parts) if parts.is_empty()) {
            write!(f, " -> {}", Operand(&self.result, false))?;
        }
        write_effects(f, &self.effects, Some(&self.here))
    }
}

/// A type that is followed by more text, in parentheses if that text would parse as part of it.
/// If the flag is set, a sum type gets parentheses too.
struct Operand<'a>(&'a Type, bool);

impl Display for Operand<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0.kind() {
            TypeKind::Fn(_) => write!(f, "({})", self.0),
            TypeKind::Sum(..) if self.1 => write!(f, "({})", self.0),
            _ => self.0.fmt(f),
        }
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let at = |set: &Option<Index>| set.as_ref().map(|set| format!("[{}]", set.as_set())).unwrap_or_default();
        match self.kind() {
            TypeKind::Nat => f.write_str("Nat"),
            TypeKind::Int => f.write_str("Int"),
            TypeKind::Float => f.write_str("Float"),
            TypeKind::Bool => f.write_str("Bool"),
            TypeKind::Str => f.write_str("Str"),
            TypeKind::Vec(element) => write!(f, "Vec[{element}]"),
            TypeKind::Tuple(parts) => write!(f, "({})", commas(parts)),
            TypeKind::Sum(left, right) => write!(f, "{} + {}", Operand(left, true), Operand(right, false)),
            TypeKind::Data { name, args, .. } if args.is_empty() => f.write_str(name),
            TypeKind::Data { name, args, .. } => write!(f, "{name}[{}]", commas(args)),
            TypeKind::Var(var) => f.write_str(var.name()),
            TypeKind::Nm(set) => write!(f, "Nm[{}]", set.as_set()),
            TypeKind::NmFn(function) => write!(f, "NmFn[{function}]"),
            TypeKind::Ref { pointer, contents } => write!(f, "Ref{}({contents})", at(pointer)),
            TypeKind::Thk { pointer, result, effects } => {
                write!(f, "Thk{}({}", at(pointer), Operand(result, false))?;
                write_effects(f, effects, None)?;
                f.write_str(")")
            }
            TypeKind::Fn(function) => function.fmt(f),
            TypeKind::Exists(binders, body) => write!(f, "exists{binders} {}", Operand(body, true)),
            TypeKind::Forall(binders, body) => write!(f, "forall{binders} {}", Operand(body, true)),
            TypeKind::Wild | TypeKind::Hole(_) | TypeKind::Error => f.write_str("_"),
        }
    }
}
