//! The text that each span points into.

use fungi_frontend::{FileId, Source};

use crate::{Loaded, Text};

pub struct SourceMap(Vec<Text>);

impl SourceMap {
    /// The program's files, and after them those that could not be decoded.
    pub fn of(loaded: &Loaded) -> SourceMap {
        let decoded = loaded.program.files().iter().map(|file| &file.source);
        SourceMap(decoded.chain(loaded.undecodable.iter().map(|file| &file.start)).map(Text::new).collect())
    }

    pub fn of_one(source: &Source) -> SourceMap {
        SourceMap(vec![Text::new(source)])
    }

    pub fn text(&self, file: FileId) -> &Text {
        &self.0[file.0 as usize]
    }
}
