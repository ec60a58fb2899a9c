//! File names that are safe on any system, and that edits to other items do not change.

use std::collections::HashSet;

use fungi_frontend::core::{Item, ItemKind};

use super::manifest::sha256;

const MAX_WORD_LENGTH: usize = 60;

#[derive(Default)]
pub struct Names(HashSet<String>);

impl Names {
    /// What the names of a module's files start with.
    pub fn module(&mut self, stem: &str) -> String {
        self.unused(word(stem))
    }

    pub fn item(&mut self, module: &str, item: &Item) -> String {
        let kind = match item.kind {
            ItemKind::Index(_) => "index",
            ItemKind::Alias { .. } => "type",
            ItemKind::Data(_) => "data",
            ItemKind::Function(_) => "fn",
            ItemKind::Lemma(_) => "lemma",
            ItemKind::Broken => "broken",
        };
        self.unused(format!("{module}.{kind}.{}", word(&item.name)))
    }

    fn unused(&mut self, name: String) -> String {
        let mut candidate = name.clone();
        for number in 2.. {
            if self.0.insert(candidate.clone()) {
                break;
            }
            candidate = format!("{name}-{number}");
        }
        candidate
    }
}

/// A hash tells apart the texts that are changed here, or that a file system blind to case would confuse.
fn word(text: &str) -> String {
    let plain = text.chars().take(MAX_WORD_LENGTH).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' });
    let plain: String = plain.collect();
    match plain.to_ascii_lowercase() == text && !text.is_empty() {
        true => plain,
        false if text.is_empty() => "_".to_owned(),
        false => format!("{plain}-{}", &sha256(text)[..6]),
    }
}
