//! Finds a variable that an obligation uses outside its scope.
//!
//! The solver takes a variable to be one value throughout. One that has left its binder may stand
//! for several, so nothing may be proved about it.

use fungi_frontend::core::Binder;
use fungi_index::{Index, Prop, Var};
use rustc_hash::FxHashSet;

use crate::{Fact, Facts, Obligation, Reason};

/// The first obligation whose goal or hypotheses have a variable that its context does not bind.
pub fn first_escape<'a>(mut obligations: impl Iterator<Item = &'a Obligation>) -> Option<(&'a Obligation, Var)> {
    let (mut own, mut earlier) = (Scope::default(), Scope::default());
    let mut check = |obligation: &Obligation| {
        own.move_to(&obligation.facts)?;
        match &obligation.reason {
            Reason::Sequence { earlier: first, later } => {
                earlier.move_to(&first.facts)?;
                earlier.check_index(&first.set)?;
                own.check_index(&later.set)
            }
            _ => own.check(&obligation.goal),
        }
    };
    obligations.find_map(|obligation| Some((obligation, check(obligation).err()?)))
}

/// The variables of one context. Obligations in a row share most of theirs, so it is updated and
/// not rebuilt.
#[derive(Default)]
struct Scope {
    facts: Facts,
    vars: FxHashSet<Var>,
}

impl Scope {
    /// Checks each hypothesis that is new against the variables before it.
    fn move_to(&mut self, facts: &Facts) -> Result<(), Var> {
        for fact in self.facts.since(facts) {
            if let Fact::Variable(Binder::Index(var), _) = fact {
                self.vars.remove(var);
            }
        }
        for fact in facts.since(&self.facts) {
            match fact {
                Fact::Variable(Binder::Index(var), _) => drop(self.vars.insert(var.clone())),
                Fact::Variable(Binder::Type(_), _) => {}
                Fact::Holds(prop) => self.check(prop)?,
            }
        }
        self.facts = facts.clone();
        Ok(())
    }

    fn check(&self, prop: &Prop) -> Result<(), Var> {
        match prop {
            Prop::Apart(parts) => parts.iter().try_for_each(|part| self.check_index(part)),
            Prop::Subset(a, b) | Prop::Equal(a, b) => self.check_index(a).and(self.check_index(b)),
            Prop::Injective(function) => self.check_index(function),
            Prop::Forall(..) => prop.vars().iter().try_for_each(|var| self.check_index(&var.index())),
        }
    }

    fn check_index(&self, index: &Index) -> Result<(), Var> {
        match index.as_var() {
            Some(var) if !self.vars.contains(var) => Err(var.clone()),
            _ if index.has_vars() => index.term().children().try_for_each(|child| self.check_index(child)),
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use fungi_frontend::{FileId, Span};
    use fungi_index::Sort;

    use super::*;
    use crate::{Cause, Mode, Origin, Site, StepId};

    fn with(facts: &Facts, fact: Fact) -> Facts {
        let mut facts = facts.clone();
        facts.push(fact);
        facts
    }

    #[test]
    fn a_variable_is_in_scope_only_under_its_own_binder() {
        let span = Span { file: FileId(0), start: 0, end: 0 };
        let [x, y] = ["X", "Y"].map(|name| Var::fresh(name, Sort::NmSet));
        let [under_x, under_y] =
            [&x, &y].map(|var| with(&Facts::default(), Fact::Variable(Binder::Index(var.clone()), Origin::Named)));
        let is_empty = |var: &Var| Prop::Subset(var.index(), Index::empty());
        let lemma = |facts: &Facts, var: &Var| Obligation {
            goal: is_empty(var),
            facts: facts.clone(),
            span,
            reason: Reason::Lemma,
            step: StepId(0),
        };
        let write = |facts: &Facts, var: &Var| Site {
            mode: Mode::Write,
            set: var.index(),
            span,
            cause: Cause::Cell,
            facts: facts.clone(),
        };
        let after = |earlier: Site| Obligation {
            goal: Prop::apart(earlier.set.clone(), y.index()),
            reason: Reason::Sequence { earlier, later: write(&under_y, &y) },
            ..lemma(&under_y, &y)
        };
        let escape = |obligations: &[Obligation]| first_escape(obligations.iter()).map(|(_, var)| var);

        assert_eq!(escape(&[lemma(&under_x, &x), lemma(&under_y, &y), after(write(&under_x, &x))]), None);
        assert_eq!(escape(&[lemma(&under_x, &x), lemma(&under_y, &x)]), Some(x.clone()));
        assert_eq!(escape(&[lemma(&with(&under_y, Fact::Holds(is_empty(&x))), &y)]), Some(x.clone()));
        assert_eq!(escape(&[after(write(&under_y, &x))]), Some(x));
    }
}
