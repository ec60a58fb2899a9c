//! Between byte offsets and the protocol's positions, whose columns count UTF-16 code units.

use fungi_frontend::Span;
use fungi_sources::Text;
use lsp_types::{Position, Range};

pub fn position(text: &Text, offset: usize) -> Position {
    let line = text.position(offset).line;
    let before = text.text.get(text.line(line).start..offset).unwrap_or_default();
    Position::new(line as u32 - 1, before.encode_utf16().count() as u32)
}

pub fn range(text: &Text, span: Span) -> Range {
    Range::new(position(text, span.start as usize), position(text, span.end as usize))
}

/// The start of the character at `position`.
pub fn offset(text: &Text, position: Position) -> Result<usize, String> {
    gap(text, position).map(|gap| gap.start)
}

/// The bytes at `position`: none, unless it is between the halves of a surrogate pair.
///
/// As the protocol says, a column past the end of its line means that end.
pub fn gap(text: &Text, position: Position) -> Result<std::ops::Range<usize>, String> {
    let (line, column, end) = (position.line as usize + 1, position.character as usize, text.text.len());
    if line > text.line_count() {
        // Some editors end a range at the start of the line after the last.
        let is_the_end = line == text.line_count() + 1 && column == 0;
        return if is_the_end { Ok(end..end) } else { Err(format!("{} has no line {line}", text.name)) };
    }
    let (bytes, mut units) = (text.line(line), 0);
    for (at, character) in text.text[bytes.clone()].char_indices() {
        if units + character.len_utf16() > column {
            let start = bytes.start + at;
            return Ok(start..if units == column { start } else { start + character.len_utf8() });
        }
        units += character.len_utf16();
    }
    Ok(bytes.end..bytes.end)
}
