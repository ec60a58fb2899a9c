//! The engine on the `adapton` crate, which dirties what an edit reaches and decides which thunks
//! run again. It is there to compare with, and need not be fast.
//!
//! Values stay in the [`Store`]. adapton sees only version numbers, so it deals in one cheap type
//! whatever the program does, and a dead value can be freed though adapton never frees a node.

mod cycles;
mod dcg;

use std::cell::RefCell;
use std::rc::Rc;

use adapton::engine::{self, Art, NameChoice};
use adapton::macros::ProgPt;
use rustc_hash::FxHashMap;

use crate::graph::{Access, Work};
use crate::ledger::{Dropped, GaveUp, Ledger, Propagator};
use crate::machine::{Depth, Machine, Request};
use crate::store::{Contents, Event, NodeId, Store};
use crate::world::World;
use dcg::Dcg;

/// adapton searches its whole stack on each force, so a deeper run is left to the reference engine.
const MAX_NESTING: usize = 2_000;
const STACK_PER_NESTING: usize = 16 << 10;

/// It also searches a node's edges to change one, so the same goes for a wider run.
const MAX_EDGES: usize = 30_000;

/// adapton dirties and cleans by recursion. This is the stack that both may need for each thunk in a chain.
const STACK_PER_THUNK: usize = if cfg!(debug_assertions) { 4 << 10 } else { 1 << 10 };

/// Fewer dead nodes than this are not worth a run from scratch.
const MIN_GARBAGE: usize = 10_000;

type Version = u64;

/// The version of a thunk's result, or `None` if the run has failed.
type Outcome = Option<Version>;

pub struct Adapton {
    dcg: Dcg,
    shared: Rc<Shared>,
}

/// What adapton's callbacks need. No borrow is held across a call into adapton that runs a thunk.
struct Shared {
    world: Rc<World>,
    store: Rc<RefCell<Store>>,
    state: RefCell<State>,
}

#[derive(Default)]
struct State {
    ledger: Ledger,
    twins: FxHashMap<NodeId, Twin>,
    twins_made: usize,
    /// The thunks that have run in this demand.
    ran: Vec<NodeId>,
    has_failed: bool,
    /// The thunks on adapton's stack, and the depth at which the next one starts.
    nesting: usize,
    depth: Depth,
}

/// A node in adapton's graph. adapton confuses a cell and a thunk of one name, so it has one of each.
#[derive(Clone, Default)]
struct Twin {
    number: usize,
    contents: Version,
    result: Version,
    /// It is a thunk whose body a guest copies.
    is_read: bool,
    cell: Option<Art<Version>>,
    thunk: Option<Art<Outcome>>,
}

type Producer = Rc<Box<dyn Fn((NodeId, Version), Rc<Shared>) -> Outcome>>;

thread_local! {
    // adapton keeps a thunk's first closure for good, so all thunks share one, and differ in their argument.
    static PRODUCER: Producer = Rc::new(Box::new(|(id, _), shared: Rc<Shared>| shared.produce(id)));
}

impl Adapton {
    pub fn new(world: Rc<World>, store: Rc<RefCell<Store>>) -> Adapton {
        Adapton { dcg: Dcg::new(), shared: Rc::new(Shared { world, store, state: RefCell::default() }) }
    }
}

impl Propagator for Adapton {
    fn demand(&mut self, id: NodeId, edits: &[NodeId], work: &mut Work) -> Result<(), GaveUp> {
        let shared = &self.shared;
        let stack = MAX_NESTING * STACK_PER_NESTING + shared.state.borrow().ledger.live_thunks * STACK_PER_THUNK;
        let outcome = self.dcg.entered(stack, || {
            edits.iter().for_each(|mirror| shared.refresh(*mirror));
            shared.force(id)
        });
        let (state, store) = (&mut *shared.state.borrow_mut(), &mut *shared.store.borrow_mut());
        let outcome = outcome.and_then(|()| state.commit(store, id));
        *work = std::mem::take(&mut state.ledger.work);
        outcome
    }

    fn is_worn_out(&self) -> bool {
        let state = self.shared.state.borrow();
        state.twins_made > 2 * state.twins.len() + MIN_GARBAGE
    }
}

impl State {
    fn twin(&mut self, id: NodeId) -> &mut Twin {
        self.twins.entry(id).or_insert_with(|| {
            self.twins_made += 1;
            Twin { number: self.twins_made, ..Twin::default() }
        })
    }

    /// A node that is dropped gets a new twin if it comes back, so adapton never revives a dead thunk.
    fn commit(&mut self, store: &mut Store, id: NodeId) -> Result<(), GaveUp> {
        if self.has_failed || cycles::has_cycle(store, &self.ledger.reruns) {
            return Err(GaveUp);
        }
        let ran = std::mem::take(&mut self.ran);
        let Dropped { by_run, by_editor } = self.ledger.commit(store, id)?;
        let mut used = ran.iter().flat_map(|id| store[*id].log()).map(|event| &store[event.node]);
        if used.any(|node| (node.reads + node.forces) as usize > MAX_EDGES) {
            return Err(GaveUp);
        }
        for id in by_run.into_iter().chain(by_editor) {
            store[id].last_run = None;
            if !store[id].is_live() {
                store.free(id);
            }
            if store[id].reads == 0 {
                self.twins.remove(&id);
            }
        }
        Ok(())
    }
}

