//! The report as SARIF 2.1.0, for code scanning.

use std::path::{Component, Path, PathBuf};

use fungi_frontend::{Code, FileId, Label};
use fungi_sources::{Text, uri_reference};
use indexmap::IndexSet;
use serde_json::{Value, json};

use super::{Finding, Report};

const SCHEMA: &str = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// The working folder, by the name that code hosts take for the root of a checkout.
const SOURCE_ROOT: &str = "%SRCROOT%";

/// The base of the sources that are no files. It has no URI, and the log holds their text.
const EMBEDDED: &str = "EMBEDDED";

impl Report {
    /// `explain` gives a code's one-line summary and its full explanation.
    pub fn sarif(&self, explain: impl Fn(Code) -> (String, String)) -> String {
        let codes: IndexSet<Code> = self.findings.iter().map(|finding| finding.diagnostic.code).collect();
        let rule = |code: &Code| {
            let (summary, explanation) = explain(*code);
            json!({
                "id": code.as_str(),
                "shortDescription": message(&summary),
                "fullDescription": message(&summary),
                "help": message(&explanation),
                "defaultConfiguration": { "level": level(*code) },
            })
        };
        let labels =
            self.findings.iter().flat_map(|it| [&it.diagnostic.primary].into_iter().chain(&it.diagnostic.related));
        let files: IndexSet<FileId> = labels.map(|label| label.span.file).collect();
        let log = json!({
            "$schema": SCHEMA,
            "version": "2.1.0",
            "runs": [{
                "tool": { "driver": {
                    "name": "fungi-verify",
                    "version": env!("CARGO_PKG_VERSION"),
                    "rules": Vec::from_iter(codes.iter().map(rule)),
                } },
                "columnKind": "unicodeCodePoints",
                "newlineSequences": ["\r\n", "\n", "\r"],
                "originalUriBaseIds": bases(),
                "artifacts": Vec::from_iter(files.iter().enumerate().map(|(index, file)| artifact(self.text(*file), index))),
                "results": Vec::from_iter(self.findings.iter().map(|finding| self.sarif_result(finding, &codes, &files))),
                "properties": { "verdict": self.verdict },
            }],
        });
        format!("{log:#}\n")
    }

    fn sarif_result(&self, finding: &Finding, codes: &IndexSet<Code>, files: &IndexSet<FileId>) -> Value {
        let diagnostic = &finding.diagnostic;
        let help = diagnostic.help.as_ref().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
        let mut location = self.sarif_location(&diagnostic.primary, files);
        if let Some(item) = &finding.item {
            location["logicalLocations"] = json!([{ "name": **item }]);
        }
        let related = diagnostic.related.iter().enumerate().map(|(id, label)| {
            let mut location = self.sarif_location(label, files);
            location["id"] = id.into();
            location
        });
        json!({
            "ruleId": diagnostic.code.as_str(),
            "ruleIndex": codes.get_index_of(&diagnostic.code),
            "level": level(diagnostic.code),
            "message": message(&format!("{}{help}", diagnostic.message)),
            "locations": [location],
            "relatedLocations": Vec::from_iter(related),
        })
    }

    fn sarif_location(&self, label: &Label, files: &IndexSet<FileId>) -> Value {
        let (text, index) = (self.text(label.span.file), files.get_index_of(&label.span.file).unwrap_or_default());
        let (start, end) = (text.position(label.span.range().start), text.position(label.span.range().end));
        let mut location = json!({ "physicalLocation": {
            "artifactLocation": artifact_location(text, index),
            "region": { "startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column },
        } });
        if !label.text.is_empty() {
            location["message"] = message(&label.text);
        }
        location
    }
}

fn level(code: Code) -> &'static str {
    if code == Code::Vacuous { "warning" } else { "error" }
}

/// In SARIF a single brace belongs to a placeholder, and `ref[@a](1)` would be a link.
fn message(text: &str) -> Value {
    let text = text.replace('{', "{{").replace('}', "}}");
    let escaped = || text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]");
    json!({ "text": if text.contains("](") { escaped() } else { text.clone() } })
}

fn bases() -> Value {
    let mut bases = json!({
        SOURCE_ROOT: { "description": message("The folder in which fungi-verify ran.") },
        EMBEDDED: { "description": message("Standard input and the standard library, whose text is in this log.") },
    });
    if let Ok(folder) = std::env::current_dir() {
        bases[SOURCE_ROOT]["uri"] = uri_reference(&folder.join("")).into();
    }
    bases
}

/// The name of a source that cannot be opened again: standard input, a pipe, or a module of the standard library.
fn embedded_name(text: &Text) -> Option<String> {
    let path = Path::new(&text.name);
    let is_built_in = text.name == "<stdin>" || text.name.starts_with("<std>/");
    let is_stream = path.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir());
    (is_built_in || is_stream).then(|| text.name.replace(['<', '>'], "").trim_start_matches('/').to_owned())
}

fn artifact(text: &Text, index: usize) -> Value {
    let mut artifact = json!({ "location": artifact_location(text, index), "sourceLanguage": "fungi" });
    if embedded_name(text).is_some() {
        artifact["contents"] = json!({ "text": *text.text });
    }
    artifact
}

/// A relative path stays relative, which is how a code host finds the file in its checkout.
fn artifact_location(text: &Text, index: usize) -> Value {
    let (path, base) = match embedded_name(text) {
        Some(name) => (name.into(), EMBEDDED),
        None => (without_dots(Path::new(&text.name)), SOURCE_ROOT),
    };
    let mut location = json!({ "uri": uri_reference(&path), "index": index });
    if path.is_relative() {
        location["uriBaseId"] = base.into();
    }
    location
}

/// SARIF allows no `..` in a file's URI, since it may follow a link.
fn without_dots(path: &Path) -> PathBuf {
    if !path.components().any(|part| part == Component::ParentDir) {
        return path.components().filter(|part| *part != Component::CurDir).collect();
    }
    let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let inside = std::env::current_dir().ok().and_then(|folder| Some(real.strip_prefix(folder).ok()?.to_owned()));
    inside.unwrap_or(real)
}
