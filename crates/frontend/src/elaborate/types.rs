//! Aliases and data types, which may refer to each other in any order.

use super::Elaborator;
use super::constructors::constructor;
use crate::core::{Binders, Data, ItemId, ItemKind, Type, TypeKind};
use crate::names::{Findings, breakage};
use crate::resolve::{Resolver, all};
use crate::syntax;

/// For each item, the types that mention it.
type Users = Vec<Vec<ItemId>>;

impl Elaborator {
    pub(super) fn types(&mut self) {
        let mut users = vec![Vec::new(); self.program.items.len()];
        self.type_headers();
        self.aliases(&mut users);
        self.data_types(&mut users);
        self.propagate_errors(&users);
    }

    /// A use of a type needs only its binders, so they come first and the rest is left blank.
    fn type_headers(&mut self) {
        for id in self.ids() {
            let (written, blank): (_, fn(Binders) -> ItemKind) = match self.syntax(id) {
                Some(syntax::ItemKind::Alias(alias)) => {
                    (&alias.binders, |binders| ItemKind::Alias { binders, body: TypeKind::Error.into() })
                }
                Some(syntax::ItemKind::Data(data)) => {
                    (&data.binders, |binders| ItemKind::Data(Data { binders, ctors: Vec::new() }))
                }
                _ => continue,
            };
            let (binders, findings) = self.resolve(id, |resolver| resolver.binders(written.as_ref()));
            self.define(id, Some(blank(binders)), findings);
        }
    }

    fn alias(&self, id: ItemId, resolver: &mut Resolver) -> Option<(Binders, Type)> {
        let (syntax::ItemKind::Alias(written), ItemKind::Alias { binders, .. }) =
            (self.syntax(id)?, &self.program.item(id).kind)
        else {
            return None;
        };
        binders.vars.iter().for_each(|var| resolver.bind(var));
        resolver.assume(&binders.props);
        Some((binders.clone(), resolver.ty(&written.body)))
    }

    fn aliases(&mut self, users: &mut Users) {
        let help = "an alias cannot be recursive; declare a `data` type instead";
        for (id, cycle) in self.in_dependency_order(|id, resolver| self.alias(id, resolver).map(drop), help) {
            let (Some((binders, body)), findings) = self.resolve(id, |resolver| self.alias(id, resolver)) else {
                continue;
            };
            note_uses(users, id, &findings);
            self.define(id, Some(ItemKind::Alias { binders, body }), cycle.and(findings));
        }
    }

    fn data_types(&mut self, users: &mut Users) {
        for id in self.ids() {
            let (Some(syntax::ItemKind::Data(written)), ItemKind::Data(Data { binders, .. })) =
                (self.syntax(id), &self.program.item(id).kind)
            else {
                continue;
            };
            let (ctors, findings) = self.resolve(id, |resolver| {
                binders.vars.iter().for_each(|var| resolver.bind(var));
                all(written.ctors.iter().map(|ctor| constructor(resolver, id, binders, ctor)))
            });
            note_uses(users, id, &findings);
            self.define(id, ctors.map(|ctors| ItemKind::Data(Data { binders: binders.clone(), ctors })), findings);
        }
    }

    /// Marks as broken every type that mentions a broken one. Data types are resolved in source
    /// order, so an error in one may be found after its users have passed.
    fn propagate_errors(&mut self, users: &Users) {
        let mut broken: Vec<ItemId> =
            self.ids().filter(|id| matches!(self.program.item(*id).kind, ItemKind::Broken)).collect();
        while let Some(id) = broken.pop() {
            let code = breakage(self.program.item(id));
            for &user in &users[id.0 as usize] {
                let item = self.program.item_mut(user);
                if !matches!(item.kind, ItemKind::Broken) {
                    item.kind = ItemKind::Broken;
                    item.claims.clear();
                    item.inherited = Some(code);
                    broken.push(user);
                }
            }
        }
    }
}

fn note_uses(users: &mut Users, user: ItemId, findings: &Findings) {
    findings.uses.iter().for_each(|edge| users[edge.target].push(user));
}
