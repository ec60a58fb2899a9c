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

use nom::Input as _;

use self::input::{Input, State};
use super::token::{Token, TokenKind};
use super::{Tree, layout};
use crate::Diagnostic;

pub fn file(text: &str, tokens: &[Token]) -> (Tree, Vec<Diagnostic>) {
    let state = State::new(text, tokens);
    let mut tree = Tree::default();
    let mut rest = Input::new(&state);
    while !rest.is_empty() {
        let (after, mut input) = rest.take_split(layout::next_item(tokens, rest.position) - rest.position);
        while !input.is_empty() {
            input = recovery::item_into(input, &mut tree);
        }
        rest = after;
    }
    if let [.., last, _] = tokens
        && matches!(last.kind, TokenKind::UnclosedComment)
    {
        tree.unread.push(last.span);
    }
    (tree, state.errors.into_inner())
}
