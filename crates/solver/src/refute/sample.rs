//! Guesses counterexamples without Z3, by following one path through each union.
//!
//! A query would list every case of a set that is built by a long chain of joins, and unfold a star
//! once for each link. A guess costs one walk down the chain, and is not shrunk.

use fungi_index::{Index, Prop, Sort, Term, Var, VarMap};

use super::shrink::{Candidate, distinct};
use super::templates::template;
use super::{atoms, outputs, unknowns};
use crate::backend::model_atom;
use crate::counterexample::Confirmer;
use crate::prepare::Prepared;
use crate::session::Session;
use crate::walk::{bounded, call};
use crate::{Counterexample, GiveUp};

const MAX_GUESSES: u64 = 16;

/// Checking a guess evaluates the whole goal, so a goal gets only as many as fit in this many nodes.
const MAX_NODES: u64 = 50_000;

pub fn sample(
    prepared: &Prepared,
    confirmer: &mut Confirmer<'_>,
    session: &mut Session,
) -> Result<Option<Counterexample>, GiveUp> {
    let vars: Vec<Var> = confirmer.vars.iter().map(|(var, _)| var.clone()).collect();
    let outputs = outputs(prepared, &vars);
    let unknowns = unknowns(&outputs);
    let own_atoms = unknowns.iter().filter(|var| matches!(var.sort(), Sort::Nm | Sort::NmSet)).enumerate();
    let values = own_atoms.map(|(position, var)| (var.clone(), vec![model_atom(position)])).collect();
    let mut start = Candidate { values, witness: Index::leaf() };
    start.respell(&atoms(prepared));
    let mut start = start.substitution();
    for var in unknowns {
        start.entry(var.clone()).or_insert_with(|| template(var.sort(), 0));
    }
    let size: u64 = prepared.goal.operands().into_iter().map(|operand| u64::from(operand.size())).sum();
    for round in 0..(MAX_NODES / size.max(1)).clamp(1, MAX_GUESSES) {
        let mut guess = Guess { values: start.clone(), round, choices: 0 };
        guess.meet_inclusions(prepared);
        let hints = distinct(prepared.goal.operands().into_iter().filter_map(|operand| guess.member(operand)));
        let values: Result<Vec<Index>, _> =
            outputs.iter().map(|output| output.substitute(&guess.values).expand()).collect();
        if let Ok(values) = values
            && let Some(counterexample) = confirmer.confirm(&values, &hints, session)?
        {
            return Ok(Some(counterexample));
        }
    }
    Ok(None)
}

struct Guess {
    values: VarMap,
    round: u64,
    choices: u64,
}

impl Guess {
    /// A variable that bounds others gets their members. One that a larger term bounds gets a member of that.
    fn meet_inclusions(&mut self, prepared: &Prepared) {
        let inclusions = prepared.hypotheses.iter().filter_map(|(_, hypothesis)| match hypothesis {
            Prop::Subset(small, large) => Some((small, large)),
            _ => None,
        });
        for (small, large) in inclusions.clone().rev() {
            if let Some(var) = large.as_var().filter(|_| large.is_set())
                && let Ok(both) =
                    Index::union([large.clone(), small.clone().into_set()]).substitute(&self.values).expand()
            {
                self.values.insert(var.clone(), both);
            }
        }
        for (small, large) in inclusions.filter(|(_, large)| large.as_var().is_none()) {
            for var in small.parts().iter().filter(|part| part.is_set()).filter_map(Index::as_var) {
                let member = self.member(large);
                self.values.insert(var.clone(), Index::union(member.map(Index::single)));
            }
        }
    }

    fn member(&mut self, set: &Index) -> Option<Index> {
        match set.term() {
            _ if set.is_name() => set.substitute(&self.values).expand().ok(),
            Term::Single(name) => self.member(name),
            Term::Union(parts) => self.choose(parts).and_then(|part| self.member(part)),
            Term::Product(left, right) => bounded(Index::bin(self.member(left)?, self.member(right)?)).ok(),
            Term::Map(function, inner) => {
                let image = call(&function.substitute(&self.values), self.member(inner)?).ok()?;
                self.member(&image)
            }
            Term::Star(_, seed) => self.member(seed),
            Term::Var(var) if set.is_set() => {
                let value = self.values.get(var).filter(|value| !value.has_vars())?.clone();
                self.member(&value)
            }
            _ => None,
        }
    }

    /// Always the first part, then always the last, and in later rounds any.
    fn choose<'p>(&mut self, parts: &'p [Index]) -> Option<&'p Index> {
        self.choices += 1;
        let scrambled = (self.choices * self.choices + self.round).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 33;
        match self.round {
            0 => parts.first(),
            1 => parts.last(),
            _ => parts.get(scrambled as usize % parts.len().max(1)),
        }
    }
}
