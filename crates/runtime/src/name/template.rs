//! Name functions.

use fungi_index::{Index, Term};

use super::Name;
use crate::deeper;

/// A name with holes: the normal form of a function from names to a name.
#[derive(Debug, PartialEq, Eq)]
pub enum Template {
    Constant(Name),
    /// Counted from the last argument.
    Argument(usize),
    Pair(Box<Template>, Box<Template>),
}

impl Template {
    /// Fails if the function is too large, or has free variables.
    pub fn of(function: &Index) -> Option<Template> {
        let mut body = crate::on_index_stack(|| function.expand()).ok()?;
        while let Term::Lambda(_, inner) = body.term() {
            body = inner.clone();
        }
        Template::of_body(&body)
    }

    pub(super) fn of_body(body: &Index) -> Option<Template> {
        deeper(|| match body.term() {
            Term::Atom(atom) => Some(Template::Constant(Name::atom(atom.clone()))),
            Term::Bound(level, _) => Some(Template::Argument(*level as usize)),
            Term::Bin(left, right) => Some(match (Template::of_body(left)?, Template::of_body(right)?) {
                (Template::Constant(left), Template::Constant(right)) => Template::Constant(Name::pair(left, right)),
                (left, right) => Template::Pair(Box::new(left), Box::new(right)),
            }),
            _ => None,
        })
    }

    pub fn apply(&self, args: &[Name]) -> Name {
        match self {
            Template::Constant(name) => name.clone(),
            Template::Argument(level) => args[args.len() - 1 - level].clone(),
            Template::Pair(left, right) => match (&**left, &**right) {
                (Template::Pair(..), _) | (_, Template::Pair(..)) => {
                    deeper(|| Name::pair(left.apply(args), right.apply(args)))
                }
                _ => Name::pair(left.apply(args), right.apply(args)),
            },
        }
    }

    pub fn uses_argument(&self) -> bool {
        !matches!(self, Template::Constant(_))
    }

    /// A function of one name, as an index.
    pub fn to_index(&self) -> Option<Index> {
        fn body(template: &Template, argument: &Index) -> Option<Index> {
            deeper(|| match template {
                Template::Constant(name) => name.to_index(),
                Template::Argument(_) => Some(argument.clone()),
                Template::Pair(left, right) => Some(Index::bin(body(left, argument)?, body(right, argument)?)),
            })
        }
        let var = fungi_index::Var::fresh("x", fungi_index::Sort::Nm);
        Some(Index::lambda(&var, &body(self, &var.index())?))
    }
}
