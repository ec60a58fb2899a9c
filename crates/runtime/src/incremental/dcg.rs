//! Every call into adapton.

use std::rc::Rc;

use adapton::engine::{self, Art, Engine, NameChoice, manage};
use adapton::macros::ProgPt;

use super::{Shared, Tick};
use crate::store::{Contents, NodeId};

/// adapton dirties and cleans by recursion. This is the stack that both may need for each thunk in a chain.
const STACK_PER_THUNK: usize = if cfg!(debug_assertions) { 4 << 10 } else { 768 };

/// For the thunks that run nested in each other.
const STACK_BASE: usize = 1 << 20;

/// One dependency graph. adapton keeps its graph in a thread-local, so this is put there only while in use.
pub struct Dcg(Option<Engine>);

/// What forcing a thunk gives adapton.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    /// With the time at which its result last changed.
    Finished(Tick),
    Paused,
    Failed,
}

/// adapton confuses a cell and a thunk of one name, so a node has a separate one of each.
#[derive(Clone, Default)]
pub struct Handles {
    cell: Option<Art<Tick>>,
    thunk: Option<Art<Outcome>>,
}

/// A cell that a pausing thunk reads. Changing it makes adapton run that thunk again.
#[derive(Default)]
pub struct Gate {
    cell: Option<Art<Tick>>,
    made: usize,
}

#[derive(Clone, Copy)]
enum Kind {
    Cell,
    Thunk,
    Gate,
}

type Producer = Rc<Box<dyn Fn((NodeId, Tick), Rc<Shared>) -> Outcome>>;

thread_local! {
    // adapton keeps a thunk's first closure for good, so all thunks share one, and differ in their argument.
    static PRODUCER: Producer = Rc::new(Box::new(|(id, _), shared: Rc<Shared>| shared.produce(id)));
}

fn name(kind: Kind, number: usize) -> engine::Name {
    engine::name_of_usize(number * 3 + kind as usize)
}

/// Unlike `force`, this does not search adapton's stack.
fn observe(cell: &Art<Tick>) {
    engine::force_map(cell, |_, changed| changed);
}

fn with_stack_for<T>(height: usize, work: impl FnOnce() -> T) -> T {
    let needed = height * STACK_PER_THUNK;
    stacker::maybe_grow(STACK_BASE + needed, 4 * STACK_BASE + needed, work)
}

impl Dcg {
    pub fn new() -> Dcg {
        let outer = manage::init_dcg();
        let mut fresh = manage::use_engine(outer);
        if let Engine::DCG(graph) = &mut fresh {
            // These come from ADAPTON_* environment variables, which must not affect a run.
            let flags = &mut graph.get_mut().flags;
            (flags.ignore_nominal_use_structural, flags.check_dcg_is_wf, flags.write_dcg, flags.gmlog_dcg) =
                Default::default();
        }
        Dcg(Some(fresh))
    }

    /// Runs `work`, which must not unwind, in this graph, whose longest chain is `height`.
    pub fn entered<T>(&mut self, height: usize, work: impl FnOnce() -> T) -> T {
        let outer = manage::use_engine(self.0.take().expect("the graph is not entered twice"));
        let result = with_stack_for(height, work);
        self.0 = Some(manage::use_engine(outer));
        result
    }
}

impl Gate {
    /// Called outside any thunk, so that none counts as the gate's allocator.
    pub fn prepare(&mut self) {
        self.cell.get_or_insert_with(|| {
            self.made += 1;
            engine::cell(name(Kind::Gate, self.made), 0)
        });
    }

    pub fn wait(&self) {
        self.cell.iter().for_each(observe);
    }

    /// Each gate serves once, since adapton is slow with many readers of one cell.
    pub fn open(&mut self) {
        self.cell.take().iter().for_each(|cell| engine::set(cell, 1));
    }

    pub fn spent(&self) -> usize {
        self.made
    }
}

impl Shared {
    /// Tells adapton that the running thunk, if any, allocates the node with its present contents.
    pub(super) fn publish(self: &Rc<Self>, id: NodeId) {
        let (is_cell, is_thunk) = match self.store.borrow()[id].contents {
            Contents::Cell(_) => (true, false),
            Contents::Thunk(_) => (false, true),
            Contents::Nothing => (false, false),
        };
        let state = &mut *self.state.borrow_mut();
        let (height, began, tracked) = (state.height(), state.began, state.node(id));
        let (changed, handles) = (tracked.contents_changed, &mut tracked.handles);
        let may_dirty = changed > began && (handles.cell.is_some() || handles.thunk.is_some());
        // When a name changes its kind, whoever used the old kind must hear of it too.
        let mut allocate = || {
            if is_cell || handles.cell.is_some() {
                handles.cell = Some(engine::cell(name(Kind::Cell, id.0 as usize), changed));
            }
            if is_thunk || handles.thunk.is_some() {
                let name = NameChoice::Nominal(name(Kind::Thunk, id.0 as usize));
                let point = ProgPt { symbol: "fungi" };
                handles.thunk = Some(engine::thunk(name, point, PRODUCER.with(Rc::clone), (id, changed), self.clone()));
            }
        };
        if may_dirty {
            stacker::maybe_grow(height * STACK_PER_THUNK / 3, STACK_BASE + height * STACK_PER_THUNK, allocate)
        } else {
            allocate()
        }
    }

    fn handles(self: &Rc<Self>, id: NodeId, is_present: impl Fn(&Handles) -> bool) -> Handles {
        if !is_present(&self.state.borrow_mut().node(id).handles) {
            self.publish(id);
        }
        self.state.borrow_mut().node(id).handles.clone()
    }

    /// Tells adapton that the running thunk reads the cell.
    pub(super) fn observe(self: &Rc<Self>, id: NodeId) {
        self.handles(id, |handles| handles.cell.is_some()).cell.iter().for_each(observe);
    }

    /// Has adapton bring the thunk up to date, and record that the running thunk, if any, needs it.
    pub(super) fn force(self: &Rc<Self>, id: NodeId) -> Outcome {
        self.handles(id, |handles| handles.thunk.is_some()).thunk.map_or(Outcome::Failed, |thunk| engine::force(&thunk))
    }
}
