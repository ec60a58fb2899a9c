//! The variables and propositions in force at a point of a program.

use fungi_frontend::Span;
use fungi_frontend::core::{Binder, Binders};
use fungi_index::{Index, Prop, Var};

use crate::PersistentStack;
use crate::infer::widen;
use crate::sharing::is_repetitive;

pub type Facts = PersistentStack<Fact>;

#[derive(Clone, Debug)]
pub enum Fact {
    Variable(Binder, Origin),
    Holds(Prop),
}

/// Where a variable comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The item's own binder list.
    Signature,
    /// The user wrote its name elsewhere: in a type or a pattern.
    Named,
    /// It is the `here` of a function.
    Scope,
    /// The checker opened it for this piece of source.
    Opened(Span),
}

impl Facts {
    /// The variables and propositions added since `mark`.
    pub(crate) fn binders_since(&self, mark: &Facts) -> Binders {
        let mut binders = Binders::default();
        for fact in self.since(mark) {
            match fact {
                Fact::Variable(binder, _) => binders.vars.push(binder.clone()),
                Fact::Holds(prop) => binders.props.push(prop.clone()),
            }
        }
        binders
    }

    pub fn origin(&self, var: &Var) -> Option<Origin> {
        self.newest_first().find_map(|fact| match fact {
            Fact::Variable(Binder::Index(found), origin) if found == var => Some(*origin),
            _ => None,
        })
    }

    /// The `here` of the innermost function.
    pub fn scope(&self) -> Option<&Var> {
        self.newest_first().find_map(|fact| match fact {
            Fact::Variable(Binder::Index(var), Origin::Scope) => Some(var),
            _ => None,
        })
    }

    /// A set that holds `set`, in the user's own variables where the facts give a bound. It is
    /// for messages; no proof rests on it.
    pub fn in_named_variables(&self, set: &Index) -> Index {
        self.widened(set, |origin| matches!(origin, Origin::Opened(_)))
    }

    /// The same, in the variables that the item's signature can use.
    pub fn in_signature_variables(&self, set: &Index) -> Index {
        self.widened(set, |origin| matches!(origin, Origin::Opened(_) | Origin::Named))
    }

    fn widened(&self, set: &Index, is_unwanted: impl Fn(Origin) -> bool) -> Index {
        let mut binders = Binders::default();
        for fact in self.oldest_first() {
            match fact {
                Fact::Variable(binder, origin) => binders.vars.extend(is_unwanted(*origin).then(|| binder.clone())),
                Fact::Holds(prop) => binders.props.push(prop.clone()),
            }
        }
        // The variables that abbreviate a repetitive set read better than the set.
        Some(widen(set, &binders)).filter(|wider| !is_repetitive(wider)).unwrap_or_else(|| set.clone())
    }
}
