//! Each function equals its model after every edit, on both engines.

use std::collections::{BTreeMap, BTreeSet};

use fungi_verify::{Engine, Session, Value};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::subject::{Edit, SUBJECTS, Subject};

type Model = fn(&[u64]) -> Vec<u64>;

fn even(all: &[u64]) -> impl Iterator<Item = u64> {
    all.iter().copied().filter(|n| n % 2 == 0)
}

fn odd(all: &[u64]) -> impl Iterator<Item = u64> {
    all.iter().copied().filter(|n| n % 2 == 1)
}

fn flat(map: BTreeMap<u64, u64>) -> Vec<u64> {
    map.into_iter().flat_map(<[u64; 2]>::from).collect()
}

fn merged(all: &[u64]) -> Vec<u64> {
    let (mut left, mut right) = (even(all).peekable(), odd(all).peekable());
    std::iter::from_fn(|| left.next_if(|a| right.peek().is_none_or(|b| a / 10 <= b / 10)).or_else(|| right.next()))
        .collect()
}

fn replayed(all: &[u64]) -> Vec<u64> {
    let mut map = BTreeMap::new();
    for n in all {
        if n % 2 == 0 {
            *map.entry(n / 10).or_default() += n;
        } else {
            map.remove(&(n / 10));
        }
    }
    flat(map)
}

fn sorted(all: &[u64]) -> Vec<u64> {
    let mut sorted = all.to_vec();
    sorted.sort_by_key(|n| n / 10);
    sorted
}

fn distinct(all: &[u64]) -> Vec<u64> {
    let mut seen = BTreeSet::new();
    all.iter().copied().filter(|n| seen.insert(*n)).collect()
}

fn tally(entries: impl Iterator<Item = (u64, u64)>) -> BTreeMap<u64, u64> {
    let mut totals = BTreeMap::new();
    entries.for_each(|(key, value)| *totals.entry(key).or_default() += value);
    totals
}

fn joined(all: &[u64]) -> Vec<u64> {
    let mut right: BTreeMap<u64, Vec<u64>> = BTreeMap::new();
    odd(all).for_each(|b| right.entry(b / 10).or_default().push(b));
    even(all).flat_map(|a| right.get(&(a / 10)).into_iter().flatten().map(move |b| a + 2 * b)).collect()
}

fn in_range(all: &[u64]) -> Vec<u64> {
    let bounds = all.len() as u64 % 40..all.len() as u64;
    flat(tally(all.iter().filter(|n| bounds.contains(n)).map(|n| (*n, 1))))
}

fn settled<T: PartialEq>(start: T, step: impl Fn(&T) -> T) -> T {
    let next = step(&start);
    if next == start { start } else { settled(next, step) }
}

fn reachable(all: &[u64]) -> Vec<u64> {
    flat(settled(BTreeMap::from([(1, 0)]), |reached| {
        all.iter().filter(|n| reached.contains_key(&(*n % 30))).map(|n| (n / 2, 0)).chain([(1, 0)]).collect()
    }))
}

fn read(session: &mut Session, reader: &str, result: Value) -> Vec<u64> {
    match reader {
        "" => result.to().unwrap_or_else(|| vec![result.to().unwrap()]),
        "entries" => {
            flat(session.call(reader, [result]).unwrap().to::<Vec<(u64, u64)>>().unwrap().into_iter().collect())
        }
        _ => session.call(reader, [result]).unwrap().to().unwrap(),
    }
}

fn agree(mut subject: Subject, reader: &str, model: Model, rounds: &[Vec<Edit>]) {
    for edits in [Vec::new()].iter().chain(rounds) {
        edits.iter().for_each(|edit| subject.apply(*edit));
        let (result, _) = subject.demand();
        assert_eq!(read(&mut subject.session, reader, result), model(&subject.elements));
    }
}

fn edit(values: u64) -> impl Strategy<Value = Edit> {
    let at = || 0..100_000usize;
    prop_oneof![
        (at(), 0..values).prop_map(|(at, value)| Edit::Insert(at, value)),
        at().prop_map(Edit::Remove),
        (at(), 0..values).prop_map(|(at, value)| Edit::Replace(at, value)),
    ]
}

