//! Reads lemmas from Fungi text.

use fungi_frontend::core::ItemKind;
use fungi_frontend::{Loader, Source, load};
use fungi_index::Entailment;

pub struct Lemma {
    pub name: String,
    /// Whether the line above it is `//= rejected lemma`.
    pub is_marked_false: bool,
    pub entailments: Vec<Entailment>,
}

struct NoImports;

impl Loader for NoImports {
    fn import(&self, _: &Source, path: &[&str]) -> Result<Source, String> {
        Err(format!("no module {path:?}"))
    }
}

pub fn lemmas(text: &str) -> Vec<Lemma> {
    let program = load(vec![Source { name: "test".into(), key: "test".into(), text: text.into() }], &NoImports);
    assert!(program.files()[0].diagnostics.is_empty(), "{:?}", program.files()[0].diagnostics);
    let mut lemmas = Vec::new();
    for (_, item) in program.items() {
        assert!(item.diagnostics.is_empty(), "{}: {:?}", item.name, item.diagnostics);
        if let ItemKind::Lemma(lemma) = &item.kind {
            let goals = lemma.goals.iter().map(|(goal, _)| goal.clone());
            lemmas.push(Lemma {
                name: item.name.to_string(),
                is_marked_false: text[..item.span.start as usize].trim_end().ends_with("//= rejected lemma"),
                entailments: goals.map(|goal| Entailment { hypotheses: lemma.binders.props.clone(), goal }).collect(),
            });
        }
    }
    lemmas
}
