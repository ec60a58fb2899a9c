//! The graph that both sides compute, and the ways in which the cases vary it.
//!
//! The nodes are numbered: first a tree, then a library that the tree's nodes share, and last a setting that all of the
//! library needs. A node needs only later ones.

use std::ops::Range;

pub const NODES: usize = 100_000;
pub const SETTING: usize = NODES - 1;
const LIBRARY: Range<usize> = SETTING - 1_000..SETTING;
const TREE: usize = LIBRARY.start;
const FAN_OUT: usize = 8;
const LEAVES: Range<usize> = TREE / FAN_OUT + 1..TREE;

#[derive(Clone)]
pub struct Case {
    pub name: &'static str,
    /// The leaves that small edits change. Salsa is told that all other nodes are durable.
    pub edited: Range<usize>,
    /// Whether a call's arguments are a table and a row number, and not the node itself.
    pub by_number: bool,
    /// The work of each body, in rounds of [`mix`].
    pub rounds: u64,
    /// Whether Fungi leaves that work to a host function.
    pub in_rust: bool,
    /// The nodes that each demand asks for.
    pub roots: Range<usize>,
}

const PLAIN: Case = Case { name: "Plain", edited: LEAVES, by_number: false, rounds: 1, in_rust: false, roots: 0..1 };

pub const CASES: [Case; 7] = [
    PLAIN,
    Case { name: "Two arguments", by_number: true, ..PLAIN },
    Case { name: "99% durable", edited: LEAVES.start..LEAVES.start + 1_000, ..PLAIN },
    Case { name: "All but one leaf durable", edited: LEAVES.start..LEAVES.start + 1, ..PLAIN },
    Case { name: "Heavy bodies", rounds: 200, ..PLAIN },
    Case { name: "Heavy bodies in a host function", rounds: 200, in_rust: true, ..PLAIN },
    // The fourth level of the tree.
    Case { name: "512 roots", roots: 73..585, ..PLAIN },
];

/// A number in the range, which is far from that for the next `step`.
pub fn scattered(range: &Range<usize>, step: usize) -> usize {
    range.start + ((step as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as usize % range.len()
}

/// The nodes whose values this one adds to its weight.
pub fn needs(node: usize) -> Vec<usize> {
    match node {
        SETTING => Vec::new(),
        TREE.. => vec![SETTING],
        _ => {
            let children = (1..=FAN_OUT).map(|child| FAN_OUT * node + child).filter(|&child| child < TREE);
            children.chain([2 * node, 2 * node + 1].map(|step| scattered(&LIBRARY, step))).collect()
        }
    }
}

/// Steps of a linear congruential generator.
pub fn mix(state: u64, rounds: u64) -> u64 {
    (0..rounds).fold(state, |state, _| (state * 48_271 + 1) % 2_147_483_647)
}

/// The graph in one of the two libraries. A node's first weight is its number.
pub trait Side {
    fn new(case: &Case) -> Self;

    fn set_weight(&mut self, node: usize, weight: u64);

    /// The sum of the roots' values.
    fn demand(&mut self) -> u64;
}
