//! Going on after an error: at the next statement, arm, constructor or item.

use super::blocks::block;
use super::combinators::{expect, push_sparingly};
use super::errors::Parsed;
use super::input::Input;
use super::items::{ctors, item, keyword};
use crate::syntax::{Ident, Item, ItemKeyword, ItemKind, Tree};
use crate::{Code, Diagnostic, Span};

/// Elements in braces, each of which takes its own separator. One that fails is reported, and
/// stands in the result as the text that was skipped.
pub fn braced<'a, T>(
    opening: Input<'a>,
    separator: &str,
    element: fn(Input<'a>) -> Parsed<'a, T>,
) -> Parsed<'a, Vec<Result<T, Span>>> {
    let (mut input, ()) = expect("{")(opening)?;
    let mut elements = Vec::new();
    while !input.at("}") && !input.is_empty() {
        let (rest, found) = match element(input) {
            Ok((rest, found)) => (rest, Ok(found)),
            Err(failure) => {
                let rest = skip_element(input, input.report(failure), separator);
                (rest, Err(input.span_to(rest)))
            }
        };
        push_sparingly(&mut elements, found);
        input = rest;
    }
    if input.is_empty() {
        let error = Diagnostic::new(Code::Syntax, opening.peek().span, "this `{` is never closed");
        input.report(input.fail(error.related(input.previous().span, "a `}` is still missing after this")));
    }
    Ok((input.advance(), elements))
}

/// The `;` or `,` after an element. If it is missing from the end of a line, the next line is
/// most likely the next element, so nothing is skipped.
pub fn separator<'a>(input: Input<'a>, text: &str, is_optional: bool) -> Parsed<'a, ()> {
    if input.at(text) {
        return Ok((input.advance(), ()));
    }
    if !is_optional {
        if !input.peek().starts_line && (!input.at("let") || input.habit().is_some()) {
            return Err(input.missing(text));
        }
        input.report(input.missing(text));
    }
    Ok((input, ()))
}

/// Skips an element that starts at `start` and failed at the position `stop`.
fn skip_element<'a>(start: Input<'a>, stop: usize, separator: &str) -> Input<'a> {
    let mut input = start;
    while !input.is_empty() {
        let (token, next) = (input.peek(), input.skip_group());
        if input.position >= stop {
            let starts_statement = token.is("let") && (input.position > stop || token.starts_line);
            if token.is("}") || (starts_statement && separator == ";" && input.position > start.position) {
                return input;
            }
            if token.is(separator) {
                return next;
            }
        }
        let ends_with_block = token.is("{") && token.partner.is_some() && next.position > stop;
        if ends_with_block && next.peek().starts_line && !next.is_empty() && !next.at("else") {
            return next;
        }
        input = next;
    }
    // The skipped text may hold the closing brace, so do not also report that as missing.
    input.state.suppressed_before.set(input.position + 1);
    input
}

/// Adds the item that starts `input` to the tree, and gives the input after it.
pub fn item_into<'a>(input: Input<'a>, tree: &mut Tree) -> Input<'a> {
    if input.at(";") {
        return input.advance();
    }
    let state = input.state;
    let first_error = state.error_count();
    state.suppressed_before.set(input.position);
    state.reported_habits.borrow_mut().clear();
    let (rest, kind) = match item(input) {
        Ok((rest, kind)) if state.error_count() == first_error || matches!(kind, ItemKind::Function(_)) => (rest, kind),
        Ok((rest, _)) => (rest, malformed(input, rest)),
        Err(failure) => {
            let stop = input.report(failure);
            let rest = skip_item(input, stop);
            match keyword(input) {
                Some((_, keyword)) => report_inside_body(input.seek(stop), rest, keyword),
                None if is_rest_of_broken_item(input, rest, tree) => state.errors.borrow_mut().truncate(first_error),
                None => tree.unread.push(input.span_to(rest)),
            }
            (rest, malformed(input, rest))
        }
    };
    tree.items.push(Item { kind, span: input.span_to(rest), errors: first_error..state.error_count() });
    rest
}

/// Skips to the next item, or to unindented text after something that could end this one.
fn skip_item(start: Input<'_>, stop: usize) -> Input<'_> {
    let mut input = start.skip_group();
    while !input.is_empty() {
        let follows_end = matches!(input.previous().text(), ";" | "}");
        if input.position > stop && follows_end && input.peek().is_unindented && input.peek().is_word() {
            break;
        }
        input = input.skip_group();
    }
    input
}

/// After an error in a header, the body may have errors of its own.
fn report_inside_body(stop: Input<'_>, end: Input<'_>, keyword: ItemKeyword) {
    let last = end.previous();
    let Some(opening) = last.partner.filter(|opening| last.is("}") && *opening >= stop.position) else { return };
    let body = stop.seek(opening);
    let failure = match keyword {
        ItemKeyword::Fn => block(body).err(),
        ItemKeyword::Data => ctors(body).err(),
        _ => None,
    };
    if let Some(failure) = failure {
        body.report(failure);
    }
}

/// Whether stray text is the rest of the previous item, which ended early because a `{` is
/// missing. That error has been reported, so this text needs none.
fn is_rest_of_broken_item(start: Input<'_>, end: Input<'_>, tree: &Tree) -> bool {
    let mut tokens = start.state.tokens[start.position..end.position].iter();
    tree.items.last().is_some_and(|item| !item.errors.is_empty())
        && tokens.any(|token| token.is("}") && token.partner.is_none())
}

fn malformed<'a>(start: Input<'a>, end: Input<'a>) -> ItemKind {
    let Some((header, keyword)) = keyword(start) else {
        // Like an import with an error, a `use` might have brought any name.
        let keyword = start.at("use").then_some(ItemKeyword::Import);
        return ItemKind::Malformed { keyword, name: None, ctors: Vec::new() };
    };
    let name = word(header).filter(|_| keyword != ItemKeyword::Import);
    let ctors = if keyword == ItemKeyword::Data { likely_ctors(header.advance(), end) } else { Vec::new() };
    ItemKind::Malformed { keyword: Some(keyword), name, ctors }
}

fn word(input: Input<'_>) -> Option<Ident> {
    let token = input.peek();
    token.is_word().then(|| Ident { text: token.text().into(), span: token.span })
}

/// The words of a malformed data type that stand where a constructor could.
fn likely_ctors<'a>(mut input: Input<'a>, end: Input<'a>) -> Vec<Ident> {
    let mut ctors = Vec::new();
    while input.position < end.position {
        if !matches!(input.previous().text(), "->" | "::" | ":") {
            ctors.extend(word(input));
        }
        input = if input.at("{") { input.advance() } else { input.skip_group() };
    }
    ctors
}
