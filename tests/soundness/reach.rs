//! How much a run of the suite exercised.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use fungi_checker::Rule;
use fungi_frontend::Code;

use crate::verdict::{Judgement, Verdict};

/// The rules that only programs from `generate::sharing` use.
const SHARING_RULES: [Rule; 3] = [Rule::Lazy, Rule::Query, Rule::For];

const OBLIGATION_KINDS: [Code; 9] = [
    Code::NameClash,
    Code::ReadThenWrite,
    Code::WriteSet,
    Code::ReadSet,
    Code::NotApart,
    Code::Precondition,
    Code::Subset,
    Code::Scope,
    Code::Lemma,
];

/// Runs of verified functions, on the reference engine.
#[derive(Clone, Copy, Default)]
pub struct Runs {
    /// It returned, and its accesses and its result are certainly as declared.
    pub fully_checked: usize,
    /// It returned without a clash, but the oracle cannot evaluate some index.
    pub partly_checked: usize,
    /// It ran out of fuel, or met an error that the language allows.
    pub stopped: usize,
    /// It met a cycle.
    pub cycles: usize,
    /// It returned, and the run before the edit met a cycle.
    pub mended_cycles: usize,
    /// It followed an edit, and the incremental engine gave the same.
    pub after_edits: usize,
    pub reused_thunks: usize,
    /// Query calls, and forces of lazy thunks, that found their results within one run.
    pub shared_calls: usize,
    pub shared_thunks: usize,
}

impl Runs {
    fn total(&self) -> usize {
        self.fully_checked + self.partly_checked + self.stopped
    }
}

#[derive(Default)]
pub struct Reach {
    verdicts: BTreeMap<Verdict, usize>,
    /// The verified programs of which some run returned. Only their rules and obligations count.
    returned: usize,
    rules: BTreeSet<Rule>,
    proved: BTreeSet<Code>,
    runs: Runs,
}

/// Bounds on shares of the programs, in percent.
pub struct Floors {
    pub verified: usize,
    pub rejected: usize,
    pub most_undecided: usize,
    pub most_ill_formed: usize,
    /// Of the runs.
    pub fully_checked: usize,
    /// Runs after edits, for each hundred verified programs.
    pub after_edits: usize,
    pub covers: Coverage,
}

/// What a campaign must exercise. Each typing rule belongs to one of the last two.
#[derive(Clone, Copy, PartialEq)]
pub enum Coverage {
    Anything,
    /// The other rules, and every kind of obligation both proved and refuted.
    Checker,
    /// The rules for sharing, and runs that share results, meet cycles and mend them.
    Sharing,
}

impl Reach {
    pub fn of_one(judgement: &Judgement, runs: Runs) -> Reach {
        let mut reach = Reach { verdicts: BTreeMap::from([(judgement.verdict, 1)]), runs, ..Reach::default() };
        if runs.total() > runs.stopped {
            (reach.returned, reach.rules, reach.proved) = (1, judgement.rules(), judgement.obligation_kinds());
        }
        reach
    }

    pub fn add(&mut self, other: Reach) {
        other.verdicts.into_iter().for_each(|(verdict, count)| *self.verdicts.entry(verdict).or_default() += count);
        self.returned += other.returned;
        self.rules.extend(other.rules);
        self.proved.extend(other.proved);
        self.runs.fully_checked += other.runs.fully_checked;
        self.runs.partly_checked += other.runs.partly_checked;
        self.runs.stopped += other.runs.stopped;
        self.runs.cycles += other.runs.cycles;
        self.runs.mended_cycles += other.runs.mended_cycles;
        self.runs.shared_calls += other.runs.shared_calls;
        self.runs.shared_thunks += other.runs.shared_thunks;
        self.runs.after_edits += other.runs.after_edits;
        self.runs.reused_thunks += other.runs.reused_thunks;
    }

    fn count(&self, test: impl Fn(&Verdict) -> bool) -> usize {
        self.verdicts.iter().filter(|(verdict, _)| test(verdict)).map(|(_, count)| count).sum()
    }

