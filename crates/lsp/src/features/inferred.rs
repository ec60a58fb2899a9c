//! What each `writes _` stands for: an inlay hint, and an action that writes it out.

use fungi_frontend::{FileId, Span};
use lsp_types::{
    CodeAction, CodeActionKind, InlayHint, InlayHintKind, InlayHintParams, Label, Range, TextEdit, Uri, WorkspaceEdit,
};

use crate::snapshot::Snapshot;

/// One `writes _` whose clause is known.
struct Inferred<'s> {
    function: Span,
    written: Span,
    clause: &'s str,
}

impl Inferred<'_> {
    fn edit(&self, snapshot: &Snapshot) -> TextEdit {
        TextEdit::new(snapshot.range(self.written), self.clause.to_owned())
    }
}

fn in_file(snapshot: &Snapshot, file: FileId) -> impl Iterator<Item = Inferred<'_>> {
    let program = snapshot.program();
    program.items().filter(move |(_, item)| item.file == file).filter_map(|(id, item)| {
        let clause = program.inferred_writes(id)?;
        Some(Inferred { function: item.span, written: program.function(id).writes_span?, clause })
    })
}

fn meet(a: Range, b: Range) -> bool {
    a.start <= b.end && b.start <= a.end
}

pub fn hints(snapshot: &Snapshot, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>, String> {
    let all = in_file(snapshot, snapshot.file(&params.text_document.uri)?);
    let hint = |inferred: Inferred<'_>| InlayHint {
        position: snapshot.range(inferred.written).end,
        label: Label::String(format!("= {}", inferred.clause.trim_start_matches("writes "))),
        kind: Some(InlayHintKind::Type),
        text_edits: Some(vec![inferred.edit(snapshot)]),
        tooltip: None,
        padding_left: Some(true),
        padding_right: None,
        data: None,
    };
    Ok(Some(all.filter(|inferred| meet(snapshot.range(inferred.written), params.range)).map(hint).collect()))
}

pub fn edit_of(uri: &Uri, edits: Vec<TextEdit>) -> WorkspaceEdit {
    WorkspaceEdit { changes: Some([(uri.clone(), edits)].into()), ..WorkspaceEdit::default() }
}

/// One for each function that `range` touches.
pub fn actions(snapshot: &Snapshot, uri: &Uri, file: FileId, range: Range) -> Vec<CodeAction> {
    let action = |inferred: Inferred<'_>| CodeAction {
        title: format!("Write out `{}`", inferred.clause),
        kind: Some(CodeActionKind::RefactorRewrite),
        edit: Some(edit_of(uri, vec![inferred.edit(snapshot)])),
        ..CodeAction::default()
    };
    in_file(snapshot, file).filter(|inferred| meet(snapshot.range(inferred.function), range)).map(action).collect()
}
