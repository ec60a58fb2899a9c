//! A place in an open file, and what the name there refers to.

use fungi_frontend::core::{ItemId, ItemKind};
use fungi_frontend::syntax::{Ident, Item, Path};
use fungi_frontend::vocabulary::BuiltIn;
use fungi_frontend::{Binding, FileId, Role, Space, Span, Variable, Visible};
use lsp_types::TextDocumentPositionParams;

use super::snapshot::Snapshot;
use super::{positions, words};

const ALL_SPACES: &[Space] = &[Space::Function, Space::Constructor, Space::Type, Space::Index, Space::Lemma];

pub struct Cursor<'s> {
    pub snapshot: &'s Snapshot,
    pub file: FileId,
    pub text: &'s str,
    pub offset: u32,
    /// Its name is empty if no word touches the cursor.
    pub path: Path,
    pub item: Option<&'s Item>,
    pub role: Role,
    /// Innermost first.
    in_scope: Vec<Variable>,
}

pub enum Target<'s> {
    Variable(Variable),
    Declared(Visible<'s>),
    Module(FileId),
}

impl Target<'_> {
    pub fn span(&self) -> Span {
        match self {
            Target::Variable(variable) => variable.name.span,
            Target::Declared(declared) => declared.span,
            Target::Module(file) => Span { file: *file, start: 0, end: 0 },
        }
    }
}

/// While the user types, text with a syntax error should still offer the variables that it seems to bind.
fn variables_of(binding: Binding, text: &str) -> Vec<Variable> {
    match binding {
        Binding::Variable(variable) => vec![variable],
        Binding::Unparsed(span) => {
            let names = words::likely_variables(text, span).into_iter().rev();
            names.map(|name| Variable { name, is_value: true, annotation: None }).collect()
        }
    }
}

impl<'s> Cursor<'s> {
    pub fn new(snapshot: &'s Snapshot, place: &TextDocumentPositionParams) -> Result<Cursor<'s>, String> {
        let (file, program) = (snapshot.file(&place.text_document.uri)?, snapshot.program());
        let text = &*snapshot.text(file).text;
        let offset = positions::offset(snapshot.text(file), place.position)? as u32;
        let before = program.file(file).syntax.items.iter().rfind(|item| item.span.start <= offset);
        // An item with a syntax error may be unfinished, so a cursor after it counts as inside it.
        let item = before.filter(|item| offset <= item.span.end || !item.errors.is_empty());
        let scope = item.map(|item| program.scope_at(item, offset.min(item.span.end))).unwrap_or_default();
        let in_scope = scope.bindings.into_iter().flat_map(|binding| variables_of(binding, text)).collect();
        let path = words::path_at(text, file, offset as usize);
        Ok(Cursor { snapshot, file, text, offset, path, item, role: scope.role, in_scope })
    }

    /// The checked item that the cursor is in.
    pub fn item_id(&self) -> Option<ItemId> {
        let (_, name) = self.item?.kind.declaration()?;
        self.snapshot.program().items().find(|(_, item)| item.name_span == name.span).map(|(id, _)| id)
    }

    fn comment_before(&self) -> Option<Span> {
        let comments = &self.snapshot.program().file(self.file).syntax.comments;
        comments.iter().rfind(|comment| comment.start < self.offset).copied()
    }

    pub fn is_in_comment(&self) -> bool {
        let is_line_comment = |comment| self.snapshot.written(comment).starts_with("//");
        self.comment_before().is_some_and(|comment| self.offset < comment.end + u32::from(is_line_comment(comment)))
    }

    /// Whether a word here would be a name, unlike one in a comment, a string or an atom.
    pub fn is_in_code(&self) -> bool {
        let before = &self.text[..self.path.name.span.start as usize];
        let line_start = before.rfind(['\n', '\r']).unwrap_or(0);
        let code_start = line_start.max(self.comment_before().map_or(0, |comment| comment.end as usize));
        !self.is_in_comment() && !before.ends_with('@') && !before.get(code_start..).is_some_and(words::ends_in_string)
    }

    /// The variables that can stand here, innermost first.
    pub fn variables(&self) -> impl Iterator<Item = &Variable> {
        let fits = |variable: &&Variable| match self.role {
            _ if !self.path.qualifiers.is_empty() => false,
            Role::Unknown => true,
            Role::Value | Role::Callee(_) | Role::Label => variable.is_value,
            Role::Type | Role::Index => !variable.is_value,
            Role::Pattern => variable.name.span == self.path.name.span,
            Role::Import | Role::Declaration => false,
        };
        self.in_scope.iter().filter(fits)
    }

    /// The items and constructors that can stand here, in order of precedence.
    pub fn declarations(&self) -> Vec<Visible<'s>> {
        let visible = |spaces: &[Space]| self.snapshot.program().visible(self.file, &self.path.qualifiers, spaces);
        match self.role {
            Role::Unknown | Role::Declaration => visible(ALL_SPACES),
            Role::Value | Role::Callee(_) => visible(&[Space::Function, Space::Constructor, Space::Nmtm]),
            Role::Pattern => visible(&[Space::Constructor]),
            // In square brackets the syntax does not tell a type from an index, so the role is only a preference.
            Role::Type => [visible(&[Space::Type]), visible(&[Space::Index])].concat(),
            Role::Index => [visible(&[Space::Index]), visible(&[Space::Type])].concat(),
            Role::Import | Role::Label => Vec::new(),
        }
    }

    pub fn target(&self) -> Option<Target<'s>> {
        let name = &self.path.name;
        if name.text.is_empty() || !self.is_in_code() {
            return None;
        }
        if let Some(segments) = self.module_path() {
            let modules = self.snapshot.program().modules(self.file, &segments);
            return modules.iter().min_by_key(|(path, _)| path.len()).map(|(_, file)| Target::Module(*file));
        }
        if let Some(variable) = self.variables().find(|variable| variable.name.text == name.text) {
            return Some(Target::Variable(variable.clone()));
        }
        let is_meant = |declared: &Visible| match self.role {
            Role::Declaration => declared.span == name.span,
            _ => declared.name == &*name.text,
        };
        self.declarations().into_iter().find(is_meant).filter(|it| !self.yields_to_built_in(it)).map(Target::Declared)
    }

    /// The module that the cursor's word names or helps to name.
    fn module_path(&self) -> Option<Vec<Ident>> {
        let mut whole = self.path.clone();
        while self.text[whole.name.span.end as usize..].starts_with("::") {
            whole = words::path_at(self.text, self.file, whole.name.span.end as usize + 2);
        }
        match self.role {
            Role::Import => Some(whole.segments().cloned().collect()),
            _ => (whole.name.span != self.path.name.span).then_some(whole.qualifiers),
        }
    }

    /// Whether the call means the built-in of this name, as `get(cell)` does beside an imported `get(map, key)`.
    fn yields_to_built_in(&self, declared: &Visible) -> bool {
        let kind = &self.snapshot.program().item(declared.item).kind;
        let (Role::Callee(arity), ItemKind::Function(function)) = (self.role, kind) else { return false };
        function.params.len() != arity
            && self.path.unqualified().and_then(BuiltIn::named).is_some_and(|built_in| built_in.arity() == arity)
    }
}
