//! The TextMate grammar cannot read the tables of keywords and built-ins, so it is compared with them.

use std::collections::BTreeSet;

use fungi_frontend::vocabulary::{BUILT_IN_INDICES, BUILT_IN_SORTS, BUILT_IN_TYPES, BUILT_INS, KEYWORDS};
use serde_json::Value;

type Words = BTreeSet<String>;

/// The words that a regular expression spells out, leaving aside escapes and character classes.
fn words_in(regex: &str) -> Words {
    let (mut chars, mut plain) = (regex.chars(), String::new());
    while let Some(c) = chars.next() {
        match c {
            '\\' if chars.next() == Some('p') => drop(chars.find(|c| *c == '}')),
            '[' => drop(chars.find(|c| *c == ']')),
            _ => {}
        }
        plain.push(if c.is_ascii_alphanumeric() || c == '_' { c } else { ' ' });
    }
    plain.split_whitespace().map(str::to_owned).collect()
}

/// The words of the rules whose scope starts with `prefix`. Rules for numbers and strings have none.
fn grammar_words(prefix: &str) -> Words {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../editors/vscode/syntaxes/fungi.tmLanguage.json");
    let grammar: Value = serde_json::from_str(&std::fs::read_to_string(path).expect("the grammar")).expect("JSON");
    let groups = grammar["repository"].as_object().expect("an object").iter().filter(|(group, _)| *group != "string");
    let rules = groups.filter_map(|(_, group)| group["patterns"].as_array()).flatten();
    let is_wanted = |scope: &str| scope.starts_with(prefix) && !scope.starts_with("constant.numeric");
    let wanted = rules.filter(|rule| is_wanted(rule["name"].as_str().unwrap_or_default()));
    wanted.filter_map(|rule| rule["match"].as_str()).flat_map(words_in).collect()
}

fn types_and_sorts() -> impl Iterator<Item = &'static str> {
    BUILT_IN_TYPES.iter().map(|(name, _)| *name).chain(BUILT_IN_SORTS.iter().map(|(name, _)| *name))
}

#[test]
fn the_textmate_grammar_has_exactly_the_words_of_the_tables() {
    let words = (KEYWORDS.iter().map(|keyword| keyword.text))
        .chain(BUILT_INS.iter().map(|built_in| built_in.name))
        .chain(BUILT_IN_INDICES.iter().copied())
        .chain(types_and_sorts());
    assert_eq!(grammar_words(""), words.map(str::to_owned).collect());
}

#[test]
fn the_textmate_grammar_colours_built_ins_by_their_kind() {
    assert_eq!(grammar_words("support.type"), types_and_sorts().map(str::to_owned).collect());
    let functions = grammar_words("support.function");
    for built_in in BUILT_INS {
        assert!(functions.contains(built_in.name), "`{}` is not coloured as a function", built_in.name);
    }
}
