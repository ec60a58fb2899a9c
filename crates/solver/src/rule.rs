//! Turns claims about sets into first-order rules about names.

use fungi_index::{Comparison, Index, Prop, Sort, TooLarge, Var, VarMap, VarSet};
use rustc_hash::FxHashSet;

use crate::OrderedSet;
use crate::candidates::candidate_pairs;
use crate::clause::{Clause, Guard, clauses};
use crate::query::NodeId;
use crate::star::strictly_holds;
use crate::walk::{bounded, call, mentions, only};

const MAX_RULES: usize = 20_000;

/// The most nodes that unification may visit for one claim.
const MAX_WORK: usize = 50_000_000;

/// For all names `vars`: if the guards and the equations hold, so does the conclusion.
#[derive(Clone, Debug)]
pub struct Rule {
    pub vars: Vec<Var>,
    pub guards: Vec<Guard>,
    pub equations: Vec<(Index, Index)>,
    /// The name that the conclusion is about; in a goal, the one to show if the rule fails.
    pub subject: Index,
    pub conclusion: Conclusion,
}

#[derive(Clone, Debug)]
pub enum Conclusion {
    Absurd,
    /// The subject is in this set.
    In(Index),
    /// The subject is in this star by the star's own definition, which needs no unfolding.
    Reached(Index),
    /// A formula of the query being built.
    Holds(NodeId),
}

impl Rule {
    pub fn of_clause(clause: Clause, conclusion: Conclusion) -> Rule {
        Rule { vars: clause.vars, guards: clause.guards, equations: Vec::new(), subject: clause.head, conclusion }
    }

    /// The rule at some values of its variables, which it then no longer binds.
    pub fn at(&self, map: &VarMap) -> Result<Rule, TooLarge> {
        let put = |index: &Index| bounded(index.substitute(map));
        Ok(Rule {
            vars: self.vars.iter().filter(|var| !map.contains_key(var)).cloned().collect(),
            guards: self.guards.iter().map(|guard| guard.substitute(map)).collect::<Result<_, _>>()?,
            equations: self.equations.iter().map(|(a, b)| Ok((put(a)?, put(b)?))).collect::<Result<_, _>>()?,
            subject: put(&self.subject)?,
            conclusion: match &self.conclusion {
                Conclusion::In(set) => Conclusion::In(put(set)?),
                Conclusion::Reached(star) => Conclusion::Reached(put(star)?),
                closed => closed.clone(),
            },
        })
    }

    pub fn free_vars(&self) -> VarSet {
        let mut vars = VarSet::default();
        self.terms().for_each(|term| term.collect_vars(&mut vars));
        vars.retain(|var| !self.vars.contains(var));
        vars
    }

    /// Every index in the rule.
    pub fn terms(&self) -> impl Iterator<Item = &Index> {
        let guards = self.guards.iter().flat_map(|guard| [&guard.name, &guard.source]);
        let set = match &self.conclusion {
            Conclusion::In(set) | Conclusion::Reached(set) => Some(set),
            Conclusion::Absurd | Conclusion::Holds(_) => None,
        };
        guards.chain(self.equations.iter().flat_map(|(a, b)| [a, b])).chain([&self.subject]).chain(set)
    }
}

/// Rules whose conjunction says that a claim holds for all `vars`, given that the `injective`
/// functions are. Rules that hold by their form alone are left out.
pub fn rules(claim: &Prop, vars: &[Var], injective: &[Index]) -> Result<Vec<Rule>, TooLarge> {
    build(claim, Builder { vars, injective, is_literal: false, rules: Vec::new(), work: 0 })
}

/// One rule for each clause or pair of clauses of a claim, with nothing solved or left out.
pub fn literal_rules(claim: &Prop) -> Result<Vec<Rule>, TooLarge> {
    build(claim, Builder { vars: &[], injective: &[], is_literal: true, rules: Vec::new(), work: 0 })
}

/// A literal rule with its equations solved; `None` if it holds by its form alone.
pub fn unified(rule: &Rule, injective: &[Index]) -> Result<Option<Rule>, TooLarge> {
    let mut builder = Builder { vars: &[], injective, is_literal: false, rules: Vec::new(), work: 0 };
    builder.add(rule.clone())?;
    Ok(builder.rules.pop())
}

