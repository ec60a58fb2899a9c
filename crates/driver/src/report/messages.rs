//! The message for each kind of failed obligation.

use fungi_checker::{AllowedBy, Cause, Checked, Mode, Obligation, Origin, Reason, Site};
use fungi_frontend::core::{Item, ItemId, ItemKind, Type, relative_to};
use fungi_frontend::{Code, Diagnostic, Span};
use fungi_index::{Index, Prop, Term, Var, VarSet};
use fungi_solver::{GiveUp, Outcome};

use super::mistakes::Mistake;
use super::sharing::Sharing;
use super::{Case, advice, clauses};
use crate::VerifiedItem;
use crate::verify::escapes_query;

/// More labels than this hide the ones that matter.
const MAX_FURTHER_LABELS: usize = 3;

struct Writer<'a> {
    mistake: &'a Mistake<'a>,
    obligation: &'a Obligation,
    item: &'a Item,
    id: ItemId,
    checked: &'a Checked,
    sharing: &'a Sharing<'a>,
    needed_writes: Option<&'a str>,
    /// Missing when the obligation is undecided.
    case: Option<&'a Case>,
    /// Which operands of a `^` meet.
    parts: (usize, usize),
}

pub fn describe(
    mistake: &Mistake<'_>,
    item: &Item,
    verified: &VerifiedItem,
    sharing: &Sharing<'_>,
) -> (Diagnostic, Option<Case>) {
    let (obligation, outcome) = (mistake[0].obligation, mistake[0].outcome);
    let counterexample = if let Outcome::Refuted(counterexample) = outcome { Some(counterexample) } else { None };
    let case = counterexample.map(|counterexample| Case::new(obligation, counterexample));
    let parts = counterexample.and_then(|counterexample| counterexample.parts()).unwrap_or((0, 1));
    let (checked, needed_writes) = (&verified.checked, verified.needed_writes.as_deref());
    let writer = Writer {
        mistake,
        obligation,
        item,
        id: verified.id,
        checked,
        sharing,
        needed_writes,
        case: case.as_ref(),
        parts,
    };
    let diagnostic = match outcome {
        Outcome::Undecided(why) if mistake[0].code() == Code::Undecided => writer.undecided(why),
        _ => writer.refuted(),
    };
    (diagnostic, case)
}

