//! Splits a goal into cases, and closes them one query at a time.

use fungi_index::{Entailment, Index, Prop};

use crate::claim::{Claim, claims};
use crate::encode::{Encoder, Purpose};
use crate::normalize::{congruent, normalize};
use crate::prepare::Prepared;
use crate::query::Query;
use crate::rule::{Rule, literal_rules, rules, unified};
use crate::session::Session;
use crate::structural::Structural;
use crate::theory::{Assumption, assumptions, connected, injective_functions, local};
use crate::{GiveUp, Step};

const FEW_ASSUMPTIONS: usize = 40;

/// One rule that must hold for the goal to.
pub struct Case {
    /// Its claim's position in [`Problem::claims`].
    pub claim: usize,
    pub rule: Rule,
}

/// How much is settled before Z3 is asked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shortcuts {
    /// All that can be.
    All,
    /// Sets are normalized and equations solved, but every case gets a query.
    Simplifying,
    /// Every case gets a query that states it as it is written.
    None,
}

/// An entailment on its way to a proof.
pub struct Problem {
    pub prepared: Prepared,
    /// The goal. The variables of these claims are treated as free.
    pub claims: Vec<Claim>,
    pub open: Vec<Case>,
    /// Empty if no case needed the hypotheses.
    pub assumptions: Vec<Assumption>,
    pub injective: Vec<(Index, usize)>,
    pub steps: Vec<Step>,
    shortcuts: Shortcuts,
}

impl Problem {
    /// Does all that can be done without Z3.
    pub fn new(prepared: Prepared, session: &mut Session) -> Result<Problem, GiveUp> {
        Problem::with(Shortcuts::All, prepared, session)
    }

    pub fn with(shortcuts: Shortcuts, prepared: Prepared, session: &mut Session) -> Result<Problem, GiveUp> {
        let (skipping, normalizing) = (shortcuts == Shortcuts::All, shortcuts != Shortcuts::None);
        let mut claims = if skipping && follows_by_equality(&prepared) { Vec::new() } else { claims(&prepared.goal)? };
        if skipping {
            claims.retain(|claim| !prepared.hypotheses.iter().any(|(_, hypothesis)| *hypothesis == claim.prop));
        }
        let injective = injective_functions(&prepared);
        let mut problem = Problem {
            prepared,
            claims,
            open: Vec::new(),
            assumptions: Vec::new(),
            injective,
            steps: Vec::new(),
            shortcuts,
        };
        if normalizing {
            normalize(problem.claims.iter_mut().map(|claim| &mut claim.prop));
        }
        if skipping {
            let mut structural = Structural::new(problem.prepared.hypotheses.iter().map(|(_, hypothesis)| hypothesis));
            problem.claims.retain(|claim| !structural.proves(&claim.prop));
        }
        for (claim, Claim { prop, .. }) in problem.claims.iter().enumerate() {
            let cases = problem.cases(prop, session)?;
            problem.open.extend(cases.into_iter().map(|rule| Case { claim, rule }));
        }
        if !problem.open.is_empty() {
            problem.assumptions =
                assumptions(&problem.prepared, &problem.claims, &problem.scopes(), normalizing, session)?;
        }
        Ok(problem)
    }

    /// The unknown functions that are injective.
    pub fn scopes(&self) -> Vec<Index> {
        self.injective.iter().map(|(function, _)| function.clone()).collect()
    }

    /// The rules of a claim that need a query.
    pub fn cases(&self, claim: &Prop, session: &Session) -> Result<Vec<Rule>, GiveUp> {
        if self.shortcuts == Shortcuts::All { self.unsettled_cases(claim, session) } else { Ok(literal_rules(claim)?) }
    }

    /// The rules of a normalized claim, without those that hold by matching alone.
    pub fn unsettled_cases(&self, claim: &Prop, session: &Session) -> Result<Vec<Rule>, GiveUp> {
        let mut open = Vec::new();
        for rule in rules(claim, &[], &self.scopes())? {
            session.clock.remaining()?;
            if !self.holds_by_matching(&rule, session)? {
                open.push(rule);
            }
        }
        Ok(open)
    }

    fn holds_by_matching(&self, rule: &Rule, session: &Session) -> Result<bool, GiveUp> {
        Ok(Encoder::new(rule, &self.injective, Purpose::Prove, 0, session.clock)?.is_absurd())
    }

