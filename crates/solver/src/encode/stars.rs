//! What a query says about stars: unfolding, closure, smallest members, and the measures that
//! induction runs on.

use std::rc::Rc;

use fungi_index::{Index, Sort, Term, Var, VarSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::instantiate::ClauseKind;
use super::{Encoder, Polarity};
use crate::assumption::Assumption;
use crate::comprehension::{Comprehension, Guard};
use crate::horn::{Conclusion, HornClause};
use crate::smt::{FALSE, Meaning, Node, NodeId, Origin, Range, SymbolId, TRUE};
use crate::star::occurs_under_pairs;
use crate::walk::{contains, is_star};
use crate::{GiveUp, OrderedSet};

/// From this fuel on, a set that hypotheses bound by itself is treated like a star.
const FUEL_FOR_RECURSIVE_SETS: u32 = 3;

/// Z3's arithmetic takes time that its resource limit does not count.
const MAX_SIZED_NAMES: usize = 600;

pub struct Star {
    pub predicate: SymbolId,
    pub parameters: Vec<NodeId>,
    /// The star with numbered variables in place of its parameters.
    template: Index,
    seed: Index,
    /// The names one step from a member, which is the first variable of each comprehension.
    steps: Vec<Comprehension>,
    /// Whether every step gives a larger name.
    grows: bool,
}

/// What one guard adds to the number that induction runs on.
pub enum Measure {
    Ignored,
    Size,
    Rank,
}

#[derive(Default)]
pub struct StarFacts {
    pub predicates: OrderedSet<SymbolId>,
    known: FxHashMap<Index, Rc<Star>>,
    parameters: Vec<Var>,
    mentioned: FxHashSet<(NodeId, Polarity)>,
    seeded: FxHashSet<Index>,
    stepped: FxHashSet<Index>,
    least: FxHashMap<Index, Index>,
    recursive_sets: VarSet,
    uses_size: bool,
}

impl StarFacts {
    pub(super) fn first_mention(&mut self, membership: NodeId, polarity: Polarity) -> bool {
        self.mentioned.insert((membership, polarity))
    }

    fn is_recursive(&self, source: &Index) -> bool {
        source.as_var().is_some_and(|var| self.recursive_sets.contains(var))
    }

    /// Replaces the outermost names that have variables by numbered parameters. Stars of one template share
    /// a predicate, so that they agree whenever those names are equal.
    fn parameterize(&mut self, index: &Index, names: &mut Vec<Index>) -> Index {
        if !index.has_vars() {
            return index.clone();
        }
        if !index.is_name() || contains(index, &|term| matches!(term, Term::Bound(..))) {
            return index.map_children(|child| self.parameterize(child, names));
        }
        if self.parameters.len() == names.len() {
            self.parameters.push(Var::fresh(format!("p{}", names.len()), Sort::Nm));
        }
        names.push(index.clone());
        self.parameters[names.len() - 1].index()
    }
}

impl Encoder {
    pub(super) fn star(&mut self, source: &Index) -> Result<Rc<Star>, GiveUp> {
        if let Some(star) = self.stars.known.get(source) {
            return Ok(star.clone());
        }
        let Term::Star(step, seed) = source.term() else { return Err(GiveUp::Incomplete) };
        self.spend(source.size() as usize)?;
        let mut names = Vec::new();
        let template = self.stars.parameterize(source, &mut names);
        let parameters = names.iter().map(|name| self.term(name)).collect::<Result<Vec<_>, _>>()?;
        let predicate = self.query.symbol(Meaning::Star(template.clone()), parameters.len() + 1, Range::Bool);
        let steps = Comprehension::of_source(source.clone()).image(step)?;
        let grows = steps.iter().all(|step| occurs_under_pairs(&step.element, &step.vars[0]));
        let star = Rc::new(Star { predicate, parameters, template, seed: seed.clone(), steps, grows });
        self.stars.predicates.insert(predicate);
        self.stars.known.insert(source.clone(), star.clone());
        Ok(star)
    }

    /// States one direction of `S(name)` iff `name` is in the seed or one step from a member.
    pub(super) fn unfold(&mut self, name: &Index, source: &Index, polarity: Polarity) -> Result<(), GiveUp> {
        let star = self.star(source)?;
        let mut cases = vec![self.member(name, &star.seed, polarity)?];
        for step in &star.steps {
            let (mut case, values) = self.in_comprehension(name, step, polarity)?;
            if polarity == Polarity::Holds && !star.grows && case != FALSE {
                // Steps may cycle, so the predecessor is the one on a shortest path from the seed.
                let (before, after) = (self.rank(&values[&step.vars[0]], &star)?, self.rank(name, &star)?);
                let nearer = self.query.less(before, after);
                case = self.query.and([case, nearer]);
            }
            cases.push(case);
        }
        let ((_, holds), reached) = (self.predicate(name, source)?, self.query.or(cases));
        let (star, at) = (source.clone(), name.clone());
        let (law, origin) = match polarity {
            Polarity::Holds => (self.query.implies(holds, reached), Origin::Unfolding { star, at }),
            Polarity::Fails => (self.query.implies(reached, holds), Origin::Closure { star, at: vec![at] }),
        };
        self.query.assert(law, origin);
        Ok(())
    }

    /// Starts building members of a star, for a clause that ranges over them: those of its seed, and
    /// with `stepping` also the ones beyond.
    pub(super) fn generate(&mut self, source: &Index, stepping: bool) -> Result<(), GiveUp> {
        let star = self.star(source)?;
        let reaches = |comprehension: &Comprehension| {
            Rc::new(HornClause::of_comprehension(comprehension.clone(), Conclusion::Reached(source.clone())))
        };
        if self.stars.seeded.insert(source.clone()) {
            self.comprehensions_of(&star.seed)?
                .iter()
                .for_each(|seed| self.activate(reaches(seed), ClauseKind::Seed(source.clone())));
        }
        if stepping && self.stars.stepped.insert(source.clone()) {
            star.steps.iter().for_each(|step| self.activate(reaches(step), ClauseKind::Step(source.clone())));
        }
        Ok(())
    }

    /// Sets up induction for a goal that ranges over stars, or over sets that hypotheses bound by
    /// themselves, as in `X <= x | Succ(X)`.
    pub(super) fn start_induction(&mut self, assumptions: &[Assumption]) -> Result<(), GiveUp> {
        let (goal, skolemized) = (self.goal.clone(), self.skolemized.clone());
        if self.fuel >= FUEL_FOR_RECURSIVE_SETS {
            self.stars.recursive_sets = recursive_sets(assumptions);
        }
        let mut measures = Vec::new();
        for Guard { name, source } in &skolemized.guards {
            measures.push(if is_star(source) {
                if self.star(source)?.grows { Measure::Size } else { Measure::Rank }
            } else if self.stars.is_recursive(source) {
                let (_, holds) = self.predicate(name, source)?;
                self.assume_least_member(name, source, holds)?;
                Measure::Size
            } else {
                Measure::Ignored
            });
        }
        if !goal.vars.is_empty() && measures.iter().any(|measure| !matches!(measure, Measure::Ignored)) {
            let bound = self.measure(&skolemized.guards, &measures)?;
            self.activate(goal, ClauseKind::Induction { measures: measures.into(), bound });
        }
        Ok(())
    }

    /// If `name` is in a set, the set has a smallest member, which is no larger. A star's seed has
    /// a member too, and if the steps grow then the smallest of those is the star's.
    pub(super) fn assume_least_member(&mut self, name: &Index, source: &Index, holds: NodeId) -> Result<(), GiveUp> {
        let (set, is_smaller) = if is_star(source) {
            let star = self.star(source)?;
            (star.seed.clone(), star.grows)
        } else if self.stars.is_recursive(source) {
            (source.clone(), true)
        } else {
            return Ok(());
        };
        let least = match set.term() {
            Term::Single(only) => only.clone(),
            _ => self.stars.least.entry(set.clone()).or_insert_with(|| Var::fresh("least", Sort::Nm).index()).clone(),
        };
        let mut facts = vec![self.member(&least, &set, Polarity::Holds)?];
        if is_smaller {
            let (own, smallest) = (self.size(name)?, self.size(&least)?);
            let below = self.query.less(own, smallest);
            facts.push(self.query.not(below));
        }
        let facts = self.query.and(facts);
        let law = self.query.implies(holds, facts);
        self.query.assert(law, Origin::Least { set, at: name.clone() });
        Ok(())
    }

    /// The natural number that induction runs on.
    pub(super) fn measure(&mut self, guards: &[Guard], measures: &[Measure]) -> Result<NodeId, GiveUp> {
        let mut parts = Vec::new();
        for (guard, measure) in guards.iter().zip(measures) {
            match measure {
                Measure::Ignored => {}
                Measure::Size => parts.push(self.size(&guard.name)?),
                Measure::Rank => {
                    let star = self.star(&guard.source)?;
                    parts.push(self.rank(&guard.name, &star)?);
                }
            }
        }
        Ok(self.query.sum(parts))
    }

    fn rank(&mut self, name: &Index, star: &Star) -> Result<NodeId, GiveUp> {
        let arguments = [&star.parameters[..], &[self.term(name)?]].concat();
        Ok(self.query.apply(Meaning::Rank(star.template.clone()), arguments, Range::Int))
    }

    fn size(&mut self, name: &Index) -> Result<NodeId, GiveUp> {
        self.stars.uses_size = true;
        let term = self.term(name)?;
        Ok(self.size_of(term))
    }

    fn size_of(&mut self, term: NodeId) -> NodeId {
        self.query.apply(Meaning::Size, vec![term], Range::Int)
    }

    /// Defines `size` on the names in the query, oldest first.
    pub(super) fn define_sizes(&mut self) {
        if !self.stars.uses_size {
            return;
        }
        let (zero, one) = (self.query.add(Node::Number(0)), self.query.add(Node::Number(1)));
        let mut names = OrderedSet::default();
        let count = self.query.nodes().len();
        let max_names = MAX_SIZED_NAMES + 2 * self.goal.terms().map(Index::size).max().unwrap_or(0) as usize;
        for id in (0..count).map(NodeId) {
            if names.len() > max_names {
                break;
            }
            let (pair, left, right, condition) = match *self.query.node(id) {
                Node::Bin(left, right) => (id, left, right, TRUE),
                Node::IsBin(pair) => (pair, self.query.add(Node::Left(pair)), self.query.add(Node::Right(pair)), id),
                _ => {
                    names.extend(self.query.is_name(id).then_some(id));
                    continue;
                }
            };
            names.extend([left, right]);
            let parts = vec![one, self.size_of(left), self.size_of(right)];
            let (whole, sum) = (self.size_of(pair), self.query.sum(parts));
            let adds_up = self.query.equal(whole, sum);
            let law = self.query.implies(condition, adds_up);
            self.query.assert(law, Origin::Size);
        }
        for name in names {
            let size = self.size_of(name);
            let law = match self.query.node(name) {
                Node::Atom(_) => self.query.equal(size, one),
                _ => self.query.less(zero, size),
            };
            self.query.assert(law, Origin::Size);
        }
    }
}

/// The variables that occur on both sides of inclusions.
fn recursive_sets(assumptions: &[Assumption]) -> VarSet {
    let (mut bounded, mut bounding) = (VarSet::default(), VarSet::default());
    for Assumption { clause, .. } in assumptions {
        if let Conclusion::In(set) = &clause.conclusion {
            clause.guards.iter().for_each(|guard| guard.source.collect_vars(&mut bounded));
            set.collect_vars(&mut bounding);
        }
    }
    bounded.intersection(&bounding).cloned().collect()
}
