//! Checks the outermost layer of a value against its type.

use std::rc::Rc;

use fungi_frontend::core::{CtorId, Side, TypeKind};
use fungi_index::Index;

use super::constraint::as_sets;
use super::frame::{abstracted, outsider, probes};
use super::package::signature;
use super::visits::Visit;
use super::walk::{Item, Task, Walk, key};
use crate::error::Error;
use crate::name::{Name, Template};
use crate::store::{Contents, Suspension};
use crate::value::{Closure, Pointer, Tag, Value};

/// The steps that one layer counts as.
const LAYER_STEPS: usize = 4;

impl Walk<'_> {
    /// Checks a value without parts, or puts one with parts on the stack.
    pub fn item(&mut self, item: Item) -> Result<(), Error> {
        let mut next = Some(item);
        while let Some(item) = next.take() {
            let spent = self.budget.spend(LAYER_STEPS);
            self.explained(spent)?;
            if let TypeKind::Var(var) = item.ty.kind() {
                // Code that is generic in a type cannot look into its values. No value has every type.
                return if self.plans.is_rigid(var) { Err(self.mistyped(&item)) } else { Ok(()) };
            }
            if self.is_due(&item)? {
                next = self.layer(&item)?;
            }
        }
        Ok(())
    }

    /// Whether it has yet to be checked. If not, what was found before counts again.
    fn is_due(&mut self, item: &Item) -> Result<bool, Error> {
        let is_recorded = match (&item.value, item.ty.kind()) {
            (Value::Cell(_), TypeKind::Ref { .. }) | (Value::Thunk(_), TypeKind::Thk { .. }) => true,
            // Refining a type variable goes over a closure again, even one that is not shared.
            (Value::Function(closure), _) => !closure.captures.is_empty(),
            (value, _) => item.may_be_shared && value.part(0).is_some(),
        };
        if !is_recorded {
            return Ok(true);
        }
        let visit = self.visits.start(&key(item.value.clone(), item.ty.clone()), self.suspensions, &mut self.budget);
        match (self.explained(visit)?, &item.value) {
            (Visit::First, _) => self.push(Task::Visit(item.ty.clone()), item.value.clone()),
            (Visit::Again(findings), _) => return self.absorb(findings).map(|()| false),
            (Visit::TooWide(var, form), _) => return self.narrow(var, form).map(|()| false),
            // The visit that is open checks its shape, and nothing else matters.
            (Visit::Cycle, _) if self.plans.is_plain(&item.ty, &self.boundary.world.image.statics.program) => {
                return Ok(false);
            }
            (Visit::Cycle, Value::Cell(pointer)) => {
                let name = pointer.name.abridged();
                return Err(self.callee.refuse(format!("has a cycle: the cell {name} leads back to itself")));
            }
            // A cycle passes through a cell, which the message names.
            (Visit::Cycle, _) => {}
        }
        Ok(true)
    }

    /// Gives the value's part if it has just one to check.
    fn layer(&mut self, item: &Item) -> Result<Option<Item>, Error> {
        let Item { value, ty, .. } = item;
        match (value, ty.kind()) {
            (Value::Nat(_), TypeKind::Nat)
            | (Value::Int(_), TypeKind::Int)
            | (Value::Float(_), TypeKind::Float)
            | (Value::Bool(_), TypeKind::Bool)
            | (Value::Str(_), TypeKind::Str) => {}
            (Value::Unit, TypeKind::Tuple(parts)) if parts.is_empty() => {}
            (Value::Function(closure), TypeKind::Fn(_) | TypeKind::Forall(..)) => self.function(closure, item)?,
            (_, TypeKind::Exists(..) | TypeKind::Forall(..)) => {
                let planned = self.plans.quantified(ty, self.boundary, &mut self.budget);
                self.package(self.explained(planned)?, value.clone(), None)?;
            }
            (Value::Name(name), TypeKind::Nm(set)) => self.name(name, set)?,
            (Value::NameFunction(function), TypeKind::NmFn(index)) => self.name_function(function, index)?,
            (Value::Vector(_), TypeKind::Vec(_)) => self.push(Task::Parts(ty.clone()), value.clone()),
            (Value::Compound(compound), _) => match (&compound.tag, &*compound.fields, ty.kind()) {
                (Tag::Tuple, parts, TypeKind::Tuple(types)) if parts.len() == types.len() => {
                    self.push(Task::Parts(ty.clone()), value.clone());
                }
                (Tag::Side(Side::Left), [inner], TypeKind::Sum(side, _))
                | (Tag::Side(Side::Right), [inner], TypeKind::Sum(_, side)) => {
                    return Ok(Some(Item::part(inner, side.clone())));
                }
                (Tag::Constructor(ctor), fields, TypeKind::Data { id, args, .. })
                    if ctor.id.data == *id && self.is_ours(ctor.id, fields.len()) =>
                {
                    let planned = self.plans.constructor(ctor.id, ty, args, self.boundary, &mut self.budget);
                    self.package(self.explained(planned)?, value.clone(), None)?;
                }
                _ => return Err(self.mistyped(item)),
            },
            (Value::Cell(pointer), TypeKind::Ref { pointer: set, contents }) => {
                let held = self.pointer(pointer, set.as_ref())?;
                let value = held.cell(pointer, None)?;
                // The cell holds it, and so does `held`.
                let may_be_shared = value.holders().is_some_and(|holders| holders > 2);
                return Ok(Some(Item { value: value.clone(), ty: contents.clone(), may_be_shared }));
            }
            (Value::Thunk(pointer), TypeKind::Thk { pointer: set, .. }) => {
                let held = self.pointer(pointer, set.as_ref())?;
                self.thunk(pointer, held.thunk(pointer, None)?, item)?;
            }
            _ => return Err(self.mistyped(item)),
        }
        Ok(None)
    }

    fn mistyped(&self, Item { value, ty, .. }: &Item) -> Error {
        let wanted = if ty.is_too_large() { "another type".to_owned() } else { format!("a `{ty}`") };
        self.callee.refuse(format!("holds {} where {wanted} belongs", value.abridged()))
    }

    /// A host may pass a value of another program.
    fn is_ours(&self, id: CtorId, fields: usize) -> bool {
        let ctors = &self.boundary.world.image.statics.program.data(id.data).ctors;
        ctors.get(id.position as usize).is_some_and(|ctor| ctor.fields.len() == fields)
    }

    fn name(&mut self, name: &Name, set: &Index) -> Result<(), Error> {
        let set = self.plans.expanded(set);
        let set = self.explained(set)?;
        self.findings().add_name(&set, name.clone());
        Ok(())
    }

    fn name_function(&mut self, function: &Template, index: &Index) -> Result<(), Error> {
        let expanded = self.plans.expanded(index);
        let images = as_sets(&self.explained(expanded)?).expect("`NmFn` is indexed by a name function");
        for (image, probe) in images.iter().zip(probes()) {
            let probe = Name::of_index(&probe).expect("a probe is an atom");
            self.findings().add_name(image, function.apply(&[probe]));
        }
        Ok(())
    }

    fn pointer(&mut self, pointer: &Pointer, set: Option<&Index>) -> Result<Contents, Error> {
        if pointer.space == self.boundary.own {
            let name = pointer.name.abridged();
            return Err(self.callee.refuse(format!("points to {name}, which the root itself allocated")));
        }
        set.map_or(Ok(()), |set| self.name(&pointer.name, set))?;
        self.footprint.pointers.push(pointer.clone());
        Ok(self.boundary.contents(pointer))
    }

    fn function(&mut self, closure: &Closure, item: &Item) -> Result<(), Error> {
        if closure.code.is_editor {
            return Err(self.callee.made_by_editor("a function").label(closure.code.span, "made here"));
        }
        let planned = self.plans.suspension(&closure.code, false, &item.ty, self.boundary, &mut self.budget);
        self.package(self.explained(planned)?, item.value.clone(), Some(item))
    }

    /// A thunk is not run: like a closure, it is judged by its type and by what it captured.
    fn thunk(&mut self, pointer: &Pointer, body: &Suspension, item: &Item) -> Result<(), Error> {
        let Closure { code, captures, .. } = &*body.closure;
        if code.is_editor {
            return Err(self.callee.made_by_editor(&format!("a thunk, {},", pointer.name.abridged())));
        }
        if pointer.space == self.boundary.editor {
            return self.root(pointer, &body.closure, item);
        }
        let planned = self.plans.suspension(code, false, &item.ty, self.boundary, &mut self.budget);
        let (plan, site) = self.explained(planned)?;
        let mut fields = captures.to_vec();
        if plan.package.fields.len() > fields.len() {
            let argument = outsider("argument");
            let scope = abstracted(&body.scope.apply(argument.clone()), &argument);
            let scope = scope.ok_or_else(|| self.callee.cannot_check("it holds a thunk whose scope is too large"))?;
            fields.push(Value::NameFunction(Rc::new(scope)));
        }
        self.package((plan, site), Value::Vector(fields.into_iter().collect()), Some(item))
    }

    /// Checked code runs a root's call as it would a thunk of its own.
    fn root(&mut self, pointer: &Pointer, call: &Closure, item: &Item) -> Result<(), Error> {
        let [Value::Function(callee), args @ ..] = &*call.captures else { return Err(self.mistyped(item)) };
        let function = signature(&self.boundary.world.image.statics, &callee.code);
        if function.is_none_or(|function| function.effects.writes.iter().any(|access| !access.set.is_empty())) {
            let (name, function) = (pointer.name.abridged(), &call.captures[0]);
            let problem = format!("holds the root {name}, whose function `{function}` may allocate");
            let help = "a root's names are in a space of its own, which a thunk's type cannot describe: \
                force the root in the editor, and pass its result";
            return Err(self.callee.refuse(problem).label(callee.code.span, "its signature has `writes`").help(help));
        }
        let planned = self.plans.suspension(&callee.code, true, &item.ty, self.boundary, &mut self.budget);
        let (plan, site) = self.explained(planned)?;
        let is_checked_here = !plan.package.fields.is_empty();
        if !is_checked_here && self.roots.insert(pointer.clone()) {
            self.footprint.roots.push(pointer.clone());
        }
        self.package((plan, site), Value::Vector(args.iter().cloned().collect()), Some(item))
    }
}
