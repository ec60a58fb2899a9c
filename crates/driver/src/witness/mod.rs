//! Turns a `name-clash` into a program that really clashes, where a bounded search finds one.

mod inputs;
mod names;

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::Arc;

use fungi_frontend::core::{ItemId, ItemKind};
use fungi_frontend::{Code, FileId, Label, Program, Source};
use fungi_runtime::{Console, Engine, Options, Questions, Session, Statics};
use fungi_solver::{Limits, Outcome};
use fungi_sources::{Inputs, Loaded};
use indexmap::IndexSet;

use crate::report::{Case, Finding, Report};
use crate::verify::{Verification, VerifiedItem};
use crate::{SolverProver, Verdict};
use inputs::Candidate;

/// The search tries this many inputs for each of this many counterexamples of an item.
const TRIES: u64 = 120;
const CASES: usize = 4;

/// A try that takes more steps than this is abandoned.
const MAX_STEPS: u64 = 200_000;

/// The text of a `main` that clashes, and the places of the two allocations.
struct Witness {
    text: String,
    places: Vec<Label>,
}

/// Gives each `name-clash` its witness, or else says in its help that there is none.
pub fn attach(report: &mut Report, loaded: &Loaded, verification: &Verification) {
    for verified in &verification.items {
        let item = loaded.program.item(verified.id);
        let is_its_clash = |finding: &&mut Finding| {
            let span = finding.diagnostic.primary.span;
            finding.diagnostic.code == Code::NameClash
                && span.file == item.file
                && item.span.range().contains(&span.range().start)
        };
        let mut findings: Vec<&mut Finding> = report.findings.iter_mut().filter(is_its_clash).collect();
        if findings.is_empty() {
            continue;
        }
        let is_alone = findings.len() == 1;
        let search = search(&loaded.program, verified.id, &cases(verified), is_alone);
        let has_main = loaded.program.function_named(item.file, "main").is_some();
        for finding in &mut findings {
            let witness = search.iter().flatten().find(|witness| is_alone || witness.concerns(finding));
            finding.witness = witness.map(|witness| witness.text.clone());
            let note = match (&search, witness) {
                (Err(why), _) => format!("no witness was sought, since {why}"),
                (_, Some(_)) if has_main => "the witness below takes the place of this file's `main`".to_owned(),
                (_, Some(_)) => continue,
                (_, None) => {
                    "a bounded search found no input on which this clashes: the types may be imprecise".to_owned()
                }
            };
            let help = finding.diagnostic.help.take();
            finding.diagnostic.help = Some(help.map_or(note.clone(), |help| format!("{help}\n{note}")));
        }
    }
}

impl Witness {
    /// Its file was loaded afresh, so only offsets can be compared.
    fn concerns(&self, finding: &Finding) -> bool {
        let labels = || finding.diagnostic.related.iter().chain([&finding.diagnostic.primary]);
        self.places.iter().any(|place| labels().any(|label| label.span.start == place.span.start))
    }
}

fn cases(verified: &VerifiedItem) -> Vec<Case> {
    let mut seen = HashSet::new();
    let clashes = verified.outcomes().filter_map(|(obligation, outcome)| match outcome {
        Outcome::Refuted(counterexample) if obligation.code() == Code::NameClash => {
            Some(Case::new(obligation, counterexample))
        }
        _ => None,
    });
    clashes
        .filter(|case| seen.insert(case.bindings.iter().map(|binding| binding.value.clone()).collect::<Vec<_>>()))
        .take(CASES)
        .collect()
}

/// The witnesses that were found, shortest first.
fn search(program: &Program, function: ItemId, cases: &[Case], wants_one: bool) -> Result<Vec<Witness>, &'static str> {
    if !matches!(program.item(function).kind, ItemKind::Function(_)) {
        return Ok(Vec::new());
    }
    let tries = (0..TRIES)
        .flat_map(|seed| cases.iter().filter_map(move |case| inputs::candidate(program, function, case, seed)));
    let mut candidates = Vec::from_iter(tries.collect::<IndexSet<Candidate>>());
    if candidates.is_empty() {
        return Err("it cannot build a value for a parameter: a thunk, or a function whose type has indices");
    }
    candidates.sort_by_key(Candidate::len);
    let source = &program.file(program.item(function).file).source;
    let (statics, numbers) =
        load_with(source, &candidates).ok_or("the program has errors that stop it from running")?;
    let mut found = Vec::new();
    let _ = numbers.into_iter().try_for_each(|number| {
        found.extend(
            clash_of(&statics, number)
                .map(|places| Witness { text: candidates[number].text("main", "witness"), places }),
        );
        if wants_one && !found.is_empty() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    Ok(found)
}

fn entry(number: usize) -> String {
    format!("witness'{number}'")
}

/// The file with every candidate that type-checks appended, and the numbers of those.
fn load_with(source: &Source, candidates: &[Candidate]) -> Option<(Arc<Statics>, Vec<usize>)> {
    let load = |numbers: &[usize]| {
        let appended: String =
            numbers.iter().map(|number| candidates[*number].text(&entry(*number), &entry(*number))).collect();
        let loaded = Inputs::of_text(&source.name, &format!("{}{appended}", source.text)).load();
        let verification = Verification::of_types(&loaded.program);
        let report = Report::new(&loaded, &verification);
        match report.verdict {
            Verdict::Verified => Ok(Statics::new(loaded.program, &verification.into_checked(), Default::default())),
            _ => Err(Box::new(report)),
        }
    };
    let mut numbers: Vec<usize> = (0..candidates.len()).collect();
    let statics = load(&numbers).or_else(|report| {
        let rejected = || report.items.iter().filter(|item| !item.codes.is_empty());
        numbers.retain(|number| !rejected().any(|item| item.name.starts_with(&entry(*number))));
        load(&numbers)
    });
    statics.ok().map(|statics| (Arc::new(statics), numbers))
}

struct Silent;

impl Console for Silent {
    fn print(&mut self, _: &fungi_runtime::Value) -> Result<(), String> {
        Ok(())
    }
}

/// Runs a candidate with its inputs checked, so that one that breaks the declared types is no witness.
fn clash_of(statics: &Arc<Statics>, number: usize) -> Option<Vec<Label>> {
    let prover = Some(Questions::new(SolverProver(Limits::default())));
    let mut session = Session::new(statics.clone(), Options { engine: Engine::Incremental, prover });
    let main = statics.program.function_named(FileId(0), &entry(number))?;
    session.max_steps(MAX_STEPS);
    let fault = session.call(&session.function(main), Vec::new(), &mut Silent).err()?;
    // Two of the input's own cells may have been given one name.
    let main = statics.program.item(main).span;
    let is_in_main = |label: &Label| label.span.file == main.file && main.range().contains(&label.span.range().start);
    (fault.code == Code::Clash && !fault.labels.iter().any(is_in_main)).then_some(fault.labels)
}
