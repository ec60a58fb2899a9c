//! One forest of the checker's steps and the frontend's sortings.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use fungi_checker::{Judgement, Mode, Rule, Step};
use fungi_driver::Verification;
use fungi_frontend::{Program, Sorting, SortingRule};
use serde::Serialize;

use super::contexts::{Context, Contexts, Kind, with_sort};
use super::rules;
use super::sources::{Place, Sources};
use crate::tables::{TextId, Texts};

#[derive(Default, Serialize)]
pub struct Derivation {
    /// The steps of each item in turn, and then the sortings.
    nodes: Vec<Node>,
    contexts: Contexts,
    /// What each rule says.
    rules: BTreeMap<&'static str, &'static str>,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Form {
    Term,
    Index,
    /// A premise about another node's text, so pointing at the text does not select it.
    Side,
}

#[derive(Serialize)]
struct Node {
    rule: &'static str,
    form: Form,
    place: Place,
    parent: Option<usize>,
    /// Its type, its sort, or `A <: B`.
    judgement: Option<TextId>,
    variables: Context,
    facts: Context,
    scope: Option<TextId>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    arguments: Vec<TextId>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    accesses: Vec<(&'static str, TextId)>,
    /// For a function with `writes _`, the clauses that it stands for.
    #[serde(skip_serializing_if = "Option::is_none")]
    inferred: Option<TextId>,
}

impl Derivation {
    pub fn of(program: &Program, verification: &Verification, sources: &Sources<'_>, texts: &mut Texts) -> Derivation {
        let mut derivation = Derivation::default();
        for item in &verification.items {
            let first = derivation.nodes.len();
            item.checked.derivation.iter().for_each(|step| derivation.add_step(step, first, sources, texts));
            if let Some(root) = derivation.nodes.get_mut(first) {
                root.inferred = program.inferred_writes(item.id).map(|clause| texts.add(clause));
            }
        }
        derivation.add_sortings(program, sources, texts);
        derivation
    }

    fn rule(&mut self, (name, meaning): (&'static str, &'static str)) -> &'static str {
        self.rules.insert(name, meaning);
        name
    }

    fn add_step(&mut self, step: &Step, first: usize, sources: &Sources<'_>, texts: &mut Texts) {
        let (form, judgement) = match &step.judgement {
            Judgement::WellFormed if step.rule == Rule::Kinding => (Form::Side, None),
            Judgement::WellFormed => (Form::Term, None),
            Judgement::Typed(ty) => (Form::Term, Some(texts.add(ty))),
            Judgement::Subtype(found, wanted) => (Form::Side, Some(texts.add(format_args!("{found} <: {wanted}")))),
        };
        let verb = |mode| if mode == Mode::Write { "writes" } else { "reads" };
        let arguments = step.arguments.iter().map(|(binder, arg)| format!("{} = {arg}", binder.name()));
        let node = Node {
            rule: self.rule((step.rule.as_str(), rules::typing(step.rule))),
            form,
            place: sources.place(step.span),
            parent: step.parent.map(|parent| first + parent.0),
            judgement,
            variables: self.contexts.variables(&step.variables, texts),
            facts: self.contexts.facts(&step.facts, texts),
            // An item's own step comes before its `here` is bound.
            scope: step.parent.map(|_| texts.add(&step.scope)),
            arguments: arguments.map(|argument| texts.add(argument)).collect(),
            accesses: step.accesses.iter().map(|site| (verb(site.mode), texts.add(site.set.as_set()))).collect(),
            inferred: None,
        };
        self.nodes.push(node);
    }

    /// A sorting is a premise of the smallest term or sorting around it.
    fn add_sortings(&mut self, program: &Program, sources: &Sources<'_>, texts: &mut Texts) {
        let outer_first = |[file, start, end]: Place| (file, start, Reverse(end));
        let keyed = program.sortings().into_iter().map(|sorting| (outer_first(sources.place(sorting.span)), sorting));
        let mut sortings = BTreeMap::new();
        sortings.extend(keyed);
        let mut terms: Vec<usize> = (0..self.nodes.len()).filter(|id| self.nodes[*id].form == Form::Term).collect();
        terms.sort_by_key(|id| outer_first(self.nodes[*id].place));
        let mut terms = terms.into_iter().peekable();
        // Each with the term whose context it extends.
        let mut around: Vec<(usize, Option<usize>)> = Vec::new();
        for (key @ (file, start, Reverse(end)), sorting) in sortings {
            while let Some(term) = terms.next_if(|id| outer_first(self.nodes[*id].place) <= key) {
                around.push((term, Some(term)));
            }
            let is_past = |[its_file, _, its_end]: Place| its_file != file || its_end < end;
            while around.last().is_some_and(|(id, _)| is_past(self.nodes[*id].place)) {
                around.pop();
            }
            let (parent, term) = around.last().map_or((None, None), |(id, term)| (Some(*id), *term));
            around.push((self.nodes.len(), term));
            self.add_sorting(&sorting, [file, start, end], parent, term, texts);
        }
    }

    fn add_sorting(
        &mut self,
        sorting: &Sorting,
        place: Place,
        parent: Option<usize>,
        term: Option<usize>,
        texts: &mut Texts,
    ) {
        let (variables, mut facts) = term.map_or((None, None), |id| (self.nodes[id].variables, self.nodes[id].facts));
        for binder in &sorting.binders {
            facts = self.contexts.extended(facts, Kind::Index, texts.add(with_sort(binder)));
        }
        for assumption in &sorting.assumptions {
            facts = self.contexts.extended(facts, Kind::Fact, texts.add(assumption));
        }
        let judgement = match (&sorting.sort, sorting.rule) {
            (Some(sort), _) => Some(texts.add(sort)),
            (None, SortingRule::Type) => Some(texts.add("type")),
            (None, _) => None,
        };
        let (rule, scope) =
            (self.rule(rules::sorting(sorting.rule)), sorting.here.as_ref().map(|here| texts.add(here)));
        let (form, arguments, accesses) = (Form::Index, Vec::new(), Vec::new());
        self.nodes.push(Node {
            rule,
            form,
            place,
            parent,
            judgement,
            variables,
            facts,
            scope,
            arguments,
            accesses,
            inferred: None,
        });
    }
}
