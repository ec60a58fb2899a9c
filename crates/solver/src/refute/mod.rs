//! Searches for a counterexample.
//!
//! A *variant* of an entailment has a template in place of each unknown function, and perhaps a
//! star in place of a set. Z3 chooses the finite sets and the names that remain.

mod infinite;
mod renaming;
mod sample;
mod shrink;
mod templates;

use fungi_index::{Atom, Index, Prop, Sort, Term, Var, VarMap, VarSet};

use crate::backend::{Value, model_atom};
use crate::counterexample::Confirmer;
use crate::encode::{Encoder, Purpose, Readout};
use crate::horn::HornClause;
use crate::prepare::Prepared;
use crate::prove::Problem;
use crate::session::Session;
use crate::smt::NodeId;
use crate::walk::each_subterm;
use crate::{Counterexample, GiveUp, OrderedSet};
use infinite::{Solution, solve_bounds};
pub use sample::sample;
use shrink::{Candidate, distinct};
use templates::{combinations, template};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Variants {
    /// Finite sets, and the identity for every function.
    Plainest,
    All,
}

struct Variant {
    problem: Problem,
    /// The variables of the entailment and then the arguments of the constraint, in terms of `unknowns`.
    outputs: Vec<Index>,
    unknowns: VarSet,
}

/// Tries each open constraint of a problem with this much fuel.
pub fn refute(
    problem: &Problem,
    fuel: u32,
    variants: Variants,
    confirmer: &mut Confirmer<'_>,
    session: &mut Session,
) -> Result<Option<Counterexample>, GiveUp> {
    let taken = atoms(&problem.prepared);
    for constraint in problem.open.iter().map(|case| case.constraint).collect::<OrderedSet<_>>() {
        let constraint = &problem.constraints[constraint];
        let base = Prepared { goal: constraint.prop.clone(), ..problem.prepared.clone() };
        let vars: Vec<Var> = confirmer.vars.iter().map(|(var, _)| var).chain(&constraint.vars).cloned().collect();
        let mut search = Search { base: &base, vars: &vars, taken: &taken, fuel, confirmer, session };
        if let Some(counterexample) = search.each_variant(variants)? {
            return Ok(Some(counterexample));
        }
    }
    Ok(None)
}

struct Search<'a, 'b> {
    base: &'a Prepared,
    vars: &'a [Var],
    /// The atoms that the entailment mentions.
    taken: &'a OrderedSet<Atom>,
    fuel: u32,
    confirmer: &'a mut Confirmer<'b>,
    session: &'a mut Session,
}

impl Search<'_, '_> {
    fn each_variant(&mut self, variants: Variants) -> Result<Option<Counterexample>, GiveUp> {
        let functions = unknowns(&outputs(self.base, self.vars))
            .into_iter()
            .filter(|var| !matches!(var.sort(), Sort::Nm | Sort::NmSet));
        let (varied, idle): (Vec<Var>, Vec<Var>) = functions.partition(|function| matters(function, self.base));
        let solutions: &[Solution] = match variants {
            Variants::Plainest => &[],
            Variants::All => &[Solution::Open, Solution::Least, Solution::OpenFromTheRight],
        };
        let count = if variants == Variants::All { usize::MAX } else { 1 };
        let mut seen = OrderedSet::default();
        for choices in combinations(varied.len()).into_iter().take(count) {
            self.session.clock.remaining()?;
            let mut finite = self.base.clone();
            let mut chosen = varied.iter().zip(choices).chain(idle.iter().map(|function| (function, 0)));
            if chosen.any(|(function, choice)| finite.eliminate(function, template(function.sort(), choice)).is_err()) {
                continue;
            }
            let infinite = solutions.iter().filter_map(|solution| solve_bounds(&finite, *solution));
            for prepared in [finite.clone()].into_iter().chain(infinite) {
                if seen.insert(prepared.canonical()) {
                    match self.try_variant(prepared) {
                        Ok(None) | Err(GiveUp::TooLarge) => {}
                        settled => return settled,
                    }
                }
            }
        }
        Ok(None)
    }

    fn try_variant(&mut self, prepared: Prepared) -> Result<Option<Counterexample>, GiveUp> {
        let outputs = outputs(&prepared, self.vars);
        let mut variant =
            Variant { unknowns: unknowns(&outputs), outputs, problem: Problem::new(prepared, self.session)? };
        for case in std::mem::take(&mut variant.problem.open) {
            let Some(mut candidate) = self.candidate(&variant, &case.clause)? else { continue };
            if self.confirm(&variant.outputs, &candidate)?.is_none() {
                continue;
            }
            candidate.shrink(|smaller| Ok(self.confirm(&variant.outputs, smaller)?.is_some()))?;
            candidate.respell(self.taken);
            let outputs = self.with_identities(variant.outputs.clone(), &candidate)?;
            if let Some(readable) = self.confirm(&outputs, &candidate)? {
                return Ok(Some(readable));
            }
        }
        Ok(None)
    }

