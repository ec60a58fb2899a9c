//! Chooses names for the variables of clauses. Any choice is sound; a good one finds the proof.

use std::cmp::Reverse;
use std::rc::Rc;

use fungi_index::{Index, Var};
use rustc_hash::FxHashSet;

use super::matching::Binding;
use super::stars::Measure;
use super::{Encoder, Polarity, Purpose};
use crate::assumption::Justification;
use crate::horn::{Conclusion, HornClause};
use crate::smt::{FALSE, NodeId, Origin};
use crate::walk::{Spine, each_outer_subterm, is_star, mentions, substitution};
use crate::{GiveUp, OrderedSet};

/// Keeps one clause with many variables from crowding out the others.
const MAX_INSTANCES_OF_A_CLAUSE: usize = 300;

#[derive(Clone)]
pub enum ClauseKind {
    Assumed(Justification),
    /// The goal, for names whose measure is below `bound`.
    Induction {
        measures: Rc<[Measure]>,
        bound: NodeId,
    },
    /// This name is in an image if some choice of the variables gives it.
    Image(Index),
    /// This star holds its seed.
    Seed(Index),
    /// This star is closed under a step.
    Step(Index),
}

/// A clause that the query may instantiate.
pub struct ActiveClause {
    clause: Rc<HornClause>,
    kind: ClauseKind,
    generation: u32,
    done: FxHashSet<(Vec<Index>, Vec<Option<Index>>)>,
}

/// Values for some of a clause's variables.
#[derive(Clone)]
struct PartialInstance<'a> {
    binding: Binding<'a>,
    /// For each guard, the query's name that its pattern was matched against.
    matched: Vec<Option<Index>>,
    generation: u32,
}

struct Search<'a> {
    clause: &'a HornClause,
    kind: &'a ClauseKind,
    /// Names must be younger than this.
    age_limit: u32,
    found: Vec<PartialInstance<'a>>,
}

impl Encoder {
    pub(super) fn activate(&mut self, clause: Rc<HornClause>, kind: ClauseKind) {
        // A clause's ground names get their age now, and not when an instance first uses them.
        let binding = Binding::new(&clause.vars);
        for name in clause.guards.iter().map(|guard| &guard.name).chain([&clause.subject]) {
            if binding.is_ground(name) {
                self.age(name);
            }
        }
        self.clauses.push(ActiveClause { clause, kind, generation: self.generation, done: FxHashSet::default() });
    }

    /// Asserts the instances of one clause that are new, and says whether there were any.
    pub(super) fn instantiate(&mut self, position: usize) -> Result<bool, GiveUp> {
        let ActiveClause { clause, kind, generation, done } = &self.clauses[position];
        if done.len() >= if clause.vars.is_empty() { 1 } else { MAX_INSTANCES_OF_A_CLAUSE } {
            return Ok(false);
        }
        let (clause, kind, generation) = (clause.clone(), kind.clone(), *generation);
        let age_limit = match kind {
            // The induction hypothesis is needed at the predecessors that the last unfolding built.
            ClauseKind::Induction { .. } => self.fuel + 1,
            // Leave enough fuel for the clauses that a new member triggers.
            ClauseKind::Step(_) if self.purpose == Purpose::Refute => self.fuel.saturating_sub(2).min(2),
            ClauseKind::Step(_) => self.fuel.div_ceil(2),
            _ => self.fuel,
        };
        self.generation = generation;
        let mut search = Search { clause: &clause, kind: &kind, age_limit, found: Vec::new() };
        let start = PartialInstance {
            binding: Binding::new(&clause.vars),
            matched: vec![None; clause.guards.len()],
            generation,
        };
        self.complete(start.clone(), &mut search)?;
        self.complete_from_conclusion(&start, &mut search)?;
        search.found.sort_by_key(|choice| choice.generation);
        let mut progress = false;
        for choice in search.found {
            let values: Vec<Index> = clause.vars.iter().map(|var| choice.binding.values[var].clone()).collect();
            let done = &mut self.clauses[position].done;
            if done.len() < MAX_INSTANCES_OF_A_CLAUSE && done.insert((values.clone(), choice.matched.clone())) {
                self.assert_instance(&clause, &kind, &choice, values)?;
                progress = true;
            }
        }
        Ok(progress)
    }

