//! Formatting a whole file.

use fungi_frontend::{FileId, Span};
use fungi_sources::Text;
use lsp_types::{DocumentFormattingParams, TextEdit};

use crate::positions;
use crate::snapshot::Snapshot;
use crate::unicode::STAND_IN;

/// A file with a syntax error is left as it is; its diagnostics say why.
///
/// No edit covers a [`STAND_IN`], since the editor's own text may hold something else there.
pub fn answer(snapshot: &Snapshot, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>, String> {
    let source = snapshot.documents.source(&params.text_document.uri)?;
    let Ok(formatted) = fungi_frontend::format(FileId(0), &source.text) else { return Ok(None) };
    let (text, mut edits, mut start) = (Text::new(&source), Vec::new(), 0);
    for (old, new) in source.text.split(STAND_IN).zip(formatted.split(STAND_IN)) {
        let span = Span { file: FileId(0), start, end: start + old.len() as u32 };
        if old != new {
            edits.push(TextEdit::new(positions::range(&text, span), new.to_owned()));
        }
        start = span.end + STAND_IN.len() as u32;
    }
    Ok(Some(edits))
}
