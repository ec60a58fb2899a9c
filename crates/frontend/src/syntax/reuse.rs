//! Carries parsed items over an edit.
//!
//! An item without errors is parsed from its own tokens alone. So where its text stands again as a whole section of a
//! file, its tree serves again, at the new place.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::relocate::{Move, Relocate};
use super::token::{Token, TokenKind};
use super::{Item, ItemKind};

/// What earlier loads leave to the next. It changes no result.
#[derive(Default)]
pub struct ParseCache {
    /// The text and the items of each file.
    pub(crate) files: Vec<(Arc<str>, Vec<Item>)>,
    /// Kept for its capacity: touching that much new memory takes longer than lexing does.
    tokens: Vec<Token>,
}

/// A [`ParseCache`] during one load.
pub(crate) struct Reusable<'a> {
    /// By their text. Each serves once.
    items: FxHashMap<&'a str, Item>,
    pub tokens: &'a mut Vec<Token>,
}

impl ParseCache {
    pub(crate) fn open(&mut self) -> Reusable<'_> {
        let mut reusable = FxHashMap::default();
        reusable.reserve(self.files.iter().map(|(_, items)| items.len()).sum());
        for (text, items) in &mut self.files {
            let is_whole = |item: &Item| item.errors.is_empty() && !matches!(item.kind, ItemKind::Malformed { .. });
            reusable.extend(items.drain(..).filter(is_whole).map(|item| (&text[item.span.range()], item)));
        }
        Reusable { items: reusable, tokens: &mut self.tokens }
    }
}

impl Reusable<'_> {
    /// The item that `section` would parse as, still at its old place.
    pub fn take(&mut self, text: &str, section: &[Token]) -> Option<Item> {
        self.items.remove(&text[section.first()?.span.to(section.last()?.span).range()])
    }
}

/// `item` at the place of `section`, unless the same text now has a bad token. That happens to a string of several
/// lines when a quote is missing elsewhere in the file.
pub(crate) fn moved_to(section: &[Token], mut item: Item) -> Option<Item> {
    if section.iter().any(|token| matches!(token.kind, TokenKind::Invalid(_))) {
        return None;
    }
    let by = Move { from: item.span, to: section.first()?.span };
    if !by.is_identity() {
        item.relocate(by);
    }
    Some(Item { errors: 0..0, ..item })
}
