//! The incremental engine.
//!
//! adapton holds the dependency graph: it dirties what an edit reaches and decides, in demand
//! order, which thunks must run again. Values stay in the [`Store`]; adapton sees only the time
//! at which each last changed, so it deals in one cheap type whatever the program does.
//!
//! The engine never explains an error. At any sign of one it gives up, and the caller runs the
//! reference engine, so both report the same first error.

mod dcg;
mod liveness;
mod producer;

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::graph::Work;
use crate::machine::{Depth, Machine};
use crate::store::{Contents, Event, NodeId, ROOT, Store, World};
use crate::value::Pointer;
use dcg::{Dcg, Handles, Outcome};

/// The run has an error, or may have one.
pub struct GaveUp;

/// A moment: it advances with each change.
type Tick = u64;

/// Garbage below this many nodes is not worth a rebuild.
const MIN_GARBAGE: usize = 2_000;

pub struct Incremental {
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
    /// Beside the store's nodes.
    tracked: Vec<Tracked>,
    now: Tick,
    /// When the current demand began.
    began: Tick,
    has_failed: bool,
    /// The thunks on adapton's stack, and the depth at which the next one starts.
    nesting: usize,
    depth: Depth,
    unwinding: Option<Unwinding>,
    /// The thunk that the scheduler is about to continue.
    resuming: Option<NodeId>,
    paused: FxHashMap<NodeId, Paused>,
    gate: dcg::Gate,
    /// The thunks that ran in this demand, each with its log from before.
    reruns: Vec<(NodeId, Box<[Event]>)>,
    /// The thunks that the editor has demanded since it last forced the root, the root included.
    demanded: Vec<NodeId>,
    live_thunks: usize,
    live_events: usize,
    /// No chain of forces in the graph is longer than the sum of these two.
    tallest: usize,
    growth: usize,
    work: Work,
}

#[derive(Default)]
struct Tracked {
    handles: Handles,
    contents_changed: Tick,
    result_changed: Tick,
    /// When code last read or wrote it, and last wrote it.
    touched: Tick,
    written: Tick,
    /// When its code last finished.
    finished: Tick,
    height: u32,
    /// Running it allocates, itself or through what it forces, so it must not be forced twice.
    allocates: bool,
    is_in_progress: bool,
    /// adapton has lost its edges, though nothing that it depends on need have changed.
    is_displaced: bool,
}

/// Nesting has passed its bound, and the thunks on the stack are stepping aside for `target`.
struct Unwinding {
    target: NodeId,
    depth: Depth,
    /// Innermost first.
    waiting: Vec<NodeId>,
}

/// A thunk's code, stopped at a force.
struct Paused {
    machine: Machine,
    log: Vec<Event>,
    forcing: NodeId,
}

impl State {
    fn tick(&mut self) -> Tick {
        self.now += 1;
        self.now
    }

    fn node(&mut self, id: NodeId) -> &mut Tracked {
        let position = id.0 as usize;
        if position >= self.tracked.len() {
            self.tracked.resize_with(position + 1, Tracked::default);
        }
        &mut self.tracked[position]
    }

    fn height(&self) -> usize {
        (self.tallest + self.growth).min(self.tracked.len())
    }
}

impl Incremental {
    /// `store` holds just the root's call.
    pub fn new(world: Rc<World>, store: Rc<RefCell<Store>>) -> Incremental {
        Incremental { dcg: Dcg::new(), shared: Rc::new(Shared { world, store, state: RefCell::default() }) }
    }

    /// Brings the root up to date. `edits` holds every pointer into another space that may have changed.
    pub fn demand_root(&mut self, edits: &[Pointer], work: &mut Work) -> Result<(), GaveUp> {
        if self.is_mostly_garbage() {
            self.rebuild();
        }
        self.demand(ROOT, edits, work)
    }

    /// Adds a thunk that the root's run allocated but did not force.
    pub fn demand_thunk(&mut self, id: NodeId, work: &mut Work) -> Result<(), GaveUp> {
        self.demand(id, &[], work)
    }

