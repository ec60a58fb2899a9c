//! Finds assumptions that nothing can meet.

use fungi_index::{Entailment, Index, Prop, Sort, Var, VarMap, VarSet};

use crate::eval::{Assignment, Verdict};
use crate::prepare::Prepared;
use crate::prove::Problem;
use crate::session::Session;
use crate::{GiveUp, Limits};

/// A warning is not worth the long search that a verdict is.
const FUEL: [u32; 3] = [1, 2, 4];

/// Whether it is proved that the hypotheses cannot hold while each of the sets has a member.
pub fn is_impossible(hypotheses: &[Prop], inhabited: &[Index], limits: &Limits) -> Result<bool, GiveUp> {
    Ok(!sample_values_satisfy(hypotheses, inhabited) && is_refutable(hypotheses, inhabited, limits)?)
}

fn is_refutable(hypotheses: &[Prop], inhabited: &[Index], limits: &Limits) -> Result<bool, GiveUp> {
    let has_member = |set: &Index| Prop::Subset(Var::fresh("n", Sort::Nm).index().into_set(), set.clone());
    let hypotheses = hypotheses.iter().cloned().chain(inhabited.iter().map(has_member)).collect();
    let absurd = Entailment { hypotheses, goal: Prop::apart(Index::leaf(), Index::leaf()) };
    let mut session = Session::new(limits);
    let mut problem = Problem::new(Prepared::new(&absurd)?, &mut session)?;
    for fuel in FUEL {
        if problem.advance(fuel, &mut session)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Spares ordinary signatures a query: each variable gets an atom of its own, and a set that must
/// hold or equal others gets their members.
fn sample_values_satisfy(hypotheses: &[Prop], inhabited: &[Index]) -> bool {
    let mut vars = VarSet::default();
    hypotheses.iter().for_each(|hypothesis| hypothesis.collect_vars(&mut vars));
    inhabited.iter().for_each(|set| set.collect_vars(&mut vars));
    let atoms = (0..).map(|position| Index::symbol(&format!("?{position}")));
    let mut values: VarMap =
        vars.iter().zip(atoms).map(|(var, atom)| (var.clone(), sample_value(var.sort(), &atom))).collect();
    for hypothesis in hypotheses {
        let Some((var, value)) = repair(hypothesis) else { continue };
        let value = value.substitute(&values);
        if value.is_too_large() {
            return false;
        }
        values.insert(var.clone(), value);
    }
    let Some(mut assignment) = Assignment::new(&Vec::from_iter(values)) else { return false };
    let is_empty = |set: &Index| Prop::Subset(set.clone(), Index::empty());
    hypotheses.iter().all(|hypothesis| matches!(assignment.judge(hypothesis, &[]), Verdict::Holds))
        && inhabited.iter().all(|set| matches!(assignment.judge(&is_empty(set), &[]), Verdict::Fails(_)))
}

/// A new value for one variable that is likely to make a hypothesis hold.
fn repair(hypothesis: &Prop) -> Option<(&Var, Index)> {
    match hypothesis {
        Prop::Subset(small, large) => {
            let var = large.parts().iter().find_map(Index::as_var)?;
            Some((var, Index::union([var.index(), small.clone()])))
        }
        Prop::Equal(a, b) => {
            [(a, b), (b, a)].into_iter().find_map(|(side, value)| Some((side.as_var()?, value.clone())))
        }
        _ => None,
    }
}

/// A value of `sort` whose names all contain `mark`, so that values with different marks are apart.
fn sample_value(sort: &Sort, mark: &Index) -> Index {
    match sort {
        Sort::Nm => mark.clone(),
        Sort::NmSet => Index::single(mark.clone()),
        Sort::Unit => Index::unit(),
        Sort::Pair(first, second) => Index::pair(sample_value(first, mark), sample_value(second, mark)),
        Sort::Fn(domain, range) => {
            let argument = Var::fresh("x", Sort::clone(domain));
            let mark = if **domain == Sort::Nm { Index::bin(mark.clone(), argument.index()) } else { mark.clone() };
            Index::lambda(&argument, &sample_value(range, &mark))
        }
    }
}
