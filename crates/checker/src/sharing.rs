//! Keeps sets and effects from doubling when one value is used twice, over and over.
//!
//! An abbreviation keeps only a set's upper bound, and hides its form from inference. So an item is checked with exact
//! sets first, and again with abbreviations only if that passes a limit, or if huge sets need nothing but upper bounds.

use std::cell::RefCell;
use std::collections::BTreeMap;

use fungi_frontend::core::{Access, Binder, Binders, Rewrite, Type, TypeKind};
use fungi_frontend::{Code, Span};
use fungi_index::{Index, Prop, Sort, Term, Var, VarMap, VarSet};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Checked;
use crate::context::Cx;
use crate::overlap::MANY;

/// A set is repetitive if it has more nodes than this, and so many times the nodes that it shares.
const LARGE: u32 = 200;
const REPEATS: u32 = 4;

/// The solver takes repetitive sets of up to this many nodes as they are.
const HUGE: u32 = 20_000;

pub fn is_past_a_limit(checked: &Checked) -> bool {
    checked.diagnostics.iter().any(|error| error.code == Code::Limit)
}

/// Whether some goal has a huge repetitive set, and no goal needs more of a repetitive set than an upper bound.
pub fn gains_by_abbreviation(exact: &Checked) -> bool {
    let goals = || exact.obligations.iter().map(|obligation| &obligation.goal);
    let may_repeat = |set: &Index| set.expand().map_or(true, |set| is_repetitive(&set));
    exact.diagnostics.is_empty()
        && goals().flat_map(Prop::operands).any(|set| set.size() > HUGE && is_repetitive(set))
        && !goals().any(|goal| needs_lower_bound(goal, may_repeat))
}

/// Whether there is an error, or a goal that the upper bounds of the `abbreviations` cannot prove.
pub fn loses_by_abbreviation(short: &Checked, abbreviations: &VarSet) -> bool {
    let is_abbreviated = |set: &Index| set.mentions(&|var| abbreviations.contains(var));
    !short.diagnostics.is_empty()
        || short.obligations.iter().any(|obligation| needs_lower_bound(&obligation.goal, is_abbreviated))
}

/// Whether `goal` needs more than an upper bound of an operand that passes the test.
fn needs_lower_bound(goal: &Prop, test: impl Fn(&Index) -> bool) -> bool {
    match goal {
        Prop::Apart(_) => false,
        Prop::Subset(small, large) => {
            let parts: FxHashSet<&Index> = large.parts().iter().collect();
            !small.parts().iter().all(|part| parts.contains(part)) && test(large)
        }
        Prop::Equal(a, b) if a == b => false,
        _ => goal.operands().into_iter().any(test),
    }
}

impl Cx<'_> {
    /// Gives each repetitive set of a variable's type a name, so that later sets hold the name and no copy.
    ///
    /// ```text
    ///           v => A[S/J]
    /// -----------------------------
    /// v => exists[J where J <= S] A
    /// ```
    pub fn abbreviate(&mut self, ty: Type, span: Span) -> Type {
        if !self.abbreviates {
            return ty;
        }
        let abbreviations = Abbreviations::default();
        let body = abbreviations.ty(&ty);
        let mut binders = Binders::default();
        for (var, set) in abbreviations.0.into_inner() {
            binders.props.push(Prop::Subset(var.index(), set));
            binders.vars.push(Binder::Index(var));
        }
        if binders.vars.is_empty() {
            return ty;
        }
        let mark = self.facts.clone();
        let opened = self.open_existentials(&TypeKind::Exists(binders, body).into(), span);
        self.abbreviations.extend(index_vars(&self.facts.binders_since(&mark)).cloned());
        opened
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
/// for several keeps just the facts that say something. Forgetting a fact makes an access larger, which is sound.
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

/// The variables that the set depends on, with their facts, and then each other group of facts that says something, once.
fn essential_binders(Access { binders, set, span }: &Access) -> Binders {
    let emptied: VarMap =
        index_vars(binders).filter(|var| *var.sort() == Sort::NmSet).map(|var| (var.clone(), Index::empty())).collect();
    let holds_when_emptied = |prop: &Prop| match prop {
        Prop::Subset(small, _) => small.substitute(&emptied).is_empty(),
        Prop::Apart(parts) => parts.iter().filter(|part| !part.substitute(&emptied).is_empty()).count() <= 1,
        _ => false,
    };
    let mut groups = Groups::of(binders);
    let mut vars = VarSet::default();
    set.collect_vars(&mut vars);
    let (mut essential, mut seen) = (groups.take(vars, None), FxHashSet::default());
    for position in (0..binders.props.len()).filter(|position| !holds_when_emptied(&binders.props[*position])) {
        let group = Access { binders: groups.take([], Some(position)), set: Index::empty(), span: *span };
        if seen.insert(canonical(&group)) {
            essential.vars.extend(group.binders.vars);
            essential.props.extend(group.binders.props);
        }
    }
    essential
}

/// Splits binders into groups of facts that share their variables.
struct Groups<'b> {
    props: Vec<Option<&'b Prop>>,
    /// For each variable not yet taken, its position and those of its facts.
    uses: FxHashMap<&'b Var, (usize, Vec<usize>)>,
}

impl<'b> Groups<'b> {
    fn of(binders: &'b Binders) -> Groups<'b> {
        let mut uses: FxHashMap<_, _> = index_vars(binders).enumerate().map(|(at, var)| (var, (at, vec![]))).collect();
        for (position, prop) in binders.props.iter().enumerate() {
            for var in prop.vars() {
                uses.get_mut(&var).into_iter().for_each(|(_, facts)| facts.push(position));
            }
        }
        Groups { props: binders.props.iter().map(Some).collect(), uses }
    }

    /// Takes out all that is linked to `vars` or to the fact at `position`, in its original order.
    fn take(&mut self, vars: impl IntoIterator<Item = Var>, position: Option<usize>) -> Binders {
        let (mut pending_vars, mut pending_props) = (Vec::from_iter(vars), Vec::from_iter(position));
        let (mut vars, mut props) = (BTreeMap::new(), BTreeMap::new());
        while !(pending_vars.is_empty() && pending_props.is_empty()) {
            for (var, (at, facts)) in pending_vars.drain(..).filter_map(|var| self.uses.remove_entry(&var)) {
                vars.insert(at, Binder::Index(var.clone()));
                pending_props.extend(facts);
            }
            for (at, prop) in pending_props.drain(..).filter_map(|at| Some((at, self.props[at].take()?))) {
                props.insert(at, prop.clone());
                pending_vars.extend(prop.vars());
            }
        }
        Binders { vars: vars.into_values().collect(), props: props.into_values().collect() }
    }
}

/// Equal only for accesses that differ in nothing but their places and the names of their variables.
fn canonical(Access { binders, set, .. }: &Access) -> (Index, Vec<Prop>) {
    let number = |(position, var): (usize, &Var)| (var.clone(), Var::canonical(position, var.sort().clone()).index());
    let numbering: VarMap = index_vars(binders).enumerate().map(number).collect();
    (set.substitute(&numbering), binders.props.iter().map(|prop| prop.substitute(&numbering)).collect())
}
