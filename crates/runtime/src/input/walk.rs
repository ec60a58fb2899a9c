//! Walks values together with their types.

use std::borrow::Cow;

use fungi_frontend::core::{Arg, Binder, Binders, CtorId, Effects, Rewrite, Side, Subst, Type, TypeKind};
use fungi_frontend::{Code, Span};
use fungi_index::{Index, Prop, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::frame::{Checked, Found, Frame, Refusal, unknown};
use super::props::Requirement;
use super::sets::Evaluator;
use super::{Boundary, Footprint};
use crate::error::{Error, Fault};
use crate::on_index_stack;
use crate::store::Contents;
use crate::value::{Closure, Pointer, Tag, Value};

/// A structure that shares its parts can be exponentially larger to walk than to hold.
const MAX_STEPS: u64 = 200_000_000;

const TRUST: &str = "`--trust-inputs` turns this check off";

pub struct Walk<'a> {
    boundary: &'a Boundary<'a>,
    callee: Option<&'a Closure>,
    pub footprint: Footprint,
    /// One for the call, and one for each constructor around the value being checked.
    frames: Vec<Frame>,
    /// The cells around it.
    inside: FxHashSet<Pointer>,
    expansions: FxHashMap<Index, Index>,
    budget: u64,
}

/// Leaves room for one constructor's types, and is small enough that an ordinary thread needs no new stack.
pub fn on_walking_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(4 << 20, 64 << 20, work)
}

/// Makes the free type variables, but for these, fit every type.
struct AnyType(Vec<Binder>);

impl Rewrite for AnyType {
    fn index(&self, index: &Index) -> Index {
        index.clone()
    }

    fn replace(&self, ty: &Type) -> Option<Type> {
        let is_free = matches!(ty.kind(), TypeKind::Var(var) if !self.0.contains(&Binder::Type(var.clone())));
        is_free.then(|| TypeKind::Error.into())
    }

    fn under<T>(&self, vars: &[Binder], body: impl FnOnce(&Self, Vec<Binder>) -> T) -> T {
        body(&AnyType([&self.0, vars].concat()), vars.to_vec())
    }
}

/// A constructor's or the function's binders, and the types and result indices under them.
struct Shape<'t> {
    owner: Option<CtorId>,
    binders: &'t Binders,
    types: &'t [Type],
    result: &'t [Arg],
}

impl<'a> Walk<'a> {
    pub fn new(boundary: &'a Boundary<'a>, callee: Option<&'a Closure>) -> Walk<'a> {
        let (inside, expansions) = Default::default();
        Walk {
            boundary,
            callee,
            footprint: Footprint::default(),
            frames: Vec::new(),
            inside,
            expansions,
            budget: MAX_STEPS,
        }
    }

    pub fn arguments(&mut self, binders: &Binders, params: &[Type], args: &[Value]) -> Result<(), Error> {
        self.fields(Shape { owner: None, binders, types: params, result: &[] }, Frame::default(), args).map(drop)
    }

    /// Checks functions, and gives what they make of the binders.
    pub fn function_arguments(&mut self, binders: &Binders, functions: &[(&Value, &Type)]) -> Result<Subst, Error> {
        self.frames.push(Frame::default());
        self.functions(binders, functions, 0)
    }

    fn function_name(&self) -> String {
        self.callee
            .and_then(|callee| callee.code.item.as_ref())
            .map_or("this closure".to_owned(), |(_, name)| format!("`{name}`"))
    }

    fn refuse(&self, problem: String) -> Error {
        Fault::at(Code::Input, None, format!("an input of {} {problem}", self.function_name()))
    }

    fn explain(&self, refusal: Refusal, owner: Option<CtorId>) -> Error {
        let (whose, span): (String, Option<Span>) =
            match owner.map(|id| self.boundary.world.image.statics.program.ctor(id)) {
                Some(ctor) => (format!("the constructor `{}`", ctor.name), Some(ctor.span)),
                None => ("its signature".to_owned(), self.callee.map(|callee| callee.code.span)),
            };
        let error = match refusal {
            Refusal::Breaks(what, why) => self.refuse(format!("breaks {what} of {whose}: {why}")),
            Refusal::Unknown(what) => self.refuse(format!("cannot be checked against `{what}` of {whose}")).help(TRUST),
            Refusal::Undecided(what, why) => {
                self.refuse(format!("cannot be checked against `{what}` of {whose}: {why}")).help(TRUST)
            }
            Refusal::TooMuchWork => {
                return Fault::at(
                    Code::Limit,
                    None,
                    format!("checking the inputs of {} takes more than {MAX_STEPS} steps", self.function_name()),
                )
                .help(TRUST);
            }
        };
        error.label(span, "required here")
    }

    fn evaluator(&mut self, frame: usize) -> Evaluator<'_> {
        Evaluator { frame: &mut self.frames[frame], budget: &mut self.budget, bound: Vec::new() }
    }