    /// Verified, rejected, undecided and ill-formed.
    fn counts(&self) -> [usize; 4] {
        [
            self.count(|verdict| *verdict == Verdict::Verified),
            self.count(|verdict| matches!(verdict, Verdict::Rejected(_))),
            self.count(|verdict| *verdict == Verdict::Undecided),
            self.count(|verdict| matches!(verdict, Verdict::IllFormed(_))),
        ]
    }

    pub fn shortfalls(&self, floors: &Floors) -> Vec<String> {
        let (all, [verified, rejected, undecided, ill_formed]) = (self.count(|_| true), self.counts());
        let shares = |count: usize, percent| floors.covers != Coverage::Sharing || 100 * count >= percent * verified;
        let bounds = [
            (100 * verified >= floors.verified * all, "too few programs verify"),
            (100 * rejected >= floors.rejected * all, "too few programs are rejected"),
            (100 * undecided <= floors.most_undecided * all, "too many programs are undecided"),
            (100 * ill_formed <= floors.most_ill_formed * all, "too many programs are ill-formed"),
            (100 * self.returned >= 70 * verified, "too few verified programs return"),
            (
                100 * self.runs.fully_checked >= floors.fully_checked * self.runs.total(),
                "too few runs are fully checked",
            ),
            (100 * self.runs.after_edits >= floors.after_edits * verified, "too few runs follow an edit"),
            (10 * self.runs.reused_thunks >= self.runs.after_edits / 2, "too few thunks are reused"),
            (shares(self.runs.shared_calls, 1_000), "too few query calls are shared"),
            (shares(self.runs.shared_thunks, 100), "too few lazy thunks are forced again"),
            (shares(self.runs.mended_cycles, 5), "too few cycles are mended"),
        ];
        let mut found: Vec<String> =
            bounds.iter().filter(|(is_met, _)| !is_met).map(|(_, why)| why.to_string()).collect();
        let coverage = |rule| if SHARING_RULES.contains(rule) { Coverage::Sharing } else { Coverage::Checker };
        let unused = Rule::ALL.iter().filter(|rule| coverage(*rule) == floors.covers && !self.rules.contains(rule));
        found.extend(unused.map(|rule| format!("the rule {rule} is never used")));
        if floors.covers == Coverage::Checker {
            for kind in OBLIGATION_KINDS {
                let is_refuted = self.verdicts.contains_key(&Verdict::Rejected(kind));
                found.extend((!self.proved.contains(&kind)).then(|| format!("no {kind} obligation is proved")));
                found.extend((!is_refuted).then(|| format!("no {kind} obligation is refuted")));
            }
        }
        found
    }
}

impl fmt::Display for Reach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = self.count(|_| true);
        write!(f, "{all} programs")?;
        for (count, label) in self.counts().into_iter().zip(["verified", "rejected", "undecided", "ill-formed"]) {
            write!(f, ", {count} {label} ({:.1}%)", 100.0 * count as f64 / all as f64)?;
        }
        write!(f, "\n  errors:")?;
        for (verdict, count) in &self.verdicts {
            if let Verdict::Rejected(code) | Verdict::IllFormed(code) = verdict {
                write!(f, " {count} {code}")?;
            }
        }
        let Runs { fully_checked, partly_checked, stopped, after_edits, reused_thunks, .. } = self.runs;
        let Runs { cycles, mended_cycles, shared_calls, shared_thunks, .. } = self.runs;
        write!(f, "\n  runs: {fully_checked} fully checked, {partly_checked} partly checked, {stopped} stopped")?;
        write!(f, "\n  shared: {shared_calls} calls, {shared_thunks} thunks; {cycles} cycles, {mended_cycles} mended")?;
        write!(f, "\n  both engines: {after_edits} runs after edits, {reused_thunks} thunks reused")?;
        write!(
            f,
            "\n  {} verified programs returned, using {} of {} rules",
            self.returned,
            self.rules.len(),
            Rule::ALL.len()
        )?;
        write!(f, " and {} of {} kinds of obligation", self.proved.len(), OBLIGATION_KINDS.len())
    }
}
