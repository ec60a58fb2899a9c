//! Patterns.

use fungi_index::Atom;
use nom::Parser;

use super::combinators::{after_two_dots, if_at, label, list, nested, path, spanned, variable};
use super::errors::Parsed;
use super::input::Input;
use crate::core::Literal;
use crate::syntax::token::{Token, TokenKind};
use crate::syntax::{Pattern, PatternKind};

pub fn literal(token: &Token) -> Option<Literal> {
    match &token.kind {
        TokenKind::Number(number) => Some(Literal::Number(*number)),
        TokenKind::Float(number) => Some(Literal::Float(number.to_bits())),
        TokenKind::Str(text) => Some(Literal::Str(text.clone())),
        TokenKind::Fixed("true") => Some(Literal::Bool(true)),
        TokenKind::Fixed("false") => Some(Literal::Bool(false)),
        _ => None,
    }
}

pub fn pattern(input: Input<'_>) -> Parsed<'_, Pattern> {
    nested(input, |input| spanned(pattern_kind).map(|(kind, span)| Pattern { kind, span }).parse(input))
}

fn field(input: Input<'_>) -> Parsed<'_, Pattern> {
    let (rest, kind) = match (after_two_dots(input), label(input)?) {
        (Some(rest), _) => (rest, PatternKind::Rest),
        (None, (rest, Some(label))) => {
            pattern(rest).map(|(rest, inner)| (rest, PatternKind::Labelled(label, inner.into())))?
        }
        (None, (_, None)) => return pattern(input),
    };
    Ok((rest, Pattern { kind, span: input.span_to(rest) }))
}

fn pattern_kind(input: Input<'_>) -> Parsed<'_, PatternKind> {
    let next = input.advance();
    if let Some(literal) = literal(input.peek()) {
        return Ok((next, PatternKind::Literal(literal)));
    }
    match &input.peek().kind {
        TokenKind::Fixed("_") => Ok((next, PatternKind::Wildcard)),
        TokenKind::Fixed("leaf") => Ok((next, PatternKind::Atom(Atom::Leaf))),
        TokenKind::Atom(atom) => Ok((next, PatternKind::Atom(atom.clone()))),
        TokenKind::Fixed("-") => match literal(next.peek()).and_then(|literal| literal.negated()) {
            Some(negated) => Ok((next.advance(), PatternKind::Literal(negated))),
            None => Err(next.expected("a number")),
        },
        TokenKind::Fixed("(") => list("(", pattern, ")").map(PatternKind::Tuple).parse(input),
        _ => {
            let witnesses = if_at("[", list("[", variable("a variable"), "]"));
            let fields = if_at("(", list("(", field, ")"));
            let (rest, (path, witnesses, fields)) = (path("a pattern"), witnesses, fields).parse(input)?;
            Ok((rest, PatternKind::Named { path, witnesses, fields }))
        }
    }
}
