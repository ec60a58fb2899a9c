//! The only module that speaks to Z3.

use std::time::Duration;

use fungi_index::{Atom, Index};
use z3::ast::{Ast, Bool, Dynamic, Int};
use z3::{
    DatatypeAccessor, DatatypeBuilder, DatatypeSort, FuncDecl, Params, SatResult, Solver, Sort, StatisticsValue, Tactic,
};

use crate::smt::{Node, NodeId, Range, SmtQuery};
use crate::{contexts, memory};

/// The most nodes that a name read from a model may have.
const MAX_VALUE_SIZE: u32 = 20_000;

/// How long Z3 may take to stop after its timeout.
const GRACE: Duration = Duration::from_millis(100);

/// The version of the linked Z3 library.
pub fn z3_version() -> String {
    z3::full_version().trim_start_matches("Z3 ").to_string()
}

#[derive(Clone, Copy)]
pub struct Effort {
    pub rlimit: u32,
    pub timeout: Duration,
}

pub enum Answer {
    Unsat,
    /// With the values of the constants that were asked for.
    Sat(Vec<Value>),
    /// With Z3's reason.
    Unknown(String),
}

pub enum Value {
    Bool(bool),
    /// An atom that the query does not mention comes back as a [`model_atom`].
    Name(Index),
    Unreadable,
}

/// An atom that no source text can spell.
pub fn model_atom(label: impl std::fmt::Display) -> Index {
    Index::symbol(&format!("?{label}"))
}

pub fn is_model_atom(atom: &Atom) -> bool {
    matches!(atom, Atom::Symbol(text) if text.starts_with('?'))
}

thread_local! {
    /// Declared in the thread's own context, which this creates on first use.
    static NAMES: DatatypeSort = declare_names();
}

/// Asks in the thread's long-lived context. That is fast, but how Z3 searches there depends on
/// earlier queries, so no model is read.
pub fn check_in_shared_context(query: &SmtQuery, effort: Effort) -> Answer {
    memory::make_room(0).map_or_else(Answer::Unknown, |()| NAMES.with(|names| check(names, query, &[], effort)))
}

/// Starts Z3 on this thread, ahead of its first query.
pub fn warm_up() {
    if !memory::is_scarce() {
        NAMES.with(|_| new_solver(Effort { rlimit: u32::MAX, timeout: Duration::MAX }).check());
    }
}

/// Asks in a context of its own, so that the answer depends on the query alone.
///
/// On a large query Z3 can be seconds late to notice its timeout. So it runs on a thread of its own,
/// which is left to end by itself if the time is up.
pub fn check_in_new_context(query: &SmtQuery, wanted: &[NodeId], effort: Effort) -> Answer {
    let (query, wanted) = (query.clone(), wanted.to_vec());
    in_new_context(effort, move || check(&declare_names(), &query, &wanted, effort)).unwrap_or_else(Answer::Unknown)
}

/// Asks an SMT-LIB script that makes this many assertions. Also returns the resources that Z3 counted.
pub fn check_script(script: &str, assertions: usize, effort: Effort) -> Result<(Answer, u64), String> {
    let script = script.replace('\0', " ");
    in_new_context(effort, move || {
        let solver = new_solver(effort);
        solver.from_string(script);
        // Z3 reports no error here, but it keeps no assertion of a script that has one.
        if solver.get_assertions().len() != assertions {
            return Err("it could not read the query".to_owned());
        }
        let answer = match solver.check() {
            SatResult::Unsat => Answer::Unsat,
            SatResult::Sat => Answer::Sat(Vec::new()),
            SatResult::Unknown => Answer::Unknown(solver.get_reason_unknown().unwrap_or_default()),
        };
        let spent = solver.get_statistics().value("rlimit count").map_or(0, |count| match count {
            StatisticsValue::UInt(count) => u64::from(count),
            StatisticsValue::Double(count) => count as u64,
        });
        Ok((answer, spent))
    })?
}

fn in_new_context<T: Send + 'static>(effort: Effort, work: impl FnOnce() -> T + Send + 'static) -> Result<T, String> {
    contexts::in_new_context(effort.timeout.saturating_add(GRACE), work)
}

fn declare_names() -> DatatypeSort {
    let half = || DatatypeAccessor::Datatype("Name".into());
    DatatypeBuilder::new("Name")
        .variant("atom", vec![("id", DatatypeAccessor::Sort(Sort::int()))])
        .variant("bin", vec![("left", half()), ("right", half())])
        .finish()
}

