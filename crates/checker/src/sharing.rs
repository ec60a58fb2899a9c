//! Keeps sets and effects from doubling when one value is used twice, over and over.

use std::cell::RefCell;

use fungi_frontend::Span;
use fungi_frontend::core::{Access, Binder, Binders, Rewrite, Type, TypeKind};
use fungi_index::{Index, Prop, Sort, Term, Var, VarMap, VarSet};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::context::Cx;
use crate::overlap::MANY;
use crate::rules::relevant;

/// A set is repetitive if it has more nodes than this, and so many times the nodes that it shares.
const LARGE: u32 = 200;
const REPEATS: u32 = 4;

impl Cx<'_> {
    /// Gives each repetitive set of a variable's type a name, so that later sets hold the name and no copy.
    ///
    /// ```text
    ///           v => A[S/J]
    /// -----------------------------
    /// v => exists[J where J <= S] A
    /// ```
    pub fn abbreviate(&mut self, ty: Type, span: Span) -> Type {
        let abbreviations = Abbreviations::default();
        let body = abbreviations.ty(&ty);
        let mut binders = Binders::default();
        for (var, set) in abbreviations.0.into_inner() {
            binders.props.push(Prop::Subset(var.index(), set));
            binders.vars.push(Binder::Index(var));
        }
        if binders.vars.is_empty() { ty } else { self.open_existentials(&TypeKind::Exists(binders, body).into(), span) }
    }
}

#[derive(Default)]
struct Abbreviations(RefCell<Vec<(Var, Index)>>);

impl Rewrite for Abbreviations {
    fn index(&self, index: &Index) -> Index {
        if !is_repetitive(index) {
            return index.clone();
        }
        let var = Var::fresh("J", Sort::NmSet);
        self.0.borrow_mut().push((var.clone(), index.clone()));
        var.index()
    }

    /// A set under a binder may mention its variables, so it has no meaning outside.
    fn replace(&self, ty: &Type) -> Option<Type> {
        let binds =
            matches!(ty.kind(), TypeKind::Fn(_) | TypeKind::Thk { .. } | TypeKind::Exists(..) | TypeKind::Forall(..));
        binds.then(|| ty.clone())
    }
}

pub fn is_repetitive(set: &Index) -> bool {
    set.is_set()
        && set.size() > LARGE
        && !set.has_wild()
        && set.size() / REPEATS > size_with_sharing(set, &mut FxHashSet::default())
}

/// A singleton counts in full: calls infer names from it, which a set variable would prevent.
fn size_with_sharing<'i>(index: &'i Index, seen: &mut FxHashSet<&'i Index>) -> u32 {
    match index.term() {
        _ if !seen.insert(index) => 0,
        Term::Single(_) => index.size(),
        term => term.children().map(|child| size_with_sharing(child, seen)).fold(1, u32::saturating_add),
    }
}

/// The accesses of a type with each repeated one kept once, if there are many.
///
/// They were sequenced with each other where they were checked, so only their union matters. One that stands
/// for several keeps just the facts that they share. Forgetting a fact makes an access larger, which is sound.
pub fn merged(accesses: Vec<Access>) -> Vec<Access> {
    if accesses.len() <= MANY {
        return accesses;
    }
    let (mut kept, mut positions) = (Vec::<Access>::new(), FxHashMap::default());
    for access in accesses {
        let essential = Access { binders: essential_binders(&access), set: access.set.clone(), span: access.span };
        match *positions.entry(canonical(&essential)).or_insert(kept.len()) {
            position if position == kept.len() => kept.push(access),
            position => kept[position] = Access { span: kept[position].span, ..essential },
        }
    }
    kept
}

fn index_vars(binders: &Binders) -> impl Iterator<Item = &Var> {
    binders.vars.iter().filter_map(|binder| if let Binder::Index(var) = binder { Some(var) } else { None })
}

/// The variables that the set depends on, their facts, and the facts about outer variables alone.
fn essential_binders(Access { binders, set, .. }: &Access) -> Binders {
    let own: VarSet = index_vars(binders).cloned().collect();
    let mut essential = relevant(binders, &TypeKind::Nm(set.clone()).into());
    let mut seen = FxHashSet::default();
    let outer = binders.props.iter().filter(|prop| prop.vars().is_disjoint(&own) && seen.insert(*prop));
    essential.props.extend(outer.cloned());
    essential
}

/// Equal only for accesses that differ in nothing but their places and the names of their variables.
fn canonical(Access { binders, set, .. }: &Access) -> (Index, Vec<Prop>) {
    let number = |(position, var): (usize, &Var)| (var.clone(), Var::canonical(position, var.sort().clone()).index());
    let numbering: VarMap = index_vars(binders).enumerate().map(number).collect();
    (set.substitute(&numbering), binders.props.iter().map(|prop| prop.substitute(&numbering)).collect())
}
