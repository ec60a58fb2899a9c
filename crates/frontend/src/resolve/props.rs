//! Propositions.

use fungi_index::{Index, Prop, Sort};

use super::indices::described;
use super::{Resolver, SortingRule, all};
use crate::syntax::{self, PropKind, Term};
use crate::{Code, Diagnostic, Span};

/// The least sort that both can stand at.
fn join(a: &Sort, b: &Sort) -> Option<Sort> {
    match (a, b) {
        _ if a == b => Some(a.clone()),
        (Sort::Nm | Sort::NmSet, Sort::Nm | Sort::NmSet) => Some(Sort::NmSet),
        (Sort::Pair(a1, a2), Sort::Pair(b1, b2)) => Some(Sort::pair(join(a1, b1)?, join(a2, b2)?)),
        (Sort::Fn(a1, a2), Sort::Fn(b1, b2)) => match join(a1, b1) {
            Some(domain) => Some(Sort::function(domain, join(a2, b2)?)),
            // A curried function can stand for one on pairs.
            None => [a, b]
                .into_iter()
                .find(|sort| matches!(sort, Sort::Fn(domain, _) if domain.as_pair().is_some()))
                .cloned(),
        },
        _ => None,
    }
}

impl Resolver<'_, '_> {
    /// Resolves propositions. A nested `X ^ Y` becomes a proposition of its own, before the one that holds it.
    pub fn props(&mut self, written: &[syntax::Prop]) -> Vec<(Prop, Span)> {
        let outer = self.conjuncts.replace(Vec::new());
        for prop in written {
            let resolved = self.prop(&prop.kind);
            self.assert_reported(&resolved);
            if let Some(resolved) = resolved {
                self.trace(prop.span, SortingRule::Proposition, None);
                self.conjuncts.get_or_insert_default().push((resolved, prop.span));
            }
        }
        std::mem::replace(&mut self.conjuncts, outer).unwrap_or_default()
    }

    fn prop(&mut self, written: &PropKind) -> Option<Prop> {
        match written {
            PropKind::Apart(parts) => {
                let operands = self.operands(parts)?;
                self.apart(operands)
            }
            PropKind::Subset(left, right) => {
                let (left, right) = (self.index_at(left, &Sort::NmSet), self.index_at(right, &Sort::NmSet));
                Some(Prop::Subset(left?, right?))
            }
            PropKind::Equal(left, right) => {
                let operands = self.operands([left, right])?;
                let [left, right] = self.at_one_sort(operands, "==")?.try_into().ok()?;
                Some(Prop::Equal(left, right))
            }
            PropKind::Injective(function) => self.index_at(function, &Sort::name_function()).map(Prop::Injective),
        }
    }

    fn operands<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Option<Vec<(Index, Span)>> {
        all(terms.into_iter().map(|term| Some((self.index(term)?, term.span))))
    }

    pub(super) fn apart(&mut self, operands: Vec<(Index, Span)>) -> Option<Prop> {
        self.at_one_sort(operands, "^").map(Prop::Apart)
    }

    fn at_one_sort(&mut self, operands: Vec<(Index, Span)>, operator: &str) -> Option<Vec<Index>> {
        let (first, _) = operands.first()?;
        let common = operands
            .iter()
            .fold(first.sort().clone(), |common, (next, _)| join(&common, next.sort()).unwrap_or(common));
        let mut coerced = Vec::new();
        for (operand, span) in &operands {
            let Some(operand) = operand.coerce(&common) else {
                let (other, other_span) =
                    operands.iter().find(|(other, _)| other.sort() != operand.sort()).unwrap_or(&operands[0]);
                let (this, that) = (described(operand.sort()), described(other.sort()));
                let error = Diagnostic::new(Code::Sort, *span, format!("`{operator}` cannot relate {that} to {this}"));
                return self.names.error(error.label(this).related(*other_span, that));
            };
            coerced.push(self.bounded(operand, *span)?);
        }
        Some(coerced)
    }
}
