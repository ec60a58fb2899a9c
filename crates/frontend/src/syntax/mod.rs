//! The syntax tree, and the parser that builds it.
//!
//! Text becomes tokens, the tokens are cut into items by their layout, and each item is parsed on
//! its own. The parser never backtracks, so it takes linear time, and it always returns a tree.

mod escapes;
mod highlight;
mod layout;
mod lexer;
mod parser;
mod relocate;
mod reuse;
mod token;
mod tree;

pub use highlight::{Highlight, highlights};
pub use lexer::{continues_word, normalized, words};
pub use reuse::ParseCache;
pub(crate) use reuse::Reusable;
pub use tree::*;

use crate::{Code, Diagnostic, FileId, Span};

/// The deepest that source text may nest. Each further link of a chain such as `a + b + c` counts
/// as a level. Code that recurses over syntax or core terms relies on this bound.
pub const MAX_NESTING: u32 = 1_024;

/// Parses a file, giving all that could be read and every syntax error, in source order.
///
/// It stays on this thread, so the caller may hold a lock.
pub fn parse(file: FileId, text: &str) -> (Tree, Vec<Diagnostic>) {
    parse_on(Threads::Own, file, text, &mut ParseCache::default().open())
}

#[derive(Clone, Copy)]
pub(crate) enum Threads {
    Own,
    /// As [`crate::parallel::map`] uses them.
    Pool,
}

pub(crate) fn parse_on(threads: Threads, file: FileId, text: &str, earlier: &mut Reusable) -> (Tree, Vec<Diagnostic>) {
    if u32::try_from(text.len()).is_err() {
        let error = Diagnostic::new(Code::Limit, Span { file, start: 0, end: 0 }, "this file is larger than 4 GiB");
        return (Tree::default(), vec![error]);
    }
    let lexer::Lexed { mut tokens, comments } = lexer::lex(file, text, std::mem::take(earlier.tokens));
    layout::pair_brackets(&mut tokens);
    let (tree, errors) = parser::file(threads, text, &tokens, earlier);
    tokens.clear();
    *earlier.tokens = tokens;
    let is_malformed = |item: &Item| matches!(item.kind, ItemKind::Malformed { .. });
    assert!(!errors.is_empty() || !tree.items.iter().any(is_malformed), "text was skipped without an error");
    (Tree { comments, ..tree }, errors)
}
