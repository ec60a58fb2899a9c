//! A counterexample as a file, and the way back.

use fungi_frontend::core::ItemKind;
use fungi_frontend::{Loader, Source};
use fungi_index::{Index, Prop};
use fungi_solver::{Counterexample, Limits};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::statement::Statement;

/// Everything is a closed index in Fungi syntax.
#[derive(Serialize, Deserialize)]
struct Stored {
    name: Option<String>,
    bindings: IndexMap<String, String>,
    hints: Vec<String>,
}

pub fn text(statement: &Statement, counterexample: &Counterexample) -> String {
    let values = counterexample.bindings().iter().map(|(_, value)| value.to_string());
    let stored = Stored {
        name: counterexample.name().map(Index::to_string),
        bindings: statement.vars.iter().map(|var| var.name().to_owned()).zip(values).collect(),
        hints: counterexample.hints().iter().map(Index::to_string).collect(),
    };
    serde_json::to_string_pretty(&stored).expect("the document has only string keys") + "\n"
}

/// The counterexample in a file, if the evaluator confirms it.
pub fn confirmed(statement: &Statement, text: &str, limits: &Limits) -> Option<Counterexample> {
    let stored: Stored = serde_json::from_str(text).ok()?;
    let binding =
        |var: &fungi_index::Var| Some((var.clone(), index(stored.bindings.get(var.name())?)?.coerce(var.sort())?));
    let bindings = statement.vars.iter().map(binding).collect::<Option<Vec<_>>>()?;
    let hints = stored.hints.iter().map(|hint| index(hint)).collect::<Option<Vec<_>>>()?;
    let counterexample = Counterexample::confirm(&statement.entailment, &bindings, &hints, limits)?;
    let is_as_stored =
        stored.bindings.len() == bindings.len() && counterexample.name().map(Index::to_string) == stored.name;
    is_as_stored.then_some(counterexample)
}

/// A dump's text must not reach other files.
pub struct NoImports;

impl Loader for NoImports {
    fn import(&self, _: &Source, _: &[&str]) -> Result<Source, String> {
        Err(String::new())
    }
}

fn index(text: &str) -> Option<Index> {
    let text = format!("lemma value: ({text}) == ({text});").into();
    let program = fungi_frontend::load(vec![Source { name: String::new(), key: String::new(), text }], &NoImports);
    let (_, item) = program.items().next().filter(|(_, item)| item.diagnostics.is_empty())?;
    let ItemKind::Lemma(lemma) = &item.kind else { return None };
    let [(Prop::Equal(value, _), _)] = &lemma.goals[..] else { return None };
    Some(value.clone()).filter(|value| !value.has_vars())
}
