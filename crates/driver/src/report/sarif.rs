//! The report as SARIF 2.1.0, for code scanning.

use std::path::{MAIN_SEPARATOR, Path};

use fungi_frontend::{Code, Label};
use indexmap::IndexSet;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::{Finding, Report};

const SCHEMA: &str = "https://raw.githubusercontent.com/oasis-tcs/sarif-spec/master/Schemata/sarif-schema-2.1.0.json";

const ESCAPED_IN_PATHS: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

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
                "results": Vec::from_iter(self.findings.iter().map(|finding| self.sarif_result(finding, &codes))),
                "properties": { "verdict": self.verdict },
            }],
        });
        format!("{log:#}\n")
    }

    fn sarif_result(&self, finding: &Finding, codes: &IndexSet<Code>) -> Value {
        let diagnostic = &finding.diagnostic;
        let help = diagnostic.help.as_ref().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
        let mut location = self.sarif_location(&diagnostic.primary);
        if let Some(item) = &finding.item {
            location["logicalLocations"] = json!([{ "name": **item }]);
        }
        let related = diagnostic.related.iter().enumerate().map(|(id, label)| {
            let mut location = self.sarif_location(label);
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

    fn sarif_location(&self, label: &Label) -> Value {
        let text = self.text(label.span.file);
        let (start, end) = (text.position(label.span.range().start), text.position(label.span.range().end));
        let mut location = json!({ "physicalLocation": {
            "artifactLocation": { "uri": uri(&text.name) },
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

/// In SARIF, a single brace belongs to a placeholder.
fn message(text: &str) -> Value {
    json!({ "text": text.replace('{', "{{").replace('}', "}}") })
}

/// A relative path stays relative, which is how a code host finds the file in its checkout.
fn uri(name: &str) -> String {
    let path = name.replace(MAIN_SEPARATOR, "/");
    let escaped = utf8_percent_encode(path.trim_start_matches("./"), ESCAPED_IN_PATHS).to_string();
    if Path::new(name).is_absolute() { format!("file:///{}", escaped.trim_start_matches('/')) } else { escaped }
}
