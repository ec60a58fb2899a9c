//! Walks values together with their types, on a stack of its own.

use std::cell::RefMut;
use std::rc::Rc;

use fungi_frontend::core::{Binder, Type, TypeKind, TypeVar};
use rustc_hash::FxHashSet;

use super::conclude::Conclusion;
use super::findings::Findings;
use super::frame::Budget;
use super::plan::{Kind, Obstacle, Plan, Site};
use super::plans::{Placed, Plans, Use};
use super::refusal::{Callee, Checked, Refusal};
use super::visits::{Key, Visits};
use super::{Boundary, Footprint};
use crate::error::Error;
use crate::value::{ByAddress, Closure, Pointer, Value, Vector};

/// Most inputs take one pass, and those that share names take two.
const MAX_PASSES: usize = 64;

pub struct Walk<'a> {
    pub boundary: &'a Boundary<'a>,
    pub plans: RefMut<'a, Plans>,
    pub callee: Callee,
    pub budget: Budget,
    pub visits: Visits,
    pub footprint: Footprint,
    /// Those of the footprint.
    pub roots: FxHashSet<Pointer>,
    /// How many closures and thunks are on the stack.
    pub suspensions: u32,
    stack: Vec<Level>,
}

/// A value whose parts are being checked.
struct Level {
    task: Task,
    value: Value,
    /// How many of them have been started.
    started: usize,
    findings: Findings,
}

pub enum Task {
    /// Collects what the outermost package leaves.
    Bottom,
    /// The elements of a vector, or the parts of a tuple, of this type.
    Parts(Type),
    Package(Rc<Plan>, Rc<Site>),
    /// Records what is found for the value, which is a pointer or is shared, at this type.
    Visit(Type),
}

/// A value to check, and its type.
pub struct Item {
    pub value: Value,
    pub ty: Type,
    /// Whether another path may lead to it.
    pub may_be_shared: bool,
}

