//! The nodes that are found by their bodies and that no thunk allocates: query calls, and guests.

use std::rc::Rc;

use fungi_frontend::Span;

use super::{Contents, NodeId, Slot, Store, Suspension, short_hash, widen};
use crate::code::Kind;
use crate::error::Error;
use crate::name::{Name, Scope};
use crate::value::{Closure, Pointer};

impl Store {
    /// The node of a query call. It has no partition, so the whole run shares it.
    pub fn call(&mut self, call: Rc<Closure>, span: Span) -> Result<NodeId, Error> {
        let digest = call.digest();
        let hash = short_hash(self.space, None, digest);
        if let Some(id) = self.find_keyed(hash, |_, body| body.closure.is_same_key(&call)) {
            return Ok(id);
        }
        let pointer = Pointer::new(self.space, None, Name::label(call.clone(), digest));
        self.add_keyed(hash, pointer, Suspension { closure: call, scope: Scope::default() }, span)
    }

    /// The node that runs in place of `thunk` when `forcer` forces it, if that is a writer of another
    /// [realm](super::partition). The forcer then reads `thunk`, and forces this copy of it.
    #[inline]
    pub fn guest(&mut self, forcer: NodeId, thunk: NodeId, span: Span) -> Result<Option<NodeId>, Error> {
        match &self[thunk].contents {
            Contents::Thunk(body) if body.closure.code.kind == Kind::Writer => {
                let realm = self.realm_of(forcer);
                if realm == self.realm_of(thunk) {
                    return Ok(None);
                }
                self.copy_into(realm, self[thunk].pointer.clone(), body.clone(), span).map(Some)
            }
            _ => Ok(None),
        }
    }

    #[cold]
    fn copy_into(&mut self, realm: Option<Name>, at: Pointer, body: Suspension, span: Span) -> Result<NodeId, Error> {
        let pointer = Pointer::new(self.space, Some(super::partition::for_guests(realm, &at)), at.name.clone());
        let hash = pointer.short_hash();
        let found = self.find_keyed(hash, |other, held| *other == pointer && *held == body);
        found.map_or_else(|| self.add_keyed(hash, pointer, body, span), Ok)
    }

    #[inline]
    fn find_keyed(&self, hash: u32, is_it: impl Fn(&Pointer, &Suspension) -> bool) -> Option<NodeId> {
        let is_it = |slot: &Slot| {
            slot.hash == hash && {
                let node = &self[slot.id];
                node.is_keyed && matches!(&node.contents, Contents::Thunk(body) if is_it(&node.pointer, body))
            }
        };
        self.by_pointer.find(widen(hash), is_it).map(|slot| slot.id)
    }

    fn add_keyed(&mut self, hash: u32, pointer: Pointer, body: Suspension, span: Span) -> Result<NodeId, Error> {
        let id = self.add(hash, pointer, Some(span))?;
        let node = &mut self[id];
        (node.contents, node.is_keyed) = (Contents::Thunk(body), true);
        Ok(id)
    }
}
