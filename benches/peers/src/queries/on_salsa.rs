//! The graph as salsa's documentation has it: inputs, a tracked function of one input, which needs no interning, and
//! high durability for what is seldom edited.

use std::ops::Range;

use salsa::{Database, DatabaseImpl, Durability, Setter};

use super::graph::{Case, NODES, Side, mix, needs};

#[salsa::input]
struct Node {
    #[returns(copy)]
    weight: u64,
    #[returns(ref)]
    recipe: Recipe,
}

/// One field, so that reading it is one dependency.
#[derive(Clone)]
struct Recipe {
    rounds: u64,
    nodes: Vec<Node>,
    rows: Vec<usize>,
}

#[salsa::tracked(returns(copy))]
fn value(db: &dyn Database, node: Node) -> u64 {
    let recipe = node.recipe(db);
    mix(node.weight(db) + recipe.nodes.iter().map(|&need| value(db, need)).sum::<u64>(), recipe.rounds)
}

#[salsa::input]
struct Table {
    #[returns(ref)]
    nodes: Vec<Node>,
}

#[salsa::tracked(returns(copy))]
fn row_value(db: &dyn Database, table: Table, row: usize) -> u64 {
    let node = table.nodes(db)[row];
    let recipe = node.recipe(db);
    mix(node.weight(db) + recipe.rows.iter().map(|&need| row_value(db, table, need)).sum::<u64>(), recipe.rounds)
}

pub struct OnSalsa {
    db: DatabaseImpl,
    nodes: Vec<Node>,
    table: Option<Table>,
    roots: Range<usize>,
}

impl Side for OnSalsa {
    fn new(case: &Case) -> OnSalsa {
        let (db, mut nodes) = (DatabaseImpl::new(), Vec::new());
        for node in (0..NODES).rev() {
            let (nodes_needed, rows) = if case.by_number {
                (Vec::new(), needs(node))
            } else {
                (needs(node).into_iter().map(|need| nodes[NODES - 1 - need]).collect(), Vec::new())
            };
            let durability = if case.edited.contains(&node) { Durability::LOW } else { Durability::HIGH };
            let builder = Node::builder(node as u64, Recipe { rounds: case.rounds, nodes: nodes_needed, rows });
            nodes.push(builder.weight_durability(durability).recipe_durability(Durability::NEVER_CHANGE).new(&db));
        }
        nodes.reverse();
        let table = case.by_number.then(|| Table::builder(nodes.clone()).durability(Durability::NEVER_CHANGE).new(&db));
        OnSalsa { db, nodes, table, roots: case.roots.clone() }
    }

    fn set_weight(&mut self, node: usize, weight: u64) {
        // The field keeps its durability.
        self.nodes[node].set_weight(&mut self.db).to(weight);
    }

    fn demand(&mut self) -> u64 {
        let root = |root| match self.table {
            Some(table) => row_value(&self.db, table, root),
            None => value(&self.db, self.nodes[root]),
        };
        self.roots.clone().map(root).sum()
    }
}
