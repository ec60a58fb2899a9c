//! Parts of the full check, for the incremental one to call.

use std::rc::Rc;

use fungi_frontend::core::{Arg, Binder, Binders, Rewrite, Subst, Type, TypeKind};
use fungi_index::{Prop, Term};

use super::constraint::Constraint;
use super::findings::Findings;
use super::package::Package;
use super::plan::Kind;
use super::walk::Walk;
use super::{Boundary, props};
use crate::error::Error;
use crate::value::{Closure, Pointer, Value};

/// What a check depends on, besides the values that it was given.
#[derive(Default)]
pub struct Footprint {
    /// Every pointer whose contents it looked at.
    pub pointers: Vec<Pointer>,
    /// The roots that it met as thunks. Their own arguments are still to be checked.
    pub roots: Vec<Pointer>,
}

/// A call whose inputs are good if `args` have the types `params` at any values of `binders` that
/// meet its propositions.
pub struct OpenCall {
    pub binders: Binders,
    pub params: Vec<Type>,
    pub args: Vec<Value>,
    pub footprint: Footprint,
}

impl Boundary<'_> {
    /// Checks that each value has its type, which has no free index variables. A free type variable
    /// is the type of all values.
    pub fn closed_values(&self, values: &[(Value, Type)]) -> Result<Footprint, Error> {
        let pass = |walk: &mut Walk<'_>| {
            let package = Package::of_values(values.iter().map(|(_, ty)| ty.clone()).collect());
            let plan = Rc::new(walk.plans.plan(Kind::Fields, package, self));
            walk.whole(plan, values.iter().map(|(value, _)| value.clone()).collect())
        };
        Walk::run(self, pass).map(|((), footprint)| footprint)
    }

    /// Checks and takes out a call's function arguments, and substitutes what they and its single
    /// names and name functions determine.
    pub fn open_call(&self, call: &Closure) -> Option<OpenCall> {
        let [Value::Function(callee), args @ ..] = &*call.captures else { return None };
        let values = Vec::from_iter(callee.captures.iter().chain(args));
        let (declared, _) = self.prover.plans.borrow_mut().call(&callee.code, true, self).ok()?;
        let is_function = |position: usize| declared.package.fields[position].as_function().is_some();
        let pass = |walk: &mut Walk<'_>| {
            walk.some_fields(declared.clone(), values.iter().copied().cloned().collect(), &is_function)
        };
        let ((plan, findings), footprint) = Walk::run(self, pass).ok()?;
        let others = values.into_iter().zip(&plan.package.fields).enumerate().filter(|(at, _)| !is_function(*at));
        let (args, params) = others.map(|(_, (value, ty))| (value.clone(), ty.clone())).unzip();
        let mut open = OpenCall { binders: plan.package.binders.clone(), params, args, footprint };
        stacker::maybe_grow(4 << 20, 64 << 20, || {
            open.require(findings)?;
            open.substitute_names()
        })?;
        Some(open)
    }

    /// Whether a proposition without variables is known to hold.
    pub fn holds(&self, prop: &Prop) -> bool {
        props::holds(prop, self.prover)
    }
}

impl OpenCall {
    /// Adds what the function arguments require. A set that only they bound takes its least value.
    fn require(&mut self, findings: Findings) -> Option<()> {
        for group in findings.groups {
            for constraint in group.constraints {
                match constraint {
                    Constraint::Holds(each) if !group.has_floated => self.binders.props.push(each.prop.clone()),
                    _ => return None,
                }
            }
        }
        let mut least = Vec::new();
        for (index, set) in findings.bounds {
            let set = set.to_index()?;
            let may_grow = |var: &Binder| {
                let is_above = |prop: &Prop| match prop {
                    Prop::Subset(_, large) => super::frame::mentions(large, &index),
                    prop => matches!(prop, Prop::Equal(..)),
                };
                self.params.iter().any(|ty| ty.mentions(var)) || self.binders.props.iter().any(is_above)
            };
            match index.as_var().cloned().map(Binder::Index).filter(|var| !may_grow(var)) {
                Some(var) => least.push((var, set)),
                None => self.binders.props.push(Prop::Subset(set, index)),
            }
        }
        least.into_iter().for_each(|(var, set)| self.substitute(&var, Arg::Index(set)));
        Some(())
    }

    fn substitute_names(&mut self) -> Option<()> {
        for position in 0..self.args.len() {
            let (variable, index) = match (&self.args[position], self.params[position].kind()) {
                (Value::NameFunction(function), TypeKind::NmFn(variable)) => (variable, function.to_index()),
                (Value::Name(name), TypeKind::Nm(set)) => match set.term() {
                    Term::Single(variable) => (variable, name.to_index()),
                    _ => continue,
                },
                _ => continue,
            };
            if let Some(var) = variable.as_var() {
                self.substitute(&Binder::Index(var.clone()), Arg::Index(index?));
            }
        }
        Some(())
    }

    fn substitute(&mut self, var: &Binder, arg: Arg) {
        let subst = Subst::of(std::slice::from_ref(var), [arg]);
        self.binders.vars.retain(|other| other != var);
        (self.binders.props, self.params) = (subst.props(&self.binders.props), subst.types(&self.params));
    }
}
