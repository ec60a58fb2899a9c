//! A counterexample as sets of name trees.

use fungi_index::{Entailment, Index, Prop, Term, Var, VarMap};
use fungi_solver::{Limits, Outcome, decide};
use indexmap::IndexSet;
use serde::Serialize;

/// A larger set or name is written out, not drawn.
const MAX_MEMBERS: usize = 24;
const MAX_NAME_SIZE: u32 = 63;

#[derive(Serialize)]
pub struct Drawing {
    name: Option<Tree>,
    /// The goal's operands.
    sides: Vec<Row>,
    bindings: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    label: String,
    names: Vec<Tree>,
    /// The value, if `names` is not all of it.
    text: Option<String>,
}

#[derive(Serialize)]
struct Tree {
    text: String,
    halves: Vec<Tree>,
}

impl Tree {
    fn of(name: &Index) -> Tree {
        let halves = match name.term() {
            Term::Bin(left, right) if name.size() <= MAX_NAME_SIZE => vec![Tree::of(left), Tree::of(right)],
            _ => Vec::new(),
        };
        Tree { text: name.to_string(), halves }
    }
}

/// Of a closed, expanded name or set, if they are few.
fn members(index: &Index) -> Option<IndexSet<Index>> {
    let all = |parts: &mut dyn Iterator<Item = Option<IndexSet<Index>>>| {
        parts.collect::<Option<Vec<_>>>().map(|parts| parts.into_iter().flatten().collect())
    };
    let found: IndexSet<Index> = match index.term() {
        _ if index.is_name() => [index.clone()].into(),
        Term::Single(name) => [name.clone()].into(),
        Term::Union(parts) => all(&mut parts.iter().map(members))?,
        Term::Product(left, right) => {
            let (left, right) = (members(left)?, members(right)?);
            left.iter().flat_map(|a| right.iter().map(|b| Index::bin(a.clone(), b.clone()))).collect()
        }
        Term::Map(function, set) => {
            all(&mut members(set)?.into_iter().map(|name| members(&function.call(name).expand().ok()?)))?
        }
        _ => return None,
    };
    (found.len() <= MAX_MEMBERS).then_some(found)
}

fn row(label: String, value: &Index, name: Option<&Index>, limits: &Limits) -> Row {
    if let Some(names) = value.expand().ok().as_ref().and_then(members) {
        return Row { label, names: names.iter().map(Tree::of).collect(), text: None };
    }
    let is_member = |name: &&Index| {
        let goal = Prop::Subset((*name).clone().into_set(), value.clone());
        matches!(decide(&Entailment { hypotheses: Vec::new(), goal }, limits), Outcome::Proved(_))
    };
    let names = name.filter(|_| value.is_set()).filter(is_member).map(Tree::of).into_iter().collect();
    Row { label, names, text: Some(value.simplify().to_string()) }
}

impl Drawing {
    pub fn of(goal: &Prop, bindings: &[(Var, Index)], name: Option<&Index>, limits: &Limits) -> Drawing {
        let values: VarMap = bindings.iter().cloned().collect();
        let side = |operand: &Index| row(operand.to_string(), &operand.substitute(&values), name, limits);
        Drawing {
            name: name.map(Tree::of),
            sides: goal.operands().into_iter().map(side).collect(),
            bindings: bindings.iter().map(|(var, value)| row(var.to_string(), value, name, limits)).collect(),
        }
    }
}
