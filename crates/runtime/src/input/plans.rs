//! The plans that have been made, so that a value costs a look-up and no work on types.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use fungi_frontend::core::{Arg, Binder, CtorId, ItemId, TermId, Type, TypeKind, TypeVar};
use fungi_frontend::{Program, Span};
use fungi_index::{Index, MAX_DEPTH, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Boundary;
use super::constraint::expanded;
use super::frame::Budget;
use super::package::{Package, signature};
use super::plain::is_plain;
use super::plan::{Export, Kind, Plan, Planner, Site};
use super::refusal::{Checked, Refusal};
use super::types::{renamed, same_form};
use crate::code::Code;
use crate::on_index_stack;

/// Past this many entries, the next check starts afresh.
const MAX_REMEMBERED: usize = 10_000;

/// The steps that an entry counts as. Only a type that changes at each level of a value needs many.
const ENTRY_STEPS: usize = 1_000;

/// A type by its allocation. The types of a plan stay where they are, so they serve as cheap keys.
#[derive(Clone)]
pub struct Placed(pub Type);

impl PartialEq for Placed {
    fn eq(&self, other: &Placed) -> bool {
        self.0.is(&other.0)
    }
}

impl Eq for Placed {}

impl std::hash::Hash for Placed {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0.kind(), state);
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct CodeId(Option<ItemId>, Option<TermId>, Span);

impl CodeId {
    fn of(code: &Code) -> CodeId {
        CodeId(code.item.as_ref().map(|(id, _)| *id), code.term, code.span)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
    Constructor(CtorId),
    Quantifier,
    Suspension(CodeId),
    Root(CodeId),
}

/// A plan, and how it applies at one type.
pub type Use = (Rc<Plan>, Rc<Site>);

/// A constructor's plan, and the indices that it builds.
type Constructor = (Rc<Plan>, Vec<Index>);

#[derive(Default)]
pub struct Plans {
    uses: FxHashMap<(Source, Placed), Use>,
    /// By the data type's type arguments.
    constructors: FxHashMap<(CtorId, Vec<Type>), Constructor>,
    /// By the wanted type with its variables numbered, so that a chain of closures needs few plans.
    suspensions: FxHashMap<(Source, Type), Rc<Plan>>,
    /// By whether `here` adds a tag, and with whether that matters.
    calls: FxHashMap<(CodeId, bool), (Rc<Plan>, bool)>,
    /// The first plan of each entry keeps its address in use.
    refinements: FxHashMap<(*const Plan, TypeVar, Placed), [Rc<Plan>; 2]>,
    expansions: FxHashMap<Index, Index>,
    /// By position, and by whether they are rigid.
    numbered_types: FxHashMap<(usize, bool), TypeVar>,
    rigid: FxHashSet<TypeVar>,
    is_plain: FxHashMap<Placed, bool>,
}

fn too_large() -> Refusal {
    Refusal::Unknown("a type that is too large".to_owned())
}

fn unknown_code() -> Refusal {
    Refusal::Unknown("a function of another program".to_owned())
}

impl Plans {
    pub fn forget_if_large(&mut self) {
        if self.uses.len() + self.refinements.len() + self.expansions.len() + self.is_plain.len() > MAX_REMEMBERED {
            *self = Plans::default();
        }
    }

    pub fn is_rigid(&self, var: &TypeVar) -> bool {
        self.rigid.contains(var)
    }

    pub fn is_plain(&mut self, ty: &Type, program: &Program) -> bool {
        *self.is_plain.entry(Placed(ty.clone())).or_insert_with(|| is_plain(program, ty))
    }

    pub fn expanded(&mut self, index: &Index) -> Checked<Index> {
        if index.as_var().is_some() {
            return Ok(index.clone());
        }
        if let Some(known) = self.expansions.get(index) {
            return Ok(known.clone());
        }
        let expansion = on_index_stack(|| expanded(index))?;
        self.expansions.insert(index.clone(), expansion.clone());
        Ok(expansion)
    }

    pub fn plan(&self, kind: Kind, package: Package, boundary: &Boundary<'_>) -> Plan {
        let program = &boundary.world.image.statics.program;
        Plan::new(kind, package, Planner { program, prover: boundary.prover, rigid: &self.rigid })
    }

    /// Also says whether `is_tagged` matters.
    pub fn call(&mut self, code: &Code, is_tagged: bool, boundary: &Boundary<'_>) -> Checked<(Rc<Plan>, bool)> {
        let key = (CodeId::of(code), is_tagged);
        if let Some(known) = self.calls.get(&key) {
            return Ok(known.clone());
        }
        let (plan, matters) = on_index_stack(|| {
            let (package, matters) = Package::of_call(&boundary.world.image.statics, code, is_tagged)?;
            Some((Rc::new(self.plan(Kind::Fields, package, boundary)), matters))
        })
        .ok_or_else(unknown_code)?;
        Ok(self.calls.entry(key).or_insert((plan, matters)).clone())
    }

    fn use_at(
        &mut self,
        source: Source,
        ty: &Type,
        budget: &mut Budget,
        make: impl FnOnce(&mut Plans) -> Checked<(Rc<Plan>, Site)>,
    ) -> Checked<Use> {
        let key = (source, Placed(ty.clone()));
        if let Some(known) = self.uses.get(&key) {
            return Ok(known.clone());
        }
        budget.spend(ENTRY_STEPS)?;
        let (plan, site) = on_index_stack(|| make(self))?;
        Ok(self.uses.entry(key).or_insert((plan, Rc::new(site))).clone())
    }

    /// `args` are those of the data type `ty`.
    pub fn constructor(
        &mut self,
        id: CtorId,
        ty: &Type,
        args: &[Arg],
        boundary: &Boundary<'_>,
        budget: &mut Budget,
    ) -> Checked<Use> {
        self.use_at(Source::Constructor(id), ty, budget, |plans| {
            if ty.depth() > MAX_DEPTH {
                return Err(too_large());
            }
            let (mut types, mut indices) = (Vec::new(), Vec::new());
            args.iter().for_each(|arg| match arg {
                Arg::Type(ty) => types.push(ty.clone()),
                Arg::Index(index) => indices.push(index),
            });
            let make = |plans: &Plans| {
                let (package, built) = Package::of_constructor(&boundary.world.image.statics.program, id, &types);
                (Rc::new(plans.plan(Kind::Fields, package, boundary)), built)
            };
            // A type that shares its parts can be too large to hash.
            let (plan, built) = if ty.is_too_large() {
                make(plans)
            } else {
                let key = (id, types.clone());
                let entry = plans.constructors.get(&key).cloned().unwrap_or_else(|| make(plans));
                plans.constructors.entry(key).or_insert(entry).clone()
            };
            let mut site = Site::default();
            for (built, wanted) in built.iter().zip(indices) {
                site.exports.extend(Export::all(built, wanted)?);
            }
            Ok((plan, site))
        })
    }

    /// `ty` is an `exists` or a `forall`.
    pub fn quantified(&mut self, ty: &Type, boundary: &Boundary<'_>, budget: &mut Budget) -> Checked<Use> {
        self.use_at(Source::Quantifier, ty, budget, |plans| {
            let (kind, package) = match ty.kind() {
                _ if ty.is_too_large() => return Err(too_large()),
                TypeKind::Exists(binders, body) => (Kind::Exists, Package::of_quantified(ty, binders, body)),
                TypeKind::Forall(binders, body) => (Kind::Forall, Package::of_quantified(ty, binders, body)),
                _ => unreachable!("the type is quantified"),
            };
            for binder in package.binders.vars.iter().filter(|_| kind == Kind::Forall) {
                plans.rigid.extend(if let Binder::Type(var) = binder { Some(var.clone()) } else { None });
            }
            Ok((Rc::new(plans.plan(kind, package, boundary)), Site::default()))
        })
    }

    /// For a function, closure or thunk with this code, or else for a root that calls it.
    pub fn suspension(
        &mut self,
        code: &Code,
        is_root: bool,
        ty: &Type,
        boundary: &Boundary<'_>,
        budget: &mut Budget,
    ) -> Checked<Use> {
        let source = if is_root { Source::Root(CodeId::of(code)) } else { Source::Suspension(CodeId::of(code)) };
        self.use_at(source, ty, budget, |plans| {
            let (wanted, site) = match ty.kind() {
                _ if ty.is_too_large() => return Err(too_large()),
                // The walk checks the pointer itself.
                TypeKind::Thk { result, effects, .. } => {
                    let (result, effects) = (result.clone(), effects.clone());
                    plans.numbered(&TypeKind::Thk { pointer: None, result, effects }.into())
                }
                _ => plans.numbered(ty),
            };
            if let Some(plan) = plans.suspensions.get(&(source, wanted.clone())) {
                return Ok((plan.clone(), site));
            }
            let statics = &boundary.world.image.statics;
            let package = match is_root {
                true => signature(statics, code).map(|function| Package::of_root(&function, code, &wanted)),
                false => Package::of_suspension(statics, code, &wanted),
            };
            let plan = Rc::new(plans.plan(Kind::Suspension, package.ok_or_else(unknown_code)?, boundary));
            plans.suspensions.insert((source, wanted), plan.clone());
            Ok((plan, site))
        })
    }

    /// `ty` with its variables numbered in order, and the way back.
    fn numbered(&mut self, ty: &Type) -> (Type, Site) {
        let (count, plans) = (Cell::new(0), RefCell::new(self));
        let (numbered, free) = renamed(ty, &|binder| {
            let position = count.replace(count.get() + 1);
            match binder {
                Binder::Index(var) => Binder::Index(Var::canonical(position, var.sort().clone())),
                Binder::Type(var) => {
                    let Plans { numbered_types, rigid, .. } = &mut **plans.borrow_mut();
                    let is_rigid = rigid.contains(var);
                    let new = numbered_types.entry((position, is_rigid)).or_insert_with(|| TypeVar::fresh("T"));
                    rigid.extend(is_rigid.then(|| new.clone()));
                    Binder::Type(new.clone())
                }
            }
        });
        let mut site = Site::default();
        for pair in free.into_iter().filter(|(old, new)| old != new) {
            match pair {
                (Binder::Index(old), Binder::Index(new)) => drop(site.indices.insert(new, old.index())),
                (Binder::Type(old), Binder::Type(new)) => site.types.push((new, old)),
                _ => unreachable!("renaming keeps a binder's kind"),
            }
        }
        (numbered, site)
    }

    /// `plan` with a type of the same form as `form` for its type variable `var`.
    pub fn refined(
        &mut self,
        plan: &Rc<Plan>,
        var: &TypeVar,
        form: &Type,
        boundary: &Boundary<'_>,
        budget: &mut Budget,
    ) -> Checked<Rc<Plan>> {
        /// Functions that keep asking for more form than this ask for an infinite type.
        const MAX_REFINEMENTS: u32 = 64;
        let key = (Rc::as_ptr(plan), var.clone(), Placed(form.clone()));
        if let Some([_, refined]) = self.refinements.get(&key) {
            return Ok(refined.clone());
        }
        budget.spend(ENTRY_STEPS)?;
        if plan.refinements == MAX_REFINEMENTS || plan.package.fields.iter().chain([form]).any(Type::is_too_large) {
            return Err(Refusal::Unknown(var.name().to_owned()).of(&plan.package.owner));
        }
        let refined = on_index_stack(|| {
            let (ty, new) = same_form(form);
            let refined = self.plan(plan.kind, plan.package.refined(var, ty, new), boundary);
            Rc::new(Plan { refinements: plan.refinements + 1, ..refined })
        });
        self.refinements.insert(key, [plan.clone(), refined.clone()]);
        Ok(refined)
    }
}
