//! The grammar, as nom parsers over tokens.
//!
//! A parser that merely does not apply returns `nom::Err::Error` without consuming anything. Any
//! other failure is a `nom::Err::Failure` with its message, which only recovery catches.

mod binders;
mod blocks;
mod combinators;
mod errors;
mod expressions;
mod habits;
mod input;
mod items;
mod patterns;
mod recovery;
mod terms;

use std::ops::Range;

use nom::Input as _;

use self::input::{Input, State};
use super::token::{Token, TokenKind};
use super::{Item, Reusable, Threads, Tree, layout, reuse};
use crate::{Diagnostic, parallel};

/// Each section of the file, from one start of an item to the next, is parsed on its own.
pub fn file(threads: Threads, text: &str, tokens: &[Token], earlier: &mut Reusable) -> (Tree, Vec<Diagnostic>) {
    let next = |start: &usize| (*start < tokens.len() - 1).then(|| layout::next_item(tokens, *start));
    let starts: Vec<usize> = std::iter::successors(Some(0), next).collect();
    let sections = starts.windows(2).map(|pair| (pair[0]..pair[1], earlier.take(text, &tokens[pair[0]..pair[1]])));
    let parse = |(positions, known): (Range<usize>, Option<Item>)| match known
        .and_then(|item| reuse::moved_to(&tokens[positions.clone()], item))
    {
        Some(item) => (Tree { items: vec![item], ..Tree::default() }, Vec::new()),
        None => section(text, tokens, positions),
    };
    let parts = match threads {
        Threads::Own => sections.map(parse).collect(),
        Threads::Pool => parallel::map(sections.collect(), parse),
    };
    let (mut tree, mut errors) = (Tree { items: Vec::with_capacity(starts.len()), ..Tree::default() }, Vec::new());
    for (part, its_errors) in parts {
        let shifted = |own: Range<usize>| own.start + errors.len()..own.end + errors.len();
        tree.items.extend(part.items.into_iter().map(|item| Item { errors: shifted(item.errors), ..item }));
        tree.unread.extend(part.unread);
        errors.extend(its_errors);
    }
    if let [.., last, _] = tokens
        && matches!(last.kind, TokenKind::UnclosedComment)
    {
        tree.unread.push(last.span);
    }
    (tree, errors)
}

fn section(text: &str, tokens: &[Token], positions: Range<usize>) -> (Tree, Vec<Diagnostic>) {
    let state = State::new(text, tokens);
    let mut tree = Tree { items: Vec::with_capacity(1), ..Tree::default() };
    let mut input = Input::new(&state).seek(positions.start).take(positions.len());
    while !input.is_empty() {
        input = recovery::item_into(input, &mut tree);
    }
    (tree, state.errors.into_inner())
}
