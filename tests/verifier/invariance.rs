//! Changes to a program that must not change any verdict.

use std::collections::BTreeMap;

use crate::support::{programs_in, report, verdicts};

/// Names of variables in the conformance programs that no item, keyword or built-in has.
const VARIABLES: &[&str] = &[
    "X", "Y", "Z", "X1", "X2", "L", "R", "P", "Q", "W", "N", "A", "B", "F", "T", "Now", "Later", "Done", "x", "y", "z",
    "m", "n", "p", "l", "r", "t", "f", "ys", "xs", "ni", "first", "second", "later", "rest",
];

/// Renames words, but not the tags of names.
fn renamed(text: &str, renaming: &BTreeMap<&str, &str>) -> String {
    let is_word = |c: char| c.is_alphanumeric() || "_'@".contains(c);
    let words = text
        .split_inclusive(|c| !is_word(c))
        .map(|piece| piece.split_at(piece.trim_end_matches(|c| !is_word(c)).len()));
    words.flat_map(|(word, separator)| [renaming.get(word).copied().unwrap_or(word), separator]).collect()
}

/// Blocks of lines that each start with an item, its comments left with the one before.
fn items(text: &str) -> Vec<String> {
    let keywords = ["fn ", "editor ", "lemma ", "data ", "type ", "nmtm ", "idxtm ", "import "];
    let mut items = vec![String::new()];
    for line in text.lines() {
        if keywords.iter().any(|keyword| line.starts_with(keyword)) {
            items.push(String::new());
        }
        items.last_mut().expect("an item has begun").extend([line, "\n"]);
    }
    items
}

fn assert_no_verdict_changes(change: impl Fn(&str) -> String) {
    for (path, text) in programs_in("tests/conformance") {
        let changed = change(&text);
        assert_ne!(changed, text, "{path} was not changed");
        let mut after = verdicts(&report(&path, &changed));
        after.retain(|name, _| !name.to_lowercase().starts_with("unused"));
        assert_eq!(verdicts(&report(&path, &text)), after, "{path}");
    }
}

#[test]
fn awkward_variable_names_change_nothing() {
    let pairs = [
        ("X", "Set"),
        ("Y", "Größe"),
        ("Z", "X'"),
        ("X1", "X1'"),
        ("X2", "X1''"),
        ("L", "Name"),
        ("P", "V0"),
        ("W", "Array"),
        ("x", "as"),
        ("y", "select"),
        ("m", "x'"),
        ("n", "größe"),
        ("p", "bin"),
        ("l", "and"),
        ("t", "n0"),
        ("ys", "size"),
    ];
    assert_no_verdict_changes(|text| renamed(text, &BTreeMap::from(pairs)));
}

#[test]
fn each_item_renamed_differently_changes_nothing() {
    // Callers and callees then use the same names for different things.
    let (sets, names): (Vec<&str>, Vec<&str>) = VARIABLES.iter().partition(|name| name.starts_with(char::is_uppercase));
    let rotated = |pool: &[&'static str], by: usize| -> Vec<(&str, &str)> {
        pool.iter().enumerate().map(|(at, name)| (*name, pool[(at + by) % pool.len()])).collect()
    };
    assert_no_verdict_changes(|text| {
        let rename = |(at, item): (usize, &String)| {
            renamed(item, &[rotated(&sets, at), rotated(&names, at)].concat().into_iter().collect())
        };
        items(text).iter().enumerate().map(rename).collect()
    });
}

#[test]
fn reordering_items_changes_nothing() {
    assert_no_verdict_changes(|text| items(text).into_iter().rev().collect());
}

#[test]
fn unused_items_change_nothing() {
    let unused = "idxtm Unused(X) = X ^ X;\nlemma unused_lemma: @a ^ @a;\nfn unused[X ^ Y](x: Nm[X]) -> Nat { true }\n";
    assert_no_verdict_changes(|text| format!("{unused}{text}\ndata UnusedData[X] {{ UnusedCase(Nm[X]) }}"));
}
