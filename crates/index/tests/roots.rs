//! Comparison by roots against the meaning of sets, which is computed here member by member.

use std::collections::HashSet;
use std::sync::LazyLock;

use fungi_index::{Comparison, Index, Sort, Term, Var};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

type Names = HashSet<Index>;

static NAME: LazyLock<Index> = LazyLock::new(|| Var::fresh("x", Sort::Nm).index());
static SET: LazyLock<Index> = LazyLock::new(|| Var::fresh("X", Sort::NmSet).index());
static FUNCTIONS: LazyLock<[Index; 4]> = LazyLock::new(|| {
    let [f, g, h] = ["f", "g", "h"].map(|name| Var::fresh(name, Sort::name_function()).index());
    [f, g, h, Var::fresh("K", Sort::function(Sort::Nm, Sort::NmSet)).index()]
});

/// It wrongly includes `K`, since a flat map must not count as injective whatever the caller says.
fn is_injective(function: &Index) -> bool {
    *function != FUNCTIONS[2]
}

fn atom(is_a: bool) -> Index {
    Index::symbol(if is_a { "a" } else { "b" })
}

fn tagged(name: &Index) -> Index {
    Index::bin(atom(true), name.clone())
}

/// The first three are injective.
const MEANINGS: [fn(&Index) -> Index; 5] = [
    Index::clone,
    tagged,
    // It turns an atom into a pair and back, as no written function can.
    |name| match name {
        _ if *name == atom(true) => tagged(name),
        _ if *name == tagged(&atom(true)) => atom(true),
        _ => name.clone(),
    },
    |_| atom(true),
    |name| name.term().children().next().unwrap_or(name).clone(),
];

#[derive(Debug)]
struct Model {
    name: Index,
    set: Names,
    /// For each of [`FUNCTIONS`], positions in [`MEANINGS`].
    functions: [Vec<usize>; 4],
}

impl Model {
    fn members(&self, index: &Index) -> Names {
        match index.term() {
            Term::Var(_) if index.is_name() => Names::from([self.name.clone()]),
            Term::Var(_) => self.set.clone(),
            Term::Atom(_) => Names::from([index.clone()]),
            Term::Single(_) | Term::Union(_) => index.term().children().flat_map(|part| self.members(part)).collect(),
            Term::Bin(left, right) | Term::Product(left, right) => {
                let (left, right) = (self.members(left), self.members(right));
                left.iter().flat_map(|a| right.iter().map(|b| Index::bin(a.clone(), b.clone()))).collect()
            }
            Term::Apply(function, argument) | Term::Map(function, argument) => {
                let chosen = FUNCTIONS.iter().zip(&self.functions).filter(|(known, _)| *known == function);
                let arguments = self.members(argument);
                chosen.flat_map(|(_, meanings)| meanings).flat_map(|at| arguments.iter().map(MEANINGS[*at])).collect()
            }
            _ => panic!("{index} is not generated"),
        }
    }

    fn overlap(&self, a: &Index, b: &Index) -> bool {
        !self.members(a).is_disjoint(&self.members(b))
    }
}

fn model() -> impl Strategy<Value = Model> {
    let name = any::<bool>()
        .prop_map(atom)
        .prop_recursive(2, 4, 2, |half| (half.clone(), half).prop_map(|(a, b)| Index::bin(a, b)));
    (name.clone(), prop::collection::hash_set(name, 0..4), [0..3usize, 0..3, 0..5, 0..5])
        .prop_map(|(name, set, [f, g, h, k])| Model { name, set, functions: [vec![f], vec![g], vec![h], vec![0, k]] })
}

fn set() -> impl Strategy<Value = Index> {
    let leaves = [atom(true), atom(false), NAME.clone(), SET.clone()].map(Index::into_set);
    prop::sample::select(leaves.to_vec()).prop_recursive(3, 10, 2, |set| {
        prop_oneof![
            3 => (set.clone(), set.clone()).prop_map(|(a, b)| Index::product(a, b)),
            3 => (0..4usize, set.clone()).prop_map(|(function, set)| Index::map(FUNCTIONS[function].clone(), set)),
            1 => [set.clone(), set].prop_map(Index::union),
        ]
    })
}

#[test]
fn each_comparison_is_true_of_the_members() {
    let config = Config { cases: 20_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let seen = std::cell::RefCell::new(HashSet::new());
    let result = TestRunner::new(config).run(&(set(), set(), model()), |(a, b, model)| {
        let overlap = model.overlap(&a, &b);
        let (kind, predicted) = match a.compare_roots(&b, &is_injective) {
            Comparison::Apart => ("apart", false),
            Comparison::Pairs(halves) => ("pairs", halves.iter().all(|(a, b)| model.overlap(a, b))),
            Comparison::Images(a, b) => ("images", model.overlap(a, b)),
            Comparison::Unknown => ("unknown", overlap),
        };
        prop_assert_eq!(predicted, overlap);
        prop_assert!(!(overlap && a.is_apart_by_form(&b, &is_injective)));
        let (root, operands) = a.root(&is_injective);
        prop_assert_eq!(root.arity(), operands.iter().flatten().count());
        seen.borrow_mut().insert((kind, overlap));
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    assert_eq!(seen.borrow().len(), 7, "each kind but `apart` should occur with and without an overlap: {seen:?}");
}

#[test]
fn only_tags_at_one_position_under_one_injective_function_separate() {
    let [f, g, h, flat] = &*FUNCTIONS;
    let [a, b] = [true, false].map(|is_a| atom(is_a).into_set());
    let under = |function: &Index, left: &Index, right: &Index| {
        Index::map(function.clone(), Index::product(left.clone(), right.clone()))
    };
    let are_apart = |x: Index, y: Index| x.is_apart_by_form(&y, &is_injective);
    assert!(are_apart(under(f, &a, &SET), under(f, &b, &SET)));
    assert!(are_apart(under(f, &SET, &a), under(f, &SET, &b)));
    assert!(!are_apart(under(f, &a, &SET), under(f, &SET, &b)));
    assert!(!are_apart(under(f, &a, &SET), under(g, &b, &SET)));
    assert!(!are_apart(under(h, &a, &SET), under(h, &b, &SET)));
    assert!(!are_apart(under(flat, &a, &SET), under(flat, &b, &SET)));
}
