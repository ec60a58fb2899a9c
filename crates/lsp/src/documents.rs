//! The text of the files that are open in the editor.
//!
//! After an edit that cannot be applied, a file's text is *lost* until the editor sends all of it again.
//! To guess would be to verify, or format, something else.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fungi_frontend::{Loader, Source};
use fungi_sources::{Files, Text, beside};
use lsp_types::{Range, Uri};
use serde::Deserialize;
use serde_json::Value;

use super::unicode::STAND_IN;
use super::{positions, uris};

const LOST: &str = "the editor sent an edit that could not be applied; save the file, or close it and open it again";

#[derive(Clone)]
pub struct Document {
    pub version: Option<i32>,
    /// Its path, or its URI if it is no local file.
    name: String,
    pub key: String,
    /// `None` while it is lost.
    text: Option<Arc<str>>,
}

#[derive(Clone, Default)]
pub struct Documents {
    /// By URI, exactly as the editor spells it.
    pub open: BTreeMap<String, Document>,
    /// Where the imports of an unsaved buffer are found.
    pub root: PathBuf,
}

/// The protocol's own type would read an edit with a malformed range as the whole text.
#[derive(Deserialize)]
struct Change {
    range: Option<Range>,
    text: String,
}

impl Document {
    fn source(&self) -> Option<Source> {
        Some(Source { name: self.name.clone(), key: self.key.clone(), text: self.text.clone()? })
    }

    fn changed(&self, change: &Value) -> Option<Arc<str>> {
        let Change { range, text: new } = Change::deserialize(change).ok()?;
        let Some(range) = range else { return Some(new.into()) };
        let old = Text::new(&self.source()?);
        let (start, end) = (positions::gap(&old, range.start).ok()?, positions::gap(&old, range.end).ok()?);
        // An edit inside a surrogate pair leaves half of it.
        let [before, after] = [&start, &end].map(|gap| if gap.is_empty() { "" } else { STAND_IN });
        let parts = [&old.text[..start.start], before, &new, after, &old.text[end.end..]];
        (range.start <= range.end).then(|| parts.concat().into())
    }
}

fn uri_in(params: &Value) -> Result<&str, String> {
    params["textDocument"]["uri"].as_str().ok_or_else(|| "malformed parameters: they name no document".to_owned())
}

fn version_in(params: &Value) -> Option<i32> {
    params["textDocument"]["version"].as_i64()?.try_into().ok()
}

/// Each takes the parameters of its notification, and reads only the fields that it needs.
impl Documents {
    pub fn did_open(&mut self, params: &Value) -> Result<(), String> {
        let uri = uri_in(params)?;
        let (name, key) = match uris::to_path(uri) {
            Some(path) => (path.display().to_string(), key_of(&path)),
            None => (uri.to_owned(), uri.to_owned()),
        };
        let text = params["textDocument"]["text"].as_str().map(Arc::from);
        self.open.insert(uri.to_owned(), Document { version: version_in(params), name, key, text });
        Ok(())
    }

    pub fn did_change(&mut self, params: &Value) -> Result<(), String> {
        let uri = uri_in(params).inspect_err(|_| self.lose_all())?;
        let Some(document) = self.open.get_mut(uri) else {
            // It may be an open file in another spelling.
            let key = uris::to_path(uri).map(|path| key_of(&path));
            self.open.values_mut().filter(|open| Some(&open.key) == key.as_ref()).for_each(|open| open.text = None);
            return Err(not_open(uri));
        };
        document.version = version_in(params);
        match params["contentChanges"].as_array() {
            Some(changes) => changes.iter().for_each(|change| document.text = document.changed(change)),
            None => document.text = None,
        }
        Ok(())
    }

    pub fn did_save(&mut self, params: &Value) -> Result<(), String> {
        if let Some(lost) = self.open.get_mut(uri_in(params)?).filter(|document| document.text.is_none()) {
            lost.text = params["text"].as_str().map(Arc::from);
        }
        Ok(())
    }

    pub fn did_close(&mut self, params: &Value) -> Result<(), String> {
        self.open.remove(uri_in(params)?);
        Ok(())
    }
}

impl Documents {
    /// For an edit that does not say which file it is to.
    pub fn lose_all(&mut self) {
        self.open.values_mut().for_each(|document| document.text = None);
    }

    /// Whether the parameters of a request are about a file whose text is lost.
    pub fn is_lost(&self, params: &Value) -> bool {
        uri_in(params).ok().and_then(|uri| self.open.get(uri)).is_some_and(|document| document.text.is_none())
    }

    pub fn source(&self, uri: &Uri) -> Result<Source, String> {
        self.open.get(&uri.0).ok_or_else(|| not_open(&uri.0))?.source().ok_or_else(|| LOST.to_owned())
    }

    pub fn sources(&self) -> impl Iterator<Item = Source> {
        self.open.values().filter_map(Document::source)
    }
}

/// An import sees an open file as it is in the editor, even if it was never saved.
impl Loader for Documents {
    fn import(&self, from: &Source, segments: &[&str]) -> Result<Source, String> {
        if matches!(segments, ["std", _, ..]) {
            return Files::default().import(from, segments);
        }
        let importer = match &from.name {
            name if uris::is_unsaved(name) => self.root.join("untitled"),
            name if self.open.contains_key(name) => {
                return Err(format!("{name} is not a local file, so it can import only from `std`"));
            }
            name => PathBuf::from(name),
        };
        let path = beside(&importer, segments);
        let key = key_of(&path);
        match self.open.values().find(|open| open.key == key) {
            Some(open) => open.source().ok_or_else(|| format!("the text of {} is not known: {LOST}", open.name)),
            None => Files::default().read(&path),
        }
    }
}

fn not_open(uri: &str) -> String {
    format!("{uri} is not open")
}

/// The same for every way to a file, whether or not it exists yet.
fn key_of(path: &Path) -> String {
    let in_real_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_real_folder).as_deref().unwrap_or(path).display().to_string()
}
