//! What each function of a group writes, in terms of what the others do.
//!
//! Each body is checked while every function of the group has the clause `writes U(a, …, ())`, for
//! an unknown `U` of its own and its index parameters `a`. The rules carry `U` through scopes,
//! closures, thunks and effect variables like any other set.

use fungi_frontend::core::{Binder, Effects, FnType, Function, Item, ItemId};
use fungi_frontend::{Code, Program, Span};
use fungi_index::{Index, Sort, Term, TooLarge, Var, VarSet};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::bounds::Bounds;
use super::sets::{Ordered, mentions, normal, pieces};
use super::substitution::{Rescoping, Substitution, spread};
use super::{Obstacle, Provisional, signature_of, with_writes};
use crate::context::Cx;
use crate::infer::is_unknown_scope;
use crate::sharing::{is_past_a_limit, is_repetitive};
use crate::variance::Variances;
use crate::{AllowedBy, Checked, Mode, Reason, Rule, Site};

/// All that a function of the group writes when it is called in some way.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Call {
    /// Its position in the group.
    pub callee: usize,
    /// What the callee's `here(hole)` is to the caller.
    pub scope: Index,
    /// For a name parameter, the set of the names that it may be.
    pub args: Vec<Index>,
}

/// A union of pieces and calls, in absolute names.
#[derive(Clone, Default)]
pub struct Writes {
    pub pieces: Ordered<Index>,
    pub calls: IndexMap<Call, Span, FxBuildHasher>,
}

#[derive(Clone)]
pub struct Equation {
    pub here: Var,
    /// The same in the whole group.
    pub hole: Var,
    /// The index parameters on which the writes depend.
    pub params: Vec<Var>,
    /// The position of each among the function's index parameters.
    pub positions: Vec<usize>,
    pub writes: Writes,
}

pub struct System {
    pub equations: Vec<Equation>,
    pub obstacles: Vec<Option<Obstacle>>,
    /// The code of the first error in the group or in something that it uses.
    pub error: Option<Code>,
    pub saw_error: bool,
}

impl Writes {
    pub fn add(&mut self, other: Writes) {
        self.pieces.extend(other.pieces);
        for (call, span) in other.calls {
            self.calls.entry(call).or_insert(span);
        }
    }
}

impl Equation {
    /// The call that changes nothing.
    pub fn identity(&self, callee: usize) -> Call {
        let scope = Index::apply(self.here.index(), self.hole.index()).into_set();
        Call { callee, scope, args: self.params.iter().map(|param| param.index().into_set()).collect() }
    }

    /// `writes`, which is in this function's variables, as the maker of `call` sees it.
    pub fn seen_from(&self, call: &Call, writes: &Writes) -> Result<Writes, TooLarge> {
        let substitution = Substitution {
            values: self.params.iter().cloned().zip(call.args.iter().cloned()).collect(),
            scope: Some(Rescoping { here: &self.here, hole: &self.hole, scope: &call.scope }),
        };
        let mut seen = Writes::default();
        seen.pieces.extend(pieces(&substitution.set(&Index::union(writes.pieces.iter().cloned())))?);
        for (inner, span) in &writes.calls {
            let args = inner.args.iter().map(|arg| normal(&substitution.index(arg))).collect::<Result<_, _>>()?;
            seen.calls
                .insert(Call { callee: inner.callee, scope: normal(&substitution.set(&inner.scope))?, args }, *span);
        }
        Ok(seen)
    }
}

pub fn index_params(signature: &FnType) -> Vec<Var> {
    let index = |binder: &Binder| if let Binder::Index(var) = binder { Some(var.clone()) } else { None };
    signature.binders.vars.iter().filter_map(index).collect()
}

pub fn of(program: &Program, variances: &Variances, group: &[ItemId]) -> System {
    let (mut provisional, mut unknowns) = (Provisional::default(), FxHashMap::default());
    for (member, id) in group.iter().enumerate() {
        let function = program.function(*id);
        let signature = signature_of(function);
        // With `()` last, no rule takes the unknown for a function on names.
        let args = Vec::from_iter(index_params(signature).iter().map(Var::index).chain([Index::unit()]));
        let unknown =
            Var::fresh("_", args.iter().rfold(Sort::NmSet, |sort, arg| Sort::function(arg.sort().clone(), sort)));
        let set = Index::map(signature.here.index(), args.into_iter().fold(unknown.index(), Index::apply));
        provisional.insert(*id, with_writes(function, set));
        unknowns.insert(unknown, member);
    }
    let hole = Var::fresh("x", Sort::Nm);
    let mut system = System { equations: Vec::new(), obstacles: Vec::new(), error: None, saw_error: false };
    for id in group {
        let function = program.function(*id);
        let (cx, signature, sites) = check_body(program, variances, &provisional, *id);
        system.saw_error |= cx.has_failed() || function.body.is_none();
        system.error = system.error.or(first_error(program.item(*id), &cx.out));
        let params = index_params(&signature);
        let mut reader = Reader {
            unknowns: &unknowns,
            hole: &hole,
            signature: params.iter().chain([&signature.here, &hole]).cloned().collect(),
            here: &signature.here,
            writes: Writes::default(),
            obstacle: None,
        };
        if sites.iter().try_for_each(|site| reader.read(site)).is_err() {
            reader.obstacle = Some(Obstacle::TooLarge);
        }
        let Reader { writes, obstacle, .. } = reader;
        system.obstacles.push(obstacle);
        let positions = (0..params.len()).collect();
        system.equations.push(Equation { here: signature.here, hole: hole.clone(), params, positions, writes });
    }
    system.drop_idle_params();
    system.drop_unbounded_calls();
    system
}

