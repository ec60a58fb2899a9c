//! Parts of the full check, for the incremental one to call.

use fungi_frontend::core::{Arg, Binder, Binders, Rewrite, Subst, Type, TypeKind};
use fungi_index::{Index, Prop, Term};

use super::walk::{Walk, on_walking_stack};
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
    /// Checks that each value has its type, which has no free variables.
    pub fn closed_values(&self, values: &[(Value, Type)]) -> Result<Footprint, Error> {
        let (values, types): (Vec<Value>, Vec<Type>) = values.iter().cloned().unzip();
        let mut walk = Walk::new(self, None);
        on_walking_stack(|| walk.arguments(&Binders::default(), &types, &values))?;
        Ok(walk.footprint)
    }

    /// Checks and takes out a call's function arguments, and substitutes what they and its single
    /// names and name functions determine.
    pub fn open_call(&self, call: &Closure) -> Option<OpenCall> {
        let [Value::Function(callee), args @ ..] = &*call.captures else { return None };
        callee.code.item.as_ref()?;
        let signature = self.type_of(callee)?.as_function()?;
        let mut subst = Subst::default();
        let mentions_here = signature.binders.props.iter().any(|prop| prop.vars().contains(&signature.here));
        let here = |name| if mentions_here { Index::bin(Index::symbol("?own"), name) } else { name };
        subst.bind_index(&signature.here, Index::name_lambda(here));
        let mut vars = signature.binders.vars.clone();
        for (value, param) in args.iter().zip(&signature.params) {
            let (variable, index) = match (value, param.kind()) {
                (Value::NameFunction(function), TypeKind::NmFn(variable)) => (variable, function.to_index()),
                (Value::Name(name), TypeKind::Nm(set)) => match set.term() {
                    Term::Single(variable) => (variable, name.to_index()),
                    _ => continue,
                },
                _ => continue,
            };
            if let Some(var) = variable.as_var()
                && let Some(position) = vars.iter().position(|binder| *binder == Binder::Index(var.clone()))
            {
                subst.bind(&vars.remove(position), Arg::Index(index?));
            }
        }
        on_walking_stack(|| {
            let binders = Binders { vars, props: subst.props(&signature.binders.props) };
            let params = subst.types(&signature.params);
            let (functions, others): (Vec<_>, Vec<_>) =
                args.iter().zip(&params).partition(|(_, ty)| ty.as_function().is_some());
            let mut walk = Walk::new(self, Some(callee));
            let subst = walk.function_arguments(&binders, &functions).ok()?;
            let props = subst.props(&binders.props);
            let params: Vec<Type> = others.iter().map(|(_, ty)| subst.ty(ty)).collect();
            let whole = TypeKind::Forall(
                Binders { vars: Vec::new(), props: props.clone() },
                TypeKind::Tuple(params.clone()).into(),
            );
            let vars = fungi_checker::free_variables(&whole.into()).into_iter().map(Binder::Index).collect();
            let args = others.into_iter().map(|(value, _)| value.clone()).collect();
            Some(OpenCall { binders: Binders { vars, props }, params, args, footprint: walk.footprint })
        })
    }

    /// Whether a proposition without variables is known to hold.
    pub fn holds(&self, prop: &Prop) -> bool {
        props::holds(prop, self.prover)
    }
}
