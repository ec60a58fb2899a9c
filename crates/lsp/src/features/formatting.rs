//! Formatting a whole file.

use fungi_frontend::FileId;
use fungi_sources::Text;
use lsp_types::{DocumentFormattingParams, Position, Range, TextEdit};

use crate::positions;
use crate::snapshot::Snapshot;

/// A file with a syntax error is left as it is; its diagnostics say why.
pub fn answer(snapshot: &Snapshot, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>, String> {
    let source = snapshot.documents.source(&params.text_document.uri)?;
    let Ok(formatted) = fungi_frontend::format(FileId(0), &source.text) else { return Ok(None) };
    let whole = Range::new(Position::default(), positions::position(&Text::new(source), source.text.len()));
    Ok(Some(if formatted == *source.text { Vec::new() } else { vec![TextEdit::new(whole, formatted)] }))
}