fn build(claim: &Prop, mut builder: Builder<'_>) -> Result<Vec<Rule>, TooLarge> {
    match claim {
        Prop::Subset(a, b) => {
            let shared: FxHashSet<&Index> = b.parts().iter().filter(|_| !builder.is_literal).collect();
            for part in a.parts().iter().filter(|part| !shared.contains(part)) {
                for clause in clauses(part)? {
                    builder.add(Rule::of_clause(clause, Conclusion::In(b.clone())))?;
                }
            }
        }
        Prop::Apart(sets) => builder.apart(&sets.iter().map(clauses).collect::<Result<Vec<_>, _>>()?)?,
        Prop::Injective(function) => {
            let [x, y] = ["x", "y"].map(|name| Var::fresh(name, Sort::Nm));
            builder.add(Rule {
                guards: Vec::new(),
                equations: vec![(call(function, x.index())?, call(function, y.index())?)],
                subject: x.index(),
                conclusion: Conclusion::In(Index::single(y.index())),
                vars: vec![x, y],
            })?;
        }
        Prop::Equal(..) | Prop::Forall(..) => unreachable!("claims are apartness, inclusion or injectivity"),
    }
    Ok(builder.rules)
}

struct Builder<'a> {
    vars: &'a [Var],
    injective: &'a [Index],
    is_literal: bool,
    rules: Vec<Rule>,
    work: usize,
}

impl Builder<'_> {
    /// Sets are pairwise apart when the two halves of the list are, and each half is.
    fn apart(&mut self, sets: &[Vec<Clause>]) -> Result<(), TooLarge> {
        if sets.len() < 2 {
            return Ok(());
        }
        let (first, second) = sets.split_at(sets.len() / 2);
        self.apart(first)?;
        let [left, right] = [first, second].map(|half| half.iter().flatten().collect::<Vec<_>>());
        let heads = [&left, &right].map(|half| half.iter().map(|clause| &clause.head).collect::<Vec<_>>());
        let pairs = match self.is_literal {
            true if left.len() * right.len() > MAX_RULES => return Err(TooLarge),
            true => (0..left.len()).flat_map(|a| (0..right.len()).map(move |b| (a, b))).collect(),
            false => candidate_pairs(&heads[0], &heads[1], self.injective)?,
        };
        for (a, b) in pairs {
            let (a, b) = (left[a], right[b]);
            self.add(Rule {
                vars: [&a.vars[..], &b.vars].concat(),
                guards: [&a.guards[..], &b.guards].concat(),
                equations: vec![(a.head.clone(), b.head.clone())],
                subject: a.head.clone(),
                conclusion: Conclusion::Absurd,
            })?;
        }
        self.apart(second)
    }

    fn add(&mut self, mut rule: Rule) -> Result<(), TooLarge> {
        rule.vars.splice(0..0, self.vars.iter().cloned());
        if self.is_literal {
            self.rules.push(rule);
        } else if let Some(mut rule) = self.unify(rule)?
            && !matches!(&rule.conclusion, Conclusion::In(set) if *set == Index::single(rule.subject.clone()))
        {
            rule.guards = rule.guards.into_iter().collect::<OrderedSet<_>>().into_iter().collect();
            self.rules.push(rule);
        }
        if self.rules.len() > MAX_RULES { Err(TooLarge) } else { Ok(()) }
    }

    /// Solves a rule's equations for its variables where it can; `None` if they have no solution.
    fn unify(&mut self, mut rule: Rule) -> Result<Option<Rule>, TooLarge> {
        // The equations below this position are ones that unification cannot take further.
        let mut stuck = 0;
        while rule.equations.len() > stuck
            && let Some((a, b)) = rule.equations.pop()
        {
            let inside = |a: &Index, b: &Index| a.as_var().is_some_and(|var| strictly_holds(b, var));
            let solves = |a: &Index, b: &Index| {
                a.as_var().filter(|var| rule.vars.contains(var) && !mentions(b, var)).map(|var| only(var, b.clone()))
            };
            match a.compare_roots(&b, &|function| self.injective.contains(function)) {
                _ if a == b => {}
                Comparison::Apart => return Ok(None),
                Comparison::Pairs(halves) => {
                    rule.equations.extend(halves.into_iter().rev().map(|(a, b)| (a.clone(), b.clone())));
                }
                Comparison::Images(x, y) => rule.equations.push((x.clone(), y.clone())),
                Comparison::Unknown if inside(&a, &b) || inside(&b, &a) => return Ok(None),
                Comparison::Unknown => match solves(&b, &a).or_else(|| solves(&a, &b)) {
                    Some(solution) => {
                        self.work += rule.terms().map(|term| term.size() as usize).sum::<usize>();
                        (rule, stuck) = (rule.at(&solution)?, 0);
                    }
                    None => {
                        rule.equations.insert(stuck, (a, b));
                        stuck += 1;
                    }
                },
            }
            self.work += 1;
            if self.work > MAX_WORK {
                return Err(TooLarge);
            }
        }
        Ok(Some(rule))
    }
}
