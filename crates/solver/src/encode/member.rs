//! Membership of a name in a set, as a formula.
//!
//! In a proving query each formula is exact: for a suitable value of its fresh constants, it holds
//! just when the membership does. The polarity only selects which supporting facts are asserted.

use std::rc::Rc;

use fungi_index::{Index, VarMap};

use super::instantiate::ClauseKind;
use super::matching::Binding;
use super::{Encoder, Polarity, Purpose, Task};
use crate::GiveUp;
use crate::comprehension::{Comprehension, comprehensions};
use crate::horn::{Conclusion, HornClause};
use crate::smt::{FALSE, Node, NodeId, Range, SymbolId, TRUE};
use crate::walk::is_star;

impl Encoder {
    pub(super) fn comprehensions_of(&mut self, set: &Index) -> Result<Rc<[Comprehension]>, GiveUp> {
        if let Some(known) = self.comprehensions.get(set) {
            return Ok(known.clone());
        }
        let read: Rc<[Comprehension]> = comprehensions(set)?.into();
        self.spend(set.size() as usize + read.len())?;
        self.comprehensions.insert(set.clone(), read.clone());
        Ok(read)
    }

    pub(super) fn member(&mut self, name: &Index, set: &Index, polarity: Polarity) -> Result<NodeId, GiveUp> {
        let key = (name.clone(), set.clone(), polarity);
        if let Some(known) = self.memberships.get(&key) {
            return Ok(*known);
        }
        let mut cases = Vec::new();
        for comprehension in self.comprehensions_of(set)?.iter() {
            cases.push(self.in_comprehension(name, comprehension, polarity)?.0);
        }
        let formula = self.query.or(cases);
        self.memberships.insert(key, formula);
        Ok(formula)
    }

    /// Also returns the values chosen for the comprehension's variables.
    pub(super) fn in_comprehension(
        &mut self,
        name: &Index,
        comprehension: &Comprehension,
        polarity: Polarity,
    ) -> Result<(NodeId, VarMap), GiveUp> {
        self.spend(1 + comprehension.element.size() as usize / 8)?;
        let mut binding = Binding::new(&comprehension.vars);
        if !self.bind(&comprehension.element, name, &mut binding) {
            return Ok((FALSE, binding.values));
        }
        if polarity == Polarity::Holds {
            while let Some(var) = binding.first_missing() {
                binding.values.insert(var.clone(), var.refreshed().index());
            }
        }
        let mut rest = HornClause::of_comprehension(comprehension.clone(), Conclusion::False).at(&binding.values)?;
        if !rest.vars.is_empty() {
            // Non-membership quantifies over the remaining variables, so it becomes a Horn clause.
            let some_value_fits = self.query.auxiliary(Range::Bool);
            rest.equations.push((rest.subject.clone(), name.clone()));
            rest.conclusion = Conclusion::Holds(some_value_fits);
            self.activate(Rc::new(rest), ClauseKind::Image(name.clone()));
            return Ok((some_value_fits, binding.values));
        }
        let mut conditions = vec![self.equal(&rest.subject, name)?];
        if conditions != [FALSE] {
            for guard in &rest.guards {
                conditions.push(self.in_source(&guard.name, &guard.source, polarity)?);
            }
        }
        Ok((self.query.and(conditions), binding.values))
    }

    /// Membership in a set that has a predicate, and the work that follows from asking about it.
    pub(super) fn in_source(&mut self, name: &Index, source: &Index, polarity: Polarity) -> Result<NodeId, GiveUp> {
        let age = self.age(name);
        let (predicate, formula) = self.predicate(name, source)?;
        if self.given.contains(&formula) {
            return Ok(TRUE);
        }
        let examined = age < self.fuel;
        match (self.purpose, polarity) {
            (Purpose::Refute, Polarity::Holds) if !examined => return Ok(FALSE),
            (Purpose::Refute, Polarity::Fails) if !examined && is_star(source) => return Ok(TRUE),
            _ => {}
        }
        if self.stars.first_mention(formula, polarity) {
            let names = if polarity == Polarity::Holds { &mut self.members } else { &mut self.non_members };
            names.entry(predicate).or_default().insert(name.clone());
            if examined && is_star(source) {
                self.tasks.push_back((Task::Unfold { name: name.clone(), star: source.clone(), polarity }, age + 1));
            }
            if self.purpose != Purpose::Refute && polarity == Polarity::Holds {
                self.assume_least_member(name, source, formula)?;
            }
        }
        Ok(formula)
    }

    /// The predicate of a source, and its application to a name.
    pub(super) fn predicate(&mut self, name: &Index, source: &Index) -> Result<(SymbolId, NodeId), GiveUp> {
        let (predicate, mut arguments) = self.source_symbol(source)?;
        arguments.push(self.term(name)?);
        Ok((predicate, self.query.add(Node::Apply(predicate, arguments))))
    }

    pub(super) fn source_symbol(&mut self, source: &Index) -> Result<(SymbolId, Vec<NodeId>), GiveUp> {
        if is_star(source) {
            let star = self.star(source)?;
            return Ok((star.predicate, star.parameters.clone()));
        }
        let (meaning, arguments) = self.application(source)?;
        Ok((self.query.symbol(meaning, arguments.len() + 1, Range::Bool), arguments))
    }
}
