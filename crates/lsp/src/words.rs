//! Reads names straight from the text, where the parser may have given up.

use fungi_frontend::syntax::{Ident, Path, continues_word, normalized};
use fungi_frontend::{FileId, Span};

/// The word that touches `offset`, which is empty if none does.
fn word_at(text: &str, file: FileId, offset: usize) -> Ident {
    let start = text[..offset].trim_end_matches(continues_word).len();
    let end = text.len() - text[offset..].trim_start_matches(continues_word).len();
    Ident { text: normalized(&text[start..end]).into(), span: Span { file, start: start as u32, end: end as u32 } }
}

/// The word that touches `offset`, with the qualifiers before it.
pub fn path_at(text: &str, file: FileId, offset: usize) -> Path {
    let name = word_at(text, file, offset);
    let qualifier_of = |word: &Ident| {
        let before = text[..word.span.start as usize].strip_suffix("::")?;
        Some(word_at(text, file, before.len())).filter(|qualifier| !qualifier.text.is_empty())
    };
    let mut qualifiers: Vec<Ident> = std::iter::successors(qualifier_of(&name), qualifier_of).collect();
    qualifiers.reverse();
    Path { qualifiers, name }
}

/// The lowercase words of `span` that stand before a `:`, between `let` and `=`, or on a line before `=>`.
pub fn likely_variables(text: &str, span: Span) -> Vec<Ident> {
    let (mut found, mut line, mut is_in_let) = (Vec::new(), Vec::new(), false);
    let mut at = span.start as usize;
    while let Some(next) = text.get(at..span.end as usize).and_then(|rest| rest.chars().next()) {
        if !continues_word(next) {
            if text[at..].starts_with("=>") {
                found.append(&mut line);
            }
            if matches!(next, '\n' | '{' | '=') {
                line.clear();
            }
            is_in_let &= !matches!(next, '=' | ':' | ';');
            at += next.len_utf8();
            continue;
        }
        let word = word_at(text, span.file, at);
        let is_atom = text[..at].ends_with('@');
        at = word.span.end as usize;
        let rest = &text[at..];
        if &*word.text == "let" {
            is_in_let = true;
        } else if next.is_lowercase() && !is_atom && !rest.starts_with(['(', '[']) && !rest.starts_with("::") {
            if is_in_let || rest.starts_with(':') { found.push(word) } else { line.push(word) }
        }
    }
    found
}

/// Whether a string is open at the end of `code`, which has no comments and starts outside one.
pub fn ends_in_string(code: &str) -> bool {
    let (mut chars, mut is_open) = (code.chars(), false);
    while let Some(c) = chars.next() {
        match c {
            '"' => is_open = !is_open,
            '\\' => drop(chars.next()),
            _ => {}
        }
    }
    is_open
}