fn check(names: &DatatypeSort, query: &SmtQuery, wanted: &[NodeId], effort: Effort) -> Answer {
    let malformed = || Answer::Unknown("the query is ill-sorted".into());
    let Some(terms) = translate(names, query) else { return malformed() };
    let solver = new_solver(effort);
    for assertion in query.assertions() {
        let Some(formula) = terms[assertion.formula.0].as_bool() else { return malformed() };
        solver.assert(formula);
    }
    match solver.check() {
        SatResult::Unsat => Answer::Unsat,
        SatResult::Unknown => Answer::Unknown(solver.get_reason_unknown().unwrap_or_default()),
        SatResult::Sat if wanted.is_empty() => Answer::Sat(Vec::new()),
        SatResult::Sat => {
            let model = solver.get_model();
            let value = |id: &NodeId| read(&model.as_ref()?.eval(&terms[id.0], true)?, query);
            Answer::Sat(wanted.iter().map(|id| value(id).unwrap_or(Value::Unreadable)).collect())
        }
    }
}

fn new_solver(effort: Effort) -> Solver {
    // `Solver::new` would spend milliseconds on choosing a tactic.
    let solver = Tactic::new("smt").solver();
    let mut params = Params::new();
    // To Z3, 0 means unlimited, and so does the largest timeout.
    params.set_u32("rlimit", effort.rlimit.max(1));
    params.set_u32("timeout", effort.timeout.as_millis().clamp(1, i32::MAX as u128) as u32);
    // Z3 would otherwise swap the process's interrupt handler during every check.
    params.set_bool("ctrl_c", false);
    solver.set_params(&params);
    solver
}

/// One Z3 term for each node.
fn translate(names: &DatatypeSort, query: &SmtQuery) -> Option<Vec<Dynamic>> {
    let [atom, bin] = &names.variants[..] else { return None };
    let (bool_sort, int_sort) = (Sort::bool(), Sort::int());
    let declare = |(position, symbol): (usize, &crate::smt::Symbol)| {
        let range = match symbol.range {
            Range::Bool => &bool_sort,
            Range::Int => &int_sort,
            Range::Name => &names.sort,
        };
        FuncDecl::new(position as u32, &vec![&names.sort; symbol.arity], range)
    };
    let symbols: Vec<FuncDecl> = query.symbols().enumerate().map(declare).collect();
    let mut terms: Vec<Dynamic> = Vec::with_capacity(query.nodes().len());
    for node in query.nodes() {
        let apply = |function: &FuncDecl, ids: &[NodeId]| {
            function.apply(&ids.iter().map(|id| &terms[id.0] as &dyn Ast).collect::<Vec<_>>())
        };
        let bools = |ids: &[NodeId]| ids.iter().map(|id| terms[id.0].as_bool()).collect::<Option<Vec<_>>>();
        let ints = |ids: &[NodeId]| ids.iter().map(|id| terms[id.0].as_int()).collect::<Option<Vec<_>>>();
        let term = match node {
            Node::Bool(value) => Bool::from_bool(*value).into(),
            Node::Not(a) => terms[a.0].as_bool()?.not().into(),
            Node::And(parts) => Bool::and(&bools(parts)?).into(),
            Node::Or(parts) => Bool::or(&bools(parts)?).into(),
            Node::Equal(a, b) => terms[a.0].safe_eq(&terms[b.0]).ok()?.into(),
            Node::Less(a, b) => terms[a.0].as_int()?.lt(terms[b.0].as_int()?).into(),
            Node::Number(value) => Int::from_u64(u64::from(*value)).into(),
            Node::Sum(parts) => Int::add(&ints(parts)?).into(),
            Node::Atom(position) => atom.constructor.apply(&[&Int::from_u64(*position as u64)]),
            Node::Bin(a, b) => apply(&bin.constructor, &[*a, *b]),
            Node::IsBin(a) => apply(&bin.tester, &[*a]),
            Node::Left(a) => apply(&bin.accessors[0], &[*a]),
            Node::Right(a) => apply(&bin.accessors[1], &[*a]),
            Node::Apply(symbol, arguments) => apply(&symbols[symbol.0], arguments),
        };
        terms.push(term);
    }
    Some(terms)
}

fn read(value: &Dynamic, query: &SmtQuery) -> Option<Value> {
    match value.as_bool() {
        Some(formula) => formula.as_bool().map(Value::Bool),
        None => read_name(value, query, &mut { MAX_VALUE_SIZE }).filter(|name| !name.is_too_large()).map(Value::Name),
    }
}

/// Tells the constructors apart by arity, since Z3's numbers for kinds differ between versions.
fn read_name(value: &Dynamic, query: &SmtQuery, room: &mut u32) -> Option<Index> {
    *room = room.checked_sub(1)?;
    match &value.children()[..] {
        [left, right] => Some(Index::bin(read_name(left, query, room)?, read_name(right, query, room)?)),
        [id] => {
            let id = id.as_int()?.as_i64()?;
            let known = usize::try_from(id).ok().and_then(|position| query.atoms().nth(position));
            Some(known.map_or_else(|| model_atom(id), |atom| Index::atom(atom.clone())))
        }
        _ => None,
    }
}