    fn expanded(&mut self, index: &Index) -> Checked<Index> {
        if std::iter::once(index)
            .chain(index.parts())
            .all(|part| part.as_var().is_some() || matches!(part.term(), Term::Union(_)))
        {
            return Ok(index.clone());
        }
        if let Some(known) = self.expansions.get(index) {
            return Ok(known.clone());
        }
        let expanded = on_index_stack(|| index.expand()).map_err(|_| unknown(index))?;
        self.expansions.insert(index.clone(), expanded.clone());
        Ok(expanded)
    }

    fn offer(&mut self, frame: usize, index: &Index, found: Found) -> Result<(), Error> {
        let index = self.expanded(index).map_err(|refusal| self.explain(refusal, None))?;
        self.evaluator(frame).offer(&index, found);
        Ok(())
    }

    /// Checks values under binders, and gives the least value of each index among the results.
    fn fields(&mut self, shape: Shape<'_>, frame: Frame, values: &[Value]) -> Result<Vec<Found>, Error> {
        self.frames.push(frame);
        let frame = self.frames.len() - 1;
        let (mut props, mut types, mut result) =
            (Cow::from(&shape.binders.props), Cow::from(shape.types), Cow::from(shape.result));
        // Functions come first: only their types say what their effects make of the binders.
        let functions: Vec<(&Value, &Type)> =
            values.iter().zip(shape.types).filter(|(_, ty)| ty.as_function().is_some()).collect();
        if !functions.is_empty() {
            let subst = self.functions(shape.binders, &functions, frame)?;
            (props, types) = (subst.props(&props).into(), subst.types(&types).into());
            result = result.iter().map(|arg| subst.arg(arg)).collect();
        }
        for ((value, ty), declared) in values.iter().zip(&*types).zip(shape.types) {
            if declared.as_function().is_none() {
                on_walking_stack(|| self.value(value, ty, frame))?;
            }
        }
        let found = self
            .conclude(&shape.binders.props, &props, &result, frame)
            .map_err(|refusal| self.explain(refusal, shape.owner));
        self.frames.pop();
        found
    }

    fn conclude(&mut self, written: &[Prop], props: &[Prop], result: &[Arg], frame: usize) -> Checked<Vec<Found>> {
        let opened = std::mem::take(&mut self.frames[frame].props);
        let mut requirements: Vec<Requirement<'_>> = Vec::new();
        for (written, prop) in written.iter().zip(props).chain(opened.iter().zip(&opened)) {
            let mut refusal = None;
            let expanded = prop
                .map(&mut |index| self.expanded(index).map_err(|error| refusal = Some(error)).unwrap_or(index.clone()));
            refusal.map_or(Ok(()), Err)?;
            requirements.push((written, expanded));
        }
        let indices = result.iter().filter_map(|arg| if let Arg::Index(index) = arg { Some(index) } else { None });
        let results = indices.map(|index| self.expanded(index)).collect::<Checked<Vec<Index>>>()?;
        let prover = self.boundary.prover;
        let mut evaluator = self.evaluator(frame);
        evaluator.settle(&requirements, &results, prover)?;
        (0..results.len()).map(|at| evaluator.export(&results[at], &results[at + 1..])).collect()
    }

    /// `ty` without the type parameters of the constructors around it.
    fn resolved(&self, ty: &Type, frame: usize) -> Type {
        let mut subst = Subst::default();
        for (var, argument, outer) in &self.frames[frame].types {
            subst.bind(&Binder::Type(var.clone()), Arg::Type(self.resolved(argument, *outer)));
        }
        subst.ty(ty)
    }

    fn functions(&mut self, binders: &Binders, functions: &[(&Value, &Type)], frame: usize) -> Result<Subst, Error> {
        let (mut pairs, mut span) = (Vec::new(), None);
        for (value, ty) in functions {
            let Value::Function(closure) = value else { return Err(self.mistyped(value, ty)) };
            if closure.code.is_editor {
                return Err(self.made_by_editor("a function").label(closure.code.span, "made here"));
            }
            span = Some(closure.code.span);
            pairs.push((
                self.boundary.type_of(closure).ok_or_else(|| self.mistyped(value, ty))?.clone(),
                self.resolved(ty, frame),
            ));
        }
        let Some(span) = span else { return Ok(Subst::default()) };
        let is_given =
            |binder: &Binder| self.frames[frame].types.iter().any(|(var, ..)| *binder == Binder::Type(var.clone()));
        let open = Binders {
            vars: binders.vars.iter().filter(|binder| !is_given(binder)).cloned().collect(),
            props: binders.props.clone(),
        };
        // Type arguments are erased at run time, and the editor's own type check has covered them.
        for (own, wanted) in &mut pairs {
            (*own, *wanted) = (AnyType(Vec::new()).ty(own), AnyType(open.vars.clone()).ty(wanted));
        }
        self.boundary.prover.check_arguments(&self.boundary.world.image.statics.program, &open, &pairs, span).map_err(
            |why| {
                let each = functions
                    .iter()
                    .zip(&pairs)
                    .map(|((value, ty), (own, _))| format!("`{value}` of type `{own}` for `{ty}`"));
                self.refuse(format!(
                    "is a function that does not fit, {}: {why}",
                    each.collect::<Vec<_>>().join(" or ")
                ))
            },
        )
    }

