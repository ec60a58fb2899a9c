//! Whether functions that the editor passes fit the parameters that they are passed for.

use fungi_frontend::Span;
use fungi_frontend::core::{Binders, Rewrite, Subst, Type};

use crate::context::Cx;
use crate::infer::{Inference, Owner};
use crate::{Checked, Checker, Judgement, Rule};

impl Checker<'_> {
    /// Checks each `(argument, parameter)` pair of types, where the parameters mention `binders`.
    ///
    /// It gives values for the binders that the arguments determine. The obligations cover every
    /// value of the others that meets the propositions, which are left for the caller to check.
    pub fn fit(&self, binders: &Binders, pairs: &[(Type, Type)], span: Span) -> (Subst, Checked) {
        let mut cx = Cx::new(self.program, &self.variances);
        let mut inference = Inference::new(&self.variances, binders, &[]);
        let opening = inference.opening.clone();
        pairs.iter().for_each(|(argument, param)| inference.meet_argument(&opening.ty(param), argument));
        inference.leave_open();
        let subst = cx.step(Rule::Call, span, Judgement::WellFormed, |cx| {
            let solution = inference.solve(cx, Owner { description: "this call", explicit_form: None, span });
            let subst = Subst::of(&binders.vars, solution.arguments.iter().map(|(_, arg)| arg.clone()));
            subst.props(&binders.props).into_iter().for_each(|prop| cx.assume(prop));
            pairs.iter().for_each(|(argument, param)| cx.subtype(argument, &subst.ty(param), span));
            subst
        });
        (subst, cx.finish())
    }
}
