//! Membership of a name in a set, as a formula.
//!
//! In a proving query each formula is exact: for a suitable value of its fresh constants, it holds
//! just when the membership does. The polarity only selects which supporting facts are asserted.

use std::rc::Rc;

use fungi_index::{Index, VarMap};

use super::instantiate::Kind;
use super::matching::Binding;
use super::{Encoder, Polarity, Purpose, Task};
use crate::GiveUp;
use crate::clause::{Clause, clauses};
use crate::query::{FALSE, Node, NodeId, Range, SymbolId, TRUE};
use crate::rule::{Conclusion, Rule};
use crate::walk::is_star;

impl Encoder {
    pub(super) fn clauses_of(&mut self, set: &Index) -> Result<Rc<[Clause]>, GiveUp> {
        if let Some(known) = self.clauses.get(set) {
            return Ok(known.clone());
        }
        let read: Rc<[Clause]> = clauses(set)?.into();
        self.spend(set.size() as usize + read.len())?;
        self.clauses.insert(set.clone(), read.clone());
        Ok(read)
    }

    pub(super) fn member(&mut self, name: &Index, set: &Index, polarity: Polarity) -> Result<NodeId, GiveUp> {
        let key = (name.clone(), set.clone(), polarity);
        if let Some(known) = self.memberships.get(&key) {
            return Ok(*known);
        }
        let mut cases = Vec::new();
        for clause in self.clauses_of(set)?.iter() {
            cases.push(self.in_clause(name, clause, polarity)?.0);
        }
        let formula = self.query.or(cases);
        self.memberships.insert(key, formula);
        Ok(formula)
    }

    /// Also returns the values chosen for the clause's variables.
    pub(super) fn in_clause(
        &mut self,
        name: &Index,
        clause: &Clause,
        polarity: Polarity,
    ) -> Result<(NodeId, VarMap), GiveUp> {
        self.spend(1 + clause.head.size() as usize / 8)?;
        let mut binding = Binding::new(&clause.vars);
        if !self.bind(&clause.head, name, &mut binding) {
            return Ok((FALSE, binding.values));
        }
        if polarity == Polarity::Holds {
            while let Some(var) = binding.first_missing() {
                binding.values.insert(var.clone(), var.refreshed().index());
            }
        }
        let mut rest = Rule::of_clause(clause.clone(), Conclusion::Absurd).at(&binding.values)?;
        if !rest.vars.is_empty() {
            // Failing is a statement about all values of the remaining variables, so it becomes a rule.
            let some_value_fits = self.query.auxiliary(Range::Bool);
            rest.equations.push((rest.subject.clone(), name.clone()));
            rest.conclusion = Conclusion::Holds(some_value_fits);
            self.activate(Rc::new(rest), Kind::Image(name.clone()));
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
            let names = if polarity == Polarity::Holds { &mut self.members } else { &mut self.outsiders };
            names.entry(predicate).or_default().insert(name.clone());
            if examined && is_star(source) {
                self.tasks.push_back((Task::Unfold { name: name.clone(), star: source.clone(), polarity }, age + 1));
            }
            if self.purpose != Purpose::Refute && polarity == Polarity::Holds {
                self.bound_below(name, source, formula)?;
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
