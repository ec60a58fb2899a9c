//! Keeps a page small by storing each text once.

use indexmap::IndexSet;
use serde::Serialize;

/// In bytes. Nobody reads further in one type or line.
const LONGEST_TEXT: usize = 20_000;

/// A position in [`Texts`].
pub type TextId = usize;

#[derive(Default, Serialize)]
pub struct Texts(IndexSet<String>);

impl Texts {
    pub fn add(&mut self, text: impl ToString) -> TextId {
        let mut text = text.to_string();
        if let Some(end) = (LONGEST_TEXT..text.len()).find(|at| text.is_char_boundary(*at)) {
            text.replace_range(end.., "…");
        }
        self.0.insert_full(text).0
    }

    /// Whole, since a query that is cut is of no use. Queries have most of their lines in common.
    pub fn add_lines(&mut self, text: &str) -> Vec<TextId> {
        let id = |line: &str| self.0.get_index_of(line).unwrap_or_else(|| self.0.insert_full(line.to_owned()).0);
        text.lines().map(id).collect()
    }
}
