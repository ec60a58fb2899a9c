//! Tokens.

use std::sync::Arc;

use fungi_index::Atom;

use crate::Span;

#[derive(Clone, Debug)]
pub enum TokenKind {
    /// An identifier, or a word that is a keyword only in some places.
    Word(Arc<str>),
    /// A reserved word or a symbol, in its ASCII spelling if it has one.
    Fixed(&'static str),
    Atom(Atom),
    Number(i128),
    /// Finite.
    Float(f64),
    Str(Arc<str>),
    /// Text that is no token. It is reported if the parser stops at it.
    Invalid(Box<LexError>),
    /// From a `/*` to the end of the file.
    UnclosedComment,
    End,
}

#[derive(Clone, Debug)]
pub struct LexError {
    pub message: String,
    pub help: Option<&'static str>,
}

impl TokenKind {
    pub fn invalid(message: impl Into<String>, help: impl Into<Option<&'static str>>) -> TokenKind {
        TokenKind::Invalid(Box::new(LexError { message: message.into(), help: help.into() }))
    }
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
    pub starts_line: bool,
    /// Whether it is in the first column.
    pub is_unindented: bool,
    /// For a bracket, the position of the one that it pairs with.
    pub partner: Option<usize>,
}

impl Token {
    /// The spelling of a word or a symbol; empty for any other token.
    pub fn text(&self) -> &str {
        match &self.kind {
            TokenKind::Word(text) => text,
            TokenKind::Fixed(text) => text,
            _ => "",
        }
    }

    pub fn is(&self, text: &str) -> bool {
        self.text() == text
    }

    pub fn is_word(&self) -> bool {
        matches!(self.kind, TokenKind::Word(_))
    }
}
