//! Rewrites the `writes` clauses of a program's functions.

use fungi_frontend::FileId;
use fungi_frontend::syntax::{EffectKind, ItemKind};
use fungi_sources::Inputs;

/// Gives each ordinary function that has such clauses the one that `choose` gives for its name, if any.
/// It needs the workers' stacks.
pub fn with_clauses(text: &str, mut choose: impl FnMut(&str) -> Option<String>) -> String {
    let (program, mut text) = (Inputs::of_text("program.fgi", text).load().program, text.to_owned());
    for item in program.file(FileId(0)).syntax.items.iter().rev() {
        let ItemKind::Function(function) = &item.kind else { continue };
        let writes =
            Vec::from_iter(function.signature.effects.iter().filter(|clause| clause.kind != EffectKind::Reads));
        if !function.is_editor
            && !writes.is_empty()
            && let Some(mut clause) = choose(&function.name.text)
        {
            writes.iter().rev().for_each(|old| text.replace_range(old.span.range(), &std::mem::take(&mut clause)));
        }
    }
    text
}
