//! Verdicts and diagnostics, ready to be shown.

mod advice;
mod case;
mod clauses;
mod human;
mod json;
mod messages;
mod mistakes;
mod sarif;
mod sharing;

use std::fmt;
use std::sync::Arc;

use fungi_frontend::{Code, Diagnostic, FileId, Source};
use fungi_solver::Outcome;
use fungi_sources::{Loaded, SourceMap, Text, Undecodable};
use serde::Serialize;

pub use case::Case;
use sharing::Sharing;

use crate::verify::{Verification, VerifiedItem, is_refused_write};

/// Ordered so that the verdict of a whole is the greatest of its parts'.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Verified,
    Undecided,
    Rejected,
}

impl Verdict {
    fn of(codes: impl IntoIterator<Item = Code>) -> Verdict {
        let verdict = |code| match code {
            Code::Vacuous => Verdict::Verified,
            Code::Undecided => Verdict::Undecided,
            _ => Verdict::Rejected,
        };
        codes.into_iter().map(verdict).max().unwrap_or(Verdict::Verified)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Verdict::Verified => "verified",
            Verdict::Undecided => "undecided",
            Verdict::Rejected => "rejected",
        })
    }
}

pub struct Report {
    /// Of everything, imported modules included.
    pub verdict: Verdict,
    pub items: Vec<ItemReport>,
    pub findings: Vec<Finding>,
    pub obligations: Tally,
    pub sources: SourceMap,
}

pub struct ItemReport {
    pub file: FileId,
    pub name: Arc<str>,
    pub verdict: Verdict,
    /// Every code that it earned, also those whose message another one covers.
    pub codes: Vec<Code>,
    pub is_imported: bool,
    /// The clauses that its `writes _` stands for.
    pub inferred: Option<String>,
}

/// One message.
pub struct Finding {
    pub diagnostic: Diagnostic,
    pub item: Option<Arc<str>>,
    pub case: Option<Case>,
    /// The obligation that it explains, counted through all the items.
    pub obligation: Option<usize>,
    /// Text that, appended to the file, makes a run clash.
    pub witness: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Tally {
    pub total: usize,
    pub proved: usize,
    pub refuted: usize,
    pub undecided: usize,
}

impl Report {
    pub fn new(loaded: &Loaded, verification: &Verification) -> Report {
        let mut report = Report {
            verdict: Verdict::Verified,
            items: Vec::new(),
            findings: Vec::new(),
            obligations: Tally::default(),
            sources: SourceMap::of(loaded),
        };
        report.findings.extend(loaded.file_errors().map(|diagnostic| Finding {
            diagnostic,
            item: None,
            case: None,
            obligation: None,
            witness: None,
        }));
        let sharing = Sharing::of(&loaded.program);
        verification.items.iter().for_each(|item| report.add_item(loaded, item, &sharing));
        report
            .findings
            .sort_by_key(|finding| (finding.diagnostic.primary.span.file, finding.diagnostic.primary.span.start));
        let shown = report.findings.iter().map(|finding| finding.diagnostic.code);
        report.verdict = Verdict::of(shown.chain(report.items.iter().flat_map(|item| item.codes.iter().copied())));
        report
    }

    /// Errors in one file that was not verified.
    pub fn of_errors(source: &Source, errors: Vec<Diagnostic>) -> Report {
        let finding = |diagnostic| Finding { diagnostic, item: None, case: None, obligation: None, witness: None };
        let (findings, sources) = (errors.into_iter().map(finding).collect(), SourceMap::of_one(source));
        Report { verdict: Verdict::Rejected, items: Vec::new(), findings, obligations: Tally::default(), sources }
    }

    pub fn of_undecodable(file: &Undecodable) -> Report {
        Report::of_errors(&file.start, vec![file.diagnostic(FileId(0))])
    }

    fn add_item(&mut self, loaded: &Loaded, verified: &VerifiedItem, sharing: &Sharing<'_>) {
        let (item, checked) = (loaded.program.item(verified.id), &verified.checked);
        let errors = indexmap::IndexSet::<&Diagnostic>::from_iter(item.diagnostics.iter().chain(&checked.diagnostics));
        let mut codes: Vec<Code> =
            errors.iter().map(|error| error.code).chain(item.inherited).chain(checked.inherited).collect();
        let inferred = loaded.program.inferred_writes(verified.id);
        let (mut failures, first) = (Vec::new(), self.obligations.total);
        self.obligations.total += verified.proved_earlier;
        self.obligations.proved += verified.proved_earlier;
        for (obligation, outcome) in verified.outcomes() {
            self.obligations.total += 1;
            let failure = Some(mistakes::Failure { obligation, outcome });
            let (count, failure) = match outcome {
                Outcome::Proved(_) => (&mut self.obligations.proved, None),
                Outcome::Refuted(_) => (&mut self.obligations.refuted, failure),
                Outcome::Undecided(_) => (&mut self.obligations.undecided, failure),
            };
            *count += 1;
            let is_misinferred = inferred.is_some() && is_refused_write(item, obligation, outcome);
            codes.extend(failure.map(|failure| if is_misinferred { Code::CannotInfer } else { failure.code() }));
            failures.extend(failure);
        }
        codes.sort();
        codes.dedup();
        let name = || Some(item.name.clone());
        self.findings.extend(errors.into_iter().chain(&verified.warnings).map(|error| Finding {
            diagnostic: error.clone(),
            item: name(),
            case: None,
            obligation: None,
            witness: None,
        }));
        for mistake in mistakes::group(&failures) {
            let (diagnostic, case) = messages::describe(&mistake, item, verified, sharing);
            let position = checked.obligations.iter().position(|own| std::ptr::eq(own, mistake[0].obligation));
            let obligation = position.map(|position| first + position);
            self.findings.push(Finding { diagnostic, item: name(), case, obligation, witness: None });
        }
        self.items.push(ItemReport {
            file: item.file,
            name: item.name.clone(),
            verdict: Verdict::of(codes.iter().copied()),
            codes,
            is_imported: item.file.0 as usize >= loaded.named,
            inferred: inferred.map(str::to_owned),
        });
    }

    pub fn text(&self, file: FileId) -> &Text {
        self.sources.text(file)
    }
}
