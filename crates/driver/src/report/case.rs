//! A counterexample in the variables of the program.

use std::collections::HashSet;

use fungi_checker::{Fact, Obligation, Origin};
use fungi_frontend::core::Binder;
use fungi_index::{Entailment, Index, Prop, Var, VarMap, VarSet};
use fungi_solver::{Counterexample, Limits, Outcome, decide};

/// Advice is not worth a search through more.
const MAX_PIECES: usize = 64;

pub struct Case {
    /// The name that shows the goal false, where there is one.
    pub name: Option<Index>,
    pub bindings: Vec<Binding>,
    /// Each `here` that is the identity, as it is when a run starts. That needs no mention.
    identities: Vec<Var>,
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
        let (mut bindings, mut identities, mut labels) = (Vec::new(), Vec::new(), HashSet::new());
        for (var, value) in counterexample.bindings() {
            let var = original(var);
            let origin = origin(&var).unwrap_or(Origin::Named);
            if origin == Origin::Scope && *value == Index::name_lambda(|name| name) {
                identities.push(var);
                continue;
            }
            let mut label = var.name().to_owned();
            while !labels.insert(label.clone()) {
                label.push('\'');
            }
            bindings.push(Binding { var, label, value: value.clone(), origin });
        }
        Case { name: counterexample.name().cloned(), bindings, identities }
    }

    /// The part of a union, with definitions unfolded, that holds the name in this case.
    pub fn part_holding_name(&self, set: &Index) -> Option<Index> {
        let name = self.name.clone()?.into_set();
        let mut values: VarMap =
            self.bindings.iter().map(|binding| (binding.var.clone(), binding.value.clone())).collect();
        values.extend(self.identities.iter().map(|here| (here.clone(), Index::name_lambda(|name| name))));
        let holds_name = |part: &Index| {
            let question =
                Entailment { hypotheses: Vec::new(), goal: Prop::Subset(name.clone(), part.substitute(&values)) };
            matches!(decide(&question, &Limits::default()), Outcome::Proved(_))
        };
        set.clone().into_set().pieces(MAX_PIECES)?.into_iter().find(holds_name)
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
