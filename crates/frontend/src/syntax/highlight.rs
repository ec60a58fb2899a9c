//! What each piece of a file looks like, for syntax colouring.

use super::lexer;
use super::token::{Token, TokenKind};
use crate::vocabulary::Keyword;
use crate::{FileId, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Highlight {
    Plain,
    Keyword,
    Capitalized,
    Name,
    Literal,
    Comment,
}

fn of_token(token: &Token) -> Highlight {
    match &token.kind {
        TokenKind::Word(word) if Keyword::named(word).is_some() => Highlight::Keyword,
        TokenKind::Word(word) if word.starts_with(char::is_uppercase) => Highlight::Capitalized,
        TokenKind::Atom(_) | TokenKind::Fixed("leaf") => Highlight::Name,
        TokenKind::Number(_) | TokenKind::Float(_) | TokenKind::Str(_) | TokenKind::Fixed("true" | "false") => {
            Highlight::Literal
        }
        TokenKind::Fixed(word) if word.starts_with(char::is_alphabetic) => Highlight::Keyword,
        TokenKind::UnclosedComment => Highlight::Comment,
        _ => Highlight::Plain,
    }
}

/// Every token and comment, in order.
pub fn highlights(file: FileId, text: &str) -> Vec<(Span, Highlight)> {
    let lexed = lexer::lex(file, text, Vec::new());
    let tokens = lexed.tokens.iter().map(|token| (token.span, of_token(token)));
    let mut pieces: Vec<_> = tokens.chain(lexed.comments.iter().map(|span| (*span, Highlight::Comment))).collect();
    pieces.retain(|(span, _)| span.start < span.end);
    pieces.sort_by_key(|(span, _)| *span);
    pieces
}
