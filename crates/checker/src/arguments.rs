//! Checks the functions that the editor passes against the types of their parameters.

use fungi_frontend::Span;
use fungi_frontend::core::{Binder, Binders, Rewrite, Subst, Type, TypeKind};

use crate::context::Cx;
use crate::infer::{Inference, UseSite, free_variables};
use crate::{Checked, Checker, Fact, Judgement, Origin, Rule};

impl Checker<'_> {
    /// Checks each `(argument, parameter)` pair of types, where the parameters mention `binders`.
    ///
    /// It gives values for the binders that the arguments determine. The obligations cover every
    /// value of the others that meets the propositions, which are left for the caller to check.
    pub fn check_arguments(&self, binders: &Binders, pairs: &[(Type, Type)], span: Span) -> (Subst, Checked) {
        let mut cx = Cx::new(self.program, &self.variances);
        cx.has_erased_types = true;
        let mut inference = Inference::new(&self.variances, binders, &[]);
        let opening = inference.opening.clone();
        pairs.iter().for_each(|(argument, param)| inference.match_argument(&opening.ty(param), argument));
        for var in inference.generalize().into_iter().chain(outer_variables(binders, pairs)) {
            cx.facts.push(Fact::Variable(var, Origin::Signature));
        }
        let subst = cx.step(Rule::Call, span, Judgement::WellFormed, |cx| {
            let solution = inference.solve(cx, UseSite { description: "this call", explicit_form: None, span });
            let subst = Subst::of(&binders.vars, solution.arguments.iter().map(|(_, arg)| arg.clone()));
            subst.props(&binders.props).into_iter().for_each(|prop| cx.assume(prop));
            pairs.iter().for_each(|(argument, param)| cx.subtype(argument, &subst.ty(param), span));
            subst
        });
        (subst, cx.finish())
    }
}

/// The index variables that neither `binders` nor the types bind, such as the callee's `here`.
fn outer_variables(binders: &Binders, pairs: &[(Type, Type)]) -> Vec<Binder> {
    let types = pairs.iter().flat_map(|(argument, param)| [argument.clone(), param.clone()]).collect();
    let whole: Type = TypeKind::Forall(binders.clone(), TypeKind::Tuple(types).into()).into();
    free_variables(&whole).into_iter().map(Binder::Index).collect()
}
