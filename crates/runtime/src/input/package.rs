//! Calls, constructors, quantified values, closures, thunks and roots, all as existential packages.

use std::rc::Rc;

use fungi_checker::{Environment, Fact};
use fungi_frontend::Program;
use fungi_frontend::core::{
    Arg, Binder, Binders, CtorId, Effects, FnType, ItemKind, Rewrite, Subst, Type, TypeKind, TypeVar,
};
use fungi_index::{Index, Prop};

use super::refusal::Owner;
use super::types::{free_binders, match_types};
use crate::code::{Code, Statics};

/// Some values are good if they have the types `fields` at some values of `binders` that meet its
/// propositions. A type variable among them stands for the type of all values until it is refined.
///
/// Its types may also mention *outer* variables, which it does not bind.
#[derive(Clone)]
pub struct Package {
    pub owner: Rc<Owner>,
    pub binders: Binders,
    pub fields: Vec<Type>,
    /// Of a function or thunk: its own type, which must be a subtype of the second.
    pub subtype: Option<(Type, Type)>,
}

fn owner(description: String, span: impl Into<Option<fungi_frontend::Span>>) -> Rc<Owner> {
    Rc::new(Owner { description, span: span.into() })
}

/// What callers see. `None` unless the code is a function item of this program. A host may pass one of another.
pub fn signature(statics: &Statics, code: &Code) -> Option<FnType> {
    let (id, name) = code.item.as_ref()?;
    let (_, item) = statics.program.items().nth(id.0 as usize)?;
    match &item.kind {
        ItemKind::Function(function) if item.name == *name => function.outer_signature().as_function().cloned(),
        _ => None,
    }
}

/// `function` with the scope of a call from the editor. That call has a space of its own, so its
/// `here` may as well add a tag that no input has.
fn in_own_space(function: &FnType, is_tagged: bool) -> FnType {
    let mut subst = Subst::default();
    let here = |name| if is_tagged { Index::bin(Index::symbol("?own"), name) } else { name };
    subst.bind_index(&function.here, Index::name_lambda(here));
    FnType {
        here: function.here.clone(),
        binders: Binders { vars: function.binders.vars.clone(), props: subst.props(&function.binders.props) },
        params: subst.types(&function.params),
        result: subst.ty(&function.result),
        effects: subst.effects(&function.effects),
    }
}

/// The facts that bear on `vars`, directly or through other variables, which join `vars`.
///
/// The others held of some values when the closure was made, and nothing now depends on which.
fn relevant_facts(environment: &Environment, vars: &mut Vec<Binder>) -> Vec<Prop> {
    let mut facts = Vec::from_iter(environment.facts.newest_first().filter_map(|fact| match fact {
        Fact::Holds(prop) => Some((prop, Vec::from_iter(prop.vars().into_iter().map(Binder::Index)), false)),
        Fact::Variable(..) => None,
    }));
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (_, mentioned, is_kept) in facts.iter_mut().filter(|(.., is_kept)| !is_kept) {
            if environment.is_hypothetical || mentioned.iter().any(|var| vars.contains(var)) {
                mentioned.retain(|var| !vars.contains(var));
                vars.append(mentioned);
                (*is_kept, changed) = (true, true);
            }
        }
    }
    facts.into_iter().rev().filter(|(.., is_kept)| *is_kept).map(|(prop, ..)| prop.clone()).collect()
}

impl Package {
    /// Values of types without variables.
    pub fn of_values(fields: Vec<Type>) -> Package {
        Package { owner: owner("its type".to_owned(), None), binders: Binders::default(), fields, subtype: None }
    }

    /// The captured values of a function, closure or thunk, with its own type. A thunk runs in the scope
    /// that it was made in, which is one more field if it matters.
    fn of_captures(statics: &Statics, code: &Code) -> Option<(Package, Type)> {
        if let Some((_, name)) = &code.item {
            let own = Type::from(signature(statics, code)?);
            let package = Package { owner: owner(format!("`{name}`"), code.span), ..Package::of_values(Vec::new()) };
            return Some((package, own));
        }
        let environment = statics.environments.get(&code.term?).filter(|found| found.span == code.span)?;
        let type_of = |id| environment.variables.newest_first().find(|(local, _)| local.id == id);
        let mut fields: Vec<Type> =
            code.captured.iter().map(|id| Some(type_of(*id)?.1.clone())).collect::<Option<_>>()?;
        let own = statics.term_types.get(code.term?)?;
        let (own, what): (Type, _) = match own.kind() {
            TypeKind::Thk { result, effects, .. } => {
                (TypeKind::Thk { pointer: None, result: result.clone(), effects: effects.clone() }.into(), "thunk")
            }
            _ => (own.clone(), "closure"),
        };
        let mut vars = free_binders(fields.iter().chain([&own]));
        let mut props = relevant_facts(environment, &mut vars);
        let scope: Type = TypeKind::NmFn(environment.scope.clone()).into();
        if own.as_function().is_none() && vars.iter().any(|var| scope.mentions(var)) {
            fields.push(scope);
            vars = free_binders(fields.iter().chain([&own]));
            props = relevant_facts(environment, &mut vars);
        }
        let owner = owner(format!("a {what} that it holds"), code.span);
        Some((Package { owner, binders: Binders { vars, props }, fields, subtype: None }, own))
    }

