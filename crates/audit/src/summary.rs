//! What an audit found, in words.

use std::collections::HashSet;

use super::{Audit, Complaint, Conclusion};
use crate::dump::Dump;
use crate::dump::manifest::{Manifest, Method, Obligation, Outcome};
use crate::lemmas::Rechecked;

const TRUSTED: [&str; 6] = [
    "the typing rules, and the frontend and checker that turn them into obligations",
    "the checker's test of constant tags, which leaves out pairs in a function with over 64 accesses",
    "the encoder, which expands an obligation into cases and asserts only true instances",
    "the evaluator that confirms counterexamples",
    "host functions (`import host;`), which must be pure and match their signatures",
    "the run-time check of inputs against their indexed types, and the engine that runs the program",
];

fn count(amount: usize, one: &str, many: &str) -> String {
    format!("{amount} {}", if amount == 1 { one } else { many })
}

/// A dump's text must not reach the terminal as control characters.
fn line(text: &str) -> String {
    let shown = |c: char| if c.is_ascii_graphic() { c.to_string() } else { c.escape_debug().to_string() };
    text.chars().map(shown).collect::<String>() + "\n"
}

impl Audit {
    pub fn complaints(&self) -> String {
        let shown = |label, Complaint { subject, problem }: &Complaint| line(&format!("{label}: {subject}: {problem}"));
        let drift = self.drift.iter().map(|complaint| shown("differs", complaint));
        drift.chain(self.failures.iter().map(|complaint| shown("failed", complaint))).collect()
    }

    pub fn summary(&self) -> String {
        let mut lines = match &self.regenerated {
            Some(dump) => self.findings(dump),
            None => vec!["sources: not those of the dump, so nothing was regenerated or replayed".to_owned()],
        };
        lines.push("still trusted:".to_owned());
        let particular = self.regenerated.iter().flat_map(|dump| particular_trust(&dump.manifest.obligations));
        lines.extend(TRUSTED.map(str::to_owned).into_iter().chain(particular).map(|part| format!("  - {part}")));
        if self.agreements.len() == 1 {
            lines.push("  - the linked Z3, since no --solver gave a second opinion".to_owned());
        }
        let recorded = &self.recorded;
        lines.push(match self.conclusion() {
            Conclusion::Passed => format!("audit passed: the program is {}", recorded.verdict),
            Conclusion::Failed => format!("audit failed: {}", count(self.failures.len(), "problem", "problems")),
            Conclusion::Inconclusive => format!(
                "audit inconclusive: this version finds the program {}, but cannot check all of the dump. Audit it \
                 with fungi-verify {} and Z3 {}, or write it again",
                self.regenerated.as_ref().map_or("undecided", |dump| &dump.manifest.verdict),
                recorded.tool_version,
                recorded.z3_version
            ),
        });
        lines.iter().map(|text| line(text)).collect()
    }

    fn findings(&self, dump: &Dump) -> Vec<String> {
        let obligations = &dump.manifest.obligations;
        let tally = |outcome| obligations.iter().filter(|obligation| obligation.outcome == outcome).count();
        let (proved, refuted, undecided) = (tally(Outcome::Proved), tally(Outcome::Refuted), tally(Outcome::Undecided));
        let answered: usize = dump.questions().iter().map(|question| question.files.len()).sum();
        let mut lines = vec![
            format!("sources: {} read", dump.manifest.sources.len()),
            format!(
                "obligations: {} regenerated ({proved} proved, {refuted} refuted, {undecided} undecided)",
                obligations.len()
            ),
        ];
        let replayed =
            |(solver, agreed): &(String, usize)| format!("queries: {agreed} of {answered} agree on {solver}");
        lines.extend(self.agreements.iter().map(replayed));
        if answered < dump.queries.len() {
            lines.push(format!("queries: {} of unknown status, so not replayed", dump.queries.len() - answered));
        }
        let regenerated: HashSet<(&str, &str)> = obligations
            .iter()
            .filter_map(|now| now.counterexample.as_ref())
            .map(|it| (&*it.name, &*it.sha256))
            .collect();
        let by_lemma: HashSet<&String> = self.rechecked.iter().flat_map(|rechecked| &rechecked.confirmed).collect();
        let stored: Vec<_> = self.recorded.obligations.iter().filter_map(|then| then.counterexample.as_ref()).collect();
        let confirmed =
            stored.iter().filter(|it| regenerated.contains(&(&*it.name, &*it.sha256)) || by_lemma.contains(&it.name));
        lines.push(format!("counterexamples: {} of {} confirmed", confirmed.count(), stored.len()));
        lines.extend(self.rechecked.iter().flat_map(|rechecked| self.of_another_version(rechecked)));
        lines
    }

    /// How much of another version's dump was checked, and what was not.
    fn of_another_version(&self, rechecked: &Rechecked) -> Vec<String> {
        let Manifest { tool_version, z3_version, obligations, .. } = &self.recorded;
        let Rechecked { obligations: others, queries, agreeing, .. } = *rechecked;
        let mut lines = vec![
            format!("written by: fungi-verify {tool_version} with Z3 {z3_version}"),
            format!(
                "stored obligations: {} of {} are just as regenerated",
                obligations.len() - others,
                obligations.len()
            ),
        ];
        if others > 0 {
            lines.push(format!("stored lemmas: {agreeing} of the other {others} have their recorded outcome"));
            lines.push(format!(
                "not checked: that the sources gave {}, and {}",
                count(others, "other obligation", "other obligations"),
                count(queries, "stored query for them", "stored queries for them")
            ));
        }
        if !self.drift.is_empty() {
            lines.push("not checked: that the dump holds every obligation that its version found".to_owned());
        }
        lines
    }
}

/// What only some proofs of a dump rest on.
fn particular_trust(obligations: &[Obligation]) -> Vec<String> {
    let parts = [
        (Method::Normalized, "egg's rewrites, substitution and unification", "normalized"),
        (Method::Opaque, "the whole solver", "opaque"),
    ];
    let describe = |(method, part, word)| {
        let proofs = obligations.iter().filter(|one| one.outcome == Outcome::Proved && one.method == method).count();
        (proofs > 0).then(|| format!("{part}, for {} whose method is \"{word}\"", count(proofs, "proof", "proofs")))
    };
    parts.into_iter().filter_map(describe).collect()
}
