//! Contexts as linked lists with shared tails, as the checker has them.

use std::collections::HashMap;

use fungi_checker::{Fact, Facts, PersistentStack};
use fungi_frontend::core::{Binder, Local, Type};
use indexmap::IndexSet;
use serde::Serialize;

use crate::tables::{TextId, Texts};

/// The position of the newest link, if there is one.
pub type Context = Option<usize>;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Variable,
    Index,
    Fact,
}

#[derive(Default, Serialize)]
#[serde(transparent)]
pub struct Contexts {
    links: IndexSet<(Context, Kind, TextId)>,
    /// By the address of a chain's entry, which spares printing it once for each step.
    #[serde(skip)]
    known: HashMap<usize, Context>,
}

impl Contexts {
    pub fn extended(&mut self, earlier: Context, kind: Kind, text: TextId) -> Context {
        Some(self.links.insert_full((earlier, kind, text)).0)
    }

    pub fn variables(&mut self, variables: &PersistentStack<(Local, Type)>, texts: &mut Texts) -> Context {
        self.chain(variables, |(local, ty)| (Kind::Variable, texts.add(format_args!("{}: {ty}", local.name))))
    }

    pub fn facts(&mut self, facts: &Facts, texts: &mut Texts) -> Context {
        self.chain(facts, |fact| match fact {
            Fact::Variable(binder, _) => (Kind::Index, texts.add(with_sort(binder))),
            Fact::Holds(prop) => (Kind::Fact, texts.add(prop)),
        })
    }

    fn chain<T>(&mut self, chain: &PersistentStack<T>, mut describe: impl FnMut(&T) -> (Kind, TextId)) -> Context {
        let address = |entry: &T| std::ptr::from_ref(entry).addr();
        let new: Vec<&T> = chain.newest_first().take_while(|entry| !self.known.contains_key(&address(entry))).collect();
        let mut context = chain.newest_first().nth(new.len()).and_then(|entry| self.known[&address(entry)]);
        for entry in new.into_iter().rev() {
            let (kind, text) = describe(entry);
            context = self.extended(context, kind, text);
            self.known.insert(address(entry), context);
        }
        context
    }
}

/// Source may leave a sort out, but a newcomer does not know the default.
pub fn with_sort(binder: &Binder) -> String {
    match binder {
        Binder::Index(var) => format!("{var}: {}", var.sort()),
        Binder::Type(_) => binder.to_string(),
    }
}