    /// A function's captured values and then its arguments. It also says whether `is_tagged` matters.
    pub fn of_call(statics: &Statics, code: &Code, is_tagged: bool) -> Option<(Package, bool)> {
        let (mut package, own) = Package::of_captures(statics, code)?;
        let function = Subst::default().function(own.as_function()?);
        let mentions_here = function.binders.props.iter().any(|prop| prop.vars().contains(&function.here));
        let function = in_own_space(&function, is_tagged && mentions_here);
        package.owner = owner("its signature".to_owned(), code.span);
        package.binders.vars.extend(function.binders.vars);
        package.binders.props.extend(function.binders.props);
        package.fields.extend(function.params);
        Some((package, mentions_here))
    }

    /// A function, closure or thunk, as a value of type `wanted`.
    pub fn of_suspension(statics: &Statics, code: &Code, wanted: &Type) -> Option<Package> {
        let (mut package, own) = Package::of_captures(statics, code)?;
        let own = own.as_function().map_or(own.clone(), |function| Type::from(package.generalize(function)));
        Some(package.within(&own, wanted))
    }

    /// Makes `function` polymorphic in the sets, names and types of its parameters that no field fixes.
    fn generalize(&mut self, function: &FnType) -> FnType {
        let is_general = |binder: &Binder| {
            !matches!(binder, Binder::Index(var) if !var.index().is_set() && !var.index().is_name())
                && function.params.iter().any(|ty| ty.mentions(binder))
                && !self.fields.iter().any(|ty| ty.mentions(binder))
        };
        let (general, vars): (Vec<_>, Vec<_>) = self.binders.vars.iter().cloned().partition(is_general);
        let is_about_them = |prop: &Prop| prop.vars().into_iter().any(|var| general.contains(&Binder::Index(var)));
        let (preconditions, props): (Vec<_>, Vec<_>) = self.binders.props.iter().cloned().partition(is_about_them);
        self.binders = Binders { vars, props };
        let mut function = function.clone();
        function.binders.vars.extend(general);
        function.binders.props.extend(preconditions);
        function
    }

    /// A root that calls `function`, as a thunk of type `wanted`. If its type is the same whatever its
    /// arguments are, they are left out.
    pub fn of_root(function: &FnType, code: &Code, wanted: &Type) -> Package {
        let FnType { binders, params, result, mut effects, .. } =
            in_own_space(&Subst::default().function(function), false);
        if matches!(wanted.kind(), TypeKind::Thk { effects, .. } if effects.untracked.is_some()) {
            effects = Effects { reads: Vec::new(), untracked: Some(code.span), ..effects };
        }
        let own: Type = TypeKind::Thk { pointer: None, result, effects }.into();
        let is_generic = binders.vars.iter().any(|var| own.mentions(var));
        let (binders, fields) = if is_generic { (binders, params) } else { Default::default() };
        let owner = owner("a root that it holds".to_owned(), code.span);
        Package { owner, binders, fields, subtype: None }.within(&own, wanted)
    }

    fn within(mut self, own: &Type, wanted: &Type) -> Package {
        let subst = match_types(&mut self.binders.vars, own, wanted);
        Package { fields: subst.types(&self.fields), subtype: Some((subst.ty(own), wanted.clone())), ..self }
    }

    /// A constructor's fields at the data type's type arguments, and the indices that it builds.
    pub fn of_constructor(program: &Program, id: CtorId, types: &[Type]) -> (Package, Vec<Index>) {
        let ctor = program.ctor(id);
        let (mut subst, mut given, mut built) = (Subst::default(), Vec::new(), Vec::new());
        for (binder, ty) in
            program.data(id.data).binders.vars.iter().filter(|b| matches!(b, Binder::Type(_))).zip(types)
        {
            subst.bind(binder, Arg::Type(ty.clone()));
            given.push(binder);
        }
        let own = Vec::from_iter(ctor.binders.vars.iter().filter(|binder| !given.contains(binder)).cloned());
        let binders = with_new_variables(&Binders { vars: own, props: ctor.binders.props.clone() }, &mut subst);
        for arg in &ctor.result {
            built.extend(if let Arg::Index(index) = arg { Some(subst.index(index)) } else { None });
        }
        let owner = owner(format!("the constructor `{}`", ctor.name), ctor.span);
        (Package { owner, binders, fields: subst.types(&ctor.fields), subtype: None }, built)
    }

    /// The one value under the quantifier of `ty`.
    pub fn of_quantified(ty: &Type, binders: &Binders, body: &Type) -> Package {
        let mut subst = Subst::default();
        let binders = with_new_variables(binders, &mut subst);
        Package { owner: owner(format!("the type `{ty}`"), None), binders, fields: vec![subst.ty(body)], subtype: None }
    }

    /// The same with `ty` for its type variable `var`, and `new` as the variables of `ty`.
    pub fn refined(&self, var: &TypeVar, ty: Type, new: Vec<Binder>) -> Package {
        let (var, mut binders) = (Binder::Type(var.clone()), self.binders.clone());
        binders.vars.retain(|other| *other != var);
        binders.vars.extend(new);
        let subst = Subst::of(&[var], [Arg::Type(ty)]);
        let subtype = self.subtype.as_ref().map(|(own, wanted)| (subst.ty(own), wanted.clone()));
        Package { owner: self.owner.clone(), binders, fields: subst.types(&self.fields), subtype }
    }
}

/// New variables cannot be confused with the outer ones, even where a type is nested in itself.
fn with_new_variables(binders: &Binders, subst: &mut Subst) -> Binders {
    let vars: Vec<Binder> = binders.vars.iter().map(|var| var.renamed(var.name())).collect();
    binders.vars.iter().zip(&vars).for_each(|(old, new)| subst.bind(old, new.arg()));
    Binders { vars, props: subst.props(&binders.props) }
}
