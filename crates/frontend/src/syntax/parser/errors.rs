//! Why a parser stopped, and how that is put into words.

use nom::error::{ErrorKind, ParseError};

use super::input::Input;
use crate::syntax::token::TokenKind;
use crate::syntax::{MAX_NESTING, layout};
use crate::{Code, Diagnostic, Span};

pub type Parsed<'a, T> = nom::IResult<Input<'a>, T, Stop>;
pub type Failure = nom::Err<Stop>;

pub struct Stop {
    pub position: usize,
    /// Missing when a parser merely does not apply.
    diagnostic: Option<Box<Diagnostic>>,
}

impl<'a> ParseError<Input<'a>> for Stop {
    fn from_error_kind(input: Input<'a>, _: ErrorKind) -> Stop {
        Stop { position: input.position, diagnostic: None }
    }

    fn append(_: Input<'a>, _: ErrorKind, stop: Stop) -> Stop {
        stop
    }
}

/// The most characters of a token that a message quotes.
const QUOTED_LENGTH: usize = 30;

impl Input<'_> {
    pub fn does_not_apply(self) -> Failure {
        nom::Err::Error(Stop { position: self.position, diagnostic: None })
    }

    pub fn fail(self, diagnostic: Diagnostic) -> Failure {
        nom::Err::Failure(Stop { position: self.position, diagnostic: Some(Box::new(diagnostic)) })
    }

    pub fn expected(self, what: &str) -> Failure {
        self.fail(self.unexpected(what))
    }

    /// Like [`Input::expected`], with help unless the token itself calls for some.
    pub fn expected_with_help(self, what: &str, help: &str) -> Failure {
        let error = self.unexpected(what);
        let is_invalid = matches!(self.peek().kind, TokenKind::Invalid(_));
        self.fail(if is_invalid || error.help.is_some() { error } else { error.help(help) })
    }

    /// For a separator that was left out. At the end of a line, that is where the error goes.
    pub fn missing(self, separator: &str) -> Failure {
        let next = self.peek();
        if !next.starts_line || matches!(next.kind, TokenKind::Invalid(_) | TokenKind::UnclosedComment) {
            return self.expected(&format!("`{separator}`"));
        }
        let error = Diagnostic::new(Code::Syntax, self.previous().span, format!("expected `{separator}` after this"));
        self.fail(error.label(format!("add `{separator}` after it")))
    }

    pub fn too_deep(self) -> Failure {
        let span = if self.is_empty() { self.previous().span } else { self.peek().span };
        let error = Diagnostic::new(Code::Limit, span, format!("this is nested more than {MAX_NESTING} levels deep"));
        self.fail(error.help("each operator of a chain is a level too; name some parts with `let` or a definition"))
    }

    /// The error for finding the next token in place of `what`.
    pub fn unexpected(self, what: &str) -> Diagnostic {
        let token = &self.state.tokens[self.position];
        let error = |span, found: &str| Diagnostic::new(Code::Syntax, span, format!("expected {what}, found {found}"));
        match &token.kind {
            TokenKind::End => error(self.previous().span, "the end of the file").label("after this"),
            _ if self.is_empty() => error(self.previous().span, "the start of another item").label("after this"),
            TokenKind::UnclosedComment => {
                let opening = Span { end: token.span.start + 2, ..token.span };
                Diagnostic::new(Code::Syntax, opening, "this comment is never closed")
                    .help("end it with `*/`; comments nest, so each `/*` needs its own")
            }
            TokenKind::Invalid(flaw) => Diagnostic {
                help: flaw.help.map(str::to_owned),
                ..Diagnostic::new(Code::Syntax, token.span, &flaw.message)
            },
            TokenKind::Str(_) => error(token.span, "a string"),
            _ => {
                let text = &self.state.text[token.span.range()];
                let found = match text.char_indices().nth(QUOTED_LENGTH) {
                    Some((cut, _)) => format!("`{}…`", &text[..cut]),
                    None => format!("`{text}`"),
                };
                let is_item =
                    self.at("fn") && self.position > 0 && layout::starts_item(self.state.tokens, self.position);
                let help = "items do not nest; move this one out, or write `let f = fn(x: T) => …;`";
                Diagnostic { help: is_item.then(|| help.to_owned()), ..error(token.span, &found) }
            }
        }
    }

    /// Records a failure of a parser that started here, and gives the position where it stopped.
    pub fn report(self, failure: Failure) -> usize {
        let Stop { position, diagnostic } = match failure {
            nom::Err::Error(stop) | nom::Err::Failure(stop) => stop,
            nom::Err::Incomplete(_) => Stop { position: self.position, diagnostic: None },
        };
        if position >= self.state.suppressed_before.get() {
            let error = diagnostic.map_or_else(|| self.seek(position).unexpected("something else"), |error| *error);
            let error = if error.code == Code::Syntax { self.seek(position).habit().unwrap_or(error) } else { error };
            // Whatever else is in an item that nests too deeply is likely to do so as well.
            let last_suppressed = if error.code == Code::Limit { self.seek(usize::MAX).position } else { position };
            self.state.suppressed_before.set(last_suppressed + 1);
            if !self.repeats_habit(&error) {
                self.state.errors.borrow_mut().push(error);
            }
        }
        position
    }
}
