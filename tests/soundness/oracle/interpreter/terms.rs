//! Evaluates computations and values.

use std::rc::Rc;

use fungi_frontend::core::{
    Comp, CompKind, Literal, LocalId, Pattern, PatternKind, TermId, TypeKind, Value, ValueKind,
};
use fungi_index::Index;
use fungi_runtime::Name;

use super::mentions::mentions;
use super::primitives::primitive;
use super::values::{Call, Closure, Form, Place, Scope, Val, Variables, filled, hole};
use super::{Contents, Interpreter, Outcome, Stop};
use crate::oracle::sets::Model;

impl<'p> Interpreter<'p> {
    /// No two binders of a function share an id, so `variables` need never shrink.
    pub(super) fn comp(&mut self, comp: &'p Comp, variables: &mut Variables<'p>, scope: &Scope<'p>) -> Outcome<'p> {
        match &comp.kind {
            CompKind::Return(value) => self.value(value, variables),
            CompKind::Block { statements, tail } => {
                for statement in statements {
                    let value = self.comp(&statement.bound, variables, scope)?;
                    self.matches(&statement.pattern, &value, variables)?.then_some(()).ok_or(Stop::Stuck)?;
                }
                self.comp(tail, variables, scope)
            }
            CompKind::Operands { temporaries, body } => {
                for (id, operand) in temporaries {
                    let value = self.comp(operand, variables, scope)?;
                    variables.push((*id, value));
                }
                self.comp(body, variables, scope)
            }
            CompKind::Call { callee, args } => {
                self.apply(self.value(callee, variables)?, self.values(args, variables)?, scope)
            }
            CompKind::ApplyNames { function, args } => {
                let args: Result<Vec<Name>, Stop> = args.iter().map(|arg| self.name(arg, variables)).collect();
                applied(function, &args?).map(Val::Name)
            }
            CompKind::Primitive(operation, args) => primitive(*operation, &self.values(args, variables)?, self.program),
            CompKind::If { condition, then, otherwise, .. } => match self.value(condition, variables)? {
                Val::Bool(truth) => self.comp(if truth { then } else { otherwise }, variables, scope),
                _ => Err(Stop::Stuck),
            },
            CompKind::Match { scrutinee, arms } => {
                let value = self.value(scrutinee, variables)?;
                for arm in arms {
                    if self.matches(&arm.pattern, &value, variables)? {
                        return self.comp(&arm.body, variables, scope);
                    }
                }
                Err(Stop::Stuck)
            }
            CompKind::Ref { name, contents } => {
                let contents = Contents::Cell(self.value(contents, variables)?);
                self.write(self.place(name, variables, scope)?, contents).map(Val::Cell)
            }
            CompKind::Thunk { name, body, .. } | CompKind::Lazy { name, body, .. } | CompKind::Memo { name, body } => {
                let is_lazy = matches!(comp.kind, CompKind::Lazy { .. });
                let contents =
                    Contents::Thunk { body: close(Vec::new(), body, variables), scope: scope.clone(), is_lazy };
                let place = self.write(self.place(name, variables, scope)?, contents)?;
                if matches!(comp.kind, CompKind::Memo { .. }) { self.force(&place) } else { Ok(Val::Thunk(place)) }
            }
            CompKind::Get(cell) => match self.value(cell, variables)? {
                Val::Cell(place) => self.get(&place),
                _ => Err(Stop::Stuck),
            },
            CompKind::Force(thunk) => match self.value(thunk, variables)? {
                Val::Thunk(place) => self.force(&place),
                _ => Err(Stop::Stuck),
            },
            CompKind::Scope { scope: step, body } => {
                let mut inner = scope.clone();
                inner.steps.push(self.value(step, variables)?);
                self.comp(body, variables, &inner)
            }
            _ => unreachable!("only editor functions have other forms"),
        }
    }

    pub(super) fn apply(&mut self, callee: Val<'p>, args: Vec<Val<'p>>, scope: &Scope<'p>) -> Outcome<'p> {
        match (callee, &args[..]) {
            (Val::NameFunction(template), [Val::Name(name)]) => Ok(Val::Name(filled(&template, name))),
            (Val::Item(function), _) if function == self.meter => self.spend_fuel(),
            (Val::Item(function), _) if self.program.function(function).is_query => self.query(Call { function, args }),
            (Val::Item(function), _) => self.body(&Call { function, args }, scope),
            (Val::Closure(closure), _) => {
                let mut variables = closure.captured.clone();
                variables.extend(closure.params.iter().copied().zip(args));
                self.comp(closure.body, &mut variables, scope)
            }
            _ => Err(Stop::Stuck),
        }
    }

    pub(super) fn body(&mut self, call: &Call<'p>, scope: &Scope<'p>) -> Outcome<'p> {
        let function = self.program.function(call.function);
        let mut variables = function.params.iter().map(|param| param.id).zip(call.args.iter().cloned()).collect();
        self.comp(function.body.as_ref().ok_or(Stop::Stuck)?, &mut variables, scope)
    }

    fn name(&self, value: &'p Value, variables: &Variables<'p>) -> Result<Name, Stop> {
        if let Val::Name(name) = self.value(value, variables)? { Ok(name) } else { Err(Stop::Stuck) }
    }

    fn place(&self, name: &'p Value, variables: &Variables<'p>, scope: &Scope<'p>) -> Result<Place<'p>, Stop> {
        let name = scope.steps.iter().rev().try_fold(self.name(name, variables)?, |name, step| match step {
            Val::Name(prefix) => Ok(Name::pair(prefix.clone(), name)),
            Val::NameFunction(template) => Ok(filled(template, &name)),
            _ => Err(Stop::Stuck),
        })?;
        Ok(Place { name, owner: scope.owner.clone() })
    }

    fn values(&self, values: &'p [Value], variables: &Variables<'p>) -> Result<Vec<Val<'p>>, Stop> {
        values.iter().map(|value| self.value(value, variables)).collect()
    }

    fn value(&self, value: &'p Value, variables: &Variables<'p>) -> Outcome<'p> {
        let compound = |form, parts| Ok(Val::Compound(form, self.values(parts, variables)?.into()));
        match &value.kind {
            ValueKind::Local(id) | ValueKind::Temporary(id) => {
                variables.iter().rfind(|(bound, _)| bound == id).map(|(_, value)| value.clone()).ok_or(Stop::Stuck)
            }
            ValueKind::Function(function) => Ok(Val::Item(*function)),
            ValueKind::Literal(literal, id) => self.literal(literal, *id),
            ValueKind::Name(name) if name.is_name() => applied(name, &[]).map(Val::Name),
            ValueKind::Name(function) => applied(function, &[hole()]).map(Val::NameFunction),
            ValueKind::Bin(left, right) => {
                Ok(Val::Name(Name::pair(self.name(left, variables)?, self.name(right, variables)?)))
            }
            ValueKind::Tuple(parts) => compound(Form::Tuple, parts),
            ValueKind::Vector(elements) => compound(Form::Vector, elements),
            ValueKind::Inject(side, inner) => compound(Form::Side(*side), std::slice::from_ref(inner)),
            ValueKind::Construct { ctor, fields, positions, .. } => {
                let mut fields = Vec::from_iter(positions.iter().zip(self.values(fields, variables)?));
                fields.sort_by_key(|(position, _)| **position);
                Ok(Val::Compound(Form::Constructor(*ctor), fields.into_iter().map(|(_, field)| field).collect()))
            }
            ValueKind::Pack { value: inner, .. }
            | ValueKind::Instantiate(inner, _)
            | ValueKind::Annotated(inner, _) => self.value(inner, variables),
            ValueKind::Closure { params, body, .. } => {
                Ok(Val::Closure(close(params.iter().map(|(param, _)| param.id).collect(), body, variables)))
            }
        }
    }

