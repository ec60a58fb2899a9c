//! A common supertype, by union in covariant positions. Where there is none, the first type
//! stands, and checking the others against it reports why.

use fungi_frontend::core::{Arg, Binders, Effects, FnType, Rewrite, Subst, Type, TypeKind};
use fungi_index::Index;

use super::shapes::{renaming_between, widen_type};
use crate::sharing::merged;
use crate::variance::{Variance, Variances};

/// `types` is not empty.
pub fn join(variances: &Variances, types: &[&Type]) -> Type {
    if let Some(bounds) = bounds_of_unlike_existentials(types) {
        return join(variances, &bounds.iter().collect::<Vec<_>>());
    }
    let is_quantified = |ty: &&&Type| matches!(ty.kind(), TypeKind::Exists(..) | TypeKind::Error);
    if let Some(absorbing) = types.iter().find(is_quantified) {
        return (*absorbing).clone();
    }
    // A `forall` can be instantiated to fit the others, and a hole fits anything.
    let flexibility = |ty: &&&Type| (matches!(ty.kind(), TypeKind::Hole(_)), matches!(ty.kind(), TypeKind::Forall(..)));
    let first = *types.iter().min_by_key(flexibility).unwrap_or(&types[0]);
    if types.iter().all(|ty| ty.is(first) || matches!(ty.kind(), TypeKind::Hole(_))) {
        return first.clone();
    }
    // One part of each type that has the form of the first.
    macro_rules! each {
        ($form:pat $(if $guard:expr)? => $part:expr) => {
            types.iter().filter_map(|ty| match ty.kind() { $form $(if $guard)? => Some($part), _ => None }).collect::<Vec<_>>()
        };
    }
    let join = |parts: Vec<&Type>| join(variances, &parts);
    Type::from(match first.kind() {
        TypeKind::Nm(_) => TypeKind::Nm(Index::union(each!(TypeKind::Nm(set) => set.clone()))),
        TypeKind::Vec(_) => TypeKind::Vec(join(each!(TypeKind::Vec(element) => element))),
        TypeKind::Sum(..) => {
            TypeKind::Sum(join(each!(TypeKind::Sum(left, _) => left)), join(each!(TypeKind::Sum(_, right) => right)))
        }
        TypeKind::Tuple(model) => TypeKind::Tuple(
            (0..model.len())
                .map(|at| join(each!(TypeKind::Tuple(parts) if parts.len() == model.len() => &parts[at])))
                .collect(),
        ),
        TypeKind::Data { id, name, args: model } => {
            let arg = |(at, variance): (usize, &Variance)| {
                let column = each!(TypeKind::Data { id: other, args, .. } if other == id => &args[at]);
                if *variance == Variance::COVARIANT { join_args(variances, &column) } else { model[at].clone() }
            };
            TypeKind::Data {
                id: *id,
                name: name.clone(),
                args: variances.data(*id).iter().enumerate().map(arg).collect(),
            }
        }
        TypeKind::Ref { .. } => TypeKind::Ref {
            pointer: join_pointers(each!(TypeKind::Ref { pointer, .. } => pointer)),
            contents: join(each!(TypeKind::Ref { contents, .. } => contents)),
        },
        TypeKind::Thk { .. } => TypeKind::Thk {
            pointer: join_pointers(each!(TypeKind::Thk { pointer, .. } => pointer)),
            result: join(each!(TypeKind::Thk { result, .. } => result)),
            effects: join_effects(each!(TypeKind::Thk { effects, .. } => effects.clone())),
        },
        TypeKind::Fn(model) => {
            TypeKind::Fn(join_functions(variances, model, &each!(TypeKind::Fn(other) => &**other)).into())
        }
        _ => return first.clone(),
    })
}

/// The types with each existential's sets widened to their bounds, if two of the existentials
/// differ, so that neither can stand for the other, and all their variables have bounds.
fn bounds_of_unlike_existentials(types: &[&Type]) -> Option<Vec<Type>> {
    let mut existentials = types.iter().filter_map(|ty| match ty.kind() {
        TypeKind::Exists(binders, body) => Some((binders, body)),
        _ => None,
    });
    let (model, model_body) = existentials.next()?;
    let is_alike = |(binders, body): (&Binders, &Type)| {
        renaming_between(binders, model).is_some_and(|renaming| {
            renaming.props(&binders.props) == Subst::default().props(&model.props)
                && renaming.ty(body).to_string() == model_body.to_string()
        })
    };
    // Widening would lose what is known between two witnesses.
    let witnesses = model.vars.iter().filter(|var| model_body.mentions(var)).count();
    if witnesses > 1 || existentials.all(is_alike) {
        return None;
    }
    let bound = |ty: &&Type| match ty.kind() {
        TypeKind::Exists(binders, body) => {
            Some(widen_type(body, binders)).filter(|wide| !binders.vars.iter().any(|var| wide.mentions(var)))
        }
        _ => Some((*ty).clone()),
    };
    types.iter().map(bound).collect()
}

/// `args` is not empty, and all of one sort or kind.
pub fn join_args(variances: &Variances, args: &[&Arg]) -> Arg {
    let indices = args.iter().filter_map(|arg| if let Arg::Index(index) = arg { Some(index.clone()) } else { None });
    let types: Vec<&Type> =
        args.iter().filter_map(|arg| if let Arg::Type(ty) = arg { Some(ty) } else { None }).collect();
    match args[0] {
        Arg::Type(_) => Arg::Type(join(variances, &types)),
        Arg::Index(index) if index.is_set() => Arg::Index(Index::union(indices)),
        Arg::Index(_) => args[0].clone(),
    }
}

fn join_pointers(pointers: Vec<&Option<Index>>) -> Option<Index> {
    pointers.into_iter().cloned().collect::<Option<Vec<_>>>().map(Index::union)
}

fn join_effects(all: Vec<Effects>) -> Effects {
    let mut joined = Effects::default();
    for effects in all {
        joined.writes.extend(effects.writes);
        joined.reads.extend(effects.reads);
        joined.untracked = joined.untracked.or(effects.untracked);
    }
    Effects { writes: merged(joined.writes), reads: merged(joined.reads), ..joined }
}

fn join_functions(variances: &Variances, model: &FnType, functions: &[&FnType]) -> FnType {
    let in_models_terms = |function: &&FnType| {
        let mut renaming = renaming_between(&function.binders, &model.binders)?;
        renaming.bind_index(&function.here, model.here.index());
        Some((renaming.ty(&function.result), renaming.effects(&function.effects)))
    };
    let (results, effects): (Vec<Type>, Vec<Effects>) = functions.iter().filter_map(in_models_terms).unzip();
    FnType {
        result: join(variances, &results.iter().collect::<Vec<_>>()),
        effects: join_effects(effects),
        ..model.clone()
    }
}