pub fn first_error(item: &Item, checked: &Checked) -> Option<Code> {
    let own = item.diagnostics.iter().chain(&checked.diagnostics).map(|error| error.code).next();
    own.or(item.inherited).or(checked.inherited)
}

/// A repetitive write with more nodes than this is read through abbreviations.
const MAX_EXACT_WRITE: u32 = 2_000;

/// The state after checking a body, the signature in the variables that it was checked with, and its writes.
pub fn check_body<'p>(
    program: &'p Program,
    variances: &'p Variances,
    provisional: &'p Provisional,
    id: ItemId,
) -> (Cx<'p>, FnType, Vec<Site>) {
    let attempt = |abbreviates| {
        let (cx, (signature, sites)) = Cx::until_signs_hold(program, variances, |cx| {
            (cx.provisional, cx.abbreviates) = (Some(provisional), abbreviates);
            writes_of_body(cx, program.item(id).span, program.function(id))
        });
        (cx, signature, sites)
    };
    let (cx, signature, sites) = attempt(false);
    let is_unwieldy = |site: &Site| site.set.size() > MAX_EXACT_WRITE && is_repetitive(&site.set);
    if is_past_a_limit(&cx.out) || sites.iter().any(is_unwieldy) { attempt(true) } else { (cx, signature, sites) }
}

fn writes_of_body<'p>(cx: &mut Cx<'p>, span: Span, function: &'p Function) -> (FnType, Vec<Site>) {
    let Some(body) = &function.body else { return (signature_of(function).clone(), Vec::new()) };
    cx.step(Rule::Function, span, |cx| {
        let signature = cx.function_body(function, body);
        cx.out.obligations.clear();
        let only_reads = Effects { untracked: Some(span), ..Effects::default() };
        cx.log_within(&only_reads, &AllowedBy::Signature(signature.here.clone()));
        let sites = cx.out.obligations.drain(..).filter_map(|obligation| match obligation.reason {
            Reason::Within { access, .. } if access.mode == Mode::Write => Some(access),
            _ => None,
        });
        // No clause can hold a write in an unknown scope. Checking the body reports it, as with a written clause.
        let sites = sites.filter(|site| !site.set.mentions(&is_unknown_scope));
        // Nor can a query's clause hold one outside its scope.
        let sites = sites.filter(|site| !function.is_query || !site.is_foreign_to(&signature.here)).collect();
        (signature, sites)
    })
}

/// Turns the writes of one body into its equation.
struct Reader<'a> {
    unknowns: &'a FxHashMap<Var, usize>,
    hole: &'a Var,
    here: &'a Var,
    signature: VarSet,
    writes: Writes,
    obstacle: Option<Obstacle>,
}

/// The calls inside a set, and the ranges of the variables that were opened to reach them.
#[derive(Default)]
struct Found {
    calls: Vec<Call>,
    ranges: Vec<(Var, Index)>,
}

