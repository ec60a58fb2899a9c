//! The algorithms of `std`, written in Rust on adapton's named cells and thunks.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;
use std::time::{Duration, Instant};

use adapton::engine::{Art, Name, NameChoice, cell, force, manage, name_of_str, name_of_usize, name_pair, thunk};
use adapton::macros::ProgPt;

pub trait Data: Clone + Eq + Hash + std::fmt::Debug + 'static {}
impl<T: Clone + Eq + Hash + std::fmt::Debug + 'static> Data for T {}

pub fn memo<A: Data, R: Data>(name: Name, function: fn(A) -> R, argument: A) -> R {
    force(&thunk(
        NameChoice::Nominal(name),
        ProgPt { symbol: "by hand" },
        Rc::new(Box::new(move |argument, ()| function(argument))),
        argument,
        (),
    ))
}

fn tagged(tag: usize, name: &Name) -> Name {
    name_pair(name_of_usize(tag), name.clone())
}

const CALL: usize = 100;
const CELL: usize = 101;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Link {
    Nil,
    Cons(Name, u64, Art<Link>),
}

fn map(list: Art<Link>) -> Art<Link> {
    match force(&list) {
        Link::Nil => cell(name_of_str("nil"), Link::Nil),
        Link::Cons(x, n, rest) => {
            cell(tagged(CELL, &x), Link::Cons(x.clone(), n + 1, memo(tagged(CALL, &x), map, rest)))
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Trie {
    Vacant,
    Leaf(u64),
    Branch(Art<(Trie, Trie)>),
}

fn bit(value: u64, depth: usize) -> bool {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish() >> depth & 1 == 1
}

/// `None` if the value is there already.
fn add(name: &Name, depth: usize, trie: Trie, value: u64) -> Option<Trie> {
    let (zero, one) = match trie {
        Trie::Vacant => return Some(Trie::Leaf(value)),
        Trie::Leaf(other) if other == value => return None,
        Trie::Leaf(other) if bit(other, depth) => (Trie::Vacant, trie),
        Trie::Leaf(_) => (trie, Trie::Vacant),
        Trie::Branch(halves) => force(&halves),
    };
    let halves = if bit(value, depth) {
        (zero, add(name, depth + 1, one, value)?)
    } else {
        (add(name, depth + 1, zero, value)?, one)
    };
    Some(Trie::Branch(cell(tagged(depth, name), halves)))
}

fn dedup((list, seen): (Art<Link>, Trie)) -> Art<Link> {
    let Link::Cons(x, n, rest) = force(&list) else { return cell(name_of_str("nil"), Link::Nil) };
    match add(&x, 0, seen.clone(), n) {
        None => memo(tagged(CALL, &x), dedup, (rest, seen)),
        Some(more) => cell(tagged(CELL, &x), Link::Cons(x.clone(), n, memo(tagged(CALL, &x), dedup, (rest, more)))),
    }
}

pub fn first_run(function: &str, length: u64) -> Duration {
    manage::init_dcg();
    let link = |rest, n: u64| cell(name_of_usize(n as usize), Link::Cons(name_of_usize(n as usize), n, rest));
    let list = (0..length).rev().fold(cell(name_of_str("end"), Link::Nil), link);
    let (root, start) = (name_of_str("root"), Instant::now());
    std::hint::black_box(if function == "map" {
        memo(root, map, list)
    } else {
        memo(root, dedup, (list, Trie::Vacant))
    });
    start.elapsed()
}
