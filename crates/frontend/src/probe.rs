//! Records what is in scope at one offset, while the resolver and the elaborator run over an item.
//!
//! They report each variable as they bind it, and each region of text as they enter it. The
//! narrowest region around the offset gives the answer, so editors need no scoping rules of their own.

use crate::Span;
use crate::core::FieldLabel;
use crate::syntax::Ident;

/// What may stand at a place.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Role {
    /// Between the parts of an item, or in text that could not be parsed.
    #[default]
    Unknown,
    Import,
    /// The name that an item or a constructor declares.
    Declaration,
    Value,
    /// A value that is called with this many arguments.
    Callee(usize),
    Pattern,
    /// The label of a field. The constructor's labels are then the variables in scope.
    Label,
    Type,
    Index,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Ident,
    /// Otherwise it is an index or a type.
    pub is_value: bool,
    /// Its type or sort, if one is written.
    pub annotation: Option<Span>,
}

#[derive(Clone, Debug)]
pub enum Binding {
    Variable(Variable),
    /// Text before the offset that has a syntax error, and may have been meant to bind variables.
    Unparsed(Span),
}

/// What is in scope at a place, and what may stand there.
#[derive(Debug, Default)]
pub struct ScopeAt {
    /// Innermost first.
    pub bindings: Vec<Binding>,
    pub role: Role,
}

/// A linked list of bindings: the position of the innermost one in [`Probe::bindings`].
#[derive(Clone, Copy, Default)]
pub struct Environment(Option<usize>);

#[derive(Clone, Copy)]
struct Region {
    span: Span,
    role: Role,
    environment: Environment,
}

/// The default one has no offset, and records nothing.
#[derive(Default)]
pub struct Probe {
    offset: Option<u32>,
    /// Each with the environment that it extends.
    bindings: Vec<(Binding, Environment)>,
    /// Save it where a scope starts, and restore it where the scope ends.
    pub environment: Environment,
    narrowest: Option<Region>,
}

impl Probe {
    pub fn at(offset: u32) -> Probe {
        Probe { offset: Some(offset), ..Probe::default() }
    }

    /// A cursor just after a word is still on that word, so the end counts.
    pub fn is_in(&self, span: Span) -> bool {
        self.offset.is_some_and(|offset| (span.start..=span.end).contains(&offset))
    }

    /// Whether the offset is in `span`, and in no region inside it so far.
    pub fn is_directly_in(&self, span: Span) -> bool {
        self.narrowest.is_some_and(|region| region.span == span)
    }

    /// Says that `role` may stand in `span`, where the current bindings are in scope.
    pub fn enter(&mut self, span: Span, role: Role) {
        if self.is_in(span) && self.narrowest.is_none_or(|region| span.range().len() <= region.span.range().len()) {
            self.narrowest = Some(Region { span, role, environment: self.environment });
        }
    }

    /// Says that the current bindings are in scope in `span`, which keeps the role of the text around it.
    pub fn extend_over(&mut self, span: Span) {
        self.enter(span, self.narrowest.map(|region| region.role).unwrap_or_default());
    }

    pub fn bind_value(&mut self, name: &Ident) {
        self.bind(name, true, None);
        self.enter(name.span, Role::Pattern);
    }

    /// Binds an index or a type variable.
    pub fn bind_index(&mut self, name: &Ident, sort: Option<Span>) {
        self.bind(name, false, sort);
        self.enter(name.span, Role::Index);
    }

    fn bind(&mut self, name: &Ident, is_value: bool, annotation: Option<Span>) {
        if self.offset.is_some() && !name.is_wildcard() {
            self.push(Binding::Variable(Variable { name: name.clone(), is_value, annotation }));
        }
    }

    /// Says that one of `labels` stands in `span`.
    pub fn label(&mut self, span: Span, labels: &[FieldLabel]) {
        if self.is_in(span) {
            let outer = std::mem::take(&mut self.environment);
            labels.iter().rev().for_each(|label| self.bind(&label.name, true, Some(label.annotation)));
            self.enter(span, Role::Label);
            self.environment = outer;
        }
    }

    /// Gives the last variable its written type, if `pattern` is just that variable.
    pub fn annotate(&mut self, pattern: Span, annotation: Span) {
        if let Some((Binding::Variable(variable), _)) = self.bindings.last_mut()
            && variable.name.span == pattern
        {
            variable.annotation = Some(annotation);
        }
    }

    /// Says that the parser skipped `span`.
    pub fn unparsed(&mut self, span: Span) {
        if let Some(offset) = self.offset.filter(|offset| span.start <= *offset) {
            self.push(Binding::Unparsed(Span { end: span.end.min(offset), ..span }));
            self.enter(span, Role::Unknown);
        }
    }

    fn push(&mut self, binding: Binding) {
        self.bindings.push((binding, self.environment));
        self.environment = Environment(Some(self.bindings.len() - 1));
    }

    pub fn finish(self) -> ScopeAt {
        let Some(Region { role, environment, .. }) = self.narrowest else { return ScopeAt::default() };
        let positions = std::iter::successors(environment.0, |position| self.bindings[*position].1.0);
        ScopeAt { bindings: positions.map(|position| self.bindings[position].0.clone()).collect(), role }
    }
}
