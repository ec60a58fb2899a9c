//! Carries a counterexample from a generic entailment to one of its instances, which spares a second search.

use fungi_index::{Atom, Entailment, Index, Term, Var};

use super::shrink::{sort_for_reading, spellings};
use crate::{Counterexample, Limits, OrderedMap};

impl Counterexample {
    /// Renames a counterexample to `instance.generic()`, and confirms the result.
    ///
    /// `None` if unfolding drops a variable of `instance`, or its goal binds one.
    pub fn renamed_for(&self, instance: &Entailment, limits: &Limits) -> Option<Counterexample> {
        let expanded = instance.expanded().ok()?;
        let (vars, taken) = (expanded.vars(), expanded.atoms());
        if self.bindings().len() != vars.len() {
            return None;
        }
        let numbered = (0..).map(Atom::Numeral).zip(taken.iter().cloned());
        let mut renaming = Renaming { atoms: numbered.collect(), unused: spellings(&taken) };
        let values: OrderedMap<&Var, Index> =
            vars.iter().zip(self.bindings()).map(|(var, (_, value))| (var, renaming.index(value))).collect();
        let bind = |var: Var| values.get(&var).map(|value| (var.clone(), sorted(value)));
        let bindings: Vec<(Var, Index)> = instance.vars().into_iter().map(bind).collect::<Option<_>>()?;
        let hints: Vec<Index> = self.hints().iter().map(|hint| renaming.index(hint)).collect();
        Counterexample::confirm(instance, &bindings, &hints, limits)
    }
}

struct Renaming<I> {
    atoms: OrderedMap<Atom, Atom>,
    /// For the atoms that the entailment does not mention. It has no end.
    unused: I,
}

impl<I: Iterator<Item = Atom>> Renaming<I> {
    fn index(&mut self, index: &Index) -> Index {
        let Term::Atom(atom) = index.term() else { return index.map_children(|child| self.index(child)) };
        let renamed = self.atoms.entry(atom.clone()).or_insert_with(|| self.unused.next().expect("it has no end"));
        Index::atom(renamed.clone())
    }
}

/// With the names of a finite set in the order that a search gives.
fn sorted(value: &Index) -> Index {
    let mut parts = value.parts().to_vec();
    if parts.len() < 2 || !parts.iter().all(|part| matches!(part.term(), Term::Single(_))) {
        return value.clone();
    }
    sort_for_reading(&mut parts);
    Index::union(parts)
}

#[cfg(test)]
mod tests {
    use fungi_index::{Prop, Sort};

    use super::*;
    use crate::{Outcome, decide};

    fn renamed(found_for: &Entailment, instance: &Entailment) -> Option<Vec<String>> {
        let Outcome::Refuted(generic) = decide(&found_for.generic(), &Limits::default()) else { panic!("it is false") };
        let renamed = generic.renamed_for(instance, &Limits::default())?;
        assert!(renamed.bindings().iter().map(|(var, _)| var).eq(&instance.vars()));
        Some(renamed.bindings().iter().map(|(_, value)| value.to_string()).collect())
    }

    fn tagged(tag: &str, set: &Index) -> Index {
        Index::product(Index::symbol(tag).into_set(), set.clone())
    }

    fn apart(a: Index, b: Index) -> Entailment {
        Entailment { hypotheses: Vec::new(), goal: Prop::apart(a, b) }
    }

    #[test]
    fn arbitrary_atoms_avoid_those_of_the_instance() {
        let x = Var::fresh("X", Sort::NmSet).index();
        for (tag, value) in [("tag", "{@a, @tag.@a}"), ("a", "{@b, @a.@b}")] {
            let instance = apart(x.clone(), tagged(tag, &x));
            assert_eq!(renamed(&instance, &instance), Some(vec![value.to_owned()]));
        }
    }

    #[test]
    fn values_follow_their_variables_when_unfolding_reorders_them_and_fail_when_it_drops_one() {
        let [a, x, y] = ["A", "X", "Y"].map(|name| Var::fresh(name, Sort::NmSet));
        let at_x = |body: Index| Index::apply(Index::lambda(&a, &body), x.index());
        let reordered = apart(at_x(Index::product(a.index(), tagged("t", &y.index()))), y.index());
        assert_eq!(renamed(&reordered, &reordered).map(|values| values.len()), Some(2));
        let dropped = apart(at_x(y.index()), y.index());
        assert_eq!(renamed(&dropped, &dropped), None);
    }

    #[test]
    fn a_true_entailment_gets_no_counterexample() {
        let x = Var::fresh("X", Sort::NmSet).index();
        assert_eq!(renamed(&apart(x.clone(), tagged("s", &x)), &apart(tagged("s", &x), tagged("t", &x))), None);
    }
}
