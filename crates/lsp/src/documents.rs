//! The text of the files that are open in the editor.

use std::collections::BTreeMap;
use std::path::Path;

use fungi_frontend::{Loader, Source};
use fungi_sources::{Files, Text, beside};
use lsp_types::{DidChangeTextDocumentParams, TextDocumentContentChangeEvent, TextDocumentItem, Uri};

use super::{positions, uris};

#[derive(Clone)]
pub struct Document {
    pub version: i32,
    /// Or why the server does not have its text.
    pub source: Result<Source, String>,
}

/// By URI, exactly as the editor spells it.
#[derive(Clone, Default)]
pub struct Documents(pub BTreeMap<String, Document>);

impl Documents {
    pub fn open(&mut self, item: TextDocumentItem) {
        let source = whole(&item.uri, &item.text);
        self.0.insert(item.uri.to_string(), Document { version: item.version, source });
    }

    pub fn change(&mut self, params: DidChangeTextDocumentParams) -> Result<(), String> {
        let uri = &params.text_document.uri;
        let document = self.0.get_mut(uri.as_str()).ok_or_else(|| not_open(uri))?;
        document.version = params.text_document.version;
        for change in &params.content_changes {
            document.source = changed(uri, &document.source, change);
        }
        Ok(())
    }

    pub fn source(&self, uri: &Uri) -> Result<&Source, String> {
        self.0.get(uri.as_str()).ok_or_else(|| not_open(uri))?.source.as_ref().map_err(String::clone)
    }

    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.0.values().flat_map(|document| &document.source)
    }
}

/// An import sees an open file as it is in the editor, even if it was never saved.
impl Loader for Documents {
    fn import(&self, from: &Source, segments: &[&str]) -> Result<Source, String> {
        let key = (!matches!(segments, ["std", _, ..])).then(|| key_of(&beside(Path::new(&from.name), segments)));
        match self.sources().find(|source| Some(&source.key) == key.as_ref()) {
            Some(open) => Ok(open.clone()),
            None => Files::default().import(from, segments),
        }
    }
}

fn not_open(uri: &Uri) -> String {
    format!("{} is not open", uri.as_str())
}

/// The same for every way to a file, whether or not it exists yet.
fn key_of(path: &Path) -> String {
    let in_real_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_real_folder).as_deref().unwrap_or(path).display().to_string()
}

fn whole(uri: &Uri, text: &str) -> Result<Source, String> {
    let path = uris::to_path(uri)?;
    Ok(Source { name: path.display().to_string(), key: key_of(&path), text: text.into() })
}

/// After an edit that does not fit, the text is unknown: to guess would be to verify, or format, something else.
fn changed(uri: &Uri, old: &Result<Source, String>, change: &TextDocumentContentChangeEvent) -> Result<Source, String> {
    let Some(range) = change.range else { return whole(uri, &change.text) };
    let old = old.clone()?;
    let text = Text::new(&old);
    match (positions::offset(&text, range.start), positions::offset(&text, range.end)) {
        (Ok(start), Ok(end)) if start <= end => {
            Ok(Source { text: [&old.text[..start], &change.text, &old.text[end..]].concat().into(), ..old })
        }
        _ => Err("the editor sent an edit that does not fit the text; close the file and open it again".to_owned()),
    }
}
