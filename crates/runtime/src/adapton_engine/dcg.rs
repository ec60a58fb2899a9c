//! Holds one of adapton's graphs, and keeps its recursion and its panics from the caller.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use adapton::engine::{Engine, manage};

use crate::ledger::GaveUp;

/// adapton keeps its graph in a thread-local, so this is put there only while in use.
pub struct Dcg(Option<Engine>);

thread_local!(static IS_IN_ADAPTON: Cell<bool> = const { Cell::new(false) });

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

    /// Runs `work` in this graph, with `stack` bytes of stack.
    ///
    /// A program that clashes can break adapton's invariants before the clash shows, and then it
    /// panics. The graph is dropped after any failure, so nothing sees it half updated. A host
    /// function that panics does so again, aloud, in the run that follows.
    pub fn entered(&mut self, stack: usize, work: impl FnOnce() -> Result<(), GaveUp>) -> Result<(), GaveUp> {
        silence_panics_in_adapton();
        let outer = manage::use_engine(self.0.take().expect("the graph is not entered twice"));
        let was_in_adapton = IS_IN_ADAPTON.replace(true);
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| stacker::maybe_grow(stack, stack, work)));
        IS_IN_ADAPTON.set(was_in_adapton);
        self.0 = Some(manage::use_engine(outer));
        outcome.unwrap_or(Err(GaveUp))
    }
}

/// Wraps the process's panic hook, which still gets every other panic.
fn silence_panics_in_adapton() {
    static WRAP: Once = Once::new();
    WRAP.call_once(|| {
        let hook = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_IN_ADAPTON.get() {
                hook(info);
            }
        }));
    });
}
