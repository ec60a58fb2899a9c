//! Scopes.

use std::rc::Rc;

use super::{Name, Template};

/// The function `here`: the scopes that have been entered, innermost first.
#[derive(Clone, Default)]
pub struct Scope(Option<Rc<ScopeLink>>);

struct ScopeLink {
    step: ScopeStep,
    outer: Scope,
    depth: u32,
}

#[derive(Clone, PartialEq)]
pub enum ScopeStep {
    Prefix(Name),
    Function(Rc<Template>),
}

impl Scope {
    pub fn enter(&mut self, step: ScopeStep) {
        *self = Scope(Some(Rc::new(ScopeLink { step, depth: self.depth() + 1, outer: std::mem::take(self) })));
    }

    /// Puts a prefix around all the scopes that have been entered.
    pub fn enclose(&mut self, prefix: Name) {
        let inner = std::mem::take(self);
        self.enter(ScopeStep::Prefix(prefix));
        let links = Vec::from_iter(std::iter::successors(inner.0.as_deref(), |link| link.outer.0.as_deref()));
        links.into_iter().rev().for_each(|link| self.enter(link.step.clone()));
    }

    #[inline]
    pub fn depth(&self) -> u32 {
        self.0.as_ref().map_or(0, |link| link.depth)
    }

    pub fn leave(&mut self) {
        *self = self.0.as_ref().map(|link| link.outer.clone()).unwrap_or_default();
    }

    #[inline]
    pub fn apply(&self, name: Name) -> Name {
        std::iter::successors(self.0.as_deref(), |link| link.outer.0.as_deref()).fold(name, |name, link| {
            match &link.step {
                ScopeStep::Prefix(prefix) => Name::pair(prefix.clone(), name),
                ScopeStep::Function(function) => function.apply(&[name]),
            }
        })
    }
}

impl PartialEq for Scope {
    fn eq(&self, other: &Scope) -> bool {
        let (mut mine, mut theirs) = (self, other);
        loop {
            match (&mine.0, &theirs.0) {
                (Some(a), Some(b)) if Rc::ptr_eq(a, b) => return true,
                (Some(a), Some(b)) if a.step == b.step => (mine, theirs) = (&a.outer, &b.outer),
                (a, b) => return a.is_none() && b.is_none(),
            }
        }
    }
}

impl Drop for ScopeLink {
    fn drop(&mut self) {
        let mut outer = self.outer.0.take();
        while let Some(mut link) = outer.and_then(Rc::into_inner) {
            outer = link.outer.0.take();
        }
    }
}
