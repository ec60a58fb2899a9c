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

/// As the protocol says, a column past the end of its line means that end.
pub fn offset(text: &Text, position: Position) -> Result<usize, String> {
    let line = position.line as usize + 1;
    if line > text.line_count() {
        // Some editors end a range at the start of the line after the last.
        let is_the_end = line == text.line_count() + 1 && position.character == 0;
        return if is_the_end { Ok(text.text.len()) } else { Err(format!("{} has no line {line}", text.name)) };
    }
    let bytes = text.line(line);
    let mut units = 0;
    let reached = text.text[bytes.clone()].char_indices().find(|(_, c)| {
        units += c.len_utf16();
        units > position.character as usize
    });
    Ok(reached.map_or(bytes.end, |(at, _)| bytes.start + at))
}
