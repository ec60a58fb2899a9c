//! The data of the `check` page.

mod contexts;
mod counterexample;
mod derivation;
mod obligations;
mod rules;
mod sources;

use fungi_driver::{Finding, Report, Verdict, Verification};
use fungi_frontend::Code;
use fungi_solver::Limits;
use fungi_sources::Loaded;
use serde::Serialize;

use super::html::Template;
use super::tables::Texts;
use derivation::Derivation;
use sources::{Label, Sources};

const TEMPLATE: Template = Template {
    body: include_str!("../page/check.html"),
    style: include_str!("../page/check.css"),
    modules: &[
        include_str!("../page/program.js"),
        include_str!("../page/source.js"),
        include_str!("../page/name-trees.js"),
        include_str!("../page/obligations.js"),
        include_str!("../page/term.js"),
        include_str!("../page/problems.js"),
        include_str!("../page/check.js"),
    ],
};

#[derive(Serialize)]
struct Data<'a> {
    verdict: Verdict,
    summary: String,
    files: Sources<'a>,
    problems: Vec<Problem<'a>>,
    #[serde(flatten)]
    derivation: Derivation,
    obligations: Vec<obligations::Entry>,
    texts: Texts,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Problem<'a> {
    code: &'static str,
    is_warning: bool,
    message: &'a str,
    /// The first is its own place.
    labels: Vec<Label>,
    help: Option<&'a str>,
    obligation: Option<usize>,
    witness: Option<&'a str>,
}

fn problem<'a>(finding: &'a Finding, sources: &Sources<'_>) -> Problem<'a> {
    let diagnostic = &finding.diagnostic;
    let labels = std::iter::once(&diagnostic.primary).chain(&diagnostic.related);
    Problem {
        code: diagnostic.code.as_str(),
        is_warning: diagnostic.code == Code::Vacuous,
        message: &diagnostic.message,
        labels: labels.map(|label| sources.label(label.span, &label.text)).collect(),
        help: diagnostic.help.as_deref(),
        obligation: finding.obligation,
        witness: finding.witness.as_deref(),
    }
}

/// `loaded` must come from `load_traced`. Needs the workers' stack.
pub fn page(loaded: &Loaded, verification: &Verification, report: &Report, limits: &Limits) -> String {
    let mut texts = Texts::default();
    let files = Sources::of(loaded, report);
    TEMPLATE.filled(&Data {
        verdict: report.verdict,
        summary: report.summary().trim_end().to_owned(),
        problems: report.findings.iter().map(|finding| problem(finding, &files)).collect(),
        derivation: Derivation::of(&loaded.program, verification, &files, &mut texts),
        obligations: obligations::entries(&loaded.program, verification, limits, &files, &mut texts),
        files,
        texts,
    })
}
