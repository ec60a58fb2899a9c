//! `seq::assign` turns a new version of the elements into a small edit.

use fungi_verify::{Engine, Name, Plain, Session};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::subject::{SUBJECTS, Subject};

/// The name is always the one that made the sequence.
fn assign(subject: &mut Subject, elements: &[u64]) {
    let args = [subject.input.clone(), Name::from("input").into(), elements.to_vec().into()];
    subject.session.call("seq::assign", args).unwrap();
}

fn ask<T: Plain>(subject: &mut Subject, function: &str) -> T {
    subject.session.call(function, [subject.input.clone()]).unwrap().to().unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 30, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_sequence_holds_each_version_in_its_usual_shape(versions in vec(vec(0..6u64, 0..120), 1..5)) {
        let mut subject = Subject::new("seq_sum", Session::new(&SUBJECTS), vec![1, 2, 3]);
        for version in versions {
            assign(&mut subject, &version);
            prop_assert_eq!(subject.demand().0.to(), Some(version.iter().sum::<u64>()));
            prop_assert_eq!(ask::<Vec<u64>>(&mut subject, "seq::to_vec"), version);
            prop_assert_eq!(ask::<u64>(&mut subject, "shape"), ask::<u64>(&mut subject, "rebuilt_shape"));
        }
    }
}

#[test]
fn unchanged_elements_keep_their_names_and_new_ones_are_under_the_given_name() {
    let mut subject = Subject::new("seq_sum", Session::new(&SUBJECTS), vec![10, 11, 12, 13]);
    assign(&mut subject, &[11, 7, 13, 8]);
    let names = subject.session.call("names_of", [subject.input.clone()]).unwrap();
    assert_eq!(names.to_string(), "[@input.@1, (@input.@0).@1, @input.@3, (@input.@0).@3]");
}

#[test]
fn a_version_may_come_back_under_the_same_name() {
    let mut subject = Subject::new("seq_sum", Session::new(&SUBJECTS), Vec::new());
    let long: Vec<u64> = (0..200).collect();
    for version in [&long[..], &[], &long[..], &[], &long[..]] {
        assign(&mut subject, version);
        assert_eq!(subject.demand().0.to(), Some(version.iter().sum::<u64>()));
    }
}

#[test]
fn two_changed_elements_in_3000_run_under_a_tenth_of_the_thunks() {
    for function in ["seq_map_scoped", "seq_set", "seq_tally", "seq_group_sums"] {
        let mut elements: Vec<u64> = (0..3_000).collect();
        let mut subject = Subject::trusted(function, Engine::Incremental, elements.clone());
        let all = subject.demand().1;
        assign(&mut subject, &elements);
        assert_eq!(subject.demand().1, 0, "{function}");
        (elements[700], elements[2_100]) = (9_001, 9_002);
        assign(&mut subject, &elements);
        let again = subject.demand().1;
        assert!((1..all / 10).contains(&again), "{function}: {again} of {all}");
    }
}
