//! The coarse shape of a file: which brackets pair up, and where items start. It is found before
//! parsing, so that one mistake cannot swallow the items after it.

use super::token::Token;
use crate::vocabulary::Keyword;

/// Whether the tokens at `position` can only be the start of an item.
pub fn starts_item(tokens: &[Token], position: usize) -> bool {
    let [first, second, ..] = &tokens[position..] else { return false };
    // Nearly all tokens fail this test, which spares them the search of the keywords.
    if !second.is_word() && !second.is("fn") || !first.is_word() && !first.is("fn") {
        return false;
    }
    match first.text() {
        "fn" => {
            second.is_word() && !tokens[..position].last().is_some_and(|before| Keyword::is_modifier(before.text()))
        }
        text if Keyword::is_modifier(text) => second.is("fn"),
        // The other item keywords are also identifiers, which `where`, `writes` or `reads` may follow.
        text => {
            second.is_word()
                && Keyword::named(text).is_some_and(|keyword| keyword.item().is_some())
                && !matches!(second.text(), "where" | "writes" | "reads")
        }
    }
}

/// Sets each bracket's partner. No pair reaches across an item that starts in the first column.
pub fn pair_brackets(tokens: &mut [Token]) {
    let mut open: Vec<usize> = Vec::new();
    let mut open_braces = 0usize;
    for position in 0..tokens.len() {
        if tokens[position].is_unindented && starts_item(tokens, position) {
            open.clear();
            open_braces = 0;
        }
        let opener = match tokens[position].text() {
            bracket @ ("(" | "[" | "{") => {
                open_braces += usize::from(bracket == "{");
                open.push(position);
                continue;
            }
            "}" if open_braces > 0 => {
                open_braces -= 1;
                open.iter().rposition(|&at| tokens[at].is("{"))
            }
            ")" => nearby_opener(tokens, &open, "("),
            "]" => nearby_opener(tokens, &open, "["),
            _ => None,
        };
        if let Some(height) = opener {
            tokens[position].partner = Some(open[height]);
            tokens[open[height]].partner = Some(position);
            open.truncate(height);
        }
    }
}

/// The position in `open` of the matching `bracket`. One unclosed `(` or `[` may be skipped to reach it, but no `{`.
fn nearby_opener(tokens: &[Token], open: &[usize], bracket: &str) -> Option<usize> {
    let nearby = (0..open.len()).rev().take(2);
    nearby.take_while(|&height| !tokens[open[height]].is("{")).find(|&height| tokens[open[height]].is(bracket))
}

/// The position after the token at `position`, or after the whole group that it opens.
pub fn after_group(tokens: &[Token], position: usize) -> usize {
    tokens[position].partner.map_or(position, |partner| partner.max(position)) + 1
}

/// The first start of an item after `position` and outside brackets, or else the last token.
pub fn next_item(tokens: &[Token], mut position: usize) -> usize {
    loop {
        position = after_group(tokens, position);
        if position == tokens.len() - 1 || starts_item(tokens, position) {
            return position;
        }
    }
}
