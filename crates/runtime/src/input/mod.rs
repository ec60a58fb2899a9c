//! Checks that the editor's arguments have a checked function's indexed types.
//!
//! It walks each value with its type and finds the least indices that serve: the set of a list is
//! the names that are in it. Each constructor's propositions, and then the function's, must hold of those.

mod frame;
mod history;
mod parts;
mod props;
mod questions;
mod sets;
mod tracker;
mod walk;

use fungi_frontend::core::{Binders, Rewrite, Subst, Type};
use fungi_frontend::{Code, Span};
use fungi_index::Index;

use crate::error::{Error, Fault};
use crate::store::SpaceId;
use crate::value::{Closure, Value};
use crate::world::World;
pub use history::History;
pub use parts::Footprint;
pub use questions::{Prover, Questions};

/// Where the editor hands values to checked code.
pub struct Boundary<'a> {
    pub world: &'a World,
    pub prover: &'a Questions,
    pub editor: SpaceId,
    /// The space that the call will allocate in.
    pub own: SpaceId,
}

impl Boundary<'_> {
    /// `call` is from [`Closure::calling`].
    pub fn check(&self, call: &Closure, span: Option<Span>) -> Result<(), Error> {
        let [Value::Function(callee), args @ ..] = &*call.captures else {
            unreachable!("a call holds its callee first")
        };
        let Some(signature) = self.type_of(callee).and_then(|ty| ty.as_function()) else {
            let message = "the inputs of this function cannot be checked, since its type is unknown";
            return Err(Fault::at(Code::Input, span.unwrap_or(call.code.span), message));
        };
        let with_scope = |here: Index| {
            let mut subst = Subst::default();
            subst.bind_index(&signature.here, here);
            let binders =
                Binders { vars: signature.binders.vars.clone(), props: subst.props(&signature.binders.props) };
            walk::Walk::new(self, Some(callee)).arguments(&binders, &subst.types(&signature.params), args)
        };
        let mentions_here = signature.binders.props.iter().any(|prop| prop.vars().contains(&signature.here));
        let checked = walk::on_walking_stack(|| match with_scope(Index::name_lambda(|name| name)) {
            // The call has a space of its own, so its `here` may as well add a tag that no input has.
            Err(error) if mentions_here => {
                with_scope(Index::name_lambda(|name| Index::bin(Index::symbol("?own"), name))).or(Err(error))
            }
            checked => checked,
        });
        checked.map_err(|error| {
            let place =
                Fault::at(Code::Input, None, "").label(span.unwrap_or(call.code.span), "the inputs are checked here");
            Box::new(Fault { labels: [place.labels, error.labels].concat(), ..*error })
        })
    }

    fn type_of(&self, closure: &Closure) -> Option<&Type> {
        let statics = &self.world.image.statics;
        match &closure.code.item {
            Some((id, _)) => Some(&statics.program.function(*id).signature),
            None => statics.term_types.get(closure.code.term?),
        }
    }
}
