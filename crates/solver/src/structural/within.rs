//! The rules for inclusion.

use fungi_index::{Index, Sort, Term, Var};
use rustc_hash::FxHashSet;

use super::{Relation, Structural, unwrap_singleton};
use crate::walk::call;

fn halves(index: &Index) -> Option<(&Index, &Index)> {
    if let Term::Bin(a, b) | Term::Product(a, b) = index.term() { Some((a, b)) } else { None }
}

/// The function and the set, for an image or a flat map.
fn image(index: &Index) -> Option<(&Index, &Index)> {
    match index.term() {
        Term::Map(function, set) | Term::Apply(function, set) if function.sort().is_step() => Some((function, set)),
        _ => None,
    }
}

/// Sets whose union is `set`, from the first union inside it.
///
/// ```text
/// (A | B).C == A.C | B.C    C.(A | B) == C.A | C.B    F(A | B) == F(A) | F(B)
/// ```
fn cases(set: &Index) -> Option<Vec<Index>> {
    let around =
        |inner: &Index, rebuild: &dyn Fn(Index) -> Index| Some(cases(inner)?.into_iter().map(rebuild).collect());
    match set.term() {
        Term::Union(parts) => Some(parts.clone()),
        Term::Product(left, right) => around(left, &|case| Index::product(case, right.clone()))
            .or_else(|| around(right, &|case| Index::product(left.clone(), case))),
        Term::Map(function, inner) => around(inner, &|case| Index::map(function.clone(), case)),
        _ => None,
    }
}

impl Structural<'_> {
    /// ```text
    ///             A <= B is assumed    B <= C
    /// ------      ---------------------------
    /// A <= A                A <= C
    /// ```
    pub(super) fn is_within(&mut self, small: &Index, large: &Index) -> bool {
        let (small, large) = (unwrap_singleton(small), unwrap_singleton(large));
        small == large
            || self.once(Relation::Within, small, large, |this| {
                this.is_within_by_form(small, large)
                    || this.any_bound(small, |this, bound| this.is_within(bound, large))
            })
    }

    /// ```text
    /// A <= C    B <= C      A <= B       A <= C    B <= D        A <= B
    /// ----------------    ----------    -----------------    ------------
    ///    A | B <= C       A <= B | C       A.B <= C.D        F(A) <= F(B)
    /// ```
    ///
    /// `F` is a function on names. One on sets need not be monotone.
    fn is_within_by_form(&mut self, small: &Index, large: &Index) -> bool {
        if let Term::Union(parts) = small.term() {
            let shared: FxHashSet<&Index> = large.parts().iter().collect();
            return parts.iter().all(|part| shared.contains(part) || self.is_within(part, large));
        }
        match (large.term(), halves(small).zip(halves(large)), image(small).zip(image(large))) {
            (Term::Union(parts), ..) => {
                parts.iter().any(|part| self.is_within(small, part))
                    || self.steps > 0
                        && cases(small).is_some_and(|cases| cases.iter().all(|case| self.is_within(case, large)))
            }
            (Term::Star(step, _), ..) => self.is_within_star(small, step, large),
            (_, Some(((a, b), (c, d))), _) => self.is_within(a, c) && self.is_within(b, d),
            (_, _, Some(((f, a), (g, b)))) => f == g && self.is_within(a, b),
            _ => false,
        }
    }

    /// ```text
    /// A <= S | F(F*(S))      A <= F*(S)    G(x) <= F*(x) for every x
    /// -----------------      ---------------------------------------
    ///    A <= F*(S)                      G*(A) <= F*(S)
    /// ```
    fn is_within_star(&mut self, small: &Index, step: &Index, star: &Index) -> bool {
        if let Term::Star(other, seed) = small.term()
            && self.is_within(seed, star)
            && (other == step || self.is_reached_by(other, step))
        {
            return true;
        }
        self.unfolded(star).is_some_and(|unfolded| self.is_within(small, &Index::union(unfolded)))
    }

    fn is_reached_by(&mut self, other: &Index, step: &Index) -> bool {
        let name = Var::fresh("x", Sort::Nm).index();
        let reached = Index::star(step.clone(), name.clone().into_set());
        call(other, name).is_ok_and(|image| self.is_within(&image, &reached))
    }
}
