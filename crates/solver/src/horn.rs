//! Turns set constraints into Horn clauses about names.

use fungi_index::{Comparison, Index, Prop, Sort, TooLarge, Var, VarMap, VarSet};
use rustc_hash::FxHashSet;

use crate::OrderedSet;
use crate::candidates::candidate_pairs;
use crate::comprehension::{Comprehension, Guard, comprehensions};
use crate::smt::NodeId;
use crate::star::occurs_under_pairs;
use crate::walk::{bounded, call, mentions, substitution};

const MAX_CLAUSES: usize = 20_000;

/// The most nodes that unification may visit for one constraint.
const MAX_WORK: usize = 50_000_000;

/// For all names `vars`: if the guards and the equations hold, so does the conclusion.
#[derive(Clone, Debug)]
pub struct HornClause {
    pub vars: Vec<Var>,
    pub guards: Vec<Guard>,
    pub equations: Vec<(Index, Index)>,
    /// The name that the conclusion is about; in a goal, the one to show if the clause fails.
    pub subject: Index,
    pub conclusion: Conclusion,
}

#[derive(Clone, Debug)]
pub enum Conclusion {
    /// The guards and equations cannot all hold.
    False,
    /// The subject is in this set.
    In(Index),
    /// The subject is in this star by the star's own definition, which needs no unfolding.
    Reached(Index),
    /// A formula of the query being built.
    Holds(NodeId),
}

impl HornClause {
    pub fn of_comprehension(comprehension: Comprehension, conclusion: Conclusion) -> HornClause {
        HornClause {
            vars: comprehension.vars,
            guards: comprehension.guards,
            equations: Vec::new(),
            subject: comprehension.element,
            conclusion,
        }
    }

