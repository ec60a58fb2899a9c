//! Builds the ground query for one part of a goal.
//!
//! The negated goal is asserted first. Guards act as triggers: each membership that may hold
//! instantiates the Horn clauses that are guarded by its set, and each membership in a star is
//! unfolded. A name's *age* is the number of such steps that it took to build it, and nothing older
//! than the *fuel* triggers anything.
//!
//! Induction over a star is on the size of names if its step puts its argument beneath pairs only. Any
//! other step may shrink a name or cycle, so induction is then on the least number of steps from the seed.
//! A hypothesis about all sets or all functions is used at the arguments that occur in the entailment.
//! Nothing makes an unknown function monotone.

mod instantiate;
mod matching;
mod member;
mod names;
mod stars;

use std::collections::VecDeque;
use std::rc::Rc;

use fungi_index::{Index, MAX_SIZE, Sort, Var, VarMap};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::assumption::Assumption;
use crate::comprehension::Comprehension;
use crate::horn::{Conclusion, HornClause};
use crate::session::Clock;
use crate::smt::{FALSE, Meaning, NodeId, Origin, Range, SmtQuery, SymbolId};
use crate::{GiveUp, OrderedMap, OrderedSet};
use instantiate::{ActiveClause, ClauseKind};
use stars::StarFacts;

const MAX_WORK: usize = 2_000_000;

/// How many nodes instances may add to a query, beyond a few for each part of the question.
const MAX_NODES: usize = 7_000;
const NODES_FOR_EACH_PART: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Every counterexample satisfies the query.
    Prove,
    /// The same, but the goal is not simplified, so that a solver that replays the query checks all of it.
    Audit,
    /// A model of the query is likely to be a counterexample: nothing may rest on a name that is
    /// too old to have been examined.
    Refute,
}

/// Which way a membership is used: one that may have to hold, or one that may have to fail.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Polarity {
    Holds,
    Fails,
}

enum Task {
    Unfold { name: Index, star: Index, polarity: Polarity },
    Compare(Index, Index),
}

pub struct Encoder {
    goal: Rc<HornClause>,
    /// The goal at Skolem constants, which stand for a counterexample.
    skolemized: Rc<HornClause>,
    query: SmtQuery,
    purpose: Purpose,
    /// Whether the negated goal has been asserted.
    is_negated: bool,
    fuel: u32,
    clock: Clock,
    work: usize,
    max_nodes: usize,
    /// The age that new names get.
    generation: u32,
    ages: FxHashMap<Index, u32>,
    terms: FxHashMap<Index, NodeId>,
    memberships: FxHashMap<(Index, Index, Polarity), NodeId>,
    comprehensions: FxHashMap<Index, Rc<[Comprehension]>>,
    /// For each predicate, the names that may be in it, and those that may have to be out of it.
    members: OrderedMap<SymbolId, OrderedSet<Index>>,
    non_members: OrderedMap<SymbolId, OrderedSet<Index>>,
    /// For each unknown function, the arguments it is applied to, and the age of that application.
    calls: OrderedMap<(Var, Vec<bool>), OrderedMap<Vec<Index>, u32>>,
    /// Memberships that the negated goal asserts outright.
    given: FxHashSet<NodeId>,
    /// The names that the goal is about.
    goal_names: Vec<Index>,
    /// For each injective function, its inverse and the position of its hypothesis.
    inverses: FxHashMap<Index, (Var, usize)>,
    stars: StarFacts,
    tasks: VecDeque<(Task, u32)>,
    clauses: Vec<ActiveClause>,
}

/// The constants that hold a model's choice for a variable.
pub enum Readout {
    Name(NodeId),
    /// For each possible member, whether it is one, and its value.
    Set(Vec<(NodeId, NodeId)>),
    /// The query does not mention the variable.
    Free,
}

impl Encoder {
    /// Starts a query with the negation of `goal`.
    pub fn new(
        goal: &HornClause,
        injective: &[(Index, usize)],
        purpose: Purpose,
        fuel: u32,
        clock: Clock,
    ) -> Result<Encoder, GiveUp> {
        let inverse = |(function, position): &(Index, usize)| {
            (function.clone(), (Var::fresh("inverse", Sort::name_function()), *position))
        };
        let skolems: VarMap = goal.vars.iter().map(|var| (var.clone(), var.refreshed().index())).collect();
        let skolemized = Rc::new(goal.at(&skolems)?);
        let goal_names = goal.vars.iter().map(|var| skolems[var].clone()).chain([skolemized.subject.clone()]).collect();
        let mut encoder = Encoder {
            goal: Rc::new(goal.clone()),
            query: SmtQuery::negating(HornClause::clone(&skolemized)),
            skolemized,
            purpose,
            is_negated: false,
            fuel,
            clock,
            work: 0,
            max_nodes: MAX_SIZE as usize,
            generation: 0,
            ages: FxHashMap::default(),
            terms: FxHashMap::default(),
            memberships: FxHashMap::default(),
            comprehensions: FxHashMap::default(),
            members: OrderedMap::default(),
            non_members: OrderedMap::default(),
            calls: OrderedMap::default(),
            given: FxHashSet::default(),
            goal_names,
            inverses: injective.iter().map(inverse).collect(),
            stars: StarFacts::default(),
            tasks: VecDeque::new(),
            clauses: Vec::new(),
        };
        encoder.negate()?;
        Ok(encoder)
    }

