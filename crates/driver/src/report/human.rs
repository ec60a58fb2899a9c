//! The report for a person.

use fungi_frontend::Code;
use fungi_sources::Style;

use super::{Finding, Report, Verdict};

impl Report {
    /// Every diagnostic, with its source.
    pub fn rendered(&self, style: Style) -> String {
        let witness =
            |text: &String| format!("This clashes under `run --no-verify`, when added to the file:\n{text}\n");
        let whole = |finding: &Finding| {
            self.sources.render(&finding.diagnostic, style) + &finding.witness.iter().map(witness).collect::<String>()
        };
        self.findings.iter().map(whole).collect()
    }

    /// One line for standard output.
    pub fn summary(&self) -> String {
        let count = |amount: usize, noun: &str| format!("{amount} {noun}{}", if amount == 1 { "" } else { "s" });
        let items = |verdict| self.items.iter().filter(|item| item.verdict == verdict).count();
        let (all, tally) = (count(self.items.len(), "item"), self.obligations);
        let total = count(tally.total, "obligation");
        if self.verdict == Verdict::Verified {
            return format!("verified: {all}, {total} proved\n");
        }
        let breakdown = |parts: [(usize, &str); 3]| {
            let present: Vec<String> =
                parts.iter().filter(|(amount, _)| *amount > 0).map(|(n, word)| format!("{n} {word}")).collect();
            if present.is_empty() { String::new() } else { format!(" ({})", present.join(", ")) }
        };
        let errors = self.findings.iter().filter(|finding| finding.diagnostic.code != Code::Vacuous).count();
        format!(
            "{}: {}; {all}{}; {total}{}\n",
            self.verdict,
            count(errors, "error"),
            breakdown([
                (items(Verdict::Rejected), "rejected"),
                (items(Verdict::Undecided), "undecided"),
                (items(Verdict::Verified), "verified")
            ]),
            breakdown([(tally.refuted, "refuted"), (tally.undecided, "undecided"), (tally.proved, "proved")]),
        )
    }
}
