//! The outline of a file.

use fungi_frontend::Span;
use fungi_frontend::syntax::{Ident, Item, ItemKeyword, ItemKind};
use lsp_types::{
    BaseSymbolInformation, DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, Location, SymbolInformation,
    SymbolKind, Uri,
};

use super::describe;
use crate::snapshot::Snapshot;

pub fn answer(snapshot: &Snapshot, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>, String> {
    let items = &snapshot.program().file(snapshot.file(&params.text_document.uri)?).syntax.items;
    let symbols: Vec<DocumentSymbol> = items.iter().filter_map(|item| of_item(snapshot, item)).collect();
    if snapshot.abilities.nests_symbols {
        return Ok(Some(symbols.into()));
    }
    let flat = symbols.iter().flat_map(|outer| {
        let inner = outer.children.iter().flatten().map(move |inner| (inner, Some(outer)));
        [(outer, None)].into_iter().chain(inner)
    });
    let flat = flat.map(|(symbol, container)| flattened(&params.text_document.uri, symbol, container));
    Ok(Some(DocumentSymbolResponse::SymbolInformationList(flat.collect())))
}

#[allow(deprecated, reason = "the field `deprecated` has to be given")]
fn flattened(uri: &Uri, symbol: &DocumentSymbol, container: Option<&DocumentSymbol>) -> SymbolInformation {
    let container_name = container.map(|container| container.name.clone());
    SymbolInformation {
        base_symbol_information: BaseSymbolInformation {
            name: symbol.name.clone(),
            kind: symbol.kind,
            tags: None,
            container_name,
        },
        location: Location::new(uri.clone(), symbol.range),
        deprecated: None,
    }
}

fn of_item(snapshot: &Snapshot, item: &Item) -> Option<DocumentSymbol> {
    let (keyword, name) = item.kind.declaration()?;
    let kind = match keyword {
        ItemKeyword::Fn => SymbolKind::Function,
        ItemKeyword::Data => SymbolKind::Enum,
        ItemKeyword::Type => SymbolKind::Struct,
        ItemKeyword::Nmtm | ItemKeyword::Idxtm => SymbolKind::Constant,
        ItemKeyword::Lemma => SymbolKind::Property,
        ItemKeyword::Import => SymbolKind::Module,
    };
    let mut whole = symbol(snapshot, name, kind, item.span);
    if let ItemKind::Data(data) = &item.kind {
        let ctors = data.ctors.iter().map(|ctor| symbol(snapshot, &ctor.name, SymbolKind::EnumMember, ctor.span));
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
