//! Go to definition.

use lsp_types::{Definition, DefinitionParams, DefinitionResponse};

use crate::cursor::Cursor;
use crate::snapshot::Snapshot;

pub fn answer(snapshot: &Snapshot, params: DefinitionParams) -> Result<Option<DefinitionResponse>, String> {
    let target = Cursor::new(snapshot, &params.text_document_position_params)?.target();
    Ok(target.and_then(|target| snapshot.location(target.span())).map(|location| Definition::Location(location).into()))
}