    fn literal(&self, literal: &Literal, id: TermId) -> Outcome<'p> {
        match (literal, self.term_types.get(id).map(|ty| ty.kind())) {
            (Literal::Bool(truth), _) => Ok(Val::Bool(*truth)),
            (Literal::Float(bits), _) => Ok(Val::Float(*bits)),
            (Literal::Str(text), _) => Ok(Val::Str((**text).into())),
            (Literal::Number(number), Some(TypeKind::Nat)) => Ok(Val::Nat(*number as u64)),
            (Literal::Number(number), Some(TypeKind::Int)) => Ok(Val::Int(*number as i64)),
            _ => Err(Stop::Unsupported),
        }
    }

    fn matches(&self, pattern: &Pattern, value: &Val<'p>, variables: &mut Variables<'p>) -> Result<bool, Stop> {
        let (form, parts) = match &pattern.kind {
            PatternKind::Wildcard => return Ok(true),
            PatternKind::Bind(local) => {
                variables.push((local.id, value.clone()));
                return Ok(true);
            }
            PatternKind::Literal(literal, id) => return Ok(self.literal(literal, *id)?.equals(value) == Some(true)),
            PatternKind::Atom(atom) => return Ok(*value == Val::Name(Name::atom(atom.clone()))),
            PatternKind::Pack { body, .. } => return self.matches(body, value, variables),
            PatternKind::Tuple(parts) => (Form::Tuple, &parts[..]),
            PatternKind::Inject(side, inner) => (Form::Side(*side), std::slice::from_ref(&**inner)),
            PatternKind::Construct { ctor, fields, .. } => (Form::Constructor(*ctor), &fields[..]),
        };
        let Val::Compound(found, fields) = value else { return Err(Stop::Stuck) };
        let mut pairs = parts.iter().zip(fields.iter());
        pairs.try_fold(form == *found, |all, (part, field)| Ok(all && self.matches(part, field, variables)?))
    }
}

pub fn applied(function: &Index, args: &[Name]) -> Result<Name, Stop> {
    Model::default().name(function, args).ok_or(Stop::Unsupported)
}

fn close<'p>(params: Vec<LocalId>, body: &'p Comp, variables: &Variables<'p>) -> Rc<Closure<'p>> {
    let captured = variables.iter().filter(|(id, _)| mentions(body, *id)).cloned().collect();
    Rc::new(Closure { params, body, captured })
}
