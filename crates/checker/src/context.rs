//! The state of checking one item, and the ways in which rules record their results.

use std::collections::VecDeque;
use std::sync::Arc;

use fungi_frontend::core::{Arg, Comp, Local, LocalId, TermId, Type, TypeKind};
use fungi_frontend::{Code, Diagnostic, Program, Span};
use fungi_index::{Index, MAX_DEPTH, MAX_SIZE, Prop, Sort, Var, VarSet};
use rustc_hash::FxHashMap;

use crate::arguments::TopTypes;
use crate::holes::Hole;
use crate::overlap::UpperBound;
use crate::rules::AccessLog;
use crate::scoping::first_escape;
use crate::signs::Signs;
use crate::variance::Variances;
use crate::write_sets::Provisional;
use crate::{Checked, Fact, Facts, Judgement, Obligation, PersistentStack, Reason, Rule, Step, StepId};

/// How many steps and obligations one item may take. Nested types and closures can double both.
const MAX_WORK: usize = 2_000_000;

pub struct Cx<'p> {
    pub program: &'p Program,
    pub variances: &'p Variances,
    /// Only while `writes _` is being inferred.
    pub provisional: Option<&'p Provisional>,
    /// Whether `out` gets the steps. No verdict depends on it.
    pub keeps_derivation: bool,
    /// In editor code indices mean nothing, so there are no obligations.
    pub erased: bool,
    /// Whether variables stand for the repetitive sets in the types of program variables.
    pub abbreviates: bool,
    pub abbreviations: VarSet,
    pub top_types: TopTypes,
    /// Within the value of a `forall`, whose facts need not be able to hold.
    pub is_hypothetical: bool,
    pub here: Index,
    pub facts: Facts,
    pub log: AccessLog,
    pub names: Names,
    pub bindings: FxHashMap<LocalId, Binding>,
    /// The operands that have not been checked yet, innermost expression last.
    pub waiting: Vec<VecDeque<&'p (LocalId, Comp)>>,
    /// The operands not checked yet that are arithmetic on literals, and so keep no order.
    pub numbers: FxHashMap<LocalId, &'p Comp>,
    /// Operands that were checked before their use.
    pub evaluated: FxHashMap<LocalId, Type>,
    pub holes: Vec<Hole>,
    pub signs: Signs,
    /// The variables that stand for a `here`.
    pub scopes: VarSet,
    /// The large sets that others have had to lie within.
    pub upper_bounds: FxHashMap<Index, UpperBound>,
    /// A pattern with an error left its index variables unbound, so errors in later annotations are not reported.
    pub has_unknown_witnesses: bool,
    /// Stand-ins for indices that an error left unknown.
    placeholders: VarSet,
    name_uses: FxHashMap<Arc<str>, usize>,
    /// The rule of each step so far.
    rules: Vec<Rule>,
    current: Option<StepId>,
    work: usize,
    pub out: Checked,
}

/// What is lexically in scope.
#[derive(Default)]
pub struct Names {
    pub variables: PersistentStack<(Local, Type)>,
    pub indices_and_types: PersistentStack<(Arc<str>, Arg)>,
}

#[derive(Clone)]
pub struct Binding {
    pub name: Arc<str>,
    pub opened: Type,
    /// The type before its existentials were opened.
    pub packed: Type,
}

pub fn wild() -> Type {
    thread_local!(static WILD: Type = TypeKind::Wild.into());
    WILD.with(Type::clone)
}

pub fn error_type() -> Type {
    TypeKind::Error.into()
}