    /// The clause at some values of its variables, which it then no longer binds.
    pub fn at(&self, map: &VarMap) -> Result<HornClause, TooLarge> {
        let put = |index: &Index| bounded(index.substitute(map));
        Ok(HornClause {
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

    /// Every index in the clause.
    pub fn terms(&self) -> impl Iterator<Item = &Index> {
        let guards = self.guards.iter().flat_map(|guard| [&guard.name, &guard.source]);
        let set = match &self.conclusion {
            Conclusion::In(set) | Conclusion::Reached(set) => Some(set),
            Conclusion::False | Conclusion::Holds(_) => None,
        };
        guards.chain(self.equations.iter().flat_map(|(a, b)| [a, b])).chain([&self.subject]).chain(set)
    }
}

/// Horn clauses whose conjunction says that a constraint holds for all `vars`, given that the `injective`
/// functions are. Horn clauses that hold by their form alone are left out.
pub fn horn_clauses(constraint: &Prop, vars: &[Var], injective: &[Index]) -> Result<Vec<HornClause>, TooLarge> {
    build(constraint, Builder { vars, injective, is_literal: false, clauses: Vec::new(), work: 0 })
}

/// One clause for each comprehension or pair of comprehensions of a constraint, with nothing solved or left out.
pub fn literal_clauses(constraint: &Prop) -> Result<Vec<HornClause>, TooLarge> {
    build(constraint, Builder { vars: &[], injective: &[], is_literal: true, clauses: Vec::new(), work: 0 })
}

/// A literal clause with its equations solved; `None` if it holds by its form alone.
pub fn unified(clause: &HornClause, injective: &[Index]) -> Result<Option<HornClause>, TooLarge> {
    let mut builder = Builder { vars: &[], injective, is_literal: false, clauses: Vec::new(), work: 0 };
    builder.add(clause.clone())?;
    Ok(builder.clauses.pop())
}

fn build(constraint: &Prop, mut builder: Builder<'_>) -> Result<Vec<HornClause>, TooLarge> {
    match constraint {
        Prop::Subset(a, b) => {
            let shared: FxHashSet<&Index> = b.parts().iter().filter(|_| !builder.is_literal).collect();
            for part in a.parts().iter().filter(|part| !shared.contains(part)) {
                for comprehension in comprehensions(part)? {
                    builder.add(HornClause::of_comprehension(comprehension, Conclusion::In(b.clone())))?;
                }
            }
        }
        Prop::Apart(sets) => builder.apart(&sets.iter().map(comprehensions).collect::<Result<Vec<_>, _>>()?)?,
        Prop::Injective(function) => {
            let [x, y] = ["x", "y"].map(|name| Var::fresh(name, Sort::Nm));
            builder.add(HornClause {
                guards: Vec::new(),
                equations: vec![(call(function, x.index())?, call(function, y.index())?)],
                subject: x.index(),
                conclusion: Conclusion::In(Index::single(y.index())),
                vars: vec![x, y],
            })?;
        }
        Prop::Equal(..) | Prop::Forall(..) => unreachable!("constraints are apartness, inclusion or injectivity"),
    }
    Ok(builder.clauses)
}

struct Builder<'a> {
    vars: &'a [Var],
    injective: &'a [Index],
    is_literal: bool,
    clauses: Vec<HornClause>,
    work: usize,
}

impl Builder<'_> {
    /// Sets are pairwise apart when the two halves of the list are, and each half is.
    fn apart(&mut self, sets: &[Vec<Comprehension>]) -> Result<(), TooLarge> {
        if sets.len() < 2 {
            return Ok(());
        }
        let (first, second) = sets.split_at(sets.len() / 2);
        self.apart(first)?;
        let [left, right] = [first, second].map(|half| half.iter().flatten().collect::<Vec<_>>());
        let elements =
            [&left, &right].map(|half| half.iter().map(|comprehension| &comprehension.element).collect::<Vec<_>>());
        let pairs = match self.is_literal {
            true if left.len() * right.len() > MAX_CLAUSES => return Err(TooLarge),
            true => (0..left.len()).flat_map(|a| (0..right.len()).map(move |b| (a, b))).collect(),
            false => candidate_pairs(&elements[0], &elements[1], self.injective)?,
        };
        for (a, b) in pairs {
            let (a, b) = (left[a], right[b]);
            self.add(HornClause {
                vars: [&a.vars[..], &b.vars].concat(),
                guards: [&a.guards[..], &b.guards].concat(),
                equations: vec![(a.element.clone(), b.element.clone())],
                subject: a.element.clone(),
                conclusion: Conclusion::False,
            })?;
        }
        self.apart(second)
    }

    fn add(&mut self, mut clause: HornClause) -> Result<(), TooLarge> {
        clause.vars.splice(0..0, self.vars.iter().cloned());
        if self.is_literal {
            self.clauses.push(clause);
        } else if let Some(mut clause) = self.unify(clause)?
            && !matches!(&clause.conclusion, Conclusion::In(set) if *set == Index::single(clause.subject.clone()))
        {
            clause.guards = clause.guards.into_iter().collect::<OrderedSet<_>>().into_iter().collect();
            self.clauses.push(clause);
        }
        if self.clauses.len() > MAX_CLAUSES { Err(TooLarge) } else { Ok(()) }
    }

    /// Solves a clause's equations for its variables where it can; `None` if they have no solution.
    fn unify(&mut self, mut clause: HornClause) -> Result<Option<HornClause>, TooLarge> {
        // The equations below this position are ones that unification cannot take further.
        let mut stuck = 0;
        while clause.equations.len() > stuck
            && let Some((a, b)) = clause.equations.pop()
        {
            let inside = |a: &Index, b: &Index| a.as_var().is_some_and(|var| occurs_under_pairs(b, var));
            let solves = |a: &Index, b: &Index| {
                a.as_var()
                    .filter(|var| clause.vars.contains(var) && !mentions(b, var))
                    .map(|var| substitution(var, b.clone()))
            };
            match a.compare_roots(&b, &|function| self.injective.contains(function)) {
                _ if a == b => {}
                Comparison::Apart => return Ok(None),
                Comparison::Pairs(halves) => {
                    clause.equations.extend(halves.into_iter().rev().map(|(a, b)| (a.clone(), b.clone())));
                }
                Comparison::Images(x, y) => clause.equations.push((x.clone(), y.clone())),
                Comparison::Unknown if inside(&a, &b) || inside(&b, &a) => return Ok(None),
                Comparison::Unknown => match solves(&b, &a).or_else(|| solves(&a, &b)) {
                    Some(solution) => {
                        self.work += clause.terms().map(|term| term.size() as usize).sum::<usize>();
                        (clause, stuck) = (clause.at(&solution)?, 0);
                    }
                    None => {
                        clause.equations.insert(stuck, (a, b));
                        stuck += 1;
                    }
                },
            }
            self.work += 1;
            if self.work > MAX_WORK {
                return Err(TooLarge);
            }
        }
        Ok(Some(clause))
    }
}
