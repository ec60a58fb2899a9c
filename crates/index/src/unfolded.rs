//! A key for entailments that have the same counterexamples.

use crate::{Entailment, Prop, Sort, Var, VarMap};

/// A [canonical](Entailment::canonical) entailment, without what ties it to one load of a program: its definitions
/// and the identities of its bound variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Unfolded {
    /// A counterexample binds each free variable, even one that unfolding drops.
    free: Vec<Sort>,
    /// It shows the variable of a `Forall` under its own name.
    bound: Vec<String>,
    /// The hypotheses, and then the goal. An index that is too large stays folded.
    props: Vec<Prop>,
}

impl Unfolded {
    pub fn of(entailment: &Entailment) -> Unfolded {
        let canonical = entailment.canonical();
        let free = canonical.vars().iter().map(|var| var.sort().clone()).collect();
        let mut key = Unfolded { free, bound: Vec::new(), props: Vec::new() };
        key.props = canonical.hypotheses.iter().chain([&canonical.goal]).map(|prop| key.unfold(prop)).collect();
        key
    }

    fn unfold(&mut self, prop: &Prop) -> Prop {
        let Prop::Forall(var, body) = prop else {
            return prop.map(&mut |index| index.expand().unwrap_or_else(|_| index.clone()));
        };
        let numbered = Var::canonical(self.free.len() + self.bound.len(), var.sort().clone());
        self.bound.push(var.name().to_owned());
        let body = body.substitute(&VarMap::from_iter([(var.clone(), numbered.index())]));
        Prop::Forall(numbered, Box::new(self.unfold(&body)))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::{Definition, Index};

    /// `F(x, y) ^ x`, under a new definition of `F`, and for all `y` if that is given a name.
    fn key(body: fn(Index, Index) -> Index, bound: Option<&str>) -> Unfolded {
        let [a, b, x, y] = ["a", "b", "x", bound.unwrap_or("y")].map(|name| Var::fresh(name, Sort::Nm));
        let body = Index::lambda(&a, &Index::lambda(&b, &body(a.index(), b.index())));
        let f = Index::defined(Arc::new(Definition { name: "F".into(), body }));
        let goal = Prop::apart(Index::apply(Index::apply(f, x.index()), y.index()), x.index());
        let goal = if bound.is_some() { Prop::Forall(y, Box::new(goal)) } else { goal };
        Unfolded::of(&Entailment { hypotheses: Vec::new(), goal })
    }

    #[test]
    fn keys_are_equal_exactly_when_one_text_is_loaded_twice() {
        let bodies: [fn(Index, Index) -> Index; 6] = [
            Index::bin,
            |a, b| Index::bin(b, a),
            |a, _| a,
            |_, b| b,
            |a, _| Index::bin(Index::symbol("s"), a),
            |a, _| Index::bin(Index::symbol("t"), a),
        ];
        let load = || bodies.iter().flat_map(|body| [None, Some("y"), Some("z")].map(|bound| key(*body, bound)));
        for (i, first) in load().enumerate() {
            load().enumerate().for_each(|(j, second)| assert_eq!(first == second, i == j, "{first:?}\n{second:?}"));
        }
    }

    #[test]
    fn a_variable_that_unfolding_drops_still_counts() {
        let x = Var::fresh("x", Sort::Nm).index();
        let plain = Entailment { hypotheses: Vec::new(), goal: Prop::apart(x.clone(), x) };
        assert_ne!(key(|a, _| a, None), Unfolded::of(&plain));
    }
}
