//! The diff that `seq::assign` is built on.

use std::sync::LazyLock;

use fungi_verify::{Module, Session};
use proptest::collection::vec;
use proptest::prelude::*;

static DIFF: LazyLock<Module> = LazyLock::new(|| {
    let source = "import std::vec;
        fn hunks(old: Vec[Nat], new: Vec[Nat]) -> Vec[((Nat, Nat), (Nat, Nat))] {
            map(_diff(old, new), fn(hunk) => { let (a, b, c, d) = hunk; ((a, b), (c, d)) })
        }";
    Module::builder().from_source("diff.fgi", source).unwrap()
});

/// Checks that the hunks turn `old` into `new`, and gives the number of elements that they remove or add.
fn changes(old: &[u64], new: &[u64]) -> usize {
    let hunks = Session::new(&DIFF).call("hunks", [old.to_vec().into(), new.to_vec().into()]).unwrap();
    let (mut patched, mut done, mut changes) = (Vec::new(), None, 0);
    for ((a, b), (c, d)) in hunks.to::<Vec<((u64, u64), (u64, u64))>>().unwrap() {
        let [old_from, old_to, new_from, new_to] = [a, b, c, d].map(|bound| bound as usize);
        assert!(done < Some(old_from) && (old_from < old_to || new_from < new_to));
        patched.extend_from_slice(&old[done.unwrap_or(0)..old_from]);
        assert_eq!(patched.len(), new_from);
        patched.extend_from_slice(&new[new_from..new_to]);
        (done, changes) = (Some(old_to), changes + (old_to - old_from) + (new_to - new_from));
    }
    patched.extend_from_slice(&old[done.unwrap_or(0)..]);
    assert!(patched == new);
    changes
}

proptest! {
    #[test]
    fn the_hunks_turn_one_vector_into_the_other(old in vec(0..6_u64, 0..40), new in vec(0..6_u64, 0..40)) {
        changes(&old, &new);
    }
}

#[test]
fn large_vectors_of_each_shape_get_small_hunks() {
    let n = 100_000;
    let (distinct, repeated) = (Vec::from_iter(0..n), Vec::from_iter((0..n).map(|i| i % 3)));
    assert_eq!(changes(&[], &distinct), distinct.len());
    assert_eq!(changes(&distinct, &[]), distinct.len());
    assert_eq!(changes(&distinct, &Vec::from_iter(n..2 * n)), 2 * distinct.len());
    for old in [distinct, repeated] {
        let mut new = old.clone();
        assert_eq!(changes(&old, &new), 0);
        new[10] = n;
        new.remove(90_000);
        assert_eq!(changes(&old, &new), 3);
    }
}
