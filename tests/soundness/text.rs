//! Programs as tokens and items, for the steps that need no meaning.

use std::collections::BTreeSet;
use std::ops::Range;

const ITEM_KEYWORDS: [&str; 9] = ["fn ", "query ", "editor ", "type ", "data ", "nmtm ", "idxtm ", "lemma ", "import "];

/// Whether an item is a checked function.
pub fn is_function(item: &str) -> bool {
    item.starts_with("fn ") || item.starts_with("query fn ")
}

pub fn is_word(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphanumeric() || c == '_' || c == '@')
}

/// Each token keeps the white space after it, so that joining them gives the text back.
pub fn tokens(text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let mut end = first.len_utf8();
        if is_word(rest) {
            end += rest[end..].find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len() - end);
        } else if ["->", "=>", "<=", "==", "!=", "&&", "||"].iter().any(|pair| rest.starts_with(pair)) {
            end = 2;
        }
        let (token, after) = rest.split_at(rest.len() - rest[end..].trim_start().len());
        tokens.push(token);
        rest = after;
    }
    tokens
}

/// What lies between each pair of brackets, outer pairs first.
pub fn groups(tokens: &[&str]) -> Vec<Range<usize>> {
    let (mut open, mut groups) = (Vec::new(), Vec::new());
    for (position, token) in tokens.iter().enumerate() {
        match token.trim_end() {
            "(" | "[" | "{" => open.push(position + 1),
            ")" | "]" | "}" => groups.extend(open.pop().map(|start| start..position)),
            _ => {}
        }
    }
    groups.sort_by_key(|group| group.start);
    groups
}

/// Cuts `within` after each separator that is outside all brackets.
pub fn pieces(tokens: &[&str], within: Range<usize>, separator: &str) -> Vec<Range<usize>> {
    let (mut pieces, mut start, mut depth) = (Vec::new(), within.start, 0);
    for position in within.clone() {
        match tokens[position].trim_end() {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            token if depth == 0 && token == separator => {
                pieces.push(start..position + 1);
                start = position + 1;
            }
            _ => {}
        }
    }
    pieces.extend((start < within.end).then_some(start..within.end));
    pieces
}

pub fn replaced(tokens: &[&str], range: Range<usize>, with: &str) -> String {
    format!("{}{with}{}", tokens[..range.start].concat(), tokens[range.end..].concat())
}

/// The items, without comments. Each must start a line.
pub fn items(text: &str) -> Vec<String> {
    let mut items: Vec<String> = Vec::new();
    let code = text.lines().map(|line| line.split_once("//").map_or(line, |(code, _)| code).trim_end());
    for line in code.filter(|line| !line.is_empty()) {
        match items.last_mut().filter(|_| !ITEM_KEYWORDS.iter().any(|keyword| line.starts_with(keyword))) {
            Some(item) => item.extend([line, "\n"]),
            None => items.push(format!("{line}\n")),
        }
    }
    items
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && !"_@".contains(c)).filter(|word| !word.is_empty())
}

/// The item's name and, for a data type, its constructors'.
fn defined_by(item: &str) -> Vec<&str> {
    let mut names: Vec<&str> =
        words(item.trim_start_matches("editor ").trim_start_matches("query ")).nth(1).into_iter().collect();
    if item.starts_with("data ") {
        let tokens = tokens(item);
        let constructors = body(&tokens).into_iter().flat_map(|body| pieces(&tokens, body, ","));
        names.extend(constructors.map(|constructor| tokens[constructor.start].trim_end()));
    }
    names
}

/// The inside of the braces that end an item.
pub fn body(tokens: &[&str]) -> Option<Range<usize>> {
    groups(tokens).into_iter().find(|group| group.end + 1 == tokens.len())
}

/// `text`, after the items of `library` that it needs.
pub fn with_needed(library: &[String], text: &str) -> String {
    let mut used: BTreeSet<&str> = words(text).collect();
    let mut needed = BTreeSet::new();
    let names: Vec<Vec<&str>> = library.iter().map(|item| defined_by(item)).collect();
    while let Some(next) =
        (0..library.len()).find(|at| !needed.contains(at) && names[*at].iter().any(|name| used.contains(name)))
    {
        needed.insert(next);
        used.extend(words(&library[next]));
    }
    needed.into_iter().map(|at| library[at].as_str()).chain([text]).collect()
}
