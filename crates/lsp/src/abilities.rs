//! What the editor says that it can do.

use lsp_types::MarkupKind;
use serde_json::Value;

/// An editor that says nothing of a feature gets its usual form.
#[derive(Clone)]
pub struct Abilities {
    pub watches_files: bool,
    pub refreshes_hints: bool,
    pub nests_symbols: bool,
    pub hover_markup: MarkupKind,
    pub completion_markup: MarkupKind,
}

impl Abilities {
    pub fn of(capabilities: &Value) -> Abilities {
        let (workspace, document) = (&capabilities["workspace"], &capabilities["textDocument"]);
        // Our Markdown reads well enough as plain text.
        let markup = |formats: &Value| match formats.as_array() {
            Some(formats) if !formats.contains(&"markdown".into()) => MarkupKind::PlainText,
            _ => MarkupKind::Markdown,
        };
        let symbols = &document["documentSymbol"];
        Abilities {
            watches_files: workspace["didChangeWatchedFiles"]["dynamicRegistration"] == true,
            refreshes_hints: workspace["inlayHint"]["refreshSupport"] == true,
            nests_symbols: symbols.is_null() || symbols["hierarchicalDocumentSymbolSupport"] == true,
            hover_markup: markup(&document["hover"]["contentFormat"]),
            completion_markup: markup(&document["completion"]["completionItem"]["documentationFormat"]),
        }
    }
}

impl Default for Abilities {
    fn default() -> Abilities {
        Abilities::of(&Value::Null)
    }
}