impl<'p> Cx<'p> {
    pub fn new(program: &'p Program, variances: &'p Variances) -> Cx<'p> {
        Cx {
            program,
            variances,
            provisional: None,
            keeps_derivation: false,
            erased: false,
            abbreviates: false,
            abbreviations: VarSet::default(),
            top_types: TopTypes::default(),
            is_hypothetical: false,
            here: Index::name_lambda(|name| name),
            facts: Facts::default(),
            log: AccessLog::default(),
            names: Names::default(),
            bindings: FxHashMap::default(),
            waiting: Vec::new(),
            numbers: FxHashMap::default(),
            evaluated: FxHashMap::default(),
            holes: Vec::new(),
            signs: Signs::default(),
            scopes: VarSet::default(),
            upper_bounds: FxHashMap::default(),
            has_unknown_witnesses: false,
            placeholders: VarSet::default(),
            name_uses: FxHashMap::default(),
            rules: Vec::new(),
            current: None,
            work: 0,
            out: Checked::default(),
        }
    }

    /// Runs `check` in a new state until it leaves no [`Signs`] to revise. All code is checked through this.
    pub fn until_signs_hold<T>(
        program: &'p Program,
        variances: &'p Variances,
        check: impl Fn(&mut Cx<'p>) -> T,
    ) -> (Cx<'p>, T) {
        let mut signs = Signs::default();
        loop {
            let mut cx = Cx { signs, ..Cx::new(program, variances) };
            let result = check(&mut cx);
            match std::mem::take(&mut cx.signs).revised() {
                Some(revised) => signs = revised,
                None => return (cx, result),
            }
        }
    }

    pub fn finish(mut self) -> Checked {
        self.report_holes();
        if self.is_exhausted() {
            self.out.diagnostics.retain(|diagnostic| diagnostic.code == Code::Limit);
            self.out.obligations.clear();
        }
        self.reject_escapes();
        self.out
    }

    /// No rule should leak a variable. If one does, the item is not verified.
    fn reject_escapes(&mut self) {
        if self.has_failed() {
            return;
        }
        // The frontend binds the variables of a written type itself, as it resolves their names.
        let is_from_checker = |obligation: &&Obligation| self.rules[obligation.step.0] != Rule::Kinding;
        if let Some((obligation, var)) = first_escape(self.out.obligations.iter().filter(is_from_checker)) {
            let message = format!("cannot infer a type here that does not mention `{var}` outside its scope");
            let error = Diagnostic::new(Code::CannotInfer, obligation.span, message)
                .help("write the arguments in `[…]`, or annotate the value, as in `(value : T)`");
            self.error(error);
            self.out.obligations.clear();
        }
    }

    pub fn error(&mut self, diagnostic: Diagnostic) -> Type {
        self.out.diagnostics.push(diagnostic);
        error_type()
    }

    /// Adds help to the error that was just reported.
    pub fn add_help(&mut self, help: &str) {
        self.out.diagnostics.last_mut().into_iter().for_each(|error| error.help = Some(help.to_owned()));
    }

    pub fn has_failed(&self) -> bool {
        !self.out.diagnostics.is_empty() || self.out.inherited.is_some()
    }

    /// Reports that `found` is not the kind of thing described, unless that follows from an earlier error.
    pub fn wrong_kind(&mut self, wanted: &str, found: &Type, span: Span) -> Type {
        match found.kind() {
            TypeKind::Error => error_type(),
            TypeKind::Hole(hole) => self.hole_error(*hole),
            _ => self.error(
                Diagnostic::new(Code::Type, span, format!("expected {wanted}, found `{found}`"))
                    .label(format!("this has type `{found}`")),
            ),
        }
    }

    /// Counts work, and says whether the item may go on.
    pub fn spend(&mut self, amount: usize, span: Span) -> bool {
        let was_exhausted = self.is_exhausted();
        self.work = self.work.saturating_add(amount);
        if self.is_exhausted() && !was_exhausted {
            let message = format!("checking this item takes more than {MAX_WORK} steps");
            self.error(Diagnostic::new(Code::Limit, span, message).help("split it into smaller functions"));
        }
        !self.is_exhausted()
    }

    pub fn is_exhausted(&self) -> bool {
        self.work > MAX_WORK
    }

    pub fn too_large(&mut self, what: &str, span: Span) -> Type {
        if !self.abbreviates {
            // The item will be checked again with abbreviations, so the rest of this attempt is wasted.
            self.work = usize::MAX;
        }
        let message = format!("{what} has more than {MAX_SIZE} parts or is nested more than {MAX_DEPTH} deep");
        self.error(Diagnostic::new(Code::Limit, span, message).help("annotate an earlier value with a simpler type"))
    }

    /// The type itself, or an error if it is too large to work with.
    pub fn bounded(&mut self, ty: Type, span: Span) -> Type {
        if self.is_exhausted() {
            return error_type();
        }
        if ty.is_too_large() { self.too_large("the type of this", span) } else { ty }
    }

    pub fn assume(&mut self, prop: Prop) {
        // Forgetting a fact is sound.
        if !self.erased && !prop.operands().into_iter().any(Index::is_too_large) {
            self.facts.push(Fact::Holds(prop));
        }
    }

    pub fn prove(&mut self, goal: Prop, span: Span, reason: Reason) {
        self.prove_under(self.facts.clone(), goal, span, reason);
    }

    pub fn prove_under(&mut self, facts: Facts, goal: Prop, span: Span, reason: Reason) {
        if self.erased || !self.spend(10, span) {
            return;
        }
        if goal.operands().into_iter().any(Index::is_too_large) {
            self.too_large("an index here", span);
            return;
        }
        let is_placeholder = |var: &Var| self.placeholders.contains(var);
        if self.has_failed() && goal.operands().iter().any(|index| index.mentions(&is_placeholder)) {
            return;
        }
        if goal.has_wild() {
            self.error(Diagnostic::new(Code::CannotInfer, span, format!("cannot infer the indices in `{goal}`")));
            return;
        }
        let step = self.current.expect("obligations arise within a rule");
        self.out.obligations.push(Obligation { goal, facts, span, reason, step });
    }

    /// An index about which nothing is known: in editor code, or after an error.
    pub fn placeholder(&mut self, sort: &Sort) -> Index {
        let var = Var::fresh("_", sort.clone());
        self.placeholders.insert(var.clone());
        var.index()
    }

    /// A name that no other variable opened in this item has: `X'`, `X''`, `X'3`.
    pub fn unused_name(&mut self, base: &str) -> String {
        let base = base.split('\'').next().unwrap_or(base);
        loop {
            let uses = self.name_uses.entry(base.into()).or_default();
            *uses += 1;
            let name = if *uses <= 2 { format!("{base}{}", "'".repeat(*uses)) } else { format!("{base}'{uses}") };
            if !self.name_uses.contains_key(name.as_str()) {
                return name;
            }
        }
    }

    /// Brings an index or type variable that the user named into scope.
    pub fn name(&mut self, name: &str, arg: Arg) {
        self.name_uses.entry(name.into()).or_default();
        self.names.indices_and_types.push((name.into(), arg));
    }

    /// Runs `body`, then forgets the variables and facts that it added.
    pub fn with_local_facts<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let (facts, here) = (self.facts.clone(), self.here.clone());
        let result = self.with_local_names(body);
        (self.facts, self.here) = (facts, here);
        result
    }

    /// Runs `body` in a lexical scope of its own. The facts that it adds still hold afterwards.
    pub fn with_local_names<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let (variables, indices_and_types) = (self.names.variables.len(), self.names.indices_and_types.len());
        let result = body(self);
        self.names.variables.truncate(variables);
        self.names.indices_and_types.truncate(indices_and_types);
        result
    }

    /// Records a step of the derivation, whose premises are the steps that `body` takes.
    pub fn step<T>(&mut self, rule: Rule, span: Span, body: impl FnOnce(&mut Self) -> T) -> T {
        self.spend(1, span);
        let parent = self.current.replace(StepId(self.rules.len()));
        self.rules.push(rule);
        if self.keeps_derivation {
            self.out.derivation.push(Step {
                rule,
                span,
                parent,
                judgement: Judgement::WellFormed,
                variables: self.names.variables.clone(),
                facts: self.facts.clone(),
                scope: self.here.clone(),
                arguments: Arc::default(),
                accesses: Vec::new(),
            });
        }
        let result = body(self);
        self.current = parent;
        result
    }

    /// Keeps the type of a closure or a thunk for the runtime, and returns it.
    pub fn record_type(&mut self, id: TermId, ty: Type, span: Span) -> Type {
        let ty = self.bounded(ty, span);
        let ty = self.fill_holes(ty);
        self.out.term_types.insert(id, ty.clone());
        self.record_environment(id, span);
        ty
    }

    /// Adds detail to the current step, if the derivation is kept.
    pub fn describe_step(&mut self, describe: impl FnOnce(&mut Step)) {
        if self.keeps_derivation {
            describe(&mut self.out.derivation[self.current.expect("a rule is being applied").0]);
        }
    }

    /// Applies a typing rule and then subsumption.
    ///
    /// ```text
    /// e => A    A <: B
    /// ----------------
    ///      e <= B
    /// ```
    ///
    /// An expected type with a `_` is only a hint, and the rule's own type is the result.
    pub fn typed(&mut self, rule: Rule, span: Span, expected: &Type, apply: impl FnOnce(&mut Self) -> Type) -> Type {
        self.step(rule, span, |cx| {
            let found = apply(cx);
            assert!(cx.has_failed() || !matches!(found.kind(), TypeKind::Error), "an error went unreported");
            let found = cx.bounded(found, span);
            let found = cx.fill_holes(found);
            cx.describe_step(|step| step.judgement = Judgement::Typed(found.clone()));
            if expected.has_wild() {
                return found;
            }
            cx.subtype(&found, expected, span);
            if matches!(found.kind(), TypeKind::Error) { found } else { cx.fill_holes(expected.clone()) }
        })
    }
}
