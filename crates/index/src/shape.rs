//! A compact key for entailments that differ only in the names of their variables and atoms.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::{Atom, Index, Prop, Sort, Term, TooLarge, VarSet};

/// Entailments of one shape have the same answer. It is a complete prefix code and not a hash, so
/// no two others share one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape(Box<[u32]>);

impl Shape {
    pub fn of<'a>(hypotheses: impl IntoIterator<Item = &'a Prop>, goal: &'a Prop) -> Result<Shape, TooLarge> {
        // Room for a typical obligation.
        let mut writer = Writer {
            code: Vec::with_capacity(128),
            vars: VarSet::with_capacity_and_hasher(14, FxBuildHasher),
            atoms: IndexSet::with_capacity_and_hasher(7, FxBuildHasher),
        };
        hypotheses.into_iter().chain([goal]).try_for_each(|prop| writer.prop(prop))?;
        Ok(Shape(writer.code.as_slice().into()))
    }
}

struct Writer {
    code: Vec<u32>,
    vars: VarSet,
    atoms: IndexSet<Atom, FxBuildHasher>,
}

impl Writer {
    fn prop(&mut self, prop: &Prop) -> Result<(), TooLarge> {
        match prop {
            Prop::Apart(parts) => self.code.extend([0, parts.len() as u32]),
            Prop::Subset(..) => self.code.push(1),
            Prop::Equal(..) => self.code.push(2),
            Prop::Injective(_) => self.code.push(3),
            Prop::Forall(var, body) => {
                self.code.push(4);
                self.index(&var.index());
                return self.prop(body);
            }
        }
        prop.operands().into_iter().try_for_each(|operand| operand.expand().map(|operand| self.index(&operand)))
    }

    fn index(&mut self, index: &Index) {
        match index.term() {
            Term::Var(var) => {
                let known = self.vars.get_index_of(var);
                self.code.extend([0, known.unwrap_or(self.vars.len()) as u32]);
                if known.is_none() {
                    self.vars.insert(var.clone());
                    self.sort(var.sort());
                }
            }
            // Its lambda gives its sort.
            Term::Bound(level, _) => self.code.extend([1, *level]),
            Term::Atom(atom) => {
                let number = self.atoms.get_index_of(atom).unwrap_or_else(|| self.atoms.insert_full(atom.clone()).0);
                self.code.extend([2, number as u32]);
            }
            Term::Union(parts) => self.code.extend([3, parts.len() as u32]),
            Term::Lambda(param, _) => {
                self.code.push(4);
                self.sort(&param.sort);
            }
            Term::Bin(..) => self.code.push(5),
            Term::Single(_) => self.code.push(6),
            Term::Product(..) => self.code.push(7),
            Term::Map(..) => self.code.push(8),
            Term::Star(..) => self.code.push(9),
            Term::Apply(..) => self.code.push(10),
            Term::Unit => self.code.push(11),
            Term::Pair(..) => self.code.push(12),
            Term::First(_) => self.code.push(13),
            Term::Second(_) => self.code.push(14),
            Term::Defined(_) => unreachable!("an expanded index has no definitions"),
        }
        index.term().children().for_each(|child| self.index(child));
    }

    fn sort(&mut self, sort: &Sort) {
        self.code.push(match sort {
            Sort::Nm => 0,
            Sort::NmSet => 1,
            Sort::Unit => 2,
            Sort::Pair(..) => 3,
            Sort::Fn(..) => 4,
        });
        if let Sort::Pair(a, b) | Sort::Fn(a, b) = sort {
            self.sort(a);
            self.sort(b);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Entailment, Var};

    /// Every set that takes at most one operator over these.
    fn sets(tags: [&str; 2]) -> Vec<Index> {
        let [x, y, name] = [Sort::NmSet, Sort::NmSet, Sort::Nm].map(|sort| Var::fresh("v", sort).index());
        let [a, b] = tags.map(Index::symbol);
        let steps = [
            Var::fresh("F", Sort::name_function()).index(),
            Var::fresh("G", Sort::function(Sort::Nm, Sort::NmSet)).index(),
            Index::name_lambda(|z| Index::bin(a.clone(), z)),
            Index::name_lambda(|z| Index::bin(z, a.clone())),
        ];
        let plain = [x, y, name.into_set(), a.into_set(), b.into_set(), Index::empty()];
        let mut sets = plain.to_vec();
        for set in &plain {
            for other in &plain {
                sets.extend([Index::product(set.clone(), other.clone()), Index::union([set.clone(), other.clone()])]);
            }
            for step in &steps {
                sets.extend([Index::map(step.clone(), set.clone()), Index::star(step.clone(), set.clone())]);
            }
        }
        sets
    }

    #[test]
    fn shapes_are_equal_exactly_when_generic_forms_are() {
        let mut pairs = IndexSet::<(Shape, Entailment)>::default();
        let mut count = 0;
        for sets in [sets(["a", "b"]), sets(["c", "a"])] {
            for (a, b) in sets.iter().flat_map(|a| sets.iter().map(move |b| (a, b))) {
                let (apart, subset) = (Prop::apart(a.clone(), b.clone()), Prop::Subset(a.clone(), b.clone()));
                for (hypotheses, goal) in [(vec![], &apart), (vec![], &subset), (vec![subset.clone()], &apart)] {
                    let entailment = Entailment { hypotheses, goal: goal.clone() };
                    pairs.insert((Shape::of(&entailment.hypotheses, goal).unwrap(), entailment.generic()));
                    count += 1;
                }
            }
        }
        let (shapes, forms): (IndexSet<&Shape>, IndexSet<&Entailment>) = pairs.iter().map(|(a, b)| (a, b)).unzip();
        assert_eq!((shapes.len(), forms.len()), (pairs.len(), pairs.len()));
        assert!(pairs.len() < count / 4, "{} of {count}", pairs.len());
    }
}
