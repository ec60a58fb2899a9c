//! Lines and columns.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use fungi_frontend::Source;

/// A source file, with its lines found on first use. A line ends at LF, CRLF or CR.
pub struct Text {
    pub name: String,
    pub text: Arc<str>,
    line_starts: OnceLock<Vec<usize>>,
}

/// Both start at 1, and a column counts characters.
#[derive(Clone, Copy)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Text {
    pub fn new(source: &Source) -> Text {
        Text { name: source.name.clone(), text: source.text.clone(), line_starts: OnceLock::new() }
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends = memchr::memchr2_iter(b'\r', b'\n', bytes).filter(|at| !bytes[*at..].starts_with(b"\r\n"));
            std::iter::once(0).chain(ends.map(|at| at + 1)).collect()
        })
    }

    pub fn line_count(&self) -> usize {
        self.line_starts().len()
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.line_starts().partition_point(|start| *start <= offset);
        let before = self.text.get(self.line_starts()[line - 1]..offset).unwrap_or_default();
        Position { line, column: before.chars().count() + 1 }
    }

    /// The bytes of a line, without its ending.
    pub fn line(&self, line: usize) -> Range<usize> {
        let start = self.line_starts()[line - 1];
        let end = self.line_starts().get(line).copied().unwrap_or(self.text.len());
        start..start + self.text[start..end].trim_end_matches(['\r', '\n']).len()
    }
}
