//! *Plain* types, which mention no index, name, function or thunk at any depth.
//!
//! Only a value's shape matters to one. So no cycle of cells can break it, and it is the same wherever a cell is held.

use fungi_frontend::Program;
use fungi_frontend::core::{Binder, Binders, ItemId, Type, TypeKind};
use rustc_hash::FxHashSet;

use super::types::inner_types;

/// A type variable counts as plain, since nothing looks into its values.
pub fn is_plain(program: &Program, ty: &Type) -> bool {
    let mut mentioned = Vec::new();
    is_plain_but_for_data(ty, &mut mentioned) && are_plain_data(program, mentioned)
}

/// Whether these data types are plain at plain type arguments.
pub fn are_plain_data(program: &Program, mut pending: Vec<ItemId>) -> bool {
    let mut seen = FxHashSet::default();
    let binds_only_types =
        |binders: &Binders| binders.props.is_empty() && binders.vars.iter().all(|var| matches!(var, Binder::Type(_)));
    while let Some(id) = pending.pop() {
        if !seen.insert(id) {
            continue;
        }
        let data = program.data(id);
        let mut fields = data.ctors.iter().flat_map(|ctor| &ctor.fields);
        let is_plain = binds_only_types(&data.binders)
            && data.ctors.iter().all(|ctor| ctor.written == 0 && binds_only_types(&ctor.binders))
            && fields.all(|field| is_plain_but_for_data(field, &mut pending));
        if !is_plain {
            return false;
        }
    }
    true
}

/// Adds the data types that `ty` mentions to `mentioned`.
fn is_plain_but_for_data(ty: &Type, mentioned: &mut Vec<ItemId>) -> bool {
    !ty.is_too_large()
        && inner_types(std::slice::from_ref(ty)).all(|inner| match inner.kind() {
            TypeKind::Nat | TypeKind::Int | TypeKind::Float | TypeKind::Bool | TypeKind::Str => true,
            TypeKind::Vec(_) | TypeKind::Tuple(_) | TypeKind::Sum(..) | TypeKind::Var(_) => true,
            TypeKind::Ref { pointer: None, .. } => true,
            TypeKind::Data { id, .. } => {
                mentioned.push(*id);
                true
            }
            _ => false,
        })
}
