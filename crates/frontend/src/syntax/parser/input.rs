//! The parser's input: a run of tokens, and what all parsers of one section of a file share.

use std::cell::{Cell, RefCell};
use std::iter::Enumerate;
use std::slice::Iter;

use nom::Needed;
use rustc_hash::FxHashSet;

use crate::syntax::layout;
use crate::syntax::token::Token;
use crate::{Diagnostic, Span};

pub struct State<'a> {
    pub text: &'a str,
    pub tokens: &'a [Token],
    pub errors: RefCell<Vec<Diagnostic>>,
    /// Errors at tokens before this position are dropped, as consequences of the last one.
    pub suppressed_before: Cell<usize>,
    /// The help of each habit that the current item has an error for.
    pub reported_habits: RefCell<FxHashSet<&'static str>>,
    /// How many levels of nesting surround the running parser.
    pub depth: Cell<u32>,
    /// The greatest depth of anything that the innermost level has parsed so far.
    pub deepest: Cell<u32>,
    /// Where the innermost condition or scrutinee that is being parsed starts.
    pub head: Cell<Option<usize>>,
}

impl<'a> State<'a> {
    pub fn new(text: &'a str, tokens: &'a [Token]) -> State<'a> {
        State {
            text,
            tokens,
            errors: RefCell::default(),
            suppressed_before: 0.into(),
            reported_habits: RefCell::default(),
            depth: 0.into(),
            deepest: 0.into(),
            head: None.into(),
        }
    }

    pub fn error_count(&self) -> usize {
        self.errors.borrow().len()
    }
}

/// The tokens from `position` up to the start of the next item.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub state: &'a State<'a>,
    pub position: usize,
    end: usize,
}

impl<'a> Input<'a> {
    pub fn new(state: &'a State<'a>) -> Input<'a> {
        Input { state, position: 0, end: state.tokens.len() - 1 }
    }

    pub fn is_empty(self) -> bool {
        self.position == self.end
    }

    /// The next token, or the end token when there is none.
    pub fn peek(self) -> &'a Token {
        let tokens = self.state.tokens;
        &tokens[if self.is_empty() { tokens.len() - 1 } else { self.position }]
    }

    pub fn at(self, text: &str) -> bool {
        self.peek().is(text)
    }

    pub fn seek(self, position: usize) -> Input<'a> {
        Input { position: position.min(self.end), ..self }
    }

    pub fn advance(self) -> Input<'a> {
        self.seek(self.position + 1)
    }

    /// Skips the next token, or the whole group that it opens.
    pub fn skip_group(self) -> Input<'a> {
        self.seek(layout::after_group(self.state.tokens, self.position))
    }

    /// Whether this is in a condition or scrutinee and outside its brackets, where a `{` may end it.
    pub fn is_in_head(self) -> bool {
        let Some(start) = self.state.head.get() else { return false };
        let mut outermost = self.seek(start);
        while outermost.position < self.position {
            outermost = outermost.skip_group();
        }
        outermost.position == self.position
    }

    /// The token before this input. At the start of the file, the first one.
    pub fn previous(self) -> &'a Token {
        &self.state.tokens[self.position.saturating_sub(1)]
    }

    /// The text that has been consumed between this input and `rest`.
    pub fn span_to(self, rest: Input<'a>) -> Span {
        self.state.tokens[self.position].span.to(rest.previous().span)
    }

    fn tokens(self) -> &'a [Token] {
        &self.state.tokens[self.position..self.end]
    }
}

impl<'a> nom::Input for Input<'a> {
    type Item = &'a Token;
    type Iter = Iter<'a, Token>;
    type IterIndices = Enumerate<Self::Iter>;

    fn input_len(&self) -> usize {
        self.end - self.position
    }

    fn take(&self, count: usize) -> Self {
        Input { end: self.position + count, ..*self }
    }

    fn take_from(&self, count: usize) -> Self {
        self.seek(self.position + count)
    }

    fn take_split(&self, count: usize) -> (Self, Self) {
        (self.take_from(count), self.take(count))
    }

    fn position<P: Fn(Self::Item) -> bool>(&self, predicate: P) -> Option<usize> {
        self.tokens().iter().position(predicate)
    }

    fn iter_elements(&self) -> Self::Iter {
        self.tokens().iter()
    }

    fn iter_indices(&self) -> Self::IterIndices {
        self.tokens().iter().enumerate()
    }

    fn slice_index(&self, count: usize) -> Result<usize, Needed> {
        if count <= self.input_len() { Ok(count) } else { Err(Needed::new(count - self.input_len())) }
    }
}
