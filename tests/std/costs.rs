//! How many thunks one edit runs again.

use fungi_verify::Engine;

use crate::subject::{Edit, Subject};

const EDITS: usize = 60;

fn scattered(seed: usize) -> usize {
    let mixed = (seed as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 40) as usize
}

/// The most and the median, over single edits of each kind at scattered places.
fn reruns(function: &'static str, length: usize, value: impl Fn(usize) -> u64) -> (usize, usize) {
    let mut subject = Subject::trusted(function, Engine::Incremental, (0..length).map(&value).collect());
    subject.demand();
    let rerun = |round: usize| {
        let (at, new) = (scattered(round), value(length + round));
        subject.apply([Edit::Insert(at, new), Edit::Remove(at), Edit::Replace(at, new)][round % 3]);
        subject.demand().1
    };
    let mut counts: Vec<usize> = (0..EDITS).map(rerun).collect();
    counts.sort_unstable();
    let (most, median) = (counts[EDITS - 1], counts[EDITS / 2]);
    println!("{function} on {length}: at most {most}, median {median}");
    (most, median)
}

fn random(at: usize) -> u64 {
    scattered(at) as u64
}

#[test]
fn list_map_and_filter_rerun_a_constant_number() {
    for length in [1_000, 10_000] {
        assert!((1..=3).contains(&reruns("list_map", length, random).0));
        // Every other element is dropped, and the edits make a few runs of dropped ones longer.
        assert!((1..=6).contains(&reruns("list_filter", length, |at| at as u64).0));
    }
}

#[test]
fn sequence_operations_rerun_a_logarithmic_number() {
    for function in
        ["seq_sum", "seq_max", "seq_ends", "seq_map", "seq_filter", "seq_reverse", "seq_to_list", "list_to_seq"]
    {
        for length in [1_000usize, 10_000] {
            let (most, median) = reruns(function, length, random);
            let bits = length.ilog2() as usize;
            assert!((1..=2 * bits).contains(&most) && median <= bits + 3, "{function} on {length}: {most}, {median}");
        }
    }
}

#[test]
fn sorting_and_tries_usually_rerun_a_small_part() {
    let bits = 2_000_usize.ilog2() as usize;
    for function in ["seq_to_set", "list_dedup", "seq_sort"] {
        let (_, median) = reruns(function, 2_000, random);
        assert!((1..=bits * bits).contains(&median), "{function}: {median}");
    }
}

#[test]
fn an_edit_past_what_a_stream_gives_reruns_nothing() {
    for function in ["seq_walk", "list_stream"] {
        let mut subject = Subject::trusted(function, Engine::Incremental, (0..1_000).collect());
        subject.demand();
        subject.apply(Edit::Replace(900, 4));
        assert_eq!(subject.demand().1, 0, "{function}");
    }
}