    fn mistyped(&self, value: &Value, ty: &Type) -> Error {
        self.refuse(format!("holds {} where a `{ty}` belongs", value.abridged()))
    }

    fn made_by_editor(&self, what: &str) -> Error {
        self.refuse(format!("holds {what} that editor code made, whose effects are unknown"))
            .help("pass a checked function, or make the thunk in checked code")
    }

    /// The variables of `ty` are those of `frame`.
    fn value(&mut self, value: &Value, ty: &Type, frame: usize) -> Result<(), Error> {
        self.evaluator(frame).spend(4).map_err(|refusal| self.explain(refusal, None))?;
        let fields = |tag: Tag| {
            if let Value::Compound(compound) = value {
                Some(&compound.fields).filter(|_| compound.tag == tag)
            } else {
                None
            }
        };
        match (value, ty.kind()) {
            (Value::Nat(_), TypeKind::Nat)
            | (Value::Int(_), TypeKind::Int)
            | (Value::Bool(_), TypeKind::Bool)
            | (Value::Str(_), TypeKind::Str) => Ok(()),
            (Value::Unit, TypeKind::Tuple(parts)) if parts.is_empty() => Ok(()),
            (_, TypeKind::Var(var)) => {
                match self.frames[frame].types.iter().find(|(found, ..)| found == var).cloned() {
                    Some((_, argument, outer)) => self.value(value, &argument, outer),
                    // Code that is generic in a type cannot look into its values.
                    None => Ok(()),
                }
            }
            (_, TypeKind::Exists(binders, body)) => self.existential(value, binders, body, frame),
            (_, TypeKind::Forall(binders, body)) => self.universal(value, binders, body, frame),
            (_, TypeKind::Fn(_)) => self.functions(&Binders::default(), &[(value, ty)], frame).map(drop),
            (Value::Name(name), TypeKind::Nm(set)) => self.offer(frame, set, Found::Name(name.clone())),
            (Value::NameFunction(function), TypeKind::NmFn(index)) => {
                self.offer(frame, index, Found::Function(function.clone()))
            }
            (Value::Vector(vector), TypeKind::Vec(element)) => {
                vector.iter().try_for_each(|value| self.value(&value, element, frame))
            }
            (_, TypeKind::Tuple(types)) => match fields(Tag::Tuple).filter(|parts| parts.len() == types.len()) {
                Some(parts) => parts.iter().zip(types).try_for_each(|(part, ty)| self.value(part, ty, frame)),
                None => Err(self.mistyped(value, ty)),
            },
            (_, TypeKind::Sum(left, right)) => match (fields(Tag::Side(Side::Left)), fields(Tag::Side(Side::Right))) {
                (Some(inner), _) => self.value(&inner[0], left, frame),
                (_, Some(inner)) => self.value(&inner[0], right, frame),
                _ => Err(self.mistyped(value, ty)),
            },
            (Value::Compound(compound), TypeKind::Data { id, args, .. }) => match &compound.tag {
                Tag::Constructor(ctor) if ctor.id.data == *id && self.is_ours(ctor.id, compound.fields.len()) => {
                    self.constructed(ctor.id, &compound.fields, args, frame)
                }
                _ => Err(self.mistyped(value, ty)),
            },
            (Value::Cell(pointer), TypeKind::Ref { pointer: set, contents }) => {
                self.cell(pointer, set.as_ref(), contents, frame)
            }
            (Value::Thunk(pointer), TypeKind::Thk { pointer: set, effects, .. }) => {
                self.thunk(pointer, set.as_ref(), effects, frame)
            }
            _ => Err(self.mistyped(value, ty)),
        }
    }

    /// A host may pass a value of another program.
    fn is_ours(&self, id: CtorId, fields: usize) -> bool {
        self.boundary
            .world
            .image
            .statics
            .program
            .data(id.data)
            .ctors
            .get(id.position as usize)
            .is_some_and(|ctor| ctor.fields.len() == fields)
    }

