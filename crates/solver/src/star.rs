//! Brings a star to a standard form, in which every step depends on its argument and changes it.

use fungi_index::{Index, Sort, Term, TooLarge, Var};

use crate::walk::{bounded, call, mentions};

/// An equal set: a star whose step returns a set, or no star at all if no such step is left.
pub fn standardize(step: &Index, seed: &Index) -> Result<Index, TooLarge> {
    let var = Var::fresh("x", Sort::Nm);
    let (mut moving, mut constant) = (Vec::new(), Vec::new());
    partition_steps(step, &var, &mut moving, &mut constant)?;
    let seed = if constant.is_empty() {
        seed.clone()
    } else {
        // A constant step adds the same names from any member, so taking it once is enough.
        let once = Index::map(Index::lambda(&var, &Index::union(constant)), seed.clone());
        Index::union([seed.clone(), once.expand()?])
    };
    bounded(if moving.is_empty() { seed } else { Index::star(Index::lambda(&var, &Index::union(moving)), seed) })
}

fn partition_steps(
    step: &Index,
    var: &Var,
    moving: &mut Vec<Index>,
    constant: &mut Vec<Index>,
) -> Result<(), TooLarge> {
    let itself = Index::single(var.index());
    for part in call(step, var.index())?.into_set().parts() {
        match part.term() {
            _ if *part == itself => {}
            _ if !mentions(part, var) => constant.push(part.clone()),
            // Repeating "any number of steps" is repeating one step.
            Term::Star(inner, seed) if *seed == itself && !mentions(inner, var) => {
                partition_steps(inner, var, moving, constant)?;
            }
            _ => moving.push(part.clone()),
        }
    }
    Ok(())
}

/// Whether `var` lies strictly inside `name` with only pairs above it, which makes `name` larger.
pub fn occurs_under_pairs(name: &Index, var: &Var) -> bool {
    let holds = |half: &Index| half.as_var() == Some(var) || occurs_under_pairs(half, var);
    matches!(name.term(), Term::Bin(left, right) if holds(left) || holds(right))
}
