//! Hover: a name's declaration, and an expression's type, inferred arguments and effects.

use std::cmp::Reverse;

use fungi_checker::{Checker, Judgement, Rule, Step};
use fungi_driver::Verdict;
use fungi_frontend::core::{Binder, ItemKind};
use fungi_frontend::{Role, Visible};
use lsp_types::{Contents, Hover, HoverParams, MarkupContent};

use super::{describe, effects};
use crate::cursor::{Cursor, Target};
use crate::snapshot::Snapshot;

pub fn answer(snapshot: &Snapshot, params: HoverParams) -> Result<Option<Hover>, String> {
    let cursor = Cursor::new(snapshot, &params.text_document_position_params)?;
    let is_on_text = cursor.text[cursor.offset as usize..].starts_with(|c: char| !c.is_whitespace());
    if cursor.is_in_comment() || (!is_on_text && cursor.path.name.text.is_empty()) {
        return Ok(None);
    }
    let (program, id) = (snapshot.program(), cursor.item_id());
    if let Some((id, clause)) = id.and_then(|id| Some((id, program.inferred_writes(id)?)))
        && let Some(span) =
            program.function(id).writes_span.filter(|span| (span.start..=span.end).contains(&cursor.offset))
    {
        return Ok(Some(Hover { contents: contents(snapshot, inferred(clause)), range: Some(snapshot.range(span)) }));
    }
    let checked = id.map(|id| Checker::new(program).check(id)).unwrap_or_default();
    let is_editor = id.is_some_and(|id| matches!(&program.item(id).kind, ItemKind::Function(it) if it.is_editor));
    // Just after a word, it is still the word that is meant.
    let is_on_word = cursor.offset < cursor.path.name.span.end;
    let target = cursor.target().filter(|_| is_on_word || !is_on_text);
    let offset = if is_on_text { cursor.offset } else { cursor.path.name.span.start };
    let mut step = step_at(&cursor, &checked.derivation, offset);
    let mut parts = Vec::new();
    match &target {
        Some(Target::Variable(variable)) => {
            step = step.filter(|at| checked.derivation[*at].rule == Rule::Call);
            let ty = describe::variable(snapshot, &checked, variable);
            parts.push(code(&format!("{}{}", variable.name.text, ty.map(|ty| format!(": {ty}")).unwrap_or_default())));
        }
        Some(Target::Declared(declared)) => {
            parts.push(code(describe::in_full(snapshot, declared.span)));
            parts.extend(program.inferred_writes(declared.item).map(inferred));
        }
        Some(Target::Module(file)) => parts.push(format!("`{}`", program.file(*file).source.name)),
        None => {}
    }
    if let Some(step) = step {
        parts.extend(typing(&checked.derivation, step, is_editor));
    }
    if let Some(Target::Declared(declared)) = &target {
        parts.extend((cursor.role == Role::Declaration).then(|| verdict(snapshot, declared, is_editor)));
        parts.push(describe::documentation(snapshot, declared.span));
    }
    parts.retain(|part| !part.is_empty());
    let span = step.map_or(cursor.path.name.span, |at| checked.derivation[at].span);
    let contents = contents(snapshot, parts.join("\n\n"));
    Ok((!parts.is_empty()).then(|| Hover { contents, range: Some(snapshot.range(span)) }))
}

fn contents(snapshot: &Snapshot, value: String) -> Contents {
    Contents::MarkupContent(MarkupContent { kind: snapshot.abilities.hover_markup.clone(), value })
}

fn inferred(clause: &str) -> String {
    format!("Inferred: `{clause}`")
}

fn code(text: &str) -> String {
    format!("```fungi\n{text}\n```")
}

/// The innermost expression or pattern at `offset`. A callee stands for its call, which has the arguments and effects.
fn step_at(cursor: &Cursor, derivation: &[Step], offset: u32) -> Option<usize> {
    if matches!(cursor.role, Role::Type | Role::Index) {
        return None;
    }
    let is_candidate = |step: &Step| {
        matches!(step.judgement, Judgement::Typed(_))
            && !matches!(step.rule, Rule::Function | Rule::Query)
            && (step.span.start..step.span.end).contains(&offset)
    };
    let candidates = derivation.iter().enumerate().filter(|(_, step)| is_candidate(step));
    let (mut at, _) = candidates.min_by_key(|(at, step)| (step.span.range().len(), Reverse(*at)))?;
    while let Some(parent) = derivation[at].parent.map(|parent| parent.0)
        && matches!(derivation[at].rule, Rule::Global | Rule::Variable | Rule::NameFunction | Rule::Instantiate)
        && matches!(derivation[parent].rule, Rule::Call | Rule::NameApply | Rule::Instantiate)
        && derivation[parent].span.start == derivation[at].span.start
    {
        at = parent;
    }
    Some(at)
}

fn typing(derivation: &[Step], at: usize, is_editor: bool) -> Vec<String> {
    let step = &derivation[at];
    let Judgement::Typed(ty) = &step.judgement else { return Vec::new() };
    let mut lines = vec![format!("Type: `{ty}`")];
    // Editor code has no indices, and so no effects to speak of.
    let arguments = step.arguments.iter().filter(|(binder, _)| !is_editor || matches!(binder, Binder::Type(_)));
    let arguments: Vec<String> = arguments.map(|(binder, arg)| format!("`{} = {arg}`", binder.name())).collect();
    if !arguments.is_empty() {
        lines.push(format!("With: {}", arguments.join(", ")));
    }
    let clauses = effects::clauses(derivation, at);
    if !clauses.is_empty() {
        lines.push(format!("Effects: `{}`", clauses.join(" ")));
    } else if !is_editor && matches!(step.rule, Rule::Call | Rule::Get | Rule::Force) {
        lines.push("Effects: no writes or tracked reads".to_owned());
    }
    lines
}

fn verdict(snapshot: &Snapshot, declared: &Visible, is_editor: bool) -> String {
    let report = snapshot.results.get().map(|results| &results.report);
    let text = match report.and_then(|report| report.items.get(declared.item.0 as usize)).map(|item| item.verdict) {
        None => "Not verified yet: the check is still running.",
        Some(Verdict::Verified) if is_editor => "Well typed. Nothing is proved about an editor function's names.",
        Some(Verdict::Verified) => "Verified, given the signatures that it uses.",
        Some(Verdict::Undecided) => "Undecided, and so not verified.",
        Some(Verdict::Rejected) => "Rejected.",
    };
    format!("**{text}**")
}
