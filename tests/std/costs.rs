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
fn flat_map_and_its_like_rerun_a_logarithmic_number() {
    // `flat_map` makes two passes, and `map_scoped` one and the element's own thunk.
    for (function, passes) in [("seq_top_k", 1), ("seq_map_scoped", 1), ("seq_flat_map", 2)] {
        let (most, _) = reruns(function, 10_000, random);
        assert!((1..=passes * 2 * 13).contains(&most), "{function}: {most}");
    }
}

#[test]
fn dedup_usually_reruns_a_small_part() {
    let bits = 2_000_usize.ilog2() as usize;
    assert!((1..=bits * bits).contains(&reruns("list_dedup", 2_000, random).1));
}

#[test]
fn sorting_and_grouping_rerun_a_squared_logarithm() {
    let bits = 2_000_usize.ilog2() as usize;
    // Each has the number of log² n stages in it, where a replacement is a removal and an insertion.
    let subjects = [
        ("seq_set", 1),
        ("seq_group_sums", 1),
        ("seq_of_map", 1),
        ("seq_join", 2),
        ("seq_sort", 2),
        ("seq_sorted", 2),
        ("seq_range", 3),
    ];
    for (function, stages) in subjects {
        let (most, _) = reruns(function, 2_000, |at| random(at) % 4_000);
        assert!((1..=stages * bits * bits).contains(&most), "{function}: {most}");
    }
}

#[test]
fn removing_the_highest_pivots_reruns_little() {
    // A sort merges the split subtrees again, at one thunk for 64 elements.
    for (function, most) in [("seq_set", 70), ("seq_group_sums", 100), ("seq_flat_map", 60), ("seq_sort", 700)] {
        let mut subject = Subject::trusted(function, Engine::Incremental, (0..10_000).map(random).collect());
        subject.demand();
        for _ in 0..4 {
            let top: u64 = subject.session.call("top_pivot", [subject.input.clone()]).unwrap().to().unwrap();
            subject.apply(Edit::Remove(top as usize));
            let count = subject.demand().1;
            assert!((1..=most).contains(&count), "{function}: {count}");
        }
    }
}

#[test]
fn a_new_key_beside_a_common_one_reruns_a_path() {
    for function in ["seq_set", "seq_group_sums"] {
        let mut subject = Subject::trusted(function, Engine::Incremental, vec![0; 10_000]);
        subject.demand();
        for key in 1..40 {
            subject.apply(Edit::Insert(scattered(key), key as u64));
            let count = subject.demand().1;
            assert!((1..=100).contains(&count), "{function}, key {key}: {count}");
        }
    }
}

#[test]
fn the_rounds_of_a_fixed_point_reuse_their_work() {
    for function in ["seq_settle", "seq_reachable"] {
        let mut subject = Subject::trusted(function, Engine::Incremental, (0..3_000).map(|at| 2 * at).collect());
        let all = subject.demand().1;
        subject.apply(Edit::Insert(1_234, 10_022));
        let again = subject.demand().1;
        assert!((1..all / 10).contains(&again), "{function}: {again} of {all}");
    }
}

#[test]
fn a_lazy_stream_reuses_its_steps() {
    // The bounds add up the stages of each subject; an insertion also runs the rest of `take`.
    for (function, replacing, inserting) in [("list_lazy", 8, 8 + 20), ("seq_lazy_walk", 50, 50 + 50)] {
        let mut subject = Subject::trusted(function, Engine::Incremental, (0..1_000).map(|at| 2 * at).collect());
        subject.demand();
        for at in 0..15 {
            subject.apply(Edit::Replace(at, 5_000));
            assert!((1..=replacing).contains(&subject.demand().1), "{function} at {at}");
        }
        subject.apply(Edit::Insert(3, 6_000));
        assert!((1..=inserting).contains(&subject.demand().1), "{function}");
    }
}

#[test]
fn an_edit_past_what_a_stream_gives_reruns_nothing() {
    for function in ["seq_walk", "list_stream", "list_lazy"] {
        let mut subject = Subject::trusted(function, Engine::Incremental, (0..1_000).collect());
        subject.demand();
        subject.apply(Edit::Replace(900, 4));
        assert_eq!(subject.demand().1, 0, "{function}");
    }
}
