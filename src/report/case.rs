//! A counterexample in the variables of the program.

use std::collections::HashSet;

use fungi_checker::{Fact, Obligation, Origin};
use fungi_frontend::core::Binder;
use fungi_index::{Index, Var, VarSet};
use fungi_solver::Counterexample;

pub struct Case {
    /// The name that shows the goal false, where there is one.
    pub name: Option<Index>,
    pub bindings: Vec<Binding>,
}

pub struct Binding {
    pub var: Var,
    /// Its name, with primes added if another variable has it too.
    pub label: String,
    pub value: Index,
    pub origin: Origin,
}

impl Case {
    /// `counterexample` is to the obligation's canonical entailment.
    pub fn new(obligation: &Obligation, counterexample: &Counterexample) -> Case {
        let vars = obligation.entailment().vars();
        let context = obligation.context();
        let original = |found: &Var| {
            let mut positions = vars.iter().enumerate();
            positions
                .find(|(at, var)| Var::canonical(*at, var.sort().clone()) == *found)
                .map_or(found, |(_, var)| var)
                .clone()
        };
        let origin = |var: &Var| {
            context.iter().find_map(|fact| match fact {
                Fact::Variable(Binder::Index(found), origin) if found == var => Some(*origin),
                _ => None,
            })
        };
        let (mut bindings, mut labels) = (Vec::new(), HashSet::new());
        for (var, value) in counterexample.bindings() {
            let var = original(var);
            let origin = origin(&var).unwrap_or(Origin::Named);
            // A run starts with the identity for `here`, so that value needs no mention.
            if origin == Origin::Scope && *value == Index::name_lambda(|name| name) {
                continue;
            }
            let mut label = var.name().to_owned();
            while !labels.insert(label.clone()) {
                label.push('\'');
            }
            bindings.push(Binding { var, label, value: value.clone(), origin });
        }
        Case { name: counterexample.name().cloned(), bindings }
    }

    /// "with X = {@a}, ", for the variables of `shown` and any `here` that matters.
    pub fn premise<'a>(&self, shown: impl IntoIterator<Item = &'a Index>) -> String {
        let mut vars = VarSet::default();
        shown.into_iter().for_each(|index| index.collect_vars(&mut vars));
        let relevant =
            self.bindings.iter().filter(|binding| vars.contains(&binding.var) || binding.origin == Origin::Scope);
        let equations: Vec<String> = relevant.map(|binding| format!("{} = {}", binding.label, binding.value)).collect();
        match equations.split_last() {
            None => String::new(),
            Some((only, [])) => format!("with {only}, "),
            Some((last, others)) => format!("with {} and {last}, ", others.join(", ")),
        }
    }
}
