//! The files of one obligation, and its record in the manifest.

use fungi_checker::{Obligation, Rule};
use fungi_frontend::core::Item;
use fungi_solver::evidence::{Evidence, Method, Script, comment, rewriting};
use fungi_solver::{Counterexample, Limits, Outcome};
use fungi_sources::Text;

use super::statement::Statement;
use super::{Files, keep, manifest, refutation};

pub struct Subject<'a> {
    pub id: String,
    /// Among the obligations of its item.
    pub number: usize,
    pub item: &'a Item,
    pub rule: Rule,
    pub obligation: &'a Obligation,
    pub outcome: &'a Outcome,
    pub source: &'a Text,
}

pub struct Entry {
    pub record: manifest::Obligation,
    pub files: Files,
    pub queries: Vec<(String, Script)>,
}

impl Subject<'_> {
    pub fn entry(&self, limits: &Limits, earlier: &Files) -> Entry {
        let (id, code) = (&self.id, self.obligation.code());
        let statement = Statement::new(&self.obligation.entailment());
        let entailment = &statement.entailment;
        let mut files = Files::new();
        let (mut counterexample, mut reason) = (None, None);
        let (outcome, word, evidence) = match self.outcome {
            Outcome::Proved(_) => (manifest::Outcome::Proved, "proved", Evidence::of_proof(entailment, limits)),
            Outcome::Refuted(found) => {
                let name = format!("{id}.counterexample.json");
                let (text, evidence) = refuting(&statement, found, earlier.get(&name), limits);
                counterexample = Some(keep(&mut files, name, text));
                (manifest::Outcome::Refuted, "refuted", evidence)
            }
            Outcome::Undecided(why) => {
                reason = Some(why.to_string());
                (manifest::Outcome::Undecided, "undecided", Evidence::of_attempt(entailment, limits))
            }
        };
        let (method, how) = match evidence.method {
            Method::Direct => (manifest::Method::Direct, "direct, without normalization"),
            Method::Normalized => (manifest::Method::Normalized, "after normalization and unification"),
            Method::Opaque => (manifest::Method::Opaque, "opaque, so the queries do not cover the obligation"),
        };

        let about =
            format!("Item: {}\nTyping rule: {}\nError if false: {code}\nOutcome: {word}", self.item.name, self.rule);
        let definitions: String = statement.definitions().map(|definition| definition + "\n").collect();
        let lemma = statement.lemma(&format!("{}_{}", self.item.name, self.number));
        let remarks: String = about.lines().map(|line| format!("// {line}\n")).collect();
        let lemma_file = keep(&mut files, format!("{id}.fgi"), format!("{remarks}{definitions}{lemma}\n"));
        let rewrites = Some(rewriting(entailment)).filter(|text| !text.is_empty());
        let rewriting = rewrites.map(|text| keep(&mut files, format!("{id}.egg.txt"), text));

        let count = evidence.scripts.len();
        let (mut queries, mut records) = (Vec::new(), Vec::new());
        for (script, number) in evidence.scripts.into_iter().zip(1..) {
            let header = format!("{about}\nQuery {number} of {count}: {how}\nObligation:\n{definitions}{lemma}");
            let text = header.lines().map(comment).collect::<String>() + "\n" + &script.text;
            let file = keep(&mut files, format!("{id}.q{number}.smt2"), text.clone());
            queries.push((file.name.clone(), Script { text, ..script }));
            records.push(manifest::Query { file, status: script.status.to_string(), resources: None });
        }

        let span = self.obligation.span.range();
        let (start, end) = (self.source.position(span.start), self.source.position(span.end));
        let record = manifest::Obligation {
            id: id.clone(),
            file: self.source.name.clone(),
            line: start.line,
            column: start.column,
            end_line: end.line,
            end_column: end.column,
            item: self.item.name.to_string(),
            rule: self.rule.to_string(),
            code: code.to_string(),
            goal: entailment.goal.to_string(),
            outcome,
            reason,
            method,
            lemma: lemma_file,
            rewriting,
            counterexample,
            queries: records,
        };
        Entry { record, files, queries }
    }
}

/// The text of a counterexample, and its query. That is built from the text, as an audit will build it.
fn refuting(
    statement: &Statement,
    found: &Counterexample,
    earlier: Option<&String>,
    limits: &Limits,
) -> (String, Evidence) {
    let own = refutation::text(statement, found);
    let read = |text: &String| Some((text.clone(), refutation::confirmed(statement, text, limits)?));
    let (text, chosen) =
        earlier.into_iter().chain([&own]).find_map(read).unwrap_or_else(|| (own.clone(), found.clone()));
    let values = chosen.bindings().iter().map(|(_, value)| value.clone());
    let bindings: Vec<_> = statement.vars.iter().cloned().zip(values).collect();
    (text, Evidence::of_counterexample(&statement.entailment, &bindings, limits))
}
