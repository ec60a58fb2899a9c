//! Declarations as their authors wrote them.

use fungi_checker::{Checked, Judgement, Rule};
use fungi_frontend::syntax::ItemKind;
use fungi_frontend::{Span, Variable};

use crate::snapshot::Snapshot;

/// The item or constructor that `name` declares, without a function's body.
fn declaration(snapshot: &Snapshot, name: Span) -> Span {
    let items = &snapshot.program().file(name.file).syntax.items;
    let Some(item) = items.get(items.partition_point(|item| item.span.end <= name.start)) else { return name };
    match &item.kind {
        ItemKind::Function(function) => Span { end: function.body.span.start, ..item.span },
        ItemKind::Data(data) => data.ctors.iter().find(|ctor| ctor.name.span == name).map_or(item.span, |it| it.span),
        ItemKind::Malformed { .. } => Span { end: name.end, ..item.span },
        _ => item.span,
    }
}

pub fn in_full(snapshot: &Snapshot, name: Span) -> &str {
    snapshot.written(declaration(snapshot, name)).trim_end()
}

pub fn in_one_line(snapshot: &Snapshot, name: Span) -> String {
    let lines = in_full(snapshot, name).lines().map(str::trim).filter(|line| !line.starts_with("//"));
    lines.collect::<Vec<_>>().join(" ")
}

/// The `///` lines right above the declaration of `name`.
pub fn documentation(snapshot: &Snapshot, name: Span) -> String {
    let before = &snapshot.text(name.file).text[..declaration(snapshot, name).start as usize];
    let lines = before.trim_end_matches([' ', '\t']).lines().rev().map_while(|line| line.trim().strip_prefix("///"));
    let mut lines: Vec<&str> = lines.map(|line| line.strip_prefix(' ').unwrap_or(line)).collect();
    lines.reverse();
    lines.join("\n")
}

/// Its type or sort: the checker's if it got that far, and otherwise what is written.
pub fn variable(snapshot: &Snapshot, checked: &Checked, variable: &Variable) -> Option<String> {
    let (steps, span) = (&checked.derivation, variable.name.span);
    let in_scope = steps.iter().filter(|step| step.span.start >= span.end).flat_map(|it| it.variables.newest_first());
    let opened = in_scope.filter(|(local, _)| local.span == span).map(|(_, ty)| ty);
    let bound = steps.iter().filter_map(|step| match &step.judgement {
        Judgement::Typed(ty) if step.rule == Rule::Bind && step.span == span => Some(ty),
        _ => None,
    });
    let inferred = if variable.is_value { opened.chain(bound).next() } else { None };
    inferred.map(ToString::to_string).or_else(|| variable.annotation.map(|span| snapshot.written(span).to_owned()))
}
