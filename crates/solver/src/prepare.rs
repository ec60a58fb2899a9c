//! Expands an entailment, and removes the variables that are pairs or that a hypothesis defines.

use fungi_index::{Entailment, Index, Prop, Sort, TooLarge, Var, VarMap};

use crate::walk::{fresh_index, mentions, substitution};

/// An entailment without definitions or redexes. It implies the one it came from.
#[derive(Clone)]
pub struct Prepared {
    /// Each with its position in the original.
    pub hypotheses: Vec<(usize, Prop)>,
    pub goal: Prop,
    /// The removed variables, in terms of those that remain.
    pub solved: Vec<(Var, Index)>,
    /// Whether a hypothesis was left out for its size.
    pub lost_hypothesis: bool,
}

impl Prepared {
    pub fn new(entailment: &Entailment) -> Result<Prepared, TooLarge> {
        let mut prepared = Prepared::keeping_equations(entailment)?;
        for next in 0..prepared.hypotheses.len() {
            if let Some((var, value)) = definition(&prepared.hypotheses[next].1) {
                // If the result would be too large, the equation stays an ordinary hypothesis.
                let _ = prepared.eliminate(&var, value);
            }
        }
        prepared.hypotheses.retain(|(_, hypothesis)| !matches!(hypothesis, Prop::Equal(a, b) if a == b));
        Ok(prepared)
    }

    /// Removes only the variables that are pairs.
    pub fn keeping_equations(entailment: &Entailment) -> Result<Prepared, TooLarge> {
        let goal = expand(&entailment.goal)?;
        let mut prepared = Prepared { hypotheses: Vec::new(), goal, solved: Vec::new(), lost_hypothesis: false };
        for (position, hypothesis) in entailment.hypotheses.iter().enumerate() {
            match expand(hypothesis) {
                Ok(hypothesis) => prepared.assume(position, hypothesis),
                Err(TooLarge) => prepared.lost_hypothesis = true,
            }
        }
        for var in entailment.vars() {
            if matches!(var.sort(), Sort::Pair(..) | Sort::Unit) {
                prepared.eliminate(&var, fresh_index(var.name(), var.sort(), &mut Vec::new()))?;
            }
        }
        Ok(prepared)
    }

    /// Equal for two that differ only in the identities of their variables.
    pub fn canonical(&self) -> Entailment {
        let hypotheses = self.hypotheses.iter().map(|(_, hypothesis)| hypothesis.clone()).collect();
        Entailment { hypotheses, goal: self.goal.clone() }.canonical()
    }

    fn assume(&mut self, position: usize, hypothesis: Prop) {
        if let Prop::Equal(a, b) = &hypothesis
            && let (Some((a1, a2)), Some((b1, b2))) = (a.components(), b.components())
        {
            self.assume(position, Prop::Equal(a1, b1));
            self.assume(position, Prop::Equal(a2, b2));
        } else {
            self.hypotheses.push((position, hypothesis));
        }
    }

    /// Replaces a variable everywhere, or changes nothing and fails.
    pub fn eliminate(&mut self, var: &Var, value: Index) -> Result<(), TooLarge> {
        let map = substitution(var, value.clone());
        let update = |prop: &Prop| {
            let affected = prop.operands().into_iter().any(|operand| mentions(operand, var));
            if affected { instantiate(prop, &map) } else { Ok(prop.clone()) }
        };
        let goal = update(&self.goal)?;
        let hypotheses = self.hypotheses.iter().map(|(position, prop)| Ok((*position, update(prop)?)));
        let hypotheses = hypotheses.collect::<Result<_, _>>()?;
        let solved = self.solved.iter().map(|(earlier, index)| {
            let index = if mentions(index, var) { index.substitute(&map).expand()? } else { index.clone() };
            Ok((earlier.clone(), index))
        });
        self.solved = solved.collect::<Result<_, _>>()?;
        self.solved.push((var.clone(), value));
        (self.goal, self.hypotheses) = (goal, hypotheses);
        Ok(())
    }
}

fn definition(hypothesis: &Prop) -> Option<(Var, Index)> {
    let Prop::Equal(a, b) = hypothesis else { return None };
    [(a, b), (b, a)].into_iter().find_map(|(side, value)| {
        side.as_var().filter(|var| !mentions(value, var)).map(|var| (var.clone(), value.clone()))
    })
}

pub fn instantiate(prop: &Prop, map: &VarMap) -> Result<Prop, TooLarge> {
    expand(&prop.substitute(map))
}

pub fn expand(prop: &Prop) -> Result<Prop, TooLarge> {
    let mut result = Ok(());
    let expanded = prop.map(&mut |operand| {
        result.and_then(|()| operand.expand()).unwrap_or_else(|error| {
            result = Err(error);
            operand.clone()
        })
    });
    result.map(|()| expanded)
}
