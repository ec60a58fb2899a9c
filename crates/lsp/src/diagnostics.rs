//! A report's findings, as the protocol's diagnostics.

use std::collections::HashSet;

use fungi_driver::Report;
use fungi_frontend::syntax::ItemKind;
use fungi_frontend::{Code, Diagnostic, FileId, Label, Program, Span};
use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity};

use super::snapshot::Snapshot;

/// How many of an imported module's errors its `import` points at.
const MAX_IMPORTED_ERRORS: usize = 10;

pub fn of_file(snapshot: &Snapshot, report: &Report, file: FileId) -> Vec<lsp_types::Diagnostic> {
    let imported = failed_imports(snapshot.program(), report, file);
    let own = report.findings.iter().map(|finding| &finding.diagnostic).filter(|it| it.primary.span.file == file);
    imported.iter().chain(own).map(|diagnostic| convert(snapshot, diagnostic)).collect()
}

/// The diagnostic for a file that could not be checked, which would look verified without one.
pub fn not_checked(why: &str) -> lsp_types::Diagnostic {
    error(format!("this file is not checked: {why}"))
}

fn error(message: String) -> lsp_types::Diagnostic {
    let (message, source) = (message.into(), Some("fungi-verify".to_owned()));
    lsp_types::Diagnostic { message, source, severity: Some(DiagnosticSeverity::Error), ..Default::default() }
}

pub fn convert(snapshot: &Snapshot, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    let Diagnostic { code, message, primary, related, help } = diagnostic;
    let help = help.iter().map(|help| format!("help: {help}"));
    let lines: Vec<String> =
        [message.clone(), primary.text.clone()].into_iter().chain(help).filter(|line| !line.is_empty()).collect();
    let place = |label: &Label| {
        Some(DiagnosticRelatedInformation { location: snapshot.location(label.span)?, message: label.text.clone() })
    };
    lsp_types::Diagnostic {
        range: snapshot.range(primary.span),
        // An undecided obligation is an error like the rest.
        severity: Some(if *code == Code::Vacuous { DiagnosticSeverity::Warning } else { DiagnosticSeverity::Error }),
        code: Some(lsp_types::Code::String(code.to_string())),
        related_information: Some(related.iter().filter_map(place).collect()),
        ..error(lines.join("\n"))
    }
}

/// A file is verified only if all that it imports is, and those files may well not be open.
fn failed_imports(program: &Program, report: &Report, file: FileId) -> Vec<Diagnostic> {
    let mut failures = Vec::new();
    for item in &program.file(file).syntax.items {
        let ItemKind::Import(path) = &item.kind else { continue };
        let segments: Vec<_> = path.segments().cloned().collect();
        let modules = program.modules(file, &segments);
        let Some((_, module)) = modules.iter().find(|(whole, _)| whole.len() == segments.len()) else { continue };
        let reached = reachable(program, *module, file);
        let findings = report.findings.iter().map(|finding| &finding.diagnostic);
        let errors: Vec<&Diagnostic> =
            findings.filter(|it| it.code != Code::Vacuous && reached.contains(&it.primary.span.file)).collect();
        failures.extend(summary(&path.to_string(), path.span(), &errors));
    }
    failures
}

fn summary(module: &str, span: Span, errors: &[&Diagnostic]) -> Option<Diagnostic> {
    let rejection = errors.iter().find(|error| error.code != Code::Undecided);
    let (code, worst) = rejection.map(|error| (Code::Import, error)).or(errors.first().map(|it| (it.code, it)))?;
    let summary = Diagnostic::new(code, span, format!("`{module}` is not verified: {}", worst.message));
    let shown = errors.iter().take(MAX_IMPORTED_ERRORS);
    Some(shown.fold(summary, |summary, error| summary.related(error.primary.span, &error.message)))
}

/// `start` and all that it imports, except through `importer`.
fn reachable(program: &Program, start: FileId, importer: FileId) -> HashSet<FileId> {
    let (mut reached, mut waiting) = (HashSet::new(), vec![start]);
    while let Some(file) = waiting.pop() {
        if file != importer && reached.insert(file) {
            waiting.extend(&program.file(file).imports);
        }
    }
    reached
}
