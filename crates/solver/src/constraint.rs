//! Reduces propositions at every sort to set constraints.

use fungi_index::{Index, Prop, Sort, Term, TooLarge, Var, VarMap};

use crate::OrderedSet;
use crate::prepare::instantiate;
use crate::walk::{call, flatten, fresh_index, mentions, substitution};

const MAX_CONSTRAINTS: usize = 10_000;

/// How many instances a hypothesis about all sets, or all functions, gets.
const MAX_INSTANCES: usize = 64;

/// For all `vars`: sets are apart, a set is within another, or a function is injective.
#[derive(Clone)]
pub struct SetConstraint {
    pub vars: Vec<Var>,
    pub prop: Prop,
}

/// Set constraints whose conjunction is equivalent to an expanded proposition.
pub fn constraints(prop: &Prop) -> Result<Vec<SetConstraint>, TooLarge> {
    let mut found = Vec::new();
    split(prop, Vec::new(), &mut found)?;
    Ok(found)
}

fn split(prop: &Prop, mut vars: Vec<Var>, found: &mut Vec<SetConstraint>) -> Result<(), TooLarge> {
    if found.len() > MAX_CONSTRAINTS {
        return Err(TooLarge);
    }
    let sets = |parts: &[Index]| parts.iter().cloned().map(Index::into_set).collect();
    match prop {
        Prop::Forall(var, body) => {
            let value = fresh_index(var.name(), var.sort(), &mut vars);
            split(&instantiate(body, &substitution(var, value))?, vars, found)?;
        }
        Prop::Injective(_) => found.push(SetConstraint { vars, prop: prop.clone() }),
        Prop::Subset(a, b) => {
            found.push(SetConstraint { vars, prop: Prop::Subset(a.clone().into_set(), b.clone().into_set()) });
        }
        Prop::Equal(a, b) => match a.sort() {
            Sort::Nm => split(&Prop::Subset(a.clone(), b.clone()), vars, found)?,
            Sort::NmSet => {
                split(&Prop::Subset(a.clone(), b.clone()), vars.clone(), found)?;
                split(&Prop::Subset(b.clone(), a.clone()), vars, found)?;
            }
            Sort::Fn(domain, _) => {
                let argument = fresh_index("x", domain, &mut vars);
                split(&Prop::Equal(call(a, argument.clone())?, call(b, argument)?), vars, found)?;
            }
            Sort::Unit | Sort::Pair(..) => {
                for (a, b) in leaves(a).into_iter().zip(leaves(b)) {
                    split(&Prop::Equal(a, b), vars.clone(), found)?;
                }
            }
        },
        Prop::Apart(parts) => match parts.first().map(Index::sort) {
            None | Some(Sort::Unit) => {}
            Some(Sort::Nm | Sort::NmSet) => found.push(SetConstraint { vars, prop: Prop::Apart(sets(parts)) }),
            Some(Sort::Pair(..)) => {
                let (firsts, seconds) = parts.iter().filter_map(Index::components).unzip();
                split(&Prop::Apart(firsts), vars.clone(), found)?;
                split(&Prop::Apart(seconds), vars, found)?;
            }
            Some(Sort::Fn(domain, _)) => {
                for (position, a) in parts.iter().enumerate() {
                    for b in &parts[position + 1..] {
                        let mut vars = vars.clone();
                        let (x, y) = (fresh_index("x", domain, &mut vars), fresh_index("y", domain, &mut vars));
                        split(&Prop::apart(call(a, x)?, call(b, y)?), vars, found)?;
                    }
                }
            }
        },
    }
    Ok(())
}

fn leaves(index: &Index) -> Vec<Index> {
    let mut leaves = Vec::new();
    flatten(index, &mut leaves);
    leaves
}

impl SetConstraint {
    pub fn is_first_order(&self) -> bool {
        self.vars.iter().all(|var| *var.sort() == Sort::Nm)
    }

    /// Consequences that quantify over names only, made by trying the given arguments for the
    /// other variables.
    pub fn instances(&self, arguments: &Arguments) -> Vec<SetConstraint> {
        let (names, others): (Vec<Var>, Vec<Var>) = self.vars.iter().cloned().partition(|var| *var.sort() == Sort::Nm);
        let mut choices = vec![(names, VarMap::default())];
        for var in &others {
            let extend = |(names, map): &(Vec<Var>, VarMap), (locals, value): (Vec<Var>, Index)| {
                let mut map = map.clone();
                map.insert(var.clone(), value);
                ([names.clone(), locals].concat(), map)
            };
            let extended = choices.iter().flat_map(|choice| arguments.for_var(var).map(|value| extend(choice, value)));
            choices = extended.take(MAX_INSTANCES).collect();
        }
        let instance = |(vars, map)| Some(SetConstraint { vars, prop: instantiate(&self.prop, &map).ok()? });
        choices.into_iter().filter_map(instance).collect()
    }
}

/// The sets and functions that unknown functions are applied to, each with the lambda-bound names
/// that it mentions.
#[derive(Default)]
pub struct Arguments(OrderedSet<(Vec<Var>, Index)>);

impl Arguments {
    pub fn collect(&mut self, prop: &Prop, bound: &[Var]) {
        prop.operands().into_iter().for_each(|operand| self.visit(operand, &mut bound.to_vec()));
    }

    fn visit(&mut self, index: &Index, bound: &mut Vec<Var>) {
        if let Some((var, body)) = index.open() {
            bound.push(var);
            self.visit(&body, bound);
            bound.pop();
            return;
        }
        if let Term::Apply(_, argument) = index.term() {
            for leaf in leaves(argument).into_iter().filter(|leaf| !leaf.is_name()) {
                let locals: Vec<Var> = bound.iter().filter(|var| mentions(&leaf, var)).cloned().collect();
                if locals.iter().all(|var| *var.sort() == Sort::Nm) {
                    self.0.insert((locals, leaf));
                }
            }
        }
        index.term().children().for_each(|child| self.visit(child, bound));
    }

    /// Values to try for `var`: the arguments of its sort, then `{n}` for every name `n`, then `var`
    /// itself as an arbitrary constant.
    fn for_var<'a>(&'a self, var: &'a Var) -> impl Iterator<Item = (Vec<Var>, Index)> + 'a {
        let renamed = |(locals, value): &(Vec<Var>, Index)| {
            let fresh: Vec<Var> = locals.iter().map(Var::refreshed).collect();
            let map = locals.iter().cloned().zip(fresh.iter().map(Var::index)).collect();
            (fresh, value.substitute(&map))
        };
        let name = Var::fresh("n", Sort::Nm);
        let singleton = (*var.sort() == Sort::NmSet).then(|| (vec![name.clone()], Index::single(name.index())));
        let applied = self.0.iter().filter(|(_, value)| value.sort() == var.sort()).map(renamed);
        applied.chain(singleton).chain([(Vec::new(), var.index())])
    }
}