    fn complete<'a>(&mut self, mut choice: PartialInstance<'a>, search: &mut Search<'a>) -> Result<(), GiveUp> {
        self.spend(1 + search.clause.guards.len())?;
        if search.found.len() >= 4 * MAX_INSTANCES_OF_A_CLAUSE {
            return Ok(());
        }
        for (pattern, other) in search.clause.equations.iter().flat_map(|(a, b)| [(a, b), (b, a)]) {
            if choice.binding.is_ground(other) {
                let name = other.substitute(&choice.binding.values);
                if !self.bind(pattern, &name, &mut choice.binding) {
                    return Ok(());
                }
            }
        }
        let Some(missing) = choice.binding.first_missing() else {
            search.found.push(choice);
            return Ok(());
        };
        let guard = self.best_guard(search.clause, &choice.binding);
        let mut choices = Vec::new();
        let is_demand = matches!(search.kind, ClauseKind::Assumed(_) | ClauseKind::Image(_));
        if guard.is_none_or(|at| is_demand && is_star(&search.clause.guards[at].source)) {
            choices = self.choices_from_calls(missing, &choice, search)?;
        }
        match guard {
            Some(at) => self.complete_from_guard(at, &choice, search)?,
            None if choices.is_empty() => choices = self.choices_from_goal(missing, &choice),
            None => {}
        }
        choices.into_iter().try_for_each(|next| self.complete(next, search))
    }

    /// Prefers sets whose possible members the query lists in full, which stars are not.
    fn best_guard(&self, clause: &HornClause, binding: &Binding<'_>) -> Option<usize> {
        let usable = clause.guards.iter().enumerate().filter_map(|(position, guard)| {
            let gain = self.reachable(&guard.name, binding);
            let preference = (is_star(&guard.source), Reverse(gain), guard.name.size(), position);
            (gain > 0 && binding.is_ground(&guard.source)).then_some(preference)
        });
        usable.min().map(|(.., position)| position)
    }

    fn complete_from_guard<'a>(
        &mut self,
        at: usize,
        choice: &PartialInstance<'a>,
        search: &mut Search<'a>,
    ) -> Result<(), GiveUp> {
        let guard = &search.clause.guards[at];
        let source = guard.source.substitute(&choice.binding.values);
        self.generation = choice.generation;
        let mut predicates = vec![self.source_symbol(&source)?.0];
        match search.kind {
            _ if !is_star(&source) => {}
            ClauseKind::Induction { .. } => predicates.extend(&self.stars.predicates),
            ClauseKind::Assumed(Justification::Lemma(_)) => {}
            ClauseKind::Assumed(Justification::Hypothesis(_)) => self.generate(&source, true)?,
            ClauseKind::Image(_) | ClauseKind::Seed(_) | ClauseKind::Step(_) => self.generate(&source, false)?,
        }
        let names = predicates.iter().filter_map(|predicate| self.members.get(predicate)).flatten();
        for name in names.cloned().collect::<OrderedSet<_>>() {
            if let Some(mut next) = self.matched(choice, &guard.name, &name, search.age_limit) {
                next.matched[at] = Some(name);
                self.complete(next, search)?;
            }
        }
        Ok(())
    }

    /// A star has more members than the query can list, so a clause over one is also tried on the
    /// names that must stay out of its conclusion.
    fn complete_from_conclusion<'a>(
        &mut self,
        start: &PartialInstance<'a>,
        search: &mut Search<'a>,
    ) -> Result<(), GiveUp> {
        let clause = search.clause;
        let Conclusion::In(set) = &clause.conclusion else { return Ok(()) };
        let unlisted =
            clause.vars.len() > clause.guards.len() || clause.guards.iter().any(|guard| is_star(&guard.source));
        if !matches!(search.kind, ClauseKind::Assumed(_)) || !unlisted || !start.binding.is_ground(set) {
            return Ok(());
        }
        for comprehension in self.comprehensions_of(set)?.iter() {
            let ([var], [guard]) = (&comprehension.vars[..], &comprehension.guards[..]) else { continue };
            self.generation = start.generation;
            let (predicate, _) = self.source_symbol(&guard.source)?;
            for name in self.non_members.get(&predicate).cloned().unwrap_or_default() {
                self.generation = self.age(&name);
                let target = comprehension.element.substitute(&substitution(var, name));
                if let Some(next) = self.matched(start, &clause.subject, &target, search.age_limit) {
                    self.complete(next, search)?;
                }
            }
        }
        Ok(())
    }

    fn matched<'a>(
        &mut self,
        choice: &PartialInstance<'a>,
        pattern: &Index,
        name: &Index,
        age_limit: u32,
    ) -> Option<PartialInstance<'a>> {
        let age = self.age(name);
        let mut next = PartialInstance { generation: choice.generation.max(age + 1), ..choice.clone() };
        (age < age_limit && self.bind(pattern, name, &mut next.binding)).then_some(next)
    }

    /// A variable that ranges over all names, or over a star, takes values from the query's
    /// applications of the unknown functions that the clause applies to it.
    fn choices_from_calls<'a>(
        &mut self,
        var: &Var,
        choice: &PartialInstance<'a>,
        search: &Search<'a>,
    ) -> Result<Vec<PartialInstance<'a>>, GiveUp> {
        let mut choices = Vec::new();
        for Spine { head, path, arguments } in self.applications(search.clause, var)?.iter().filter_map(Spine::of) {
            let calls = self.calls.get(&(head, path)).into_iter().flatten();
            for (actual, age) in calls.filter(|(_, age)| **age < search.age_limit) {
                let mut next = PartialInstance { generation: choice.generation.max(age + 1), ..choice.clone() };
                let fits = arguments.iter().zip(actual).all(|(a, b)| self.align(a, b, &mut next.binding));
                choices.extend((fits && !next.binding.lacks(var)).then_some(next));
            }
        }
        Ok(choices)
    }

    /// The last resort for a variable that nothing else binds.
    fn choices_from_goal<'a>(&self, var: &Var, choice: &PartialInstance<'a>) -> Vec<PartialInstance<'a>> {
        // Two names that surely differ expose a constant function that is said to be injective.
        let distinct = [Index::leaf(), Index::bin(Index::leaf(), Index::leaf())];
        let choose = |name: &Index| {
            let mut next = PartialInstance { generation: choice.generation.max(1), ..choice.clone() };
            next.binding.values.insert(var.clone(), name.clone());
            next
        };
        distinct.iter().chain(self.goal_names.iter().take(4)).map(choose).collect()
    }

    /// The names and sets in a clause that apply an unknown function to something with `var` in it.
    fn applications(&mut self, clause: &HornClause, var: &Var) -> Result<OrderedSet<Index>, GiveUp> {
        let mut terms: Vec<Index> = clause.terms().cloned().collect();
        if let Conclusion::In(set) = &clause.conclusion {
            // Only its comprehensions show what a mapped function is applied to.
            for comprehension in self.comprehensions_of(set)?.iter() {
                terms.extend(
                    comprehension
                        .guards
                        .iter()
                        .map(|guard| guard.source.clone())
                        .chain([comprehension.element.clone()]),
                );
            }
        }
        let mut found = OrderedSet::default();
        for term in &terms {
            self.spend(term.size() as usize)?;
            each_outer_subterm(term, &mut |part| {
                if (part.is_name() || part.is_set()) && Spine::of(part).is_some() && mentions(part, var) {
                    found.insert(part.clone());
                }
            });
        }
        Ok(found)
    }

    fn assert_instance(
        &mut self,
        clause: &HornClause,
        kind: &ClauseKind,
        choice: &PartialInstance<'_>,
        at: Vec<Index>,
    ) -> Result<(), GiveUp> {
        self.generation = choice.generation;
        self.spend(clause.terms().map(|term| term.size() as usize).sum::<usize>() / 8)?;
        let mut instance = clause.at(&choice.binding.values)?;
        let mut premises = Vec::new();
        for (guard, matched) in instance.guards.iter_mut().zip(&choice.matched) {
            // Asking about the matched name itself keeps the instance from building a new one.
            if let Some(name) = matched {
                instance.equations.push((std::mem::replace(&mut guard.name, name.clone()), name.clone()));
            }
        }
        for (a, b) in &instance.equations {
            premises.push(self.equal(a, b)?);
        }
        if let ClauseKind::Induction { measures, bound } = kind {
            let measure = self.measure(&instance.guards, measures)?;
            premises.push(self.query.less(measure, *bound));
        }
        if premises.contains(&FALSE) {
            return Ok(());
        }
        for guard in &instance.guards {
            premises.push(self.in_source(&guard.name, &guard.source, Polarity::Fails)?);
        }
        let conclusion = match &instance.conclusion {
            Conclusion::False => FALSE,
            Conclusion::Holds(formula) => *formula,
            Conclusion::In(set) => self.member(&instance.subject, set, Polarity::Holds)?,
            Conclusion::Reached(star) => {
                self.age(&instance.subject);
                let (predicate, formula) = self.predicate(&instance.subject, star)?;
                self.members.entry(predicate).or_default().insert(instance.subject.clone());
                formula
            }
        };
        let origin = match kind.clone() {
            ClauseKind::Assumed(Justification::Hypothesis(position)) => Origin::Hypothesis { position, at },
            ClauseKind::Assumed(Justification::Lemma(lemma)) => Origin::Lemma { lemma, at },
            ClauseKind::Induction { .. } => Origin::Induction { at },
            ClauseKind::Image(member) => Origin::Image { member, at },
            ClauseKind::Seed(star) | ClauseKind::Step(star) => Origin::Closure { star, at },
        };
        let premise = self.query.and(premises);
        let law = self.query.implies(premise, conclusion);
        self.query.assert(law, origin);
        Ok(())
    }
}