    fn negate(&mut self) -> Result<(), GiveUp> {
        let skolemized = self.skolemized.clone();
        let mut facts = Vec::new();
        for guard in &skolemized.guards {
            let fact = self.in_source(&guard.name, &guard.source, Polarity::Holds)?;
            self.given.extend((self.purpose != Purpose::Audit).then_some(fact));
            facts.push(fact);
        }
        for (a, b) in &skolemized.equations {
            facts.push(self.equal(a, b)?);
        }
        let conclusion = match &skolemized.conclusion {
            Conclusion::In(set) => self.member(&skolemized.subject, set, Polarity::Fails)?,
            // Denying less than the conclusion can only lose a proof.
            Conclusion::False | Conclusion::Reached(_) | Conclusion::Holds(_) => FALSE,
        };
        facts.push(self.query.not(conclusion));
        let negation = self.query.and(facts);
        self.query.assert(negation, Origin::Goal);
        self.is_negated = true;
        Ok(())
    }

    /// Whether the query is already false without any search.
    pub fn is_trivially_unsat(&self) -> bool {
        self.query.is_trivially_unsat()
    }

    /// Adds what the assumptions and the stars say of the query's names. Returns whether that all
    /// fitted; if not, the query is weaker but still sound.
    pub fn saturate(&mut self, assumptions: &[Assumption]) -> Result<bool, GiveUp> {
        for Assumption { clause, justification, .. } in assumptions {
            self.activate(clause.clone(), ClauseKind::Assumed(justification.clone()));
        }
        if self.purpose != Purpose::Refute {
            self.start_induction(assumptions)?;
        }
        let parts =
            assumptions.iter().map(|assumption| assumption.clause.terms().map(Index::size).max().unwrap_or(0) as usize);
        let parts = parts.sum::<usize>() + self.goal.subject.size() as usize;
        self.max_nodes = self.query.nodes().len() + MAX_NODES + NODES_FOR_EACH_PART * parts;
        let fitted = match self.run() {
            Ok(()) => true,
            Err(GiveUp::TooLarge) => false,
            Err(other) => return Err(other),
        };
        // Sizes and readouts must be added whatever was spent.
        (self.work, self.max_nodes) = (0, usize::MAX);
        self.define_sizes();
        Ok(fitted)
    }

    fn run(&mut self) -> Result<(), GiveUp> {
        loop {
            let mut progress = false;
            let mut next = 0;
            while next < self.clauses.len() || !self.tasks.is_empty() {
                if let Some((task, generation)) = self.tasks.pop_front() {
                    self.generation = generation;
                    match task {
                        Task::Unfold { name, star, polarity } => self.unfold(&name, &star, polarity)?,
                        Task::Compare(a, b) => self.compare(&a, &b)?,
                    }
                    progress = true;
                } else {
                    progress |= self.instantiate(next)?;
                    next += 1;
                }
            }
            if !progress {
                return Ok(());
            }
        }
    }

    fn spend(&mut self, work: usize) -> Result<(), GiveUp> {
        const BETWEEN_CLOCK_READINGS: usize = 1024;
        if self.work / BETWEEN_CLOCK_READINGS != (self.work + work) / BETWEEN_CLOCK_READINGS {
            self.clock.remaining()?;
        }
        self.work += work;
        if self.work > MAX_WORK || self.query.nodes().len() > self.max_nodes { Err(GiveUp::TooLarge) } else { Ok(()) }
    }

    /// Makes a model's choice for a name or set variable readable.
    pub fn readout(&mut self, var: &Var) -> Result<Readout, GiveUp> {
        let index = var.index();
        if index.is_name() {
            return Ok(self.terms.get(&index).map_or(Readout::Free, |term| Readout::Name(*term)));
        }
        let predicate = self.query.symbol(Meaning::Unknown(var.clone(), Vec::new()), 1, Range::Bool);
        let mut members = Vec::new();
        for name in self.members.get(&predicate).cloned().unwrap_or_default() {
            let (_, holds) = self.predicate(&name, &index)?;
            members.push((self.constant_for(holds, Range::Bool), self.name_readout(&name)?));
        }
        Ok(Readout::Set(members))
    }

    /// Makes the name that breaks the goal readable.
    pub fn witness_readout(&mut self) -> Result<NodeId, GiveUp> {
        self.name_readout(&self.skolemized.subject.clone())
    }

    fn name_readout(&mut self, name: &Index) -> Result<NodeId, GiveUp> {
        let term = self.term(name)?;
        Ok(self.constant_for(term, Range::Name))
    }

    /// A model need not say what `left` of an atom is, but it gives every constant a value.
    fn constant_for(&mut self, term: NodeId, range: Range) -> NodeId {
        let constant = self.query.auxiliary(range);
        let definition = self.query.equal(constant, term);
        self.query.assert(definition, Origin::Readout);
        constant
    }

    pub fn finish(self) -> SmtQuery {
        self.query
    }
}
