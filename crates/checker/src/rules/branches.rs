//! Checking the branches of an `if` or `match`, and joining their types.
//!
//! The join keeps a branch's variables. Each set among them means what it did in its branch if
//! that branch ran, and `{}` otherwise. So a fact may leave its branch only if `{}` makes it
//! trivially true, and sets from different branches are apart.

use fungi_frontend::Span;
use fungi_frontend::core::{Binder, Binders, Comp, CompKind, Pattern, Rewrite, Subst, Type, TypeKind};
use fungi_index::{Index, Prop, Sort, Var, VarMap};

use super::numbers::is_arithmetic_on_literals;
use super::quantifiers::relevant;
use crate::context::Cx;
use crate::infer::{erase_sets, join};
use crate::{Fact, Facts, Origin};

pub struct Branch<'p, 't> {
    pub pattern: Option<(&'p Pattern, &'t Type)>,
    pub body: &'p Comp,
}

/// A branch that has been checked.
struct CheckedBranch {
    ty: Type,
    facts: Facts,
    span: Span,
}

/// What a branch contributes to the join.
struct Export {
    ty: Type,
    binders: Binders,
    lifting: Lifting,
}

/// Replaces each of a branch's names with a set that is its singleton, since a name cannot be `{}`.
struct Lifting(Vec<(Var, Var)>);

impl Rewrite for Lifting {
    fn index(&self, index: &Index) -> Index {
        let lift = |index: Index, (name, set): &(Var, Var)| {
            if index.is_set() && index.mentions(&|var| var == name) {
                index.for_each(name, &set.index())
            } else {
                index
            }
        };
        self.0.iter().fold(index.clone(), lift)
    }
}

fn tail(comp: &Comp) -> &Comp {
    match &comp.kind {
        CompKind::Block { tail: inner, .. } => tail(inner),
        _ => comp,
    }
}

fn sets(binders: &Binders) -> impl Iterator<Item = &Var> {
    binders.vars.iter().filter_map(|binder| match binder {
        Binder::Index(var) if *var.sort() == Sort::NmSet => Some(var),
        _ => None,
    })
}

fn is_trivial(prop: &Prop) -> bool {
    let is_empty = |index: &Index| index.expand().is_ok_and(|index| index.is_empty());
    match prop {
        Prop::Subset(small, _) => is_empty(small),
        Prop::Apart(parts) => parts.iter().filter(|part| !is_empty(part)).count() <= 1,
        Prop::Equal(a, b) => is_empty(a) && is_empty(b),
        Prop::Injective(_) | Prop::Forall(..) => false,
    }
}

/// The same proposition about sets, where it is about names.
fn about_sets(prop: &Prop) -> Prop {
    match prop {
        Prop::Equal(a, b) if a.is_name() => Prop::Subset(a.clone().into_set(), b.clone().into_set()),
        _ => prop.map(&mut |index| index.clone().into_set()),
    }
}

impl<'p> Cx<'p> {
    /// Gives the type, and whether all the patterns fit. Branches follow what came before them and
    /// precede what comes after, but are not sequenced with each other.
    pub fn branches(&mut self, branches: &[Branch<'p, '_>], span: Span, expected: &Type) -> (Type, bool) {
        let mut patterns_fit = true;
        let mut check = |cx: &mut Self, branch: &Branch<'p, '_>, expected: &Type| {
            cx.with_local_names(|cx| {
                patterns_fit &= branch.pattern.is_none_or(|(pattern, ty)| cx.pattern(pattern, ty));
                cx.comp(branch.body, expected)
            })
        };
        if let [only] = branches {
            return (check(self, only, expected), patterns_fit);
        }
        // Numbers go last, to learn from the other branches whether they are signed.
        let mut order: Vec<&Branch> = branches.iter().collect();
        order.sort_by_key(|branch| expected.has_wild() && is_arithmetic_on_literals(tail(branch.body)));
        let (before, logged) = (self.facts.clone(), self.log.len());
        let (mut hint, mut endings, mut accesses) = (expected.clone(), Vec::new(), Vec::new());
        for branch in order {
            let span = tail(branch.body).span;
            let mut ty = check(self, branch, &hint);
            if expected.has_wild() {
                ty = self.open_existentials(&ty, span);
            }
            if matches!(hint.kind(), TypeKind::Wild) {
                hint = self.hint_from(&ty, &before);
            }
            endings.push(CheckedBranch { ty, facts: std::mem::replace(&mut self.facts, before.clone()), span });
            accesses.extend(self.log.set_aside(logged));
        }
        self.log.restore(accesses);
        (if expected.has_wild() { self.join_branches(&endings, span) } else { expected.clone() }, patterns_fit)
    }

