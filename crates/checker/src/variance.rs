//! How each argument of a data type follows subtyping.

use fungi_frontend::Program;
use fungi_frontend::core::{Arg, Binder, Data, ItemId, ItemKind, Type, TypeKind, TypeVar};
use fungi_index::Sort;
use rustc_hash::FxHashMap;

/// In which directions a position varies. Both at once is invariance; neither is no use at all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Variance {
    pub positive: bool,
    pub negative: bool,
}

impl Variance {
    pub const UNUSED: Variance = Variance { positive: false, negative: false };
    pub const COVARIANT: Variance = Variance { positive: true, negative: false };
    pub const CONTRAVARIANT: Variance = Variance { positive: false, negative: true };
    pub const INVARIANT: Variance = Variance { positive: true, negative: true };

    pub fn or(self, other: Variance) -> Variance {
        Variance { positive: self.positive || other.positive, negative: self.negative || other.negative }
    }

    /// The variance of a position `inner` within a position of this variance.
    pub fn then(self, inner: Variance) -> Variance {
        Variance {
            positive: (self.positive && inner.positive) || (self.negative && inner.negative),
            negative: (self.positive && inner.negative) || (self.negative && inner.positive),
        }
    }
}

pub struct Variances(FxHashMap<ItemId, Vec<Variance>>);

impl Variances {
    /// Set indices are covariant and other indices invariant. Type parameters get the least
    /// variance that their uses need, and are covariant if they have none.
    pub fn of(program: &Program) -> Variances {
        let types: Vec<(ItemId, &Data)> = program
            .items()
            .filter_map(|(id, item)| if let ItemKind::Data(data) = &item.kind { Some((id, data)) } else { None })
            .collect();
        let initial = |binder: &Binder| match binder {
            Binder::Index(var) if *var.sort() == Sort::NmSet => Variance::COVARIANT,
            Binder::Index(_) => Variance::INVARIANT,
            Binder::Type(_) => Variance::UNUSED,
        };
        let mut variances =
            Variances(types.iter().map(|(id, data)| (*id, data.binders.vars.iter().map(initial).collect())).collect());
        variances.saturate(&types);
        for variance in variances.0.values_mut().flatten().filter(|variance| **variance == Variance::UNUSED) {
            *variance = Variance::COVARIANT;
        }
        variances.saturate(&types);
        variances
    }

    fn saturate(&mut self, types: &[(ItemId, &Data)]) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            // Both directions, so that a chain of types settles quickly whichever way it is written.
            for (id, data) in types.iter().chain(types.iter().rev()) {
                let of_parameter = |(binder, known): (&Binder, &Variance)| match binder {
                    Binder::Type(var) => known.or(self.in_all(var, data.ctors.iter().flat_map(|ctor| &ctor.fields))),
                    Binder::Index(_) => *known,
                };
                let updated: Vec<Variance> = data.binders.vars.iter().zip(self.data(*id)).map(of_parameter).collect();
                changed |= updated != self.data(*id);
                self.0.insert(*id, updated);
            }
        }
    }

    pub fn data(&self, id: ItemId) -> &[Variance] {
        &self.0[&id]
    }

    pub fn in_all<'a>(&self, var: &TypeVar, types: impl IntoIterator<Item = &'a Type>) -> Variance {
        types.into_iter().fold(Variance::UNUSED, |variance, ty| variance.or(self.in_type(var, ty)))
    }

    pub fn in_type(&self, var: &TypeVar, ty: &Type) -> Variance {
        match ty.kind() {
            TypeKind::Var(found) if found == var => Variance::COVARIANT,
            TypeKind::Vec(inner)
            | TypeKind::Ref { contents: inner, .. }
            | TypeKind::Thk { result: inner, .. }
            | TypeKind::Exists(_, inner)
            | TypeKind::Forall(_, inner) => self.in_type(var, inner),
            TypeKind::Tuple(parts) => self.in_all(var, parts),
            TypeKind::Sum(left, right) => self.in_all(var, [left, right]),
            TypeKind::Fn(function) => {
                Variance::CONTRAVARIANT.then(self.in_all(var, &function.params)).or(self.in_type(var, &function.result))
            }
            TypeKind::Data { id, args, .. } => {
                args.iter().zip(self.data(*id)).fold(Variance::UNUSED, |variance, (arg, position)| match arg {
                    Arg::Type(arg) => variance.or(position.then(self.in_type(var, arg))),
                    Arg::Index(_) => variance,
                })
            }
            TypeKind::Nat
            | TypeKind::Int
            | TypeKind::Float
            | TypeKind::Bool
            | TypeKind::Str
            | TypeKind::Nm(_)
            | TypeKind::NmFn(_) => Variance::UNUSED,
            TypeKind::Var(_) | TypeKind::Wild | TypeKind::Hole(_) | TypeKind::Error => Variance::UNUSED,
        }
    }
}