    fn existential(&mut self, value: &Value, binders: &Binders, body: &Type, frame: usize) -> Result<(), Error> {
        let subst = Subst::of(&binders.vars, binders.vars.iter().map(|binder| binder.renamed(binder.name()).arg()));
        self.frames[frame].props.extend(subst.props(&binders.props));
        self.value(value, &subst.ty(body), frame)
    }

    /// It must serve for every index, so also where each set is empty and each name is unheard of.
    fn universal(&mut self, value: &Value, binders: &Binders, body: &Type, frame: usize) -> Result<(), Error> {
        if let Some(function) = body.as_function() {
            let mut function = function.clone();
            function.binders.vars.extend(binders.vars.iter().cloned());
            function.binders.props.extend(binders.props.iter().cloned());
            return self.value(value, &TypeKind::Fn(function).into(), frame);
        }
        let least = |binder: &Binder| match binder {
            Binder::Index(var) if var.index().is_set() => {
                let below = |prop: &Prop| match prop {
                    Prop::Subset(small, large) if *large == var.index() && !small.has_vars() => Some(small.clone()),
                    _ => None,
                };
                Arg::Index(Index::union(binders.props.iter().filter_map(below)))
            }
            Binder::Index(var) if var.index().is_name() => Arg::Index(Index::symbol(&format!("?{var}"))),
            _ => binder.arg(),
        };
        self.value(value, &Subst::of(&binders.vars, binders.vars.iter().map(least)).ty(body), frame)
    }

    fn constructed(&mut self, id: CtorId, values: &[Value], args: &[Arg], frame: usize) -> Result<(), Error> {
        let ctor = self.boundary.world.image.statics.program.ctor(id);
        let mut inner = Frame::default();
        for (built, given) in ctor.result.iter().zip(args) {
            if let (Arg::Type(built), Arg::Type(given)) = (built, given)
                && let TypeKind::Var(var) = built.kind()
            {
                // Going straight to the frame that a parameter comes from keeps a long list from making a long chain.
                let passed_on = self.frames[frame]
                    .types
                    .iter()
                    .find(|(own, ..)| matches!(given.kind(), TypeKind::Var(found) if found == own));
                let (ty, outer) = passed_on.map_or((given, frame), |(_, ty, outer)| (ty, *outer));
                inner.types.push((var.clone(), ty.clone(), outer));
            }
        }
        let found = self.fields(
            Shape { owner: Some(id), binders: &ctor.binders, types: &ctor.fields, result: &ctor.result },
            inner,
            values,
        )?;
        let indices = args.iter().filter_map(|arg| if let Arg::Index(index) = arg { Some(index) } else { None });
        indices.zip(found).try_for_each(|(index, found)| self.offer(frame, index, found))
    }

    fn pointer(&mut self, pointer: &Pointer, set: Option<&Index>, frame: usize) -> Result<Contents, Error> {
        if pointer.space == self.boundary.own {
            return Err(self.refuse(format!("points to {}, which the root itself allocated", pointer.name.abridged())));
        }
        set.map_or(Ok(()), |set| self.offer(frame, set, Found::Name(pointer.name.clone())))?;
        self.footprint.pointers.push(pointer.clone());
        Ok(self.boundary.world.contents(pointer))
    }

    fn cell(&mut self, pointer: &Pointer, set: Option<&Index>, ty: &Type, frame: usize) -> Result<(), Error> {
        let contents = self.pointer(pointer, set, frame)?;
        if !self.inside.insert(pointer.clone()) {
            return Err(self.refuse(format!("has a cycle: the cell {} leads back to itself", pointer.name.abridged())));
        }
        self.value(contents.cell(pointer, None)?, ty, frame)?;
        self.inside.remove(pointer);
        Ok(())
    }

    /// A thunk from checked code allocates apart from the call, and is not run to see its result.
    fn thunk(&mut self, pointer: &Pointer, set: Option<&Index>, allowed: &Effects, frame: usize) -> Result<(), Error> {
        if pointer.space == self.boundary.editor {
            return Err(self.made_by_editor(&format!("a thunk, {},", pointer.name.abridged())));
        }
        let contents = self.pointer(pointer, set, frame)?;
        let writes = |effects: &Effects| effects.writes.iter().any(|access| !access.set.is_empty());
        match self.boundary.type_of(&contents.thunk(pointer, None)?.closure).map(Type::kind) {
            Some(TypeKind::Thk { effects, .. }) if writes(effects) && !writes(allowed) => Err(self.refuse(format!(
                "holds the thunk {}, which may allocate, where its type allows no writes",
                pointer.name.abridged()
            ))),
            Some(TypeKind::Thk { .. }) => Ok(()),
            _ => Err(self.refuse(format!("holds the thunk {}, whose type is unknown", pointer.name.abridged()))),
        }
    }
}
