//! One edit under the sum of a million elements. The peers get a perfectly balanced tree with
//! chunks of 16, which is the mean size of a chunk in `std::seq`.

use std::hint::black_box;
use std::rc::Rc;
use std::time::Duration;

use adapton::engine::{Art, cell, force, manage, name_of_usize, set};
use fungi_verify::{Engine, Session};
use incremental::IncrState;
use salsa::Setter;

use crate::by_hand::memo;
use crate::support::measure::median_time;
use crate::support::{self, Rooted, edits};

const LENGTH: u64 = 1_000_000;
const CHUNK: usize = 16;

/// Builds the tree from its chunks, and gives the leaves too.
fn tree<L: Clone, T>(mut leaf: impl FnMut(Vec<u64>) -> (L, T), mut node: impl FnMut(T, T) -> T) -> (Vec<L>, T) {
    let (leaves, mut level): (Vec<L>, Vec<T>) =
        Vec::from_iter(0..LENGTH).chunks(CHUNK).map(|chunk| leaf(chunk.to_vec())).unzip();
    while level.len() > 1 {
        let mut trees = std::mem::take(&mut level).into_iter();
        while let Some(left) = trees.next() {
            level.push(match trees.next() {
                Some(right) => node(left, right),
                None => left,
            });
        }
    }
    (leaves, level.remove(0))
}

/// Times `edit`, which is given a position and a value and returns the new sum, and checks each answer.
fn per_edit(runs: usize, mut edit: impl FnMut(usize, u64) -> u64) -> Duration {
    let (mut model, mut edits) = (Vec::from_iter(0..LENGTH), edits(LENGTH));
    let mut sum: u64 = model.iter().sum();
    assert_eq!(edit(0, 0), sum);
    median_time(runs, || {
        let (position, value) = edits.next().expect("they never end");
        sum = sum - std::mem::replace(&mut model[position as usize], value) + value;
        assert_eq!(edit(position as usize, value), sum);
    })
}

fn replaced(mut chunk: Vec<u64>, position: usize, value: u64) -> Vec<u64> {
    chunk[position % CHUNK] = value;
    chunk
}

fn ours(settings: fn(Session) -> Session, runs: usize) -> Duration {
    let mut rooted = Rooted::sum(settings(Session::new(&support::runs())), LENGTH);
    per_edit(runs, |position, value| {
        rooted.replace(position as u64, value);
        rooted.force().to().expect("a number")
    })
}

fn plain_rust() -> Duration {
    type Chunk = Rc<std::cell::RefCell<Vec<u64>>>;
    enum Tree {
        Leaf(Chunk),
        Node(Box<Tree>, Box<Tree>),
    }
    fn sum(tree: &Tree) -> u64 {
        match tree {
            Tree::Leaf(chunk) => chunk.borrow().iter().sum(),
            Tree::Node(left, right) => sum(left) + sum(right),
        }
    }
    let leaf = |chunk: Vec<u64>| {
        let chunk = Chunk::new(chunk.into());
        (chunk.clone(), Tree::Leaf(chunk))
    };
    let (leaves, root) = tree(leaf, |left, right| Tree::Node(Box::new(left), Box::new(right)));
    per_edit(101, |position, value| {
        leaves[position / CHUNK].borrow_mut()[position % CHUNK] = value;
        sum(black_box(&root))
    })
}

fn on_adapton() -> Duration {
    #[derive(Clone, Debug, PartialEq, Eq, Hash)]
    enum Tree {
        Leaf(Art<Vec<u64>>),
        Node(usize, Art<(Tree, Tree)>),
    }
    fn sum(tree: Tree) -> u64 {
        match tree {
            Tree::Leaf(chunk) => force(&chunk).iter().sum(),
            Tree::Node(name, halves) => memo(
                name_of_usize(name),
                |halves: Art<(Tree, Tree)>| <[Tree; 2]>::from(force(&halves)).into_iter().map(sum).sum(),
                halves,
            ),
        }
    }
    manage::init_dcg();
    let names = std::cell::Cell::new(0);
    let fresh = || names.replace(names.get() + 1);
    let leaf = |chunk| {
        let chunk = cell(name_of_usize(fresh()), chunk);
        (chunk.clone(), Tree::Leaf(chunk))
    };
    let (leaves, root) = tree(leaf, |left, right| Tree::Node(fresh(), cell(name_of_usize(fresh()), (left, right))));
    per_edit(1_001, |position, value| {
        let chunk = &leaves[position / CHUNK];
        set(chunk, replaced(force(chunk), position, value));
        sum(root.clone())
    })
}

#[salsa::input]
struct SalsaTree {
    #[returns(ref)]
    chunk: Vec<u64>,
    #[returns(copy)]
    halves: Option<(SalsaTree, SalsaTree)>,
}

#[salsa::tracked(returns(copy))]
fn salsa_sum(db: &dyn salsa::Database, tree: SalsaTree) -> u64 {
    tree.halves(db)
        .map_or_else(|| tree.chunk(db).iter().sum(), |(left, right)| salsa_sum(db, left) + salsa_sum(db, right))
}

fn on_salsa() -> Duration {
    let mut db = salsa::DatabaseImpl::new();
    let leaf = |chunk| <(_, _)>::from([SalsaTree::new(&db, chunk, None); 2]);
    let (leaves, root) = tree(leaf, |left, right| SalsaTree::new(&db, Vec::new(), Some((left, right))));
    per_edit(31, |position, value| {
        let leaf = leaves[position / CHUNK];
        let chunk = replaced(leaf.chunk(&db).clone(), position, value);
        leaf.set_chunk(&mut db).to(chunk);
        salsa_sum(&db, root)
    })
}

fn on_incremental() -> Duration {
    let state = IncrState::new();
    let leaf = |chunk: Vec<u64>| {
        let chunk = state.var(chunk);
        (chunk.clone(), chunk.map(|chunk| chunk.iter().sum::<u64>()))
    };
    let (leaves, root) = tree(leaf, |left, right| left.map2(&right, |a, b| a + b));
    let observer = root.observe();
    per_edit(1_001, |position, value| {
        leaves[position / CHUNK].modify(|chunk| chunk[position % CHUNK] = value);
        state.stabilise();
        observer.value()
    })
}

pub fn compare() {
    println!("\n| One edit under a sum of 1,000,000 | Time | Ratio |\n|---|---|---|");
    let rows = [
        ("fungi-verify", ours(|session| session, 1_001)),
        ("the same, inputs trusted", ours(Session::trust_inputs, 1_001)),
        ("the same, from scratch", ours(|session| session.engine(Engine::Reference), 3)),
        ("plain Rust, summing the tree afresh", plain_rust()),
        ("adapton by hand", on_adapton()),
        ("`salsa`", on_salsa()),
        ("`incremental`", on_incremental()),
    ];
    for (who, time) in rows {
        println!(
            "| {who} | {:.0} µs | {:.2} |",
            time.as_secs_f64() * 1e6,
            time.as_secs_f64() / rows[0].1.as_secs_f64()
        );
    }
}
