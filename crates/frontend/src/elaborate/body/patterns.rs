//! Patterns.

use super::Body;
use super::built_ins::no_brackets;
use super::fields::{Entry, wildcards};
use crate::core::{Pattern, PatternKind, WitnessName};
use crate::modules::Space;
use crate::names::Lookup;
use crate::probe::Role;
use crate::syntax::{self, Ident, Path};
use crate::vocabulary::{BUILT_INS, BuiltIn, Operation};
use crate::{Code, Span};

/// Where a pattern stands, which decides what an unknown capitalized word in it is.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    /// The whole pattern of a `match` arm. The word is an error, since a misspelled constructor
    /// that was taken for a variable would match everything.
    Arm,
    /// The word is a variable.
    Elsewhere,
}

/// The names that one pattern binds.
#[derive(Default)]
struct Bound<'e> {
    variables: Vec<&'e Ident>,
    witnesses: Vec<&'e Ident>,
}

impl Body<'_> {
    /// Brings the pattern's variables into scope.
    pub(super) fn pattern(&mut self, written: &syntax::Pattern, place: Place) -> Pattern {
        let mut bound = Bound::default();
        let pattern = self.subpattern(written, place, &mut bound);
        self.names.forbid_repeats(bound.variables, Code::Type, "this pattern");
        self.names.forbid_repeats(bound.witnesses, Code::Sort, "this pattern");
        pattern
    }

    fn subpatterns<'e>(&mut self, written: &'e [syntax::Pattern], bound: &mut Bound<'e>) -> Vec<Pattern> {
        written.iter().map(|part| self.subpattern(part, Place::Elsewhere, bound)).collect()
    }

    fn subpattern<'e>(&mut self, written: &'e syntax::Pattern, place: Place, bound: &mut Bound<'e>) -> Pattern {
        let span = written.span;
        self.names.probe.enter(span, Role::Pattern);
        let kind = match &written.kind {
            syntax::PatternKind::Wildcard => PatternKind::Wildcard,
            syntax::PatternKind::Literal(literal) => PatternKind::Literal(literal.clone(), self.fresh_term_id()),
            syntax::PatternKind::Atom(atom) => PatternKind::Atom(atom.clone()),
            syntax::PatternKind::Tuple(parts) if parts.len() == 1 => return self.subpattern(&parts[0], place, bound),
            syntax::PatternKind::Tuple(parts) => PatternKind::Tuple(self.subpatterns(parts, bound)),
            syntax::PatternKind::Named { path, witnesses: None, fields: None } if self.is_variable(path, place) => {
                bound.variables.push(&path.name);
                PatternKind::Bind(self.bind(&path.name))
            }
            syntax::PatternKind::Named { path, witnesses, fields } => {
                if place == Place::Arm && fields.is_none() && !self.names.is_declared(path, Space::Constructor) {
                    // If it was meant as a variable, its uses are not further mistakes.
                    self.bind(&path.name);
                }
                let witnesses = witnesses.iter().flatten().map(|name| self.witness(name, bound)).collect();
                let written = fields.as_deref().unwrap_or_default();
                let given = written.iter().filter(|field| !matches!(field.kind, syntax::PatternKind::Rest));
                let fields = given.map(|field| self.subpattern(field, Place::Elsewhere, bound)).collect();
                self.destructuring(path, witnesses, written, fields, span).unwrap_or_else(|| {
                    assert!(!self.names.findings.is_clean(), "a pattern failed without a reason");
                    PatternKind::Wildcard
                })
            }
            syntax::PatternKind::Labelled(_, inner) => return self.subpattern(inner, place, bound),
            syntax::PatternKind::Rest => PatternKind::Wildcard,
        };
        Pattern { kind, span }
    }

    fn is_variable(&self, path: &Path, place: Place) -> bool {
        let is_constructor =
            || !path.name.text.starts_with(char::is_lowercase) && self.names.is_bare_constructor(&path.name.text);
        path.qualifiers.is_empty() && !is_constructor() && !(place == Place::Arm && path.name.is_capitalized())
    }

    fn witness<'e>(&mut self, name: &'e Ident, bound: &mut Bound<'e>) -> WitnessName {
        self.names.probe.bind_index(name, None);
        if name.is_wildcard() {
            return None;
        }
        bound.witnesses.push(name);
        self.indices.bind(name.text.clone(), ());
        Some(name.text.clone())
    }

    fn destructuring(
        &mut self,
        path: &Path,
        witnesses: Vec<WitnessName>,
        written: &[syntax::Pattern],
        fields: Vec<Pattern>,
        span: Span,
    ) -> Option<PatternKind> {
        let entries: Vec<Entry> = written.iter().map(Entry::of_pattern).collect();
        match path.unqualified().and_then(BuiltIn::named).map(|built_in| (built_in.name, built_in.operation)) {
            Some((_, Operation::Inject(_) | Operation::Pack))
                if entries.iter().any(|entry| !matches!(entry, Entry::Plain(..))) =>
            {
                self.stray_field(span)
            }
            Some((name, Operation::Inject(_))) if !witnesses.is_empty() => self.names.error(no_brackets(name, span)),
            Some((name, Operation::Inject(side))) => {
                let [body] = self.exactly(name, fields, span)?;
                Some(PatternKind::Inject(side, body.into()))
            }
            Some((name, Operation::Pack)) => {
                let [body] = self.exactly(name, fields, span)?;
                Some(PatternKind::Pack { witnesses, body: body.into() })
            }
            _ => match self.names.find(path, &[Space::Constructor]) {
                Lookup::Found(declaration) => {
                    self.names.usable(declaration.item, path.span())?;
                    let ctor = declaration.ctor();
                    let positions = self.field_positions(ctor, &entries, span)?;
                    let mut in_order = wildcards(self.names.program.ctor(ctor).fields.len(), span);
                    positions.into_iter().zip(fields).for_each(|(position, field)| in_order[position] = field);
                    Some(PatternKind::Construct { ctor, witnesses, fields: in_order })
                }
                Lookup::Ambiguous => None,
                Lookup::Missing => {
                    let advice =
                        fields.is_empty().then(|| "to bind a variable here, start it with a small letter".to_owned());
                    let built_ins = BUILT_INS.iter().filter(|built_in| built_in.is_pattern());
                    let nearby = built_ins.map(|built_in| built_in.name).chain(["true", "false"]);
                    self.names.unbound(path, "a constructor", &[Space::Constructor], nearby, advice);
                    None
                }
            },
        }
    }
}
