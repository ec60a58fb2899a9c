//! The report as JSON. Fields may be added, but never changed or removed.

use fungi_frontend::{Code, Label};
use indexmap::IndexMap;
use serde::Serialize;

use super::{Finding, Report, Tally, Verdict};

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    verdict: Verdict,
    items: Vec<Item<'a>>,
    diagnostics: Vec<Diagnostic<'a>>,
    obligations: Tally,
}

#[derive(Serialize)]
struct Item<'a> {
    file: &'a str,
    name: &'a str,
    verdict: Verdict,
    codes: Vec<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    inferred: Option<&'a str>,
}

#[derive(Serialize)]
struct Diagnostic<'a> {
    code: &'static str,
    severity: &'static str,
    message: &'a str,
    item: Option<&'a str>,
    #[serde(flatten)]
    place: Place<'a>,
    labels: Vec<Labelled<'a>>,
    help: Option<&'a str>,
    counterexample: Option<Counterexample<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<&'a str>,
}

#[derive(Serialize)]
struct Place<'a> {
    file: &'a str,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

#[derive(Serialize)]
struct Labelled<'a> {
    message: &'a str,
    #[serde(flatten)]
    place: Place<'a>,
}

#[derive(Serialize)]
struct Counterexample<'a> {
    name: Option<String>,
    bindings: IndexMap<&'a str, String>,
}

impl Report {
    pub fn json(&self) -> String {
        let items = self.items.iter().filter(|item| !item.is_imported).map(|item| Item {
            file: &self.text(item.file).name,
            name: &item.name,
            verdict: item.verdict,
            codes: item.codes.iter().map(|code| code.as_str()).collect(),
            inferred: item.inferred.as_deref(),
        });
        let document = Document {
            version: 1,
            verdict: self.verdict,
            items: items.collect(),
            diagnostics: self.findings.iter().map(|finding| self.json_diagnostic(finding)).collect(),
            obligations: self.obligations,
        };
        serde_json::to_string_pretty(&document).expect("the document has only string keys") + "\n"
    }

    fn json_diagnostic<'a>(&'a self, finding: &'a Finding) -> Diagnostic<'a> {
        let diagnostic = &finding.diagnostic;
        let labels = std::iter::once(&diagnostic.primary).chain(&diagnostic.related);
        Diagnostic {
            code: diagnostic.code.as_str(),
            severity: if diagnostic.code == Code::Vacuous { "warning" } else { "error" },
            message: &diagnostic.message,
            item: finding.item.as_deref(),
            place: self.place(&diagnostic.primary),
            labels: labels.map(|label| Labelled { message: &label.text, place: self.place(label) }).collect(),
            help: diagnostic.help.as_deref(),
            witness: finding.witness.as_deref(),
            counterexample: finding.case.as_ref().map(|case| Counterexample {
                name: case.name.as_ref().map(ToString::to_string),
                bindings: case.bindings.iter().map(|binding| (&*binding.label, binding.value.to_string())).collect(),
            }),
        }
    }

    fn place(&self, label: &Label) -> Place<'_> {
        let text = self.text(label.span.file);
        let (start, end) = (text.position(label.span.range().start), text.position(label.span.range().end));
        Place { file: &text.name, line: start.line, column: start.column, end_line: end.line, end_column: end.column }
    }
}
