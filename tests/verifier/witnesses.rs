//! `--witness`: clashes that can be run.

use std::collections::BTreeMap;

use crate::support::Folder;

/// Each clashing item's help and witness. Every witness is appended to the file, and must then clash.
fn witnesses(folder: &Folder, text: &str) -> BTreeMap<String, (String, bool)> {
    folder.write("a.fgi", text);
    let report = folder.run(&["--witness", "--format", "json", "a.fgi"]).json();
    let clashes = report["diagnostics"].as_array().unwrap().iter().filter(|error| error["code"] == "name-clash");
    let outcome = |error: &serde_json::Value| {
        if let Some(witness) = error["witness"].as_str() {
            folder.write("b.fgi", format!("{text}{witness}"));
            let done = folder.run(&["run", "--no-verify", "b.fgi"]);
            assert!(done.status == 1 && done.stderr.starts_with("error[clash]"), "{witness}: {done:?}");
        }
        let help = error["help"].as_str().unwrap_or_default().to_owned();
        (error["item"].as_str().unwrap().to_owned(), (help, error["witness"].is_string()))
    };
    clashes.map(outcome).collect()
}

fn without_witness(outcomes: &BTreeMap<String, (String, bool)>) -> Vec<&str> {
    outcomes.iter().filter(|(_, (_, has_witness))| !has_witness).map(|(item, _)| item.as_str()).collect()
}

#[test]
fn each_real_mistake_in_dedup_gets_a_witness() {
    let folder = Folder::with(&[("dedup.fgi", include_str!("../conformance/dedup.fgi"))]);
    let outcomes = witnesses(&folder, include_str!("../conformance/dedup_mistakes.fgi"));
    assert_eq!((outcomes.len(), without_witness(&outcomes)), (6, vec!["count_from_element"]));
    assert!(outcomes["count_from_element"].0.ends_with("the types may be imprecise"));
}

#[test]
fn other_kinds_of_input_get_witnesses() {
    let folder = Folder::with::<&str>(&[]);
    for text in [include_str!("../conformance/collections.fgi"), include_str!("../conformance/effects.fgi")] {
        let outcomes = witnesses(&folder, text);
        assert!(outcomes.len() > 3 && without_witness(&outcomes).is_empty(), "{outcomes:?}");
    }
    let text = "
        fn generic[X, T: type](x: Nm[X], v: Vec[T], keep: fn(T) -> Bool, n: Nat) writes X {
            ref[x](0);
            if n == 4711 && keep(at(v, 0)) { ref[x](1); }
        }
        fn never_ends(n: Nat) writes @a { ref[@a](0); if spin(70) { ref[@a](1); } }
        fn spin(n: Nat) -> Bool { n > 0 && (spin(n - 1) || spin(n - 1)) }
        fn given_a_thunk(t: Thk(Nat writes here(@a))) writes @a { force(t); force(t); } // no line break";
    assert_eq!(without_witness(&witnesses(&folder, text)), ["given_a_thunk", "never_ends"]);
}

#[test]
fn clashes_in_queries_and_lazy_bodies_get_witnesses_if_they_can_happen() {
    let folder = Folder::with::<&str>(&[]);
    let text = "
        query fn within[X, Y](x: Nm[X], y: Nm[Y]) -> Nat { get(ref[x](1)) + get(ref[y](2)) }
        fn forced() -> Nat writes _ { let t = lazy[@t] { get(ref[@a](1)) }; get(ref[@a](2)) + force(t) }
        fn never_forced() writes _ { let t = lazy[@t] { ref[@a](1) }; ref[@a](2); }";
    let outcomes = witnesses(&folder, text);
    assert_eq!((outcomes.len(), without_witness(&outcomes)), (3, vec!["never_forced"]));
}

#[test]
fn the_witness_is_shown_and_only_sought_when_asked_for() {
    let folder = Folder::with(&[("a.fgi", "fn f[X, Y](x: Nm[X], y: Nm[Y]) writes X | Y { ref[x](1); ref[y](2); }")]);
    assert!(folder.run(&["--witness", "a.fgi"]).stderr.contains("editor fn main() {\n    f(@a, @a);\n}\n"));
    assert!(folder.run(&["--format", "json", "a.fgi"]).json()["diagnostics"][0].get("witness").is_none());
    folder.write("a.fgi", "fn f() writes @a { ref[@a](1); ref[@a](2); }\nfn g() -> Nat { true }");
    assert!(folder.run(&["--witness", "a.fgi"]).stderr.contains("no witness was sought"));
}