impl Shared {
    fn refresh(self: &Rc<Self>, id: NodeId) {
        let has_changed = self.state.borrow_mut().ledger.refresh(&mut self.store.borrow_mut(), &self.world, id);
        self.publish(id, has_changed);
    }

    /// Tells adapton that the running thunk, if any, allocates the node with its present contents.
    fn publish(self: &Rc<Self>, id: NodeId, has_changed: bool) {
        let (contents, state) = (&self.store.borrow()[id].contents, &mut *self.state.borrow_mut());
        let twin = state.twin(id);
        twin.contents += Version::from(has_changed);
        // When a name changes its kind, whoever used the old kind must hear of it too.
        if matches!(contents, Contents::Cell(_)) || twin.is_read || twin.cell.is_some() {
            twin.cell = Some(engine::cell(engine::name_of_usize(2 * twin.number), twin.contents));
        }
        if matches!(contents, Contents::Thunk(_)) || twin.thunk.is_some() {
            let name = NameChoice::Nominal(engine::name_of_usize(2 * twin.number + 1));
            let (point, producer) = (ProgPt { symbol: "fungi" }, PRODUCER.with(Rc::clone));
            twin.thunk = Some(engine::thunk(name, point, producer, (id, twin.contents), self.clone()));
        }
    }

    /// One of a node's handles, which is made on first use for a node that nothing here allocates.
    fn handle<T>(self: &Rc<Self>, id: NodeId, pick: impl Fn(&Twin) -> Option<Art<T>>) -> Result<Art<T>, GaveUp> {
        let find = || pick(self.state.borrow_mut().twin(id));
        if find().is_none() {
            self.publish(id, false);
        }
        find().ok_or(GaveUp)
    }

    /// Has adapton record that the running thunk depends on the node's contents.
    fn read(self: &Rc<Self>, id: NodeId) -> Result<(), GaveUp> {
        // Unlike `force`, this does not search adapton's stack.
        engine::force_map(&self.handle(id, |twin| twin.cell.clone())?, |_, version| version);
        Ok(())
    }

    /// Has adapton bring the thunk up to date, and record that the running thunk, if any, needs it.
    fn force(self: &Rc<Self>, id: NodeId) -> Result<(), GaveUp> {
        if self.store.borrow()[id].is_running || self.state.borrow().nesting >= MAX_NESTING {
            return Err(GaveUp);
        }
        engine::force(&self.handle(id, |twin| twin.thunk.clone())?).map(drop).ok_or(GaveUp)
    }

    /// What happens when adapton asks for a thunk's result.
    fn produce(self: &Rc<Self>, id: NodeId) -> Outcome {
        if self.state.borrow().has_failed {
            return None;
        }
        let depth = self.state.borrow().depth;
        self.state.borrow_mut().nesting += 1;
        let outcome = self.run(id, Machine::new(false, depth)).ok();
        let state = &mut *self.state.borrow_mut();
        (state.nesting, state.depth) = (state.nesting - 1, depth);
        state.has_failed |= outcome.is_none();
        outcome
    }

    fn run(self: &Rc<Self>, thunk: NodeId, mut machine: Machine) -> Result<Version, GaveUp> {
        let (state, store) = (|| self.state.borrow_mut(), || self.store.borrow_mut());
        state().ledger.start(&mut store(), thunk, &mut machine)?;
        let mut log = Vec::new();
        while log.len() <= MAX_EDGES {
            let (access, node, answer) = match machine.run(&self.world.image)? {
                (Request::Write(name, contents), span) => {
                    let (id, has_changed) =
                        state().ledger.write(&mut store(), thunk, log.len(), name, contents, span)?;
                    self.publish(id, has_changed);
                    (Access::Write, id, store()[id].reference())
                }
                (Request::Get(pointer), span) => {
                    let id = store().resolve(&pointer, &self.world, span)?;
                    self.read(id)?;
                    (Access::Read, id, store()[id].contents.cell(&pointer, None)?.clone())
                }
                (Request::Force(pointer), span) => {
                    let mut id = store().resolve(&pointer, &self.world, span)?;
                    let guest = store().guest(thunk, id, span)?;
                    if let Some(guest) = guest {
                        state().twin(id).is_read = true;
                        self.read(id)?;
                        log.push(Event { access: Access::Read, node: std::mem::replace(&mut id, guest) });
                    }
                    state().depth = machine.depth();
                    self.force(id)?;
                    (Access::Force, id, state().ledger.forced(&mut store(), id)?)
                }
                (Request::Query(query), span) => {
                    let id = store().call(self.world.image.query(query), &mut machine.query_args, span)?;
                    state().depth = machine.depth();
                    self.force(id)?;
                    (Access::Force, id, state().ledger.forced(&mut store(), id)?)
                }
                (Request::Return(result), _) => {
                    let mut state = state();
                    let has_changed = state.ledger.finish(&mut store(), thunk, &log, result);
                    state.ran.push(thunk);
                    let twin = state.twin(thunk);
                    twin.result += Version::from(has_changed);
                    return Ok(twin.result);
                }
                (Request::Editor(_), _) => unreachable!("the machine enters no editor code here"),
            };
            log.push(Event { access, node });
            machine.answer(answer);
        }
        Err(GaveUp)
    }
}
