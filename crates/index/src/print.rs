//! Indices and propositions in source syntax.

use std::fmt::{self, Display, Formatter};

use crate::{Atom, Index, Prop, Sort, Term, Var};

/// How tightly the surrounding syntax binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Lambda,
    Union,
    Dotted,
    Primary,
}

struct At<'a>(&'a Index, Level);

impl Index {
    /// For a place that expects a set, where a singleton can be written as its name.
    pub fn as_set(&self) -> impl Display {
        At(unwrapped(self), Level::Union)
    }
}

fn unwrapped(index: &Index) -> &Index {
    match index.term() {
        Term::Single(name) => name,
        _ => index,
    }
}

fn is_literal_set(parts: &[Index]) -> bool {
    parts.iter().all(|part| matches!(part.term(), Term::Single(_)))
}

fn level_of(index: &Index) -> Level {
    match index.term() {
        Term::Lambda(..) => Level::Lambda,
        Term::Union(parts) if !is_literal_set(parts) => Level::Union,
        Term::Bin(..) | Term::Product(..) => Level::Dotted,
        _ => Level::Primary,
    }
}

fn separated(f: &mut Formatter<'_>, parts: &[Index], separator: &str, level: Level) -> fmt::Result {
    for (position, part) in parts.iter().enumerate() {
        write!(f, "{}{}", if position == 0 { "" } else { separator }, At(unwrapped(part), level))?;
    }
    Ok(())
}

fn uses_name(index: &Index, name: &str) -> bool {
    match index.term() {
        Term::Var(var) => var.name() == name,
        Term::Defined(definition) => &*definition.name == name,
        term => term.children().any(|child| uses_name(child, name)),
    }
}

impl Var {
    /// As written in a binder list: with its sort, unless its spelling implies that.
    pub fn as_binder(&self) -> String {
        let implied = if self.name().starts_with(char::is_uppercase) { Sort::NmSet } else { Sort::Nm };
        if *self.sort() == implied { self.to_string() } else { format!("{self}: {}", self.sort()) }
    }
}

/// Writes `f(a, b` for a chain of applications.
fn open_call(f: &mut Formatter<'_>, function: &Index, argument: &Index) -> fmt::Result {
    match function.term() {
        Term::Apply(inner, earlier) => {
            open_call(f, inner, earlier)?;
            write!(f, ", {argument}")
        }
        _ => write!(f, "{}({argument}", At(function, Level::Primary)),
    }
}

impl Display for At<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let At(index, context) = *self;
        if level_of(index) < context {
            return write!(f, "({index})");
        }
        match index.term() {
            Term::Var(var) => write!(f, "{var}"),
            Term::Bound(level, _) => write!(f, "#{level}"),
            Term::Defined(definition) => f.write_str(&definition.name),
            Term::Atom(atom) => write!(f, "{atom}"),
            Term::Bin(a, b) | Term::Product(a, b) => {
                write!(f, "{}.{}", At(unwrapped(a), Level::Primary), At(unwrapped(b), Level::Dotted))
            }
            Term::Single(name) => write!(f, "{{{name}}}"),
            Term::Union(parts) if is_literal_set(parts) => {
                f.write_str("{")?;
                separated(f, parts, ", ", Level::Lambda)?;
                f.write_str("}")
            }
            Term::Union(parts) => separated(f, parts, " | ", Level::Dotted),
            Term::Apply(function, argument) | Term::Map(function, argument) => {
                open_call(f, function, argument)?;
                f.write_str(")")
            }
            Term::Star(step, seed) => write!(f, "{}*({})", At(step, Level::Primary), seed.as_set()),
            Term::Lambda(param, body) => {
                let mut name = param.name.to_string();
                while uses_name(body, &name) {
                    name.push('\'');
                }
                let var = Var::fresh(name, param.sort.clone());
                write!(f, "fn({}) => {}", var.as_binder(), index.call(var.index()))
            }
            Term::Unit => f.write_str("()"),
            Term::Pair(a, b) => write!(f, "({a}, {b})"),
            Term::First(pair) => write!(f, "fst({pair})"),
            Term::Second(pair) => write!(f, "snd({pair})"),
        }
    }
}

impl Display for Atom {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Atom::Leaf => f.write_str("leaf"),
            Atom::Numeral(number) => write!(f, "@{number}"),
            Atom::Symbol(text) => write!(f, "@{text}"),
        }
    }
}

impl Display for Index {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        At(self, Level::Lambda).fmt(f)
    }
}

impl fmt::Debug for Index {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl Display for Prop {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Prop::Apart(parts) => separated(f, parts, " ^ ", Level::Dotted),
            Prop::Subset(a, b) => write!(f, "{} <= {}", a.as_set(), b.as_set()),
            Prop::Equal(a, b) => write!(f, "{} == {}", At(a, Level::Union), At(b, Level::Union)),
            Prop::Injective(function) => write!(f, "injective({function})"),
            Prop::Forall(var, body) => write!(f, "{body} for every {var}"),
        }
    }
}
