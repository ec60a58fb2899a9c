//! The quick fix that gives a function the `writes` clause that its body needs.

use fungi_driver::{Report, Verification, VerifiedItem};
use fungi_frontend::syntax::{EffectKind, Function, ItemKind, Term, TermKind};
use fungi_frontend::{Code, Span};
use lsp_types::{CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, TextEdit};

use super::inferred;
use crate::snapshot::Snapshot;
use crate::{diagnostics, positions};

pub struct Fix {
    /// It is offered anywhere in this.
    function: Span,
    title: String,
    edits: Vec<(Span, String)>,
}

/// A snapshot has fixes once it is checked, so an edit is never meant for older text.
pub fn answer(snapshot: &Snapshot, params: CodeActionParams) -> Result<Option<Vec<CodeActionResponse>>, String> {
    let uri = params.text_document.uri;
    let file = snapshot.file(&uri)?;
    let text = snapshot.text(file);
    // A selection may reach past the last line.
    let [start, end] =
        [params.range.start, params.range.end].map(|at| positions::offset(text, at).unwrap_or(text.text.len()) as u32);
    // Asking for `refactor` asks for `refactor.rewrite` too.
    let is_wanted = |kind: CodeActionKind| {
        params.context.only.as_ref().is_none_or(|only| only.iter().any(|it| kind.as_str().starts_with(it.as_str())))
    };
    let mut actions = Vec::new();
    if is_wanted(CodeActionKind::RefactorRewrite) {
        actions.extend(inferred::actions(snapshot, &uri, file, params.range).into_iter().map(Into::into));
    }
    let Some(results) = snapshot.results.get().filter(|_| is_wanted(CodeActionKind::QuickFix)) else {
        return Ok(Some(actions));
    };
    let action = |fix: &Fix| {
        let errors = results.report.findings.iter().map(|finding| &finding.diagnostic);
        let fixed = errors.filter(|error| {
            error.code == Code::WriteSet
                && error.primary.span.file == file
                && fix.function.to(error.primary.span) == fix.function
        });
        let edits = fix.edits.iter().map(|(span, text)| TextEdit::new(snapshot.range(*span), text.clone()));
        CodeAction {
            title: fix.title.clone(),
            kind: Some(CodeActionKind::QuickFix),
            diagnostics: Some(fixed.map(|error| diagnostics::convert(snapshot, error)).collect()),
            edit: Some(inferred::edit_of(&uri, edits.collect())),
            is_preferred: Some(true),
            ..CodeAction::default()
        }
    };
    let is_here = |fix: &&Fix| fix.function.file == file && fix.function.start <= end && start <= fix.function.end;
    actions.extend(results.fixes.iter().filter(is_here).map(|fix| action(fix).into()));
    Ok(Some(actions))
}

pub fn find(snapshot: &Snapshot, verification: &Verification, report: &Report) -> Vec<Fix> {
    let items = verification.items.iter().zip(&report.items);
    let refused = items.filter(|(_, item)| !item.is_imported && item.codes.contains(&Code::WriteSet));
    refused.filter_map(|(verified, _)| fix(snapshot, verified)).collect()
}

fn fix(snapshot: &Snapshot, verified: &VerifiedItem) -> Option<Fix> {
    let program = snapshot.program();
    let item = program.item(verified.id);
    let function = program.file(item.file).syntax.items.iter().find_map(|written| match &written.kind {
        ItemKind::Function(function) if function.name.span == item.name_span => Some(function),
        _ => None,
    })?;
    let clause = verified.needed_writes.clone()?;
    let text = &snapshot.text(item.file).text;
    let writes = function.signature.effects.iter().filter(|effect| effect.kind != EffectKind::Reads);
    let (title, edits) = match &writes.map(|effect| effect.span).collect::<Vec<_>>()[..] {
        [] => (format!("Add `{clause}`"), insertion(text, function, &clause)),
        [first, others @ ..] => {
            let removal = |span: &Span| {
                let start = text[..span.start as usize].trim_end_matches([' ', '\t']).len() as u32;
                (Span { start, ..*span }, String::new())
            };
            let edits = [(*first, clause.clone())].into_iter().chain(others.iter().map(removal));
            (format!("Change the clause to `{clause}`"), edits.collect())
        }
    };
    Some(Fix { function: item.span, title, edits })
}

fn insertion(text: &str, function: &Function, clause: &str) -> Vec<(Span, String)> {
    let point = |offset: u32| Span { start: offset, end: offset, ..function.name.span };
    if let Some(result) = function.signature.result.as_ref().filter(|result| takes_clauses(result)) {
        return vec![(point(result.span.start), "(".to_owned()), (point(result.span.end), format!(") {clause}"))];
    }
    let next = function.signature.effects.first().map_or(function.body.span, |reads| reads.span).start;
    let gap = if text[..next as usize].ends_with(char::is_whitespace) { "" } else { " " };
    vec![(point(next), format!("{gap}{clause} "))]
}

/// Whether a clause after this type would belong to it.
fn takes_clauses(ty: &Term) -> bool {
    match &ty.kind {
        TermKind::Function(_) => true,
        TermKind::Sum(_, last) | TermKind::Exists(_, last) | TermKind::Forall(_, last) => takes_clauses(last),
        _ => false,
    }
}
