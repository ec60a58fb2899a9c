//! Cuts a failing program down, for as long as it still fails.

use crate::text::{groups, items, pieces, replaced, tokens};

/// Bounds the search on a large program.
const MAX_ATTEMPTS: usize = 4_000;

pub fn shrink(text: &str, still_fails: impl Fn(&str) -> bool) -> String {
    let (mut best, mut next, mut since_progress) = (text.to_owned(), 0, 0);
    let mut candidates = smaller(&best);
    for _ in 0..MAX_ATTEMPTS {
        if since_progress >= candidates.len() {
            break;
        }
        next %= candidates.len();
        if still_fails(&candidates[next]) {
            best = candidates.swap_remove(next);
            (candidates, since_progress) = (smaller(&best), 0);
        } else {
            (next, since_progress) = (next + 1, since_progress + 1);
        }
    }
    best
}

/// The program without one item, statement, parameter, summand or part of a set or name, or with a
/// statement replaced by a block inside it. Large cuts come first.
fn smaller(text: &str) -> Vec<String> {
    let items = items(text);
    let mut found: Vec<String> =
        (0..items.len()).map(|at| [&items[..at], &items[at + 1..]].concat().concat()).collect();
    let tokens = tokens(text);
    let groups = groups(&tokens);
    for group in &groups {
        for separator in [";", ",", "+", "|", "."] {
            let pieces = pieces(&tokens, group.clone(), separator);
            for piece in pieces.iter().filter(|_| pieces.len() > 1 || separator == ",") {
                let is_last = piece.end == group.end && piece.start > group.start && separator != ";";
                found.push(replaced(&tokens, piece.start - usize::from(is_last)..piece.end, ""));
            }
        }
        let statements = pieces(&tokens, group.clone(), ";");
        for statement in &statements {
            let is_inside =
                |inner: &&std::ops::Range<usize>| statement.start < inner.start && inner.end < statement.end;
            for block in groups.iter().filter(is_inside).filter(|inner| tokens[inner.start - 1].starts_with('{')) {
                let end = if tokens[statement.end - 1].starts_with(';') { ";\n" } else { "" };
                found.push(replaced(
                    &tokens,
                    statement.clone(),
                    &format!("{}{end}", tokens[block.clone()].concat().trim_end()),
                ));
            }
        }
    }
    for at in 1..tokens.len().saturating_sub(1) {
        if ["+", "|", "."].contains(&tokens[at].trim_end()) {
            found.extend([replaced(&tokens, at - 1..at + 1, ""), replaced(&tokens, at..at + 2, " ")]);
        }
    }
    found.retain(|candidate| candidate.len() < text.len());
    found.sort_by_key(String::len);
    found.dedup();
    found
}