/// Many short inputs, with the input check on, and one of 10,000 elements.
fn check(function: &'static str, reader: &str, model: Model) {
    let runner = |cases| {
        TestRunner::new(Config { cases, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() })
    };
    let engines = [Engine::Incremental, Engine::Adapton, Engine::Reference];
    let short = runner(10).run(&(vec(0..60u64, 0..90), vec(vec(edit(60), 1..4), 0..12)), |(start, rounds)| {
        for engine in engines {
            agree(
                Subject::new(function, Session::new(&SUBJECTS).engine(engine), start.clone()),
                reader,
                model,
                &rounds,
            );
        }
        Ok(())
    });
    short.unwrap();
    let long =
        runner(1).run(&(vec(0..20_000u64, 10_000), vec(vec(edit(20_000), 3), 2)).no_shrink(), |(start, rounds)| {
            // Lists of this length are too deep for adapton.
            [Engine::Incremental, Engine::Reference]
                .into_iter()
                .for_each(|engine| agree(Subject::trusted(function, engine, start.clone()), reader, model, &rounds));
            Ok(())
        });
    assert!(long.is_ok(), "{function} differs from its model on 10,000 elements");
}

macro_rules! models {
    ($($function:ident, $reader:expr, $model:expr;)*) => {$(
        #[test]
        fn $function() {
            check(stringify!($function), $reader, $model);
        }
    )*};
}

const LIST: &str = "list::to_vec";
const SEQ: &str = "seq::to_vec";

models! {
    list_map, LIST, |all| all.iter().map(|n| 3 * n).collect();
    list_filter, LIST, |all| even(all).collect();
    list_filter_map, LIST, |all| even(all).map(|n| n / 2).collect();
    list_fold, "", |all| vec![all.iter().fold(1, |a, b| (a * 31 + b) % 1009)];
    list_scan, LIST, |all| all.iter().scan(0, |sum, n| { *sum += n; Some(*sum) }).collect();
    list_length, "", |all| vec![all.len() as u64];
    list_reverse, LIST, |all| all.iter().rev().copied().collect();
    list_dedup, LIST, distinct;
    list_partition_append, LIST, |all| even(all).chain(odd(all)).collect();
    list_partition_merge, LIST, merged;
    list_to_seq, SEQ, <[u64]>::to_vec;
    list_stream, LIST, |all| even(all).map(|n| 3 * n).take(20).collect();
    list_trie, "entries", replayed;
    seq_map, SEQ, |all| all.iter().map(|n| 3 * n).collect();
    seq_filter, SEQ, |all| even(all).collect();
    seq_filter_map, SEQ, |all| even(all).map(|n| n / 2).collect();
    seq_reverse, SEQ, |all| all.iter().rev().copied().collect();
    seq_sum, "", |all| vec![all.iter().sum()];
    seq_max, "", |all| vec![all.iter().copied().max().unwrap_or(0)];
    seq_ends, "", |all| if all.len() < 2 { all.to_vec() } else { vec![all[0], all[all.len() - 1]] };
    seq_to_list, LIST, <[u64]>::to_vec;
    seq_sort, LIST, sorted;
    seq_walk, LIST, |all| all.iter().copied().take(50).collect();
    seq_to_map, "entries", |all| flat(all.iter().map(|n| (n / 10, *n)).collect());
    seq_tally, "entries", |all| flat(tally(all.iter().filter(|n| *n % 5 != 0).flat_map(|n| [(n % 7, 1), (*n, 10), (n % 3, 100)])));
    seq_map_scoped, SEQ, |all| all.iter().map(|n| 3 * n).collect();
    seq_flat_map, SEQ, |all| all.iter().flat_map(|n| *n..n + [0, 1, 3][*n as usize % 3]).collect();
    seq_sorted, SEQ, sorted;
    seq_top_k, "", |all| sorted(all).into_iter().take(12).collect();
    seq_group_sums, "entries", |all| tally(all.iter().map(|n| (n % 7, *n))).into_iter().flat_map(|(key, sum)| [key, key + sum]).collect();
    seq_groups_in_order, SEQ, sorted;
    seq_of_map, "", |all| vec![distinct(all).iter().sum()];
    seq_join, SEQ, joined;
    seq_range, SEQ, in_range;
    seq_settle, "", |all| vec![settled(0, |limit| 3 + all.iter().filter(|n| *n < limit).count() as u64)];
    seq_reachable, "entries", reachable;
    list_lazy, LIST, |all| even(all).map(|n| 3 * n).take(20).collect();
    seq_lazy_walk, LIST, |all| even(all).take(50).collect();
    seq_filter_then_count, "", |all| vec![even(all).count() as u64, even(all).sum()];
    seq_to_set, "", |all| vec![distinct(all).len() as u64, distinct(all).iter().sum(), all.contains(&7).into()];
}
