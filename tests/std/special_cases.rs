//! What the models cannot show.

use fungi_verify::{Engine, Name, Session, Value};

use crate::subject::{Edit, SUBJECTS, Subject};

#[test]
fn a_sequences_shape_depends_on_its_names_alone() {
    let shape = |subject: &mut Subject, sequence: Value| subject.session.call("shape", [sequence]).unwrap();
    let mut edited = Subject::trusted("seq_sum", Engine::Incremental, (0..300).collect());
    let mut built = Subject::trusted("list_to_seq", Engine::Incremental, (0..300).collect());
    for round in 0..400 {
        let edit = if round % 2 == 0 { Edit::Insert(round * 7919, 1) } else { Edit::Remove(round * 104_729) };
        edited.apply(edit);
        built.apply(edit);
        let (from_editor, from_list) = (edited.input.clone(), built.demand().0);
        assert_eq!(shape(&mut edited, from_editor), shape(&mut built, from_list), "after edit {round}");
    }
}

/// Undoes one step of SplitMix64.
fn unmix(hash: u64) -> u64 {
    let unshift = |value: u64, by: u32| (0..3).fold(value, |guess, _| value ^ guess >> by);
    let z = unshift(hash, 31).wrapping_mul(0x3196_42B2_D24D_8EC3);
    let z = unshift(z, 27).wrapping_mul(0x96DE_1B17_3F11_9089);
    unshift(z, 30).wrapping_sub(0x9E37_79B9_7F4A_7C15)
}

/// Four keys with one hash.
fn colliding_keys(session: &mut Session) -> Vec<(u64, u64)> {
    let mut hash = |key: (u64, u64)| session.call("hash_of", [key.into()]).unwrap().to::<u64>().unwrap();
    // A pair's hash is `mix(f(first) ^ mix(second))`, and `mix` is 0 at `unmix(0)`.
    let keys: Vec<(u64, u64)> = (1..=4).map(|first| (first, unmix(unmix(hash((first, unmix(0))))))).collect();
    assert!(keys.iter().all(|key| hash(*key) == hash(keys[0])));
    keys
}

#[test]
fn grouping_keeps_keys_with_one_hash_apart() {
    let mut session = Session::new(&SUBJECTS);
    let keys = colliding_keys(&mut session);
    let elements: Vec<_> = (0..200).map(|at| (keys[at as usize % 4], at)).collect::<Vec<(_, u64)>>();
    let sequence = session.call("seq::from_vec", [Name::leaf().into(), elements.into()]).unwrap();
    type Group = ((u64, u64), Vec<u64>);
    let found: Vec<Vec<Group>> = session.call("positions", [sequence]).unwrap().to().unwrap();
    let expected: Vec<_> = (0..4).map(|first| (keys[first as usize], vec![first, 196 + first])).collect();
    for mut groups in found {
        groups.sort();
        assert_eq!(groups, expected);
    }
}

#[test]
fn two_readers_share_the_steps_of_a_lazy_stream() {
    let mut session = Session::new(&SUBJECTS);
    let root = session.root("root", "two_readers", [5_u64.into()]).unwrap();
    assert_eq!(session.force(&root).unwrap().to_string(), "([1, 2, 4, 8, 16], [1, 2, 4, 8, 16])");
    // The root, 4 steps, and 4 thunks of each `take`.
    assert_eq!(session.last_demand().unwrap().run.len(), 1 + 4 + 2 * 4);
}

#[test]
fn a_trie_keeps_keys_with_one_hash_apart() {
    let mut session = Session::new(&SUBJECTS);
    let keys = colliding_keys(&mut session);
    let mut maps: Vec<Vec<((u64, u64), u64)>> = session.call("collide", [keys.clone().into()]).unwrap().to().unwrap();
    maps.iter_mut().for_each(|entries| entries.sort());
    assert_eq!(maps[0], [(keys[0], 1), (keys[1], 2)]);
    assert_eq!(maps[1], [((0, 0), 30), (keys[0], 1), (keys[1], 12), (keys[2], 60)]);
    assert_eq!(maps[2], [((0, 0), 30), (keys[0], 1), (keys[2], 60)]);
    assert_eq!(maps[3], [(keys[2], 60), (keys[3], 0)]);
}

#[test]
fn streams_may_be_infinite_and_pass_through_the_editor() {
    let mut session = Session::new(&SUBJECTS);
    let squares = session.call("odd_squares", [4_u64.into()]).unwrap();
    assert_eq!(session.call("list::to_vec", [squares]).unwrap().to_string(), "[1, 9, 25, 49]");
    assert_eq!(session.call("tripled_by_the_editor", []).unwrap().to_string(), "[3, 6]");
}

#[test]
fn the_modules_that_skip_the_input_check_have_no_indices_or_writes() {
    for module in ["option", "text", "vec"] {
        let text = std::fs::read_to_string(format!("std/{module}.fgi")).unwrap();
        let code = text.lines().filter(|line| !line.starts_with("//"));
        for word in code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric())) {
            assert!(!["writes", "Nm", "Ref", "Thk", "query"].contains(&word), "{module} has `{word}`");
        }
    }
}

#[test]
fn an_edit_past_the_end_is_an_error_that_changes_nothing() {
    let mut subject = Subject::trusted("seq_sum", Engine::Incremental, (0..100).collect());
    let past = |position: u64, rest: &[Value]| [&[subject.input.clone(), position.into()], rest].concat();
    let calls = [
        ("insert", past(101, &[Name::leaf().into(), 1_u64.into()])),
        ("remove", past(100, &[])),
        ("replace", past(100, &[1_u64.into()])),
    ];
    for (operation, args) in calls {
        let error = subject.session.call(&format!("seq::{operation}"), args).unwrap_err();
        assert_eq!(error.message(), format!("`{operation}` is past the end of the sequence"));
    }
    assert_eq!(subject.demand().0.to(), Some(4_950_u64));
}