    fn demand(&mut self, id: NodeId, edits: &[Pointer], work: &mut Work) -> Result<(), GaveUp> {
        let shared = &self.shared;
        let run_before = work.run.len();
        let height = {
            let state = &mut *shared.state.borrow_mut();
            (state.began, state.work) = (state.tick(), std::mem::take(work));
            state.height()
        };
        let propagate = || {
            edits.iter().for_each(|pointer| shared.refresh(pointer));
            shared.schedule(id)
        };
        // A program that clashes can break adapton's invariants before the clash shows, and then it
        // panics. The graph is dropped after any failure, so nothing sees it half updated.
        let outcome = self.dcg.entered(height, || catch_unwind(AssertUnwindSafe(propagate))).unwrap_or(Err(GaveUp));
        let (state, store) = (&mut *shared.state.borrow_mut(), &mut *shared.store.borrow_mut());
        let live_before = if id == ROOT { 0 } else { state.live_thunks };
        let outcome = outcome.and_then(|()| state.commit(store, id));
        state.work.reused += state.live_thunks.saturating_sub(live_before + state.work.run.len() - run_before);
        *work = std::mem::take(&mut state.work);
        outcome
    }

    fn is_mostly_garbage(&self) -> bool {
        let state = self.shared.state.borrow();
        // Each live node is the target of a live event.
        self.shared.store.borrow().len() + state.gate.spent() > 2 * state.live_events + MIN_GARBAGE
    }

    /// adapton never frees a node, so this starts a new graph. The live thunks keep their logs
    /// and results, and the next demand links them into it without running their code.
    fn rebuild(&mut self) {
        self.dcg = Dcg::new();
        let (state, store) = (&mut *self.shared.state.borrow_mut(), &mut *self.shared.store.borrow_mut());
        let mut is_live = vec![false; store.nodes.len()];
        for (position, node) in store.nodes.iter_mut().enumerate() {
            if node.forces == 0 {
                (node.log, node.result) = (Box::default(), None);
            }
            node.log.iter().for_each(|event| is_live[event.node.0 as usize] = true);
            let tracked = state.node(NodeId(position as u32));
            (tracked.handles, tracked.is_displaced) = (Handles::default(), node.forces > 0);
        }
        store.retain(|id| is_live[id.0 as usize]);
        for (tracked, _) in state.tracked.iter_mut().zip(is_live).skip(1).filter(|(_, is_live)| !is_live) {
            *tracked = Tracked::default();
        }
        state.gate = dcg::Gate::default();
    }
}

impl Shared {
    /// Copies an edit into the node that mirrors it, if the run has ever looked there.
    fn refresh(self: &Rc<Self>, pointer: &Pointer) {
        let Some(id) = self.store.borrow().find(pointer) else { return };
        if self.replace(id, self.world.contents(pointer)) {
            self.state.borrow_mut().work.edited.push(pointer.name.clone());
            self.publish(id);
        }
    }

    /// Says whether the contents differ from before.
    fn replace(&self, id: NodeId, contents: Contents) -> bool {
        let (node, state) = (&mut self.store.borrow_mut()[id], &mut *self.state.borrow_mut());
        if node.contents == contents {
            return false;
        }
        node.contents = contents;
        let now = state.tick();
        let tracked = state.node(id);
        (tracked.contents_changed, tracked.is_displaced) = (now, false);
        true
    }

    /// Forces `id` from the top. adapton searches its whole stack on each force, so nesting is
    /// bounded: thunks that would pass the bound pause, and are continued from here, innermost first.
    fn schedule(self: &Rc<Self>, id: NodeId) -> Result<(), GaveUp> {
        let mut queue = vec![(id, Depth::default())];
        while let Some((id, depth)) = queue.pop() {
            {
                let state = &mut *self.state.borrow_mut();
                (state.depth, state.resuming) = (depth, Some(id));
                state.gate.prepare();
            }
            let outcome = self.force(id);
            let state = &mut *self.state.borrow_mut();
            match (outcome, state.unwinding.take()) {
                (Outcome::Finished(_), None) if !state.has_failed => {}
                (Outcome::Paused, Some(Unwinding { target, depth: below, waiting })) if !state.has_failed => {
                    state.gate.open();
                    queue.extend(waiting.into_iter().rev().map(|id| (id, depth)));
                    queue.push((target, below));
                }
                _ => return Err(GaveUp),
            }
        }
        Ok(())
    }
}