    /// Closes the cases that this much fuel can, and says whether that was all of them.
    pub fn advance(&mut self, fuel: u32, session: &mut Session) -> Result<bool, GiveUp> {
        // No open case means a proof, so none is removed until every step that can fail is over.
        let queries = self.open.iter().map(|case| self.close(&case.rule, fuel, session));
        let queries = queries.collect::<Result<Vec<_>, _>>()?;
        for (case, query) in std::mem::take(&mut self.open).into_iter().zip(queries) {
            match query {
                Some(query) => self.steps.push(Step { lemma: None, query }),
                None => self.open.push(case),
            }
        }
        Ok(self.open.is_empty())
    }

    /// An unsatisfiable query for the negation of a rule, if this much fuel finds one.
    pub fn close(&self, rule: &Rule, fuel: u32, session: &mut Session) -> Result<Option<Query>, GiveUp> {
        if self.shortcuts == Shortcuts::All {
            return self.close_for(Purpose::Prove, rule, fuel, session);
        }
        match unified(rule, &self.scopes())? {
            Some(solved) if !self.holds_by_matching(&solved, session)? => {
                if self.shortcuts == Shortcuts::Simplifying {
                    return self.close_for(Purpose::Prove, &solved, fuel, session);
                }
            }
            // What holds by its form needs no instances, and reads better without them.
            _ => {
                let query = Encoder::new(rule, &self.injective, Purpose::Show, 0, session.clock)?.finish();
                if session.is_unsat(&query)? {
                    return Ok(Some(query));
                }
            }
        }
        self.close_for(Purpose::Show, rule, fuel, session)
    }

    fn close_for(
        &self,
        purpose: Purpose,
        rule: &Rule,
        fuel: u32,
        session: &mut Session,
    ) -> Result<Option<Query>, GiveUp> {
        // A smaller query is tried first, unless the whole one is small anyway.
        let related = match fuel {
            1 => (self.assumptions.len() > FEW_ASSUMPTIONS).then(|| local(&self.assumptions, rule)),
            _ => Some(connected(&self.assumptions, rule, &self.scopes())),
        };
        let related = related.filter(|related| related.len() < self.assumptions.len());
        for assumptions in related.iter().chain([&self.assumptions]) {
            let mut encoder = Encoder::new(rule, &self.injective, purpose, fuel, session.clock)?;
            if !encoder.saturate(assumptions)? && fuel == 1 {
                session.note(GiveUp::TooLarge);
            }
            let query = encoder.finish();
            if session.is_unsat(&query)? {
                return Ok(Some(query));
            }
        }
        Ok(None)
    }
}

/// Whether the e-graph, given the equations among the hypotheses, joins the two sides of the goal.
fn follows_by_equality(prepared: &Prepared) -> bool {
    let (Prop::Equal(a, b) | Prop::Subset(a, b)) = &prepared.goal else { return false };
    let equations: Vec<_> = prepared
        .hypotheses
        .iter()
        .filter_map(|(_, hypothesis)| if let Prop::Equal(a, b) = hypothesis { Some((a, b)) } else { None })
        .collect();
    a == b || !equations.is_empty() && congruent(a, b, &equations)
}

/// Whether a proposition can be proved without hypotheses.
pub fn holds(prop: &Prop, session: &mut Session) -> Result<bool, GiveUp> {
    let prepared = Prepared::new(&Entailment { hypotheses: Vec::new(), goal: prop.clone() })?;
    let mut problem = Problem::new(prepared, session)?;
    Ok(problem.advance(2, session)? || problem.advance(4, session)?)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use fungi_index::{Sort, Var};

    use super::*;
    use crate::Limits;

    #[test]
    fn giving_up_leaves_the_cases_open() {
        let [x, y] = ["X", "Y"].map(|name| Var::fresh(name, Sort::NmSet).index());
        let prepared = Prepared::new(&Entailment { hypotheses: Vec::new(), goal: Prop::apart(x, y) }).unwrap();
        let mut problem = Problem::new(prepared, &mut Session::new(&Limits::default())).unwrap();
        let mut out_of_time = Session::new(&Limits { deadline: Duration::ZERO, ..Limits::default() });
        assert_eq!(problem.advance(1, &mut out_of_time), Err(GiveUp::Deadline));
        assert_eq!(problem.open.len(), 1);
    }
}
