//! Splits a goal into cases, and closes them one query at a time.

use fungi_index::{Entailment, Index, Prop};

use crate::assumption::{Assumption, assumptions, connected, injective_functions, local};
use crate::constraint::{SetConstraint, constraints};
use crate::encode::{Encoder, Purpose};
use crate::horn::{HornClause, horn_clauses, literal_clauses, unified};
use crate::normalize::{congruent, normalize};
use crate::prepare::Prepared;
use crate::session::Session;
use crate::smt::SmtQuery;
use crate::structural::Structural;
use crate::{GiveUp, Step};

const FEW_ASSUMPTIONS: usize = 40;

/// One Horn clause of the goal. The goal holds if all its cases do.
pub struct Case {
    /// Its constraint's position in [`Problem::constraints`].
    pub constraint: usize,
    pub clause: HornClause,
}

/// How much is settled before Z3 is asked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shortcuts {
    /// Whatever normalization, comparison and unification can prove gets no query.
    All,
    /// Sets are normalized and equations solved, but every case gets a query.
    Simplifying,
    /// Every case gets a query that states it as it is written.
    None,
}

/// An entailment on its way to a proof.
pub struct Problem {
    pub prepared: Prepared,
    /// The goal. The variables of these constraints are treated as free.
    pub constraints: Vec<SetConstraint>,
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
        let mut constraints =
            if skipping && follows_by_equality(&prepared) { Vec::new() } else { constraints(&prepared.goal)? };
        if skipping {
            constraints
                .retain(|constraint| !prepared.hypotheses.iter().any(|(_, hypothesis)| *hypothesis == constraint.prop));
        }
        let injective = injective_functions(&prepared);
        let mut problem = Problem {
            prepared,
            constraints,
            open: Vec::new(),
            assumptions: Vec::new(),
            injective,
            steps: Vec::new(),
            shortcuts,
        };
        // Normalizing multiplies unions out, which hides some forms and reveals others.
        problem.compare();
        if normalizing && !problem.constraints.is_empty() {
            normalize(problem.constraints.iter_mut().map(|constraint| &mut constraint.prop));
            problem.compare();
        }
        for (constraint, SetConstraint { prop, .. }) in problem.constraints.iter().enumerate() {
            let cases = problem.cases(prop, session)?;
            problem.open.extend(cases.into_iter().map(|clause| Case { constraint, clause }));
        }
        if !problem.open.is_empty() {
            problem.assumptions = assumptions(
                &problem.prepared,
                &problem.constraints,
                &problem.injective_functions(),
                normalizing,
                session,
            )?;
        }
        Ok(problem)
    }

    /// Drops the constraints that hold by their form, if that shortcut is allowed.
    fn compare(&mut self) {
        if self.shortcuts == Shortcuts::All {
            let mut structural = Structural::new(self.prepared.hypotheses.iter().map(|(_, hypothesis)| hypothesis));
            self.constraints.retain(|constraint| !structural.proves(&constraint.prop));
        }
    }

    /// The unknown functions that are injective.
    pub fn injective_functions(&self) -> Vec<Index> {
        self.injective.iter().map(|(function, _)| function.clone()).collect()
    }

    /// The clauses of a constraint that need a query.
    pub fn cases(&self, constraint: &Prop, session: &Session) -> Result<Vec<HornClause>, GiveUp> {
        if self.shortcuts == Shortcuts::All {
            self.unsettled_cases(constraint, session)
        } else {
            Ok(literal_clauses(constraint)?)
        }
    }

    /// The clauses of a normalized constraint, without those that hold by matching alone.
    pub fn unsettled_cases(&self, constraint: &Prop, session: &Session) -> Result<Vec<HornClause>, GiveUp> {
        let mut open = Vec::new();
        for clause in horn_clauses(constraint, &[], &self.injective_functions())? {
            session.clock.remaining()?;
            if !self.holds_by_matching(&clause, session)? {
                open.push(clause);
            }
        }
        Ok(open)
    }

    fn holds_by_matching(&self, clause: &HornClause, session: &Session) -> Result<bool, GiveUp> {
        Ok(Encoder::new(clause, &self.injective, Purpose::Prove, 0, session.clock)?.is_trivially_unsat())
    }

    /// Closes the cases that this much fuel can, and says whether that was all of them.
    pub fn advance(&mut self, fuel: u32, session: &mut Session) -> Result<bool, GiveUp> {
        // No open case means a proof, so none is removed until every step that can fail is over.
        let queries = self.open.iter().map(|case| self.close(&case.clause, fuel, session));
        let queries = queries.collect::<Result<Vec<_>, _>>()?;
        for (case, query) in std::mem::take(&mut self.open).into_iter().zip(queries) {
            match query {
                Some(query) => self.steps.push(Step { lemma: None, query }),
                None => self.open.push(case),
            }
        }
        Ok(self.open.is_empty())
    }

    /// An unsatisfiable query for the negation of a clause, if this much fuel finds one.
    pub fn close(&self, clause: &HornClause, fuel: u32, session: &mut Session) -> Result<Option<SmtQuery>, GiveUp> {
        if self.shortcuts == Shortcuts::All {
            return self.close_for(Purpose::Prove, clause, fuel, session);
        }
        match unified(clause, &self.injective_functions())? {
            Some(solved) if !self.holds_by_matching(&solved, session)? => {
                if self.shortcuts == Shortcuts::Simplifying {
                    return self.close_for(Purpose::Prove, &solved, fuel, session);
                }
            }
            // What holds by its form needs no instances, and reads better without them.
            _ => {
                let query = Encoder::new(clause, &self.injective, Purpose::Audit, 0, session.clock)?.finish();
                if session.is_unsat(&query)? {
                    return Ok(Some(query));
                }
            }
        }
        self.close_for(Purpose::Audit, clause, fuel, session)
    }

    fn close_for(
        &self,
        purpose: Purpose,
        clause: &HornClause,
        fuel: u32,
        session: &mut Session,
    ) -> Result<Option<SmtQuery>, GiveUp> {
        // A smaller query is tried first, unless the whole one is small anyway.
        let related = match fuel {
            1 => (self.assumptions.len() > FEW_ASSUMPTIONS).then(|| local(&self.assumptions, clause)),
            _ => Some(connected(&self.assumptions, clause, &self.injective_functions())),
        };
        let related = related.filter(|related| related.len() < self.assumptions.len());
        for assumptions in related.iter().chain([&self.assumptions]) {
            let mut encoder = Encoder::new(clause, &self.injective, purpose, fuel, session.clock)?;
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