    /// Asks Z3 for finite values that break one case.
    fn candidate(&mut self, variant: &Variant, case: &HornClause) -> Result<Option<Candidate>, GiveUp> {
        let mut encoder = Encoder::new(case, &[], Purpose::Refute, self.fuel, self.session.clock)?;
        encoder.saturate(&variant.problem.assumptions)?;
        let readouts = variant.unknowns.iter().map(|var| encoder.readout(var)).collect::<Result<Vec<_>, _>>()?;
        let witness = encoder.witness_readout()?;
        let mut wanted = OrderedSet::from_iter([witness]);
        for readout in &readouts {
            match readout {
                Readout::Name(name) => wanted.extend([*name]),
                Readout::Set(members) => {
                    wanted.extend(members.iter().flat_map(|(is_member, name)| [*is_member, *name]))
                }
                Readout::Free => {}
            }
        }
        let Some(model) = self.session.model(&encoder.finish(), &Vec::from_iter(wanted.clone()))? else {
            return Ok(None);
        };
        let value = |constant: &NodeId| model.get(wanted.get_index_of(constant)?);
        let name = |constant: &NodeId| if let Value::Name(name) = value(constant)? { Some(name.clone()) } else { None };
        let names = |(position, readout): (usize, &Readout)| match readout {
            Readout::Set(members) => {
                let present =
                    members.iter().filter(|(is_member, _)| matches!(value(is_member), Some(Value::Bool(true))));
                distinct(present.filter_map(|(_, member)| name(member)))
            }
            Readout::Name(constant) if name(constant).is_some() => Vec::from_iter(name(constant)),
            Readout::Name(_) | Readout::Free => vec![model_atom(format!("free{position}"))],
        };
        let values = variant.unknowns.iter().cloned().zip(readouts.iter().enumerate().map(names)).collect();
        Ok(Some(Candidate { values, witness: name(&witness).unwrap_or_else(Index::leaf) }))
    }

    /// Puts back the identity for each function that can do without its template.
    fn with_identities(&mut self, mut outputs: Vec<Index>, candidate: &Candidate) -> Result<Vec<Index>, GiveUp> {
        for position in 0..self.confirmer.vars.len() {
            let plain = template(outputs[position].sort(), 0);
            if plain.sort().as_function().is_some() && !plain.has_vars() && plain != outputs[position] {
                let chosen = std::mem::replace(&mut outputs[position], plain);
                if self.confirm(&outputs, candidate)?.is_none() {
                    outputs[position] = chosen;
                }
            }
        }
        Ok(outputs)
    }

    fn confirm(&mut self, outputs: &[Index], candidate: &Candidate) -> Result<Option<Counterexample>, GiveUp> {
        let substitution = candidate.substitution();
        let closed: Result<Vec<Index>, _> =
            outputs.iter().map(|output| output.substitute(&substitution).expand()).collect();
        let Ok(mut values) = closed else { return Ok(None) };
        let mut hints = values.split_off(self.confirmer.vars.len());
        hints.push(candidate.witness.clone());
        self.confirmer.confirm(&values, &hints, self.session)
    }
}

fn outputs(prepared: &Prepared, vars: &[Var]) -> Vec<Index> {
    let solved: VarMap = prepared.solved.iter().cloned().collect();
    vars.iter().map(|var| var.index().substitute(&solved)).collect()
}

fn unknowns(outputs: &[Index]) -> VarSet {
    let mut vars = VarSet::default();
    outputs.iter().for_each(|output| output.collect_vars(&mut vars));
    vars
}

/// Whether anything is said of a function that the identity might not satisfy.
fn matters(function: &Var, prepared: &Prepared) -> bool {
    let hypotheses = prepared.hypotheses.iter().map(|(_, hypothesis)| hypothesis);
    let demanding = hypotheses.filter(|prop| !matches!(prop, Prop::Injective(scope) if scope.as_var().is_some()));
    demanding.chain([&prepared.goal]).any(|prop| prop.vars().contains(function))
}

fn atoms(prepared: &Prepared) -> OrderedSet<Atom> {
    let props = prepared.hypotheses.iter().map(|(_, hypothesis)| hypothesis).chain([&prepared.goal]);
    let mut atoms = OrderedSet::default();
    for index in props.flat_map(Prop::operands).chain(prepared.solved.iter().map(|(_, value)| value)) {
        each_subterm(index, &mut |part| {
            if let Term::Atom(atom) = part.term() {
                atoms.insert(atom.clone());
            }
        });
    }
    atoms
}