impl<'a> Walk<'a> {
    /// Runs `pass` as often as it takes to come to a verdict.
    pub fn run<T>(
        boundary: &'a Boundary<'a>,
        pass: impl Fn(&mut Walk<'a>) -> Result<T, Error>,
    ) -> Result<(T, Footprint), Error> {
        let mut plans = boundary.prover.plans.borrow_mut();
        plans.forget_if_large();
        let (callee, budget, visits, footprint, roots, stack) = Default::default();
        let mut walk = Walk { boundary, plans, callee, budget, visits, footprint, roots, suspensions: 0, stack };
        // This leaves room for recursion over an index, and an ordinary thread has that much already.
        stacker::maybe_grow(4 << 20, 64 << 20, || {
            for _ in 0..MAX_PASSES {
                match pass(&mut walk) {
                    Ok(outcome) if walk.visits.is_conclusive() => return Ok((outcome, walk.footprint)),
                    // After a survey's error, the next pass finds the first one.
                    Err(error) if !walk.visits.is_survey || walk.budget.spend(0).is_err() => return Err(error),
                    _ => {}
                }
                walk.visits.next_pass();
                (walk.footprint, walk.roots, walk.suspensions, walk.stack) = Default::default();
            }
            Err(walk.callee.cannot_check("its indices keep growing along a cycle of functions or thunks"))
        })
    }

    pub fn explained<T>(&self, outcome: Checked<T>) -> Result<T, Error> {
        outcome.map_err(|refusal| self.callee.explain(refusal))
    }

    /// Checks a call from [`Closure::calling`]. `is_tagged` says whether its `here` adds a tag.
    pub fn call(&mut self, call: &Closure, is_tagged: bool) -> Result<(), Error> {
        let [Value::Function(callee), args @ ..] = &*call.captures else {
            unreachable!("a call holds its callee first")
        };
        self.callee = Callee::of(callee);
        let plan = self.plans.call(&callee.code, is_tagged, self.boundary);
        let (plan, _) = self.explained(plan)?;
        self.whole(plan, callee.captures.iter().chain(args).cloned().collect())
    }

    /// Checks a package that has no outer variables.
    pub fn whole(&mut self, plan: Rc<Plan>, values: Vector) -> Result<(), Error> {
        self.fields(plan, values, &|_| true)?;
        self.pop()?;
        match self.stack.pop() {
            Some(bottom) if bottom.findings.is_empty() => Ok(()),
            _ => Err(self.callee.cannot_check("its type has free variables")),
        }
    }

    /// Checks those fields of a package whose positions pass `test`, and leaves the package on the stack.
    fn fields(&mut self, plan: Rc<Plan>, values: Vector, test: &dyn Fn(usize) -> bool) -> Result<(), Error> {
        self.push(Task::Bottom, Value::Unit);
        self.package((plan, Rc::default()), Value::Vector(values), None)?;
        loop {
            let is_outermost = self.stack.len() == 2;
            match self.next_part()? {
                Some((position, _)) if is_outermost && !test(position) => {}
                Some((_, item)) => self.item(item)?,
                None if is_outermost => return Ok(()),
                None => self.pop()?,
            }
        }
    }

    /// Checks the fields at the positions that pass `test`. It gives the plan as they have refined it,
    /// and what they require of its variables.
    pub fn some_fields(
        &mut self,
        plan: Rc<Plan>,
        values: Vector,
        test: &dyn Fn(usize) -> bool,
    ) -> Result<(Rc<Plan>, Findings), Error> {
        self.fields(plan, values, test)?;
        match self.stack.drain(..).next_back() {
            Some(Level { task: Task::Package(plan, _), findings, .. }) => Ok((plan, findings)),
            _ => unreachable!("the package stays on the stack"),
        }
    }

    pub fn push(&mut self, task: Task, value: Value) {
        self.stack.push(Level { task, value, started: 0, findings: Findings::default() });
    }

    fn top(&mut self) -> &mut Level {
        self.stack.last_mut().expect("the bottom stays until the walk ends")
    }

    /// Those of the value whose part is being checked.
    pub fn findings(&mut self) -> &mut Findings {
        &mut self.top().findings
    }

    pub fn absorb(&mut self, findings: Findings) -> Result<(), Error> {
        let top = self.stack.last_mut().expect("the bottom stays until the walk ends");
        let outcome = top.findings.absorb(findings, &mut self.budget);
        self.explained(outcome)
    }

    /// The next part of the value on top, with its position.
    fn next_part(&mut self) -> Result<Option<(usize, Item)>, Error> {
        let Level { task, value, started, .. } = self.top();
        let (position, ty) = match task {
            Task::Bottom | Task::Visit(_) => return Ok(None),
            Task::Parts(ty) => match ty.kind() {
                TypeKind::Vec(element) if value.part(*started).is_some() => (*started, element),
                TypeKind::Tuple(types) if *started < types.len() => (*started, &types[*started]),
                _ => return Ok(None),
            },
            Task::Package(plan, _) => match plan.order.get(*started) {
                Some(position) => (*position, &plan.package.fields[*position]),
                None => return Ok(None),
            },
        };
        *started += 1;
        let ty = ty.clone();
        if matches!(task, Task::Package(plan, _) if matches!(plan.kind, Kind::Exists | Kind::Forall)) {
            return Ok(Some((position, Item { value: value.clone(), ty, may_be_shared: false })));
        }
        match value.part(position) {
            Some(part) => Ok(Some((position, Item::part(part, ty)))),
            None => Err(self.callee.cannot_check("it has fewer parts than its type")),
        }
    }

    /// Finishes the value on top.
    fn pop(&mut self) -> Result<(), Error> {
        let Some(Level { task, value, mut findings, .. }) = self.stack.pop() else { return Ok(()) };
        let outcome = match task {
            Task::Bottom | Task::Parts(_) => Ok(findings),
            Task::Visit(ty) => self.visits.finish(key(value, ty), &mut findings, &mut self.budget).map(|()| findings),
            Task::Package(plan, site) => {
                self.suspensions -= u32::from(plan.kind == Kind::Suspension);
                let conclusion =
                    Conclusion { plan: &plan, site: &site, prover: self.boundary.prover, budget: &mut self.budget };
                match self.visits.is_survey {
                    true => Ok(Findings::default()),
                    false => conclusion.reach(findings).map_err(|refusal| refusal.of(&plan.package.owner)),
                }
            }
        };
        let findings = self.explained(outcome)?;
        self.absorb(findings)
    }

    /// Starts on a package whose fields are the parts of `fields`. `subject` is a function or thunk that it stands for.
    pub fn package(&mut self, (plan, site): Use, fields: Value, subject: Option<&Item>) -> Result<(), Error> {
        self.suspensions += u32::from(plan.kind == Kind::Suspension);
        self.push(Task::Package(plan.clone(), site), fields);
        match &plan.obstacle {
            None => Ok(()),
            Some(Obstacle::TooWide(var, form)) => self.narrow(var.clone(), form.clone()),
            Some(Obstacle::Refused(refusal)) => Err(self.callee.explain(refusal.clone())),
            Some(Obstacle::Misfit(why)) => Err(self.misfit(&plan, subject, why)),
        }
    }

    /// Refines `var`, and then each type variable that turns out too wide for that.
    pub fn narrow(&mut self, mut var: TypeVar, mut form: Type) -> Result<(), Error> {
        loop {
            let plan = self.refine(var, &form)?;
            (var, form) = match &plan.obstacle {
                None => return Ok(()),
                Some(Obstacle::TooWide(var, form)) => (var.clone(), form.clone()),
                Some(Obstacle::Refused(refusal)) => return Err(self.callee.explain(refusal.clone())),
                Some(Obstacle::Misfit(why)) => return Err(self.misfit(&plan, None, why)),
            };
        }
    }

    /// Goes back to the package that binds `var`, and starts it again with a type like `form` in its place.
    fn refine(&mut self, mut var: TypeVar, form: &Type) -> Result<Rc<Plan>, Error> {
        while let Some(level) = self.stack.pop() {
            match level.task {
                Task::Bottom | Task::Parts(_) => {}
                Task::Visit(ty) => self.visits.abandon(key(level.value, ty), var.clone(), form.clone()),
                Task::Package(plan, site) if plan.package.binders.vars.contains(&Binder::Type(var.clone())) => {
                    let refined = self.plans.refined(&plan, &var, form, self.boundary, &mut self.budget);
                    let refined = self.explained(refined)?;
                    self.push(Task::Package(refined.clone(), site), level.value);
                    return Ok(refined);
                }
                Task::Package(plan, site) => {
                    self.suspensions -= u32::from(plan.kind == Kind::Suspension);
                    var = site.types.iter().find(|(inner, _)| *inner == var).map_or(var, |(_, outer)| outer.clone());
                }
            }
        }
        Err(self.callee.explain(Refusal::Unknown(var.name().to_owned())))
    }

    fn misfit(&self, plan: &Plan, subject: Option<&Item>, why: &str) -> Error {
        let Some((own, wanted)) = &plan.package.subtype else { return self.callee.cannot_check(why) };
        let what = if matches!(own.kind(), TypeKind::Thk { .. }) { "holds a thunk" } else { "is a function" };
        let shown = subject.map_or(String::new(), |item| format!("`{}` ", item.value));
        let wanted = subject.map_or(wanted, |item| &item.ty);
        let types = if own.is_too_large() { String::new() } else { format!("of type `{own}` ") };
        let error = self.callee.refuse(format!("{what} that does not fit, {shown}{types}for `{wanted}`: {why}"));
        error.label(plan.package.owner.span, "defined here")
    }
}

impl Item {
    /// A part of another value, which holds it.
    pub fn part(value: &Value, ty: Type) -> Item {
        Item { may_be_shared: value.holders().is_some_and(|holders| holders > 1), value: value.clone(), ty }
    }
}

pub fn key(value: Value, ty: Type) -> Key {
    (ByAddress(value), Placed(ty))
}
