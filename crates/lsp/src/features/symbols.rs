//! The outline of a file.

use fungi_frontend::Span;
use fungi_frontend::syntax::{Ident, Item, ItemKeyword, ItemKind};
use lsp_types::{DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, SymbolKind};

use super::describe;
use crate::snapshot::Snapshot;

pub fn answer(snapshot: &Snapshot, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>, String> {
    let items = &snapshot.program().file(snapshot.file(&params.text_document.uri)?).syntax.items;
    Ok(Some(DocumentSymbolResponse::Nested(items.iter().filter_map(|item| of_item(snapshot, item)).collect())))
}

fn of_item(snapshot: &Snapshot, item: &Item) -> Option<DocumentSymbol> {
    let (keyword, name) = item.kind.declaration()?;
    let kind = match keyword {
        ItemKeyword::Fn => SymbolKind::FUNCTION,
        ItemKeyword::Data => SymbolKind::ENUM,
        ItemKeyword::Type => SymbolKind::STRUCT,
        ItemKeyword::Nmtm | ItemKeyword::Idxtm => SymbolKind::CONSTANT,
        ItemKeyword::Lemma => SymbolKind::PROPERTY,
        ItemKeyword::Import => SymbolKind::MODULE,
    };
    let mut whole = symbol(snapshot, name, kind, item.span);
    if let ItemKind::Data(data) = &item.kind {
        let ctors = data.ctors.iter().map(|ctor| symbol(snapshot, &ctor.name, SymbolKind::ENUM_MEMBER, ctor.span));
        whole.children = Some(ctors.collect());
    }
    Some(whole)
}

#[allow(deprecated, reason = "the field `deprecated` has to be given")]
fn symbol(snapshot: &Snapshot, name: &Ident, kind: SymbolKind, span: Span) -> DocumentSymbol {
    DocumentSymbol {
        name: name.text.to_string(),
        detail: Some(describe::in_one_line(snapshot, name.span)),
        kind,
        tags: None,
        deprecated: None,
        range: snapshot.range(span),
        selection_range: snapshot.range(name.span),
        children: None,
    }
}