    /// A hint for the next branch: this one's type, with `_` for its sets and its own variables.
    fn hint_from(&self, ty: &Type, before: &Facts) -> Type {
        let own = self.facts.binders_since(before).vars;
        Subst::of(&own, own.iter().map(Binder::wild)).ty(&erase_sets(ty))
    }

    /// ```text
    /// each ai, Pi ⊢ ei => Ai    A = the join of the Ai    each ai, Pi ⊢ Ai <: A[{}/aj for j ≠ i]
    /// ------------------------------------------------------------------------------------------
    ///            the branches => A, in the context of the ai and the Pi that {} satisfies
    /// ```
    fn join_branches(&mut self, endings: &[CheckedBranch], span: Span) -> Type {
        let exports: Vec<Export> = endings.iter().map(|ending| self.export(ending)).collect();
        let joined = join(self.variances, &exports.iter().map(|export| &export.ty).collect::<Vec<_>>());
        let joined = self.bounded(joined, span);
        for (position, (ending, export)) in endings.iter().zip(&exports).enumerate() {
            let mut if_it_ran = Subst::default();
            for (_, other) in exports.iter().enumerate().filter(|(other, _)| *other != position) {
                sets(&other.binders).for_each(|var| if_it_ran.bind_index(var, Index::empty()));
            }
            export.lifting.0.iter().for_each(|(name, set)| if_it_ran.bind_index(set, name.index().into_set()));
            self.with_local_facts(|cx| {
                cx.facts = ending.facts.clone();
                cx.subtype(&ending.ty, &if_it_ran.ty(&joined), ending.span);
            });
        }
        let mut owned = Vec::new();
        for Export { binders, .. } in exports {
            owned.push(Index::union(sets(&binders).map(Var::index)));
            binders.vars.into_iter().for_each(|var| self.facts.push(Fact::Variable(var, Origin::Opened(span))));
            binders.props.into_iter().for_each(|prop| self.assume(prop));
        }
        owned.retain(|set| !set.is_empty());
        if owned.len() > 1 {
            self.assume(Prop::Apart(owned));
        }
        joined
    }

    fn export(&mut self, ending: &CheckedBranch) -> Export {
        let mut binders = relevant(&ending.facts.binders_since(&self.facts), &ending.ty);
        let mut lifting = Lifting(Vec::new());
        for binder in binders.vars.clone() {
            if let Binder::Index(name) = binder
                && *name.sort() == Sort::Nm
            {
                let set = Var::fresh(self.unused_name("M"), Sort::NmSet);
                binders.vars.push(Binder::Index(set.clone()));
                lifting.0.push((name, set));
            }
        }
        let if_it_did_not_run: VarMap = sets(&binders).map(|var| (var.clone(), Index::empty())).collect();
        let lifted = binders.props.iter().map(|prop| lifting.prop(&about_sets(prop)));
        binders.props = lifted.filter(|prop| is_trivial(&prop.substitute(&if_it_did_not_run))).collect();
        Export { ty: if lifting.0.is_empty() { ending.ty.clone() } else { lifting.ty(&ending.ty) }, binders, lifting }
    }
}