impl Writer<'_> {
    fn refuted(&self) -> Diagnostic {
        match &self.obligation.reason {
            _ if self.obligation.code() == Code::CannotInfer => self.unknown_scope(),
            Reason::Sequence { earlier, later } => self.sequence(earlier, later),
            Reason::Within { access, allowed_by } => self.outside(access, allowed_by),
            Reason::Apart(operands) => self.not_apart(operands),
            Reason::Precondition { owner, declared, arguments } => {
                let mentioned = declared.as_ref().map(Prop::vars).unwrap_or_default();
                let is_mentioned = |name: &str| mentioned.iter().any(|var| var.name() == name);
                let chosen = arguments
                    .iter()
                    .filter(|(binder, arg)| is_mentioned(binder.name()) && arg.to_string() != binder.name());
                let chosen: Vec<String> =
                    chosen.map(|(binder, arg)| format!("its `{}` is `{arg}`", binder.name())).collect();
                let goal = &self.obligation.goal;
                let error = self
                    .broken_goal(&format!("{owner} needs `{}`, which may not hold", declared.as_ref().unwrap_or(goal)));
                if chosen.is_empty() {
                    error
                } else {
                    error.label(format!("{}, so this needs `{goal}`", chosen.join(" and ")))
                }
            }
            Reason::Subtype { found, expected } => self.mismatch(found, expected),
            Reason::UntrackedPointer { found, expected } => self.untracked_pointer(found, expected),
            Reason::UntrackedRead { read, allowed_by } => self.untracked_read(*read, allowed_by),
            Reason::Scope => self.broken_goal("this scope may not be injective").help(
                "a scope must keep different names different: use its argument, as `fn(x) => @tag.x` does, \
                 or assume `injective(F)` of a function that is given",
            ),
            Reason::Lemma => self.broken_goal(&format!("the lemma `{}` is false", self.item.name)),
        }
    }

    fn mismatch(&self, found: &Type, expected: &Type) -> Diagnostic {
        let error = self.broken_goal(&format!("expected `{expected}`, found `{found}`"));
        match &self.obligation.goal {
            Prop::Subset(set, one) if matches!(one.term(), Term::Single(_)) && set.parts().contains(one) => {
                error.help(format!(
                    "one name is expected, but this gives the set `{set}`: if a parameter's type is `Nm[m]`, \
                     declare `m` as a set (`Nm[M]`), or make the call in each branch that chooses a name"
                ))
            }
            _ => error,
        }
    }

    fn unknown_scope(&self) -> Diagnostic {
        self.error("cannot infer the scope in which these names were made".to_owned())
            .label("this depends on the `here` of a function that was passed as an argument")
            .help(
                "a type argument cannot say in which scope the callee runs a function: use the value inside \
                 that function, or declare the parameter's result with `here`, as in `fn() -> Thk(T writes here(W))`",
            )
    }

    fn undecided(&self, why: &GiveUp) -> Diagnostic {
        let question = match self.obligation.code() {
            Code::NameClash => "these two allocations have different names",
            Code::ReadThenWrite => "this write avoids what was read before",
            Code::WriteSet => "this write lies within the declared set",
            Code::ReadSet => "this read lies within the declared set",
            Code::NotApart => "the parts of this `^` are apart",
            Code::Precondition => "this precondition holds",
            Code::Scope => "this scope is injective",
            Code::Lemma => "this lemma holds",
            _ => "this value's type is within the expected one",
        };
        let remedy = match why {
            GiveUp::ResourceLimit => {
                "raise `--rlimit`, or keep the sets apart by different leading tags, which needs no search"
            }
            GiveUp::Memory => "raise the cap on memory (`ulimit -v` or `-d`), or lower `--jobs`",
            GiveUp::TooLarge => "use smaller index terms",
            _ => {
                "keep the sets apart by different leading tags, avoid stars of unknown functions, or assume the fact in a `where` part"
            }
        };
        let mut error =
            Diagnostic::new(Code::Undecided, self.obligation.span, format!("undecided whether {question}: {why}"))
                .label(format!("this needs `{}`", self.obligation.goal))
                .help(format!("it is neither proved nor refuted, so the item is not verified; {remedy}"));
        if let Reason::Sequence { earlier, .. } = &self.obligation.reason {
            error = error.related(earlier.span, "the earlier one");
        }
        error
    }

    fn error(&self, message: String) -> Diagnostic {
        Diagnostic::new(self.obligation.code(), self.obligation.span, message)
    }

    fn premise<'i>(&self, shown: impl IntoIterator<Item = &'i Index>) -> String {
        self.case.map(|case| case.premise(shown)).unwrap_or_default()
    }

    fn name(&self) -> Option<&Index> {
        self.case.and_then(|case| case.name.as_ref())
    }

    /// A site's set as the user would write it, and whether that is relative to `here`.
    fn written(site: &Site) -> (Index, bool) {
        let set = site.facts.in_named_variables(&site.set);
        match site.facts.scope().and_then(|here| relative_to(here, &set)) {
            Some(relative) => (relative, true),
            None => (set, false),
        }
    }

    fn action(site: &Site, set: &Index) -> String {
        let names = match set.term() {
            Term::Single(name) => format!("`{name}`"),
            _ if matches!(site.cause, Cause::Cell | Cause::Thunk) => format!("a name in `{set}`"),
            _ => format!("names in `{set}`"),
        };
        match (site.mode, site.cause) {
            (Mode::Read, _) => format!("this reads {names}"),
            (Mode::Write, Cause::Cell) => format!("this cell takes {names}"),
            (Mode::Write, Cause::Thunk) => format!("this thunk takes {names}"),
            (Mode::Write, Cause::Call(_)) => format!("this call allocates {names}"),
            (Mode::Write, Cause::Inside(_) | Cause::Force(_)) => format!("running this allocates {names}"),
            (Mode::Write, Cause::Reserved(_)) => format!("this reserves {names} for its body"),
        }
    }

    fn with_inner_place(error: Diagnostic, site: &Site) -> Diagnostic {
        match site.cause.inner_place() {
            Some(inner) if error.related.iter().chain([&error.primary]).all(|label| label.span != inner) => error
                .related(
                    inner,
                    if site.mode == Mode::Write {
                        "the allocation comes from here"
                    } else {
                        "the read comes from here"
                    },
                ),
            _ => error,
        }
    }

    fn sequence(&self, earlier: &Site, later: &Site) -> Diagnostic {
        let whole = [earlier, later].map(|site| site.facts.in_named_variables(&site.set));
        let sets = match [earlier, later].map(Writer::written) {
            [(first, true), (second, true)] => [first, second],
            _ => whole.clone(),
        };
        // Without a counterexample, both sets are the same single name.
        let written = if let Term::Single(name) = sets[1].term() { name } else { &sets[1] };
        let name = self.name().unwrap_or(written);
        let message = match earlier.mode {
            Mode::Write => {
                format!("two allocations can get the same name: {}both are named {name}", self.premise(&sets))
            }
            Mode::Read => format!("a name can be written after it was read: {}both use {name}", self.premise(&sets)),
        };
        let tell_apart = self.holders(&earlier.set) != self.holders(&later.set);
        let label = |site: &Site, set: &Index| {
            Writer::action(site, set) + &if tell_apart { self.holders(&site.set) } else { String::new() }
        };
        let mut error =
            self.error(message).label(label(later, &sets[1])).related(earlier.span, label(earlier, &sets[0]));
        error = [earlier, later].into_iter().fold(error, Writer::with_inner_place);
        let is_call = |site: &Site| matches!(site.cause, Cause::Call(_));
        let could_be_assumed = whole[0] != whole[1] && sets.iter().any(Index::has_vars);
        error.help = match (earlier.mode, earlier.cause, later.cause) {
            (Mode::Read, ..) if could_be_assumed => Some(format!("if the two are apart, assume `{}` in the `where` part", Prop::Apart(whole.into()))),
            (Mode::Read, ..) => Some("give the allocation a name of its own, for example with a tag".to_owned()),
            _ if self.sharing.forces_twice(earlier, later) => Some(
                "each `force` of a `thunk` repeats its allocations: make it with `lazy[…] { … }`, which runs at most once and has no `writes` in its type".to_owned(),
            ),
            (_, Cause::Inside(first), Cause::Inside(second)) if first == second => Some(
                "each call allocates again: call it in two different scopes, or share one result with `lazy[…] { … }`".to_owned(),
            ),
            _ => self.clashing_part(earlier).zip(self.clashing_part(later)).and_then(|(a, b)| advice::on_overlap([&a, &b], is_call(earlier) || is_call(later))),
        };
        if let Some(callee) = self.sharing.query_candidate(self.id, self.mistake) {
            let query = format!("if calls with equal arguments should share one result, write `query fn {callee}`");
            error.help = Some(error.help.map_or(query.clone(), |help| format!("{help}\n{query}")));
        }
        error
    }

    /// The part of a site's set that the name comes from, as the user would write it.
    fn clashing_part(&self, site: &Site) -> Option<Index> {
        let set = self.case?.part_holding_name(&site.set)?;
        Writer::written(&Site { set, ..site.clone() }).0.expand().ok()
    }

    /// " (where `x` holds @a)", for the program's variables that hold the opened sets behind a site.
    fn holders(&self, set: &Index) -> String {
        let mut vars = VarSet::default();
        set.collect_vars(&mut vars);
        let bindings = self.case.iter().flat_map(|case| &case.bindings);
        let opened =
            bindings.filter(|binding| vars.contains(&binding.var) && matches!(binding.origin, Origin::Opened(_)));
        let held = opened.filter(|binding| !binding.value.is_empty()).filter_map(|binding| {
            Some(format!("`{}` holds {}", self.checked.holders.get(&binding.var)?.name, binding.value.as_set()))
        });
        let held: Vec<String> = held.collect();
        if held.is_empty() { String::new() } else { format!(" (where {})", held.join(" and ")) }
    }

    fn outside(&self, access: &Site, allowed_by: &AllowedBy) -> Diagnostic {
        let shown = |site: &Site| {
            if site.mode == Mode::Write { Writer::written(site).0 } else { site.facts.in_named_variables(&site.set) }
        };
        let (verb, noun) = if access.mode == Mode::Write { ("writes", "write") } else { ("reads", "read") };
        let owner = match allowed_by {
            AllowedBy::Signature(_) => format!("the signature of `{}`", self.item.name),
            AllowedBy::Type(ty) => format!("the type `{ty}`"),
        };
        let set = shown(access);
        let premise = self.premise([&set].into_iter().chain(self.obligation.goal.operands().into_iter().skip(1)));
        let name = self.name().map(ToString::to_string).unwrap_or_default();
        let error = self.error(format!("{owner} does not allow this {noun}: {premise}it {verb} {name}"));
        let mut error = Writer::with_inner_place(error.label(Writer::action(access, &set)), access);
        let sites: Vec<&Site> = self
            .mistake
            .iter()
            .filter_map(|failure| match &failure.obligation.reason {
                Reason::Within { access: site, .. } if site.mode == access.mode => Some(site),
                _ => None,
            })
            .collect();
        for site in sites.iter().filter(|site| site.span != access.span).take(MAX_FURTHER_LABELS) {
            error = error.related(site.span, format!("{}, also outside", Writer::action(site, &shown(site))));
        }
        let (AllowedBy::Signature(_), ItemKind::Function(function)) = (allowed_by, &self.item.kind) else {
            return error.help(format!(
                "the type needs a `{verb}` clause that covers `{}`",
                self.set_for_type(access, allowed_by).as_set()
            ));
        };
        if escapes_query(self.item, self.obligation) {
            error.message =
                format!("the query `{}` can write only in its own scope, and this writes elsewhere", self.item.name);
            return error
                .help("two calls could each make this write; to share a thunk that allocates, make it with `lazy`");
        }
        let declared = if access.mode == Mode::Write { function.writes_span } else { function.reads_span };
        if let (Mode::Write, Some(Ok(clause))) = (access.mode, &function.inferred) {
            error.code = Code::CannotInfer;
            error.message =
                format!("cannot infer what `{}` writes: `{clause}` does not cover this write", self.item.name);
            return error.help(match declared {
                Some(_) => "write the clause in place of `writes _`",
                None => "give the query a `writes` clause",
            });
        }
        error = match declared {
            Some(span) => error.related(span, "only this is allowed"),
            None => error.related(self.item.name_span, "no `writes` clause means no writes"),
        };
        let needed = match access.mode {
            Mode::Write => self.needed_writes.map(str::to_owned),
            Mode::Read => {
                function.signature.as_function().and_then(|signature| clauses::needed_reads(signature, &sites))
            }
        };
        match needed {
            Some(clause) if declared.is_some() => error.help(format!("if the {noun} is meant, change the clause to `{clause}`")),
            Some(clause) => error.help(format!("add `{clause}` to the signature")),
            None if clauses::bound_of(access).is_some() => error.help("no clause could be inferred; `writes _` says what is in the way"),
            None => error.help(format!("no set in the signature bounds `{}`: say where the existential that it comes from lies, with `<=` in its `where` part", set.as_set())),
        }
    }

    /// A function type's `writes` is relative to its caller's scope; a thunk type's is not.
    fn set_for_type(&self, access: &Site, allowed_by: &AllowedBy) -> Index {
        match allowed_by {
            AllowedBy::Type(ty) if ty.as_function().is_some() && access.mode == Mode::Write => {
                Writer::written(access).0
            }
            _ => access.facts.in_named_variables(&access.set),
        }
    }

    fn not_apart(&self, spans: &[Span]) -> Diagnostic {
        let operands = self.obligation.goal.operands();
        let (first, second) = self.parts;
        let mut error = self.broken_goal("the parts of this `^` are not apart");
        if let (Some(a), Some(b)) = (spans.get(first), spans.get(second)) {
            let label = |at: usize| format!("`{}`", operands[at].as_set());
            error.primary.span = *b;
            error = error.label(label(second)).related(*a, label(first));
        }
        let advice = error
            .help
            .take()
            .unwrap_or_else(|| "`^` claims that its parts share no name; `|` is a union without that claim".to_owned());
        error.help(advice)
    }

    /// An error that ends with the case in which the goal is false.
    fn broken_goal(&self, opening: &str) -> Diagnostic {
        let mut goal = &self.obligation.goal;
        while let Prop::Forall(_, body) = goal {
            goal = body;
        }
        let mut operands = goal.operands().into_vec();
        if matches!(goal, Prop::Apart(_)) {
            operands = vec![operands[self.parts.0], operands[self.parts.1]];
        }
        let quoted: Vec<String> = operands.iter().map(|index| format!("`{}`", index.as_set())).collect();
        let ending = match (goal, self.name()) {
            (Prop::Apart(_), Some(name)) => format!("{} and {} share {name}", quoted[0], quoted[1]),
            (Prop::Apart(_), None) => format!("{} and {} overlap", quoted[0], quoted[1]),
            (Prop::Subset(..), Some(name)) => format!("{name} is in {} but not in {}", quoted[0], quoted[1]),
            (Prop::Equal(..), Some(name)) if operands[0].is_set() => {
                format!("{name} is in only one of {} and {}", quoted[0], quoted[1])
            }
            (Prop::Injective(_), Some(name)) => format!("{} maps two names to {name}", quoted[0]),
            _ => format!("`{goal}` is false"),
        };
        let message = format!("{opening}: {}{ending}", self.premise(operands.iter().copied()));
        let mut error = self.error(message).label(format!("this needs `{goal}`"));
        if matches!(goal, Prop::Apart(_)) {
            error.help = self.advice_on_goal(&operands);
        }
        self.with_opened_variables(error, &operands)
    }

    fn advice_on_goal(&self, operands: &[&Index]) -> Option<String> {
        let part =
            |operand: &Index| self.case.filter(|_| operand.is_set() || operand.is_name())?.part_holding_name(operand);
        let (a, b) = (part(operands[0])?, part(operands[1])?);
        let named = |set: &Index| self.obligation.facts.in_named_variables(set);
        let is_opened = |var: &Var| matches!(self.obligation.facts.origin(var), Some(Origin::Opened(_)));
        match self.obligation.code() {
            Code::Precondition if named(&a) == named(&b) => {
                Some(format!("the names of `{}` are given twice", named(&a).as_set()))
            }
            _ if a.mentions(&is_opened) || b.mentions(&is_opened) => None,
            _ => advice::on_overlap([&a, &b], false),
        }
    }

    /// Points at where each variable that the user did not name comes from.
    fn with_opened_variables(&self, mut error: Diagnostic, shown: &[&Index]) -> Diagnostic {
        let mut vars = VarSet::default();
        shown.iter().for_each(|index| index.collect_vars(&mut vars));
        for var in vars.iter().take(MAX_FURTHER_LABELS + 1) {
            let Some(Origin::Opened(span)) = self.obligation.facts.origin(var) else { continue };
            let bound = self.obligation.facts.in_named_variables(&var.index().into_set());
            let within = if bound.mentions(&|other| other == var) {
                String::new()
            } else {
                format!(", within `{}`", bound.as_set())
            };
            error = match self.checked.holders.get(var) {
                Some(local) => {
                    error.related(local.span, format!("`{var}` stands for the names of `{}`{within}", local.name))
                }
                None => error.related(span, format!("`{var}` comes from here{within}")),
            };
        }
        error
    }

    fn untracked_pointer(&self, found: &Type, expected: &Type) -> Diagnostic {
        self.error(format!("expected `{expected}`, found `{found}`, whose pointer could be any name"))
            .label("no set is known to hold this pointer")
            .help("give the pointer a set where it is declared, as in `Ref[P](…)` or `Thk[P](…)`")
    }

    fn untracked_read(&self, read: Span, allowed_by: &AllowedBy) -> Diagnostic {
        let mut error =
            self.error("a `reads` clause does not allow an untracked read".to_owned()).label("this may read any name");
        if read != self.obligation.span {
            error = error.related(read, "because no set bounds what this reads");
        }
        if let (AllowedBy::Signature(_), ItemKind::Function(function)) = (allowed_by, &self.item.kind) {
            error.related.extend(
                function.reads_span.map(|span| fungi_frontend::Label { span, text: "only this is allowed".to_owned() }),
            );
        }
        error.help("give the pointer a set (`Ref[P](…)`) and the functions or thunks that are run a `reads` clause, or remove this clause")
    }
}
