//! Completion. The editor filters the list by what is typed.

use std::collections::{BTreeSet, HashMap, HashSet};

use fungi_checker::Checker;
use fungi_frontend::vocabulary::{
    BUILT_IN_INDICES, BUILT_IN_SORTS, BUILT_IN_TYPES, BUILT_INS, BuiltIn, KEYWORDS, Place,
};
use fungi_frontend::{Role, Space, Visible};
use lsp_types::MarkupContent;
use lsp_types::{CompletionItem, CompletionItemKind as Kind, CompletionParams, CompletionResponse, Documentation};

use super::describe;
use crate::cursor::Cursor;
use crate::snapshot::Snapshot;

pub fn answer(snapshot: &Snapshot, params: CompletionParams) -> Result<Option<CompletionResponse>, String> {
    let cursor = Cursor::new(snapshot, &params.text_document_position_params)?;
    let is_qualified = !cursor.path.qualifiers.is_empty();
    // `:` triggers completion only for the sake of `::`.
    let is_lone_colon = params.context.is_some_and(|context| context.trigger_character.is_some()) && !is_qualified;
    if is_lone_colon || !cursor.is_in_code() || matches!(cursor.role, Role::Import | Role::Declaration) {
        return Ok(None);
    }
    let starts_item = cursor.item.is_none_or(|item| item.span.start == cursor.path.name.span.start);
    let mut items = if starts_item { item_keywords().collect() } else { names(&cursor) };
    let mut seen = HashSet::new();
    items.retain(|item| seen.insert(item.label.clone()));
    for (rank, item) in items.iter_mut().enumerate() {
        item.sort_text = Some(format!("{rank:06}"));
    }
    Ok(Some(CompletionResponse::CompletionItemList(items)))
}

/// Nearest first, so that a name comes before those that it hides.
fn names(cursor: &Cursor) -> Vec<CompletionItem> {
    let (snapshot, program) = (cursor.snapshot, cursor.snapshot.program());
    let checked = cursor.item_id().map(|id| Checker::new(program).check(id)).unwrap_or_default();
    let mut items = Vec::new();
    for variable in cursor.variables().filter(|variable| variable.name.span != cursor.path.name.span) {
        let kind = if variable.is_value { Kind::Variable } else { Kind::TypeParameter };
        items.push(item(&variable.name.text, kind, describe::variable(snapshot, &checked, variable)));
    }
    items.extend(declarations(cursor));
    if cursor.path.qualifiers.is_empty() && cursor.role != Role::Label {
        let modules = program.modules(cursor.file, &[]).into_iter();
        items.extend(modules.filter_map(|(path, _)| Some(item(path.last()?, Kind::Module, Some(path.join("::"))))));
        items.extend(built_in(cursor.role));
    }
    items
}

fn declarations(cursor: &Cursor) -> Vec<CompletionItem> {
    let mut declarations = cursor.declarations();
    declarations.retain(|declared| declared.space != Space::Lemma);
    declarations.sort_by_key(|declared| (!declared.through.is_empty(), declared.name.starts_with('_'), declared.name));
    let mut owners: HashMap<_, HashSet<_>> = HashMap::new();
    for declared in &declarations {
        owners.entry((declared.name, declared.space)).or_default().insert(declared.item);
    }
    let offer = |declared: &Visible| {
        let is_contested = cursor.path.qualifiers.is_empty() && owners[&(declared.name, declared.space)].len() > 1;
        let label = match declared.through.last() {
            Some(module) if is_contested => format!("{module}::{}", declared.name),
            _ => declared.name.to_owned(),
        };
        let kind = match declared.space {
            Space::Function => Kind::Function,
            Space::Constructor => Kind::EnumMember,
            Space::Type => Kind::Struct,
            Space::Index | Space::Nmtm | Space::Lemma => Kind::Constant,
        };
        let value = describe::documentation(cursor.snapshot, declared.span);
        CompletionItem {
            filter_text: Some(declared.name.to_owned()),
            documentation: (!value.is_empty()).then_some(Documentation::MarkupContent(MarkupContent {
                kind: cursor.snapshot.abilities.completion_markup.clone(),
                value,
            })),
            ..item(&label, kind, Some(describe::in_one_line(cursor.snapshot, declared.span)))
        }
    };
    declarations.iter().map(offer).collect()
}

fn built_in(role: Role) -> Vec<CompletionItem> {
    let function = |BuiltIn { name, params, .. }: &BuiltIn| {
        item(name, Kind::Function, Some(format!("{name}({})", params.join(", "))))
    };
    let for_values = BUILT_INS.iter().map(function).chain(sorted(keywords(Place::Expression), Kind::Keyword));
    let types = BUILT_IN_TYPES.iter().map(|(name, _)| *name).chain(BUILT_IN_SORTS.iter().map(|(name, _)| *name));
    let in_signatures = keywords(Place::Signature).chain(BUILT_IN_INDICES.iter().copied());
    let for_terms = sorted(types, Kind::Struct).chain(sorted(in_signatures, Kind::Keyword));
    match role {
        Role::Value | Role::Callee(_) => for_values.collect(),
        Role::Type | Role::Index => for_terms.collect(),
        Role::Pattern => {
            let built_ins = BUILT_INS.iter().filter(|built_in| built_in.is_pattern()).map(|built_in| built_in.name);
            sorted(keywords(Place::Pattern).chain(built_ins), Kind::Keyword).collect()
        }
        _ => for_values.chain(for_terms).chain(item_keywords()).collect(),
    }
}

fn keywords(place: Place) -> impl Iterator<Item = &'static str> {
    KEYWORDS.iter().filter(move |keyword| keyword.places.contains(&place)).map(|keyword| keyword.text)
}

fn item_keywords() -> impl Iterator<Item = CompletionItem> {
    let starting = KEYWORDS.iter().filter(|keyword| keyword.item().is_some()).map(|keyword| keyword.text);
    sorted(starting.chain(keywords(Place::Modifier)), Kind::Keyword)
}

fn sorted(words: impl Iterator<Item = &'static str>, kind: Kind) -> impl Iterator<Item = CompletionItem> {
    BTreeSet::from_iter(words).into_iter().map(move |word| item(word, kind, None))
}

fn item(label: &str, kind: Kind, detail: Option<String>) -> CompletionItem {
    CompletionItem { label: label.to_owned(), kind: Some(kind), detail, ..CompletionItem::default() }
}
