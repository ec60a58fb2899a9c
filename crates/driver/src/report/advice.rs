//! Recognises the usual ways in which two sets of names come to overlap.

use fungi_index::{Atom, Index, Term, VarSet};

/// What to do about two sets that overlap, if their shape is a known one. Neither is a union.
pub fn on_overlap([a, b]: [&Index; 2], involves_call: bool) -> Option<String> {
    let scope = if involves_call { "; a call gets its tag from `scope[@tag] { … }`" } else { "" };
    let (a, b) = (plain(a), plain(b));
    if a == b && !a.has_vars() {
        return Some(format!("give one of them another name{scope}"));
    }
    if a == b {
        return Some(format!(
            "both take their names from `{a}`: give each a tag of its own, as in `@one.x` and `@two.x`{scope}"
        ));
    }
    let (a, b) = first_difference(a, b);
    let either_way = |shape: &dyn Fn(&Index, &Index) -> Option<String>| shape(&a, &b).or_else(|| shape(&b, &a));
    either_way(&successors)
        .or_else(|| either_way(&prefix_against_suffix))
        .or_else(|| either_way(&|a, b| missing_tag(a, b, scope)))
        .or_else(|| unrelated(&a, &b))
}

/// A singleton's name, or else the set.
fn plain(index: &Index) -> &Index {
    if let Term::Single(name) = index.term() { name } else { index }
}

fn halves(index: &Index) -> Option<(&Index, &Index)> {
    match index.term() {
        Term::Bin(a, b) | Term::Product(a, b) => Some((plain(a), plain(b))),
        _ => None,
    }
}

/// The two without the prefix that they share.
fn first_difference(a: &Index, b: &Index) -> (Index, Index) {
    match (halves(a), halves(b)) {
        (Some((m, rest)), Some((n, other))) if m == n => first_difference(rest, other),
        _ => (a.clone(), b.clone()),
    }
}

fn vars(index: &Index) -> VarSet {
    let mut vars = VarSet::default();
    index.collect_vars(&mut vars);
    vars
}

fn successors(counted: &Index, other: &Index) -> Option<String> {
    let is_counter = |index: &Index| matches!(index.term(), Term::Star(..));
    if matches!(counted.term(), Term::Star(_, seed) if plain(seed) == other && other.is_name()) {
        return Some(format!(
            "overlapping successors: a star starts at zero steps, so it holds `{other}` itself; take a step before passing the name on"
        ));
    }
    let is_successor = halves(counted).is_some_and(|(tag, _)| matches!(tag.term(), Term::Atom(Atom::Leaf)));
    let is_related = !vars(counted).is_disjoint(&vars(other)) || is_counter(other) || !other.has_vars();
    ((is_counter(counted) || (is_successor && other.has_vars())) && is_related).then(|| {
        "overlapping successors: a name on one side can be a successor of a name on the other. \
         Count from a single name (`Nm[m]`), or pair each name with a counter, as in `x.n`"
            .to_owned()
    })
}

fn prefix_against_suffix(prefixed: &Index, suffixed: &Index) -> Option<String> {
    let ((prefix, _), (stem, suffix)) = (halves(prefixed)?, halves(suffixed)?);
    let is_tag = |index: &Index| matches!(index.term(), Term::Atom(_));
    (is_tag(prefix) && is_tag(suffix) && stem.has_vars()).then(|| {
        format!(
            "a prefix against a suffix: one name can both start with `{prefix}` and end with `{suffix}`. \
             Put the tags on the same side, as in `{}`",
            Index::product(suffix.clone().into_set(), stem.clone().into_set()).as_set()
        )
    })
}

fn missing_tag(tagged: &Index, bare: &Index, scope: &str) -> Option<String> {
    let start = |index: &'_ Index| halves(index).map_or(index, |(first, _)| first).clone();
    let (tag, untagged) = (start(tagged), start(bare));
    (!tag.has_vars() && tag.is_name() && untagged.has_vars()).then(|| {
        format!(
            "a tag is missing: one side starts with `{tag}`, the other with `{untagged}`, which may hold any name. \
             Start both with different tags, as in `@tag.x`{scope}"
        )
    })
}

fn unrelated(a: &Index, b: &Index) -> Option<String> {
    let (a, b) = (a.as_var()?, b.as_var()?);
    Some(format!("nothing says that `{a}` and `{b}` are apart: if they are, assume `{a} ^ {b}` among the binders"))
}
