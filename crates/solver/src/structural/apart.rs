//! The rules for apartness. Each shows that no name is in both of two sets.

use fungi_index::{Comparison, Index, Term};
use rustc_hash::FxHashSet;

use super::{Relation, Structural, unwrap_singleton};

/// The induction hypotheses: the questions about stars that led to this one.
///
/// A smallest name in both sets of a question is sought. Comparing two pairs moves on to a half of
/// that name, which is smaller, so it cannot be in both sets of the same question.
#[derive(Clone, Copy, Default)]
struct Induction<'i> {
    /// Those that were about a larger name than this one is.
    larger: Option<&'i Question<'i>>,
    /// All of them.
    open: Option<&'i Question<'i>>,
}

struct Question<'i> {
    sets: (&'i Index, &'i Index),
    earlier: Option<&'i Question<'i>>,
}

fn is_among(questions: Option<&Question<'_>>, a: &Index, b: &Index) -> bool {
    std::iter::successors(questions, |question| question.earlier).any(|question| question.sets == (a, b))
}

/// Whether `index` is one name that is built from atoms alone.
fn is_literal(index: &Index) -> bool {
    match index.term() {
        Term::Atom(_) => true,
        Term::Single(name) => is_literal(name),
        Term::Bin(left, right) => is_literal(left) && is_literal(right),
        _ => false,
    }
}

impl Structural<'_> {
    /// With no induction hypotheses, so that the answer holds wherever it is asked again.
    pub(super) fn are_apart(&mut self, a: &Index, b: &Index) -> bool {
        self.are_apart_given(a, b, Induction::default())
    }

    fn are_apart_given(&mut self, a: &Index, b: &Index, induction: Induction<'_>) -> bool {
        let (a, b) = (unwrap_singleton(a), unwrap_singleton(b));
        let rule = |this: &mut Self| this.are_apart_by_a_rule(a, b, induction);
        match induction.open {
            None => self.once(Relation::Apart, a, b, rule),
            open => is_among(induction.larger, a, b) || !is_among(open, a, b) && self.step(rule),
        }
    }

    /// Each rule has a mirror image, and those for roots are in [`Index::compare_roots`].
    ///
    /// ```text
    /// A ^ C    B ^ C      A <= B is assumed    B ^ C
    /// --------------      --------------------------
    ///  (A | B) ^ C                  A ^ C
    /// ```
    fn are_apart_by_a_rule(&mut self, a: &Index, b: &Index, induction: Induction<'_>) -> bool {
        if let Some(answer) = self.are_literals_apart(a, b) {
            return answer;
        }
        if a.parts().len().saturating_mul(b.parts().len()) > self.steps as usize {
            return false;
        }
        if let Term::Union(parts) = a.term() {
            return parts.iter().all(|part| self.are_apart_given(part, b, induction));
        }
        if let Term::Union(parts) = b.term() {
            return parts.iter().all(|part| self.are_apart_given(a, part, induction));
        }
        let by_roots = match a.compare_roots(b, &|function| self.injective.contains(&function)) {
            Comparison::Apart => true,
            Comparison::Pairs(halves) => {
                let smaller = Induction { larger: induction.open, ..induction };
                halves.into_iter().any(|(a, b)| self.are_apart_given(a, b, smaller))
            }
            // An argument may be larger than its image, so no induction hypothesis applies to it.
            Comparison::Images(a, b) => self.are_apart(a, b),
            Comparison::Unknown => false,
        };
        by_roots
            || self.are_assumed_apart(a, b)
            || self.are_assumed_apart(b, a)
            || a.is_name() && self.is_above(b, a)
            || b.is_name() && self.is_above(a, b)
            || self.any_bound(a, |this, bound| this.are_apart_given(bound, b, induction))
            || self.any_bound(b, |this, bound| this.are_apart_given(a, bound, induction))
            || self.are_apart_unfolded(a, b, induction)
    }

    /// Literal names are equal only if they are written alike, so two unions of them need no comparison of each pair.
    fn are_literals_apart(&mut self, a: &Index, b: &Index) -> Option<bool> {
        let (Term::Union(left), Term::Union(right)) = (a.term(), b.term()) else { return None };
        let steps_left = self.steps.checked_sub(u32::try_from(left.len() + right.len()).ok()?)?;
        left.iter().chain(right).all(is_literal).then(|| {
            self.steps = steps_left;
            let left: FxHashSet<&Index> = left.iter().collect();
            !right.iter().any(|name| left.contains(name))
        })
    }

    /// ```text
    /// (A | …) ^ C is assumed    B <= C
    /// --------------------------------
    ///              A ^ B
    /// ```
    fn are_assumed_apart(&mut self, a: &Index, b: &Index) -> bool {
        self.apart.get(a).cloned().unwrap_or_default().into_iter().any(|(operands, own)| {
            operands.iter().enumerate().any(|(position, other)| position != own && self.is_within(b, other))
        })
    }

    /// ```text
    /// S ^ B    F(F*(S)) ^ B, given that F*(S) and B share no smaller name
    /// -------------------------------------------------------------------
    ///                              F*(S) ^ B
    /// ```
    fn are_apart_unfolded(&mut self, a: &Index, b: &Index, induction: Induction<'_>) -> bool {
        let question = Question { sets: (a, b), earlier: induction.open };
        let induction = Induction { open: Some(&question), ..induction };
        if let Some(parts) = self.unfolded(a) {
            return parts.iter().all(|part| self.are_apart_given(part, b, induction));
        }
        self.unfolded(b).is_some_and(|parts| parts.iter().all(|part| self.are_apart_given(a, part, induction)))
    }

    /// Whether every name in `set` has `name` as a proper part, and so differs from it.
    ///
    /// A pair does if a half is `name` or has it. A star does if its seed does, and each step keeps its argument.
    fn is_above(&mut self, set: &Index, name: &Index) -> bool {
        let set = unwrap_singleton(set);
        self.once(Relation::Above, set, name, |this| match set.term() {
            Term::Union(parts) => parts.iter().all(|part| this.is_above(part, name)),
            Term::Bin(left, right) | Term::Product(left, right) => this.keeps(left, name) || this.keeps(right, name),
            Term::Star(step, seed) => this.is_above(seed, name) && this.keeps_its_argument(step),
            _ => this.any_bound(set, |this, bound| this.is_above(bound, name)),
        })
    }

    /// Whether every name in `set` is `name` or has it as a part.
    fn keeps(&mut self, set: &Index, name: &Index) -> bool {
        let set = unwrap_singleton(set);
        self.once(Relation::Keeps, set, name, |this| match set.term() {
            Term::Union(parts) => parts.iter().all(|part| this.keeps(part, name)),
            Term::Star(step, seed) => this.keeps(seed, name) && this.keeps_its_argument(step),
            _ if set == name || this.is_above(set, name) => true,
            _ => this.any_bound(set, |this, bound| this.keeps(bound, name)),
        })
    }

    fn keeps_its_argument(&mut self, step: &Index) -> bool {
        step.open().is_some_and(|(argument, image)| self.keeps(&image, &argument.index()))
    }
}
