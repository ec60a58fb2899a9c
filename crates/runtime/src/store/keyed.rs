//! The nodes that are found by their bodies and that no thunk allocates: query calls, and guests.

use std::rc::Rc;

use fungi_frontend::Span;

use super::{Contents, Node, NodeId, Slot, Store, Suspension, short_hash, widen};
use crate::code::{Code, Kind};
use crate::error::Error;
use crate::name::{Name, Scope};
use crate::value::{Closure, Digest, Fields, Pointer, Value};

impl Store {
    /// The node of a query call, whose arguments it takes. It has no partition, so the whole run shares it.
    pub fn call(&mut self, code: &Rc<Code>, args: &mut Vec<Value>, span: Span) -> Result<NodeId, Error> {
        let digest = Digest::of_call(code, args);
        let hash = short_hash(self.space, None, digest);
        if let Some(id) = self.find_keyed(hash, |_, body| body.closure.is_call_of(code, args)) {
            args.clear();
            return Ok(id);
        }
        let mut captures = Fields::default();
        captures.lengthen(args.len()).swap_with_slice(args);
        args.clear();
        let call = Rc::new(Closure { code: code.clone(), captures });
        let pointer = Pointer::new(self.space, None, Name::label(call.clone(), digest));
        self.add_keyed(hash, pointer, Suspension { closure: call, scope: Scope::default() }, span)
    }

    /// Like [`Store::call`], if a glance shows that `caller` made the same call at `position` in its log.
    /// A thunk that runs again mostly does, which saves hashing the arguments and a search of the table.
    #[inline]
    pub fn call_as_before(
        &self,
        caller: NodeId,
        position: usize,
        code: &Rc<Code>,
        args: &mut Vec<Value>,
    ) -> Option<NodeId> {
        let id = self[caller].log().get(position)?.node;
        let Node { is_keyed: true, contents: Contents::Thunk(body), .. } = &self[id] else { return None };
        body.closure.is_plainly_call_of(code, args).then(|| {
            args.clear();
            id
        })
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
