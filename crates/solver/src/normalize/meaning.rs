//! Each rewrite against the meaning of terms, by an evaluator that shares nothing with the solver.

use std::collections::BTreeSet;

use egg::{Id, Language};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::language::{Graph, Node};
use super::rewrites::REWRITES;

/// Names are the numbers below this. The laws hold for any pairing function, and in a finite
/// universe a star can be computed exactly.
const NAMES: usize = 11;

type Set = BTreeSet<usize>;

/// Leaves are numbered by sort, with two of each.
const SET: usize = 0;
const NAME: usize = 2;
const FUNCTION: usize = 4;
const SET_FUNCTION: usize = 6;

#[derive(Clone, Debug)]
struct Tree(Node, Vec<Tree>);

fn leaf(sort: usize) -> impl Strategy<Value = Tree> + Clone {
    (0..2usize).prop_map(move |which| Tree(Node::Leaf(sort + which), Vec::new()))
}

fn set() -> impl Strategy<Value = Tree> {
    let ids = [Id::from(0); 2];
    let single = leaf(NAME).prop_map(move |name| Tree(Node::Single(ids[0]), vec![name]));
    prop_oneof![leaf(SET), single, Just(Tree(Node::Empty, Vec::new()))].prop_recursive(3, 12, 3, move |set| {
        let binary = |node: Node| move |(a, b)| Tree(node.clone(), vec![a, b]);
        prop_oneof![
            prop::collection::vec(set.clone(), 1..4)
                .prop_map(move |parts| Tree(Node::Union(vec![ids[0]; parts.len()].into()), parts)),
            (set.clone(), set.clone()).prop_map(binary(Node::Product(ids))),
            (leaf(FUNCTION), set.clone()).prop_map(binary(Node::Map(ids))),
            (leaf(SET_FUNCTION), set.clone()).prop_map(binary(Node::FlatMap(ids))),
            (prop_oneof![leaf(FUNCTION), leaf(SET_FUNCTION)], set).prop_map(binary(Node::Star(ids))),
        ]
    })
}

fn add(graph: &mut Graph, Tree(node, children): &Tree) -> Id {
    let mut children = children.iter();
    let node = node.clone().map_children(|_| add(graph, children.next().unwrap()));
    graph.add(node)
}

/// A name is its singleton, a set is itself, and a function is its image of each name.
type Meaning = Vec<Set>;

fn model() -> impl Strategy<Value = Vec<Meaning>> {
    let meaning = |sizes, count| prop::collection::vec(prop::collection::btree_set(0..NAMES, sizes), count);
    let sorts = [(0..4, 1), (1..2, 1), (1..2, NAMES), (0..3, NAMES)];
    sorts
        .into_iter()
        .flat_map(|(sizes, count)| [meaning(sizes.clone(), count), meaning(sizes, count)])
        .collect::<Vec<_>>()
}

fn meaning(node: &Node, model: &[Meaning], of: impl Fn(Id) -> Option<Meaning>) -> Option<Meaning> {
    let operands: Vec<Meaning> = node.children().iter().map(|child| of(*child)).collect::<Option<_>>()?;
    let image = |set: &Set| set.iter().flat_map(|name| operands[0][*name].clone()).collect::<Set>();
    Some(vec![match node {
        Node::Leaf(leaf) => return Some(model[*leaf].clone()),
        Node::Empty | Node::Single(_) | Node::Union(_) => operands.iter().flat_map(|part| part[0].clone()).collect(),
        Node::Bin(_) | Node::Product(_) => operands[0][0]
            .iter()
            .flat_map(|a| operands[1][0].iter().map(move |b| (3 * a + b * b + 1) % NAMES))
            .collect(),
        Node::Map(_) | Node::FlatMap(_) | Node::Apply(_) => image(&operands[1][0]),
        Node::Star(_) => (0..NAMES).fold(operands[1][0].clone(), |reached, _| &reached | &image(&reached)),
        Node::Lambda(_) | Node::Pair(_) | Node::First(_) | Node::Second(_) => panic!("no rewrite builds {node}"),
    }])
}

/// Whether all the terms of each class mean the same.
fn is_consistent(graph: &Graph, model: &[Meaning]) -> bool {
    let mut known = std::collections::HashMap::<Id, Meaning>::new();
    for _ in 0..=graph.number_of_classes() {
        for (class, node) in graph.classes().flat_map(|class| class.iter().map(move |node| (class.id, node))) {
            let Some(found) = meaning(node, model, |child| known.get(&graph.find(child)).cloned()) else { continue };
            if *known.entry(class).or_insert(found.clone()) != found {
                return false;
            }
        }
    }
    true
}

/// How often a rewrite changed a random term, or the term whose meaning it changed.
fn uses(rewrite: &egg::Rewrite<Node, ()>) -> Result<usize, Tree> {
    let (mut runner, mut uses) = (TestRunner::deterministic(), 0);
    let cases = (set(), model());
    for _ in 0..3_000 {
        let (tree, model) = cases.new_tree(&mut runner).unwrap().current();
        let mut graph = Graph::default();
        add(&mut graph, &tree);
        graph.rebuild();
        let matches = rewrite.search(&graph);
        if !rewrite.apply(&mut graph, &matches).is_empty() {
            graph.rebuild();
            uses += is_consistent(&graph, &model).then_some(1).ok_or(tree)?;
        }
    }
    Ok(uses)
}

#[test]
fn each_rewrite_preserves_meaning() {
    for rewrite in REWRITES.iter() {
        let outcome = uses(rewrite);
        assert!(matches!(outcome, Ok(5..)), "{}: {outcome:?}", rewrite.name);
    }
}

#[test]
fn a_false_rewrite_is_caught() {
    assert!(uses(&egg::rewrite!("star-drops-its-steps"; "(star ?f ?x)" => "?x")).is_err());
    assert!(uses(&egg::rewrite!("product-commutes"; "(product ?x ?y)" => "(product ?y ?x)")).is_err());
}
