//! Constructors.

use fungi_index::{Prop, VarSet};

use crate::core::{Arg, Binder, Binders, Ctor, FieldLabel, ItemId, Type, TypeKind};
use crate::resolve::Resolver;
use crate::syntax::{self, Term};
use crate::{Code, Diagnostic};

/// The parameters of the data type must be in scope, and their propositions not assumed.
pub fn constructor(resolver: &mut Resolver, data: ItemId, params: &Binders, written: &syntax::Ctor) -> Option<Ctor> {
    let first_claim = resolver.names.findings.claims.len();
    let (own, fields, result) = resolver.scoped(|resolver| {
        let own = resolver.binders(written.binders.as_ref());
        resolver.names.probe.extend_over(written.span);
        let fields = resolver.types(written.fields.as_deref().unwrap_or_default());
        let result = match &written.result {
            Some(result) => result_arguments(resolver, data, params, result),
            None => Some(params.vars.iter().map(Binder::arg).collect()),
        };
        (own, fields, result)
    });
    resolver.names.forbid_repeats(&written.labels, Code::Type, "this constructor");
    let labels = written.labels.iter().zip(written.fields.iter().flatten());
    let labels: Vec<_> = labels.map(|(name, ty)| FieldLabel { name: name.clone(), annotation: ty.span }).collect();
    labels.iter().for_each(|label| resolver.names.probe.label(label.name.span, &labels));
    let result = result?;
    let claims = &mut resolver.names.findings.claims[first_claim..];

    let mut mentioned = VarSet::default();
    fields.iter().for_each(|field| field.collect_vars(&mut mentioned));
    own.props.iter().chain(claims.iter().map(|claim| &claim.goal)).for_each(|prop| prop.collect_vars(&mut mentioned));
    for arg in &result {
        if let Arg::Index(index) = arg {
            index.collect_vars(&mut mentioned);
        }
    }
    // Building a value proves only those of the data type's propositions that the constructor takes
    // over, so the claims in its fields may assume no others.
    let taken = constraints_on(&mut mentioned, &params.props);
    claims.iter_mut().for_each(|claim| drop(claim.assumptions.splice(0..0, taken.iter().cloned())));

    let shared = params.vars.iter().filter(|param| match param {
        Binder::Index(var) => mentioned.contains(var),
        Binder::Type(_) => true,
    });
    Some(Ctor {
        name: written.name.text.clone(),
        span: written.span,
        written: own.vars.len(),
        binders: Binders { vars: own.vars.iter().chain(shared).cloned().collect(), props: [taken, own.props].concat() },
        fields,
        labels,
        result,
    })
}

/// The propositions that are closed, or connected to `vars` by shared variables. It adds their variables to `vars`.
fn constraints_on(vars: &mut VarSet, props: &[Prop]) -> Vec<Prop> {
    let bears_on = |prop: &Prop, vars: &VarSet| {
        let own = prop.vars();
        own.is_empty() || !own.is_disjoint(vars)
    };
    loop {
        let known = vars.len();
        for prop in props {
            if bears_on(prop, vars) {
                prop.collect_vars(vars);
            }
        }
        if vars.len() == known {
            return props.iter().filter(|prop| bears_on(prop, vars)).cloned().collect();
        }
    }
}

fn result_arguments(resolver: &mut Resolver, data: ItemId, params: &Binders, written: &Term) -> Option<Vec<Arg>> {
    let name = &resolver.names.program.item(data).name;
    let result = resolver.ty(written);
    let error = |message: String| Diagnostic::new(Code::Type, written.span, message);
    let args = match result.kind() {
        TypeKind::Data { id, args, .. } if *id == data => args,
        TypeKind::Error => return None,
        _ => {
            return resolver
                .names
                .error(error(format!("a constructor of `{name}` must build a `{name}`, not `{result}`")));
        }
    };
    for (param, arg) in params.vars.iter().zip(args) {
        if let (Binder::Type(var), Arg::Type(ty)) = (param, arg)
            && !is_unchanged(ty, param)
        {
            let message = format!("a constructor's result must repeat the type parameter `{}` unchanged", var.name());
            let help = match ty.to_string() == var.name() {
                true => format!("the constructor's own `{ty}` hides the data type's; remove that binder"),
                false => "only indices may differ from one constructor to another".to_owned(),
            };
            return resolver.names.error(error(message).label(format!("this has `{ty}` in its place")).help(help));
        }
    }
    Some(args.clone())
}

fn is_unchanged(ty: &Type, param: &Binder) -> bool {
    match (ty.kind(), param) {
        (TypeKind::Var(found), Binder::Type(var)) => found == var,
        // It has been reported already.
        (kind, _) => matches!(kind, TypeKind::Error),
    }
}
