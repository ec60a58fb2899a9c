//! Go to definition.

use lsp_types::{GotoDefinitionParams, GotoDefinitionResponse};

use crate::cursor::Cursor;
use crate::snapshot::Snapshot;

pub fn answer(snapshot: &Snapshot, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>, String> {
    let target = Cursor::new(snapshot, &params.text_document_position_params)?.target();
    Ok(target.and_then(|target| snapshot.location(target.span())).map(GotoDefinitionResponse::Scalar))
}