impl Reader<'_> {
    fn read(&mut self, site: &Site) -> Result<(), TooLarge> {
        let (set, mut found) = (site.set.expand()?, Found::default());
        let plain = self.without_calls(&set, &self.hole.index().into_set(), &mut found);
        let mut bounds = Bounds::new(&self.signature);
        if set.mentions(&|var| !self.signature.contains(var) && !self.unknowns.contains_key(var)) {
            bounds.assume(&site.facts)?;
        }
        found.ranges.iter().try_for_each(|(var, set)| bounds.include(&var.index(), set))?;
        for piece in bounds.widen(&plain)?.parts() {
            match first_outside(piece, |var| self.signature.contains(var)) {
                Some(var) => drop(self.obstacle.get_or_insert(Obstacle::Unbounded(site.span, var.index()))),
                None => drop(self.writes.pieces.insert(piece.clone())),
            }
        }
        for Call { callee, scope, args } in found.calls {
            let args = args.iter().map(|arg| bounds.widen(arg)).collect::<Result<_, _>>()?;
            self.writes.calls.entry(Call { callee, scope: bounds.widen(&scope)?, args }).or_insert(site.span);
        }
        Ok(())
    }

    fn has_call(&self, index: &Index) -> bool {
        index.mentions(&|var| self.unknowns.contains_key(var))
    }

    /// Moves the calls in `set` to `found`. `context` is what surrounds `set`, around the hole.
    fn without_calls(&self, set: &Index, context: &Index, found: &mut Found) -> Index {
        let mut under = |inner: &Index, wrap: &dyn Fn(Index) -> Index| {
            let context = spread(context, self.hole, &wrap(self.hole.index().into_set()));
            wrap(self.without_calls(inner, &context, found))
        };
        match set.term() {
            _ if !self.has_call(set) => set.clone(),
            Term::Union(parts) => Index::union(parts.iter().map(|part| self.without_calls(part, context, found))),
            Term::Product(a, b) if !self.has_call(a) => under(b, &|b| Index::product(a.clone(), b)),
            Term::Product(a, b) if !self.has_call(b) => under(a, &|a| Index::product(a, b.clone())),
            Term::Map(f, a) if !self.has_call(f) => under(a, &|a| Index::map(f.clone(), a)),
            Term::Star(f, a) if !self.has_call(f) => under(a, &|a| Index::star(f.clone(), a)),
            Term::Map(f, range) => f.open().map_or(set.clone(), |(var, body)| {
                found.ranges.push((var, range.clone()));
                self.without_calls(&body.into_set(), context, found)
            }),
            _ => self.take_call(set, context, found).map_or(set.clone(), |()| Index::empty()),
        }
    }

    fn take_call(&self, set: &Index, context: &Index, found: &mut Found) -> Option<()> {
        let (mut head, mut args) = (set, Vec::new());
        while let Term::Apply(function, argument) = head.term() {
            args.push(argument);
            head = function;
        }
        let callee = *self.unknowns.get(head.as_var()?)?;
        // A call within an argument is the effect of a continuation. The guess is that the callee runs it.
        let mut argument = |arg: &&Index| match arg.is_set() {
            true if mentions(arg, self.here) => self.without_calls(arg, &self.hole.index().into_set(), found),
            true => self.without_calls(arg, context, found),
            false => (*arg).clone(),
        };
        let args = args.iter().skip(1).rev().map(&mut argument).collect();
        found.calls.push(Call { callee, scope: context.clone(), args });
        Some(())
    }
}

fn vars(index: &Index) -> VarSet {
    let mut vars = VarSet::default();
    index.collect_vars(&mut vars);
    vars
}

fn first_outside(index: &Index, is_inside: impl Fn(&Var) -> bool) -> Option<Var> {
    index.find_var(&|var| !is_inside(var)).cloned()
}

impl System {
    /// Forgets the parameters that reach no write, however the calls change them.
    fn drop_idle_params(&mut self) {
        let (mut pending, mut passed_to) = (Vec::new(), FxHashMap::<&Var, Vec<&Index>>::default());
        for Equation { writes, .. } in &self.equations {
            pending.extend(writes.pieces.iter().chain(writes.calls.keys().map(|call| &call.scope)).flat_map(vars));
            for call in writes.calls.keys() {
                for (param, arg) in self.equations[call.callee].params.iter().zip(&call.args) {
                    passed_to.entry(param).or_default().push(arg);
                }
            }
        }
        let mut used = VarSet::default();
        while let Some(var) = pending.pop() {
            pending.extend(passed_to.remove(&var).into_iter().flatten().flat_map(vars));
            used.insert(var);
        }
        for equation in &mut self.equations {
            equation.positions.retain(|position| used.contains(&equation.params[*position]));
            equation.params.retain(|param| used.contains(param));
        }
        for member in 0..self.equations.len() {
            for (mut call, span) in std::mem::take(&mut self.equations[member].writes.calls) {
                call.args = self.equations[call.callee].positions.iter().map(|at| call.args[*at].clone()).collect();
                self.equations[member].writes.calls.entry(call).or_insert(span);
            }
        }
    }

    fn drop_unbounded_calls(&mut self) {
        let writes_nothing = self.equations.iter().all(|equation| equation.writes.pieces.is_empty());
        for (Equation { here, hole, params, writes, .. }, obstacle) in
            self.equations.iter_mut().zip(&mut self.obstacles)
        {
            let is_known = |var: &Var| var == here || var == hole || params.contains(var);
            writes.calls.retain(|call, span| {
                let unbounded = call.args.iter().chain([&call.scope]).find_map(|index| first_outside(index, is_known));
                if let Some(var) = unbounded.as_ref().filter(|_| !writes_nothing) {
                    obstacle.get_or_insert(Obstacle::Unbounded(*span, var.index()));
                }
                unbounded.is_none() && !writes_nothing
            });
        }
    }
}
