//! The small parsers that the grammar is built from.

use nom::Parser;
use nom::combinator::opt;
use nom::multi::fold_many0;
use nom::sequence::{preceded, terminated};

use super::errors::{Failure, Parsed, Stop};
use super::input::Input;
use crate::Span;
use crate::syntax::token::TokenKind;
use crate::syntax::{Ident, MAX_NESTING, Path};

/// The token with this spelling, if it is next.
pub fn just<'a>(text: &'static str) -> impl Fn(Input<'a>) -> Parsed<'a, ()> {
    move |input| if input.at(text) { Ok((input.advance(), ())) } else { Err(input.does_not_apply()) }
}

/// The token with this spelling, which must be next.
pub fn expect<'a>(text: &'static str) -> impl Fn(Input<'a>) -> Parsed<'a, ()> {
    move |input| match text {
        _ if input.at(text) => Ok((input.advance(), ())),
        ";" => Err(input.missing(text)),
        _ => Err(input.expected(&format!("`{text}`"))),
    }
}

/// `parser` after the token `text`, if that is next.
pub fn after<'a, T>(
    text: &'static str,
    parser: impl Parser<Input<'a>, Output = T, Error = Stop>,
) -> impl Parser<Input<'a>, Output = Option<T>, Error = Stop> {
    opt(preceded(just(text), parser))
}

/// `parser`, if it would start at the token `text`.
pub fn if_at<'a, T>(
    text: &'static str,
    mut parser: impl Parser<Input<'a>, Output = T, Error = Stop>,
) -> impl FnMut(Input<'a>) -> Parsed<'a, Option<T>> {
    move |input| match input.at(text) {
        true => parser.parse(input).map(|(rest, found)| (rest, Some(found))),
        false => Ok((input, None)),
    }
}

pub fn spanned<'a, T>(
    mut parser: impl Parser<Input<'a>, Output = T, Error = Stop>,
) -> impl FnMut(Input<'a>) -> Parsed<'a, (T, Span)> {
    move |input| parser.parse(input).map(|(rest, found)| (rest, (found, input.span_to(rest))))
}

/// An identifier. `what` says what it would name.
pub fn ident<'a>(what: &'static str) -> impl Fn(Input<'a>) -> Parsed<'a, Ident> {
    move |input| match &input.peek().kind {
        TokenKind::Word(text) => Ok((input.advance(), Ident { text: text.clone(), span: input.peek().span })),
        TokenKind::Fixed(word) if word.starts_with(char::is_alphabetic) => {
            Err(input.expected_with_help(what, &format!("`{word}` is a reserved word; `{word}'` is free")))
        }
        _ => Err(input.expected(what)),
    }
}

/// An identifier that is being bound, or `_`.
pub fn variable<'a>(what: &'static str) -> impl Fn(Input<'a>) -> Parsed<'a, Ident> {
    move |input| match input.at("_") {
        true => Ok((input.advance(), Ident { text: "_".into(), span: input.peek().span })),
        false => ident(what)(input),
    }
}

/// `label:`, if that is next.
pub fn label(input: Input<'_>) -> Parsed<'_, Option<Ident>> {
    match input.peek().is_word() && input.advance().at(":") {
        true => terminated(ident("a label"), just(":")).map(Some).parse(input),
        false => Ok((input, None)),
    }
}

/// The input after `..`, if that is next.
pub fn after_two_dots(input: Input<'_>) -> Option<Input<'_>> {
    let second = input.advance();
    (input.at(".") && second.at(".") && input.peek().span.end == second.peek().span.start).then(|| second.advance())
}

pub fn path<'a>(what: &'static str) -> impl Fn(Input<'a>) -> Parsed<'a, Path> {
    move |input| {
        let module = |input: Input<'a>| match input.advance().at("::") {
            true => terminated(ident(what), just("::")).parse(input),
            false => Err(input.does_not_apply()),
        };
        (many(module), ident(what)).map(|(qualifiers, name)| Path { qualifiers, name }).parse(input)
    }
}

/// Like `many0`, which allocates even for no elements.
pub fn many<'a, T>(
    element: impl Parser<Input<'a>, Output = T, Error = Stop>,
) -> impl Parser<Input<'a>, Output = Vec<T>, Error = Stop> {
    fold_many0(element, Vec::new, |mut elements, found| {
        push_sparingly(&mut elements, found);
        elements
    })
}

/// Most lists have one or two elements, and a `Vec` would make room for four.
pub fn push_sparingly<T>(elements: &mut Vec<T>, element: T) {
    if elements.len() < 2 {
        elements.reserve_exact(1);
    }
    elements.push(element);
}

/// Elements with commas between them and an optional last one, up to where `ends` holds.
pub fn commas<'a, T>(
    mut element: impl Parser<Input<'a>, Output = T, Error = Stop>,
    ends: impl Fn(Input<'a>) -> bool,
) -> impl FnMut(Input<'a>) -> Parsed<'a, Vec<T>> {
    move |mut input| {
        let mut elements = Vec::new();
        while !ends(input) {
            let (rest, found) = element.parse(input)?;
            push_sparingly(&mut elements, found);
            if !rest.at(",") {
                return Ok((rest, elements));
            }
            input = rest.advance();
        }
        Ok((input, elements))
    }
}

/// The bracket that ends a list which began at `opening`.
pub fn close_list<'a>(opening: Input<'a>, close: &'static str) -> impl Fn(Input<'a>) -> Parsed<'a, ()> {
    move |input| {
        if input.at(close) {
            return Ok((input.advance(), ()));
        }
        let error = input.unexpected(&format!("`,` or `{close}`"));
        let bracket = opening.peek();
        let is_unclosed = bracket.partner.is_none();
        Err(input.fail(if is_unclosed { error.related(bracket.span, "this is never closed") } else { error }))
    }
}

/// A list with commas, in brackets.
pub fn list<'a, T>(
    open: &'static str,
    element: impl Parser<Input<'a>, Output = T, Error = Stop>,
    close: &'static str,
) -> impl FnMut(Input<'a>) -> Parsed<'a, Vec<T>> {
    let mut elements = preceded(expect(open), commas(element, move |input| input.at(close)));
    move |opening| {
        let (input, elements) = elements.parse(opening)?;
        let (rest, ()) = close_list(opening, close)(input)?;
        Ok((rest, elements))
    }
}

/// Runs `parser` one level deeper. Every recursion in the grammar goes through here.
pub fn nested<'a, T>(input: Input<'a>, parser: impl FnOnce(Input<'a>) -> Parsed<'a, T>) -> Parsed<'a, T> {
    let state = input.state;
    let depth = state.depth.get();
    if depth >= MAX_NESTING {
        return Err(input.too_deep());
    }
    state.depth.set(depth + 1);
    let deepest_outside = state.deepest.replace(depth + 1);
    let parsed = parser(input);
    state.depth.set(depth);
    state.deepest.set(state.deepest.get().max(deepest_outside));
    parsed
}

/// Counts the depth of a left-nested chain such as `a + b + c`. A loop parses it without
/// recursion, but each operator puts the tree so far one level deeper.
#[derive(Default)]
pub struct Chain {
    has_links: bool,
}

impl Chain {
    pub fn link(&mut self, input: Input<'_>) -> Result<(), Failure> {
        // The first link is part of the level that the chain is in.
        if std::mem::replace(&mut self.has_links, true) {
            let deepest = &input.state.deepest;
            if deepest.get() >= MAX_NESTING {
                return Err(input.too_deep());
            }
            deepest.set(deepest.get() + 1);
        }
        Ok(())
    }
}
