//! Rules for whole items.

use fungi_frontend::core::{
    Binder, Binders, Comp, FnType, Function, Item, ItemKind, Lemma, Rewrite, Subst, relative_to,
};
use fungi_frontend::{Code, Diagnostic, Span};

use crate::context::Cx;
use crate::{AllowedBy, Fact, Judgement, Origin, Reason, Rule};

impl<'p> Cx<'p> {
    pub fn item(&mut self, item: &'p Item) {
        let rule = match &item.kind {
            ItemKind::Broken => return,
            ItemKind::Index(_) | ItemKind::Alias { .. } | ItemKind::Data(_) => Rule::Definition,
            ItemKind::Lemma(_) => Rule::Lemma,
            ItemKind::Function(function) => {
                self.erased = function.is_editor;
                if function.is_query { Rule::Query } else { Rule::Function }
            }
        };
        self.step(rule, item.span, |cx| {
            cx.kinding(&item.claims);
            match &item.kind {
                ItemKind::Lemma(lemma) => cx.lemma(lemma),
                ItemKind::Function(function) if function.is_query => cx.query(function, item.name_span),
                ItemKind::Function(function) => cx.function(function),
                _ => {}
            }
        });
    }

    /// ```text
    /// a, P ⊢ prove Q
    /// ----------------------
    /// lemma [a where P]: Q
    /// ```
    fn lemma(&mut self, lemma: &Lemma) {
        let Binders { vars, props } = &lemma.binders;
        vars.iter().for_each(|var| self.facts.push(Fact::Variable(var.clone(), Origin::Signature)));
        props.iter().for_each(|prop| self.facts.push(Fact::Holds(prop.clone())));
        for (goal, span) in &lemma.goals {
            self.prove(goal.clone(), *span, Reason::Lemma);
        }
    }

    /// ```text
    /// here, injective(here), a, P, x: A ⊢ e <= B ! ε    ε within W, R
    /// ---------------------------------------------------------------
    /// fn f[a where P](x: A) -> B writes W reads R { e }
    /// ```
    fn function(&mut self, function: &'p Function) {
        // Only a host function, or one that the frontend rejected, has no body.
        let Some(body) = &function.body else { return };
        self.describe_step(|step| step.judgement = Judgement::Typed(function.signature.clone()));
        let signature = self.function_body(function, body);
        if !self.inherit_unknown_writes(function) {
            self.log_within(&signature.effects, &AllowedBy::Signature(signature.here.clone()));
        }
    }

    /// Each call has a `here` of its own. The side conditions keep the body's writes inside it, and
    /// keep callers from saying anything about it.
    ///
    /// ```text
    /// fn f[a where P](x: A) -> B writes W { e }    here is not free in P, A or B
    /// --------------------------------------------------------------------------
    ///            query fn f[a where P](x: A) -> B writes W { e }
    /// ```
    fn query(&mut self, function: &'p Function, span: Span) {
        self.function(function);
        if !function.signature.as_function().is_some_and(is_self_contained) {
            self.error(Diagnostic::new(Code::Sort, span, "this query's signature lets its scope or its writes escape"));
        }
    }

    /// Fails the item if `function` has a `writes _` that is not filled in, and says whether it has.
    pub fn inherit_unknown_writes(&mut self, function: &Function) -> bool {
        let Some(Err(code)) = function.inferred else { return false };
        self.out.inherited.get_or_insert(code);
        true
    }

    /// Leaves the body's accesses in the log, and gives the signature in the variables that they use.
    pub fn function_body(&mut self, function: &'p Function, body: &'p Comp) -> FnType {
        let signature = self.fill_wildcards(&function.signature);
        let signature = signature.as_function().expect("a function with a body has a function type");
        // A recursive call must not confuse its own binders with the ones assumed here.
        let signature = Subst::default().function(signature);
        self.enter_function(&signature, Origin::Signature);
        signature.binders.vars.iter().for_each(|binder| self.name(binder.name(), binder.arg()));
        for (param, ty) in function.params.iter().zip(&signature.params) {
            self.bind(param, ty);
        }
        self.comp(body, &signature.result);
        signature
    }
}

/// Whether it writes only in `here(…)`, has no `reads` clause, and mentions `here` nowhere else.
fn is_self_contained(signature: &FnType) -> bool {
    let FnType { here, binders, params, result, effects } = signature;
    effects.writes.iter().all(|access| relative_to(here, &access.set).is_some())
        && effects.reads.is_empty()
        && effects.untracked.is_some()
        && !binders.props.iter().any(|prop| prop.vars().contains(here))
        && !params.iter().chain([result]).any(|ty| ty.mentions(&Binder::Index(here.clone())))
}
