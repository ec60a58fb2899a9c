//! The limits of one decision, and the queries asked under them.

use std::time::{Duration, Instant};

use crate::backend::{self, Answer, Effort, Value};
use crate::smt::{NodeId, SmtQuery};
use crate::{GiveUp, Limits, memory};

/// The shared context gets this fraction of the resource limit. Its history changes what a query
/// costs, so only an answer far inside the limit is one that a new context would also give.
const SHARED_FRACTION: u32 = 16;

/// With a lower limit than this, Z3's start-up work alone could use it up.
const MIN_SHARED_RLIMIT: u32 = 20_000;

/// After this many queries have hit the resource limit, larger ones are not worth asking.
const MAX_EXHAUSTED_QUERIES: u32 = 6;

/// A query with more nodes than this takes longer than making a context for it.
const LARGE_QUERY: usize = 2_000;

/// The most nodes in the large queries that prove nothing. It ends a hopeless search at a point
/// that, unlike the deadline, does not depend on load.
const MAX_FRUITLESS_NODES: usize = 250_000;

#[derive(Clone, Copy)]
pub struct Clock {
    start: Instant,
    allowed: Duration,
}

impl Clock {
    pub fn remaining(&self) -> Result<Duration, GiveUp> {
        self.allowed.checked_sub(self.start.elapsed()).filter(|left| !left.is_zero()).ok_or(GiveUp::Deadline)
    }
}

pub struct Session {
    pub clock: Clock,
    rlimit: u32,
    exhausted_queries: u32,
    fruitless_nodes: usize,
    /// The first limit that cut an attempt short.
    obstacle: Option<GiveUp>,
}

impl Session {
    pub fn new(limits: &Limits) -> Session {
        let clock = Clock { start: Instant::now(), allowed: limits.deadline };
        Session { clock, rlimit: limits.rlimit, exhausted_queries: 0, fruitless_nodes: 0, obstacle: None }
    }

    pub fn note(&mut self, obstacle: GiveUp) {
        self.obstacle.get_or_insert(obstacle);
    }

    /// Why every attempt failed.
    pub fn reason(&self) -> GiveUp {
        self.obstacle.clone().unwrap_or(GiveUp::Incomplete)
    }

    pub fn is_unsat(&mut self, query: &SmtQuery) -> Result<bool, GiveUp> {
        let is_unsat = matches!(self.ask(query)?, Answer::Unsat);
        if !is_unsat {
            self.count_fruitless(query)?;
        }
        Ok(is_unsat)
    }

    pub fn is_sat(&mut self, query: &SmtQuery) -> Result<bool, GiveUp> {
        Ok(matches!(self.ask(query)?, Answer::Sat(_)))
    }

    /// The values of some constants in a model, if Z3 finds one.
    pub fn model(&mut self, query: &SmtQuery, wanted: &[NodeId]) -> Result<Option<Vec<Value>>, GiveUp> {
        self.count_fruitless(query)?;
        if let Some(Answer::Unsat) = self.ask_quickly(query)? {
            return Ok(None);
        }
        Ok(if let Answer::Sat(values) = self.ask_afresh(query, wanted)? { Some(values) } else { None })
    }

    fn count_fruitless(&mut self, query: &SmtQuery) -> Result<(), GiveUp> {
        self.fruitless_nodes += Some(query.nodes().len()).filter(|nodes| *nodes > LARGE_QUERY).unwrap_or(0);
        if self.fruitless_nodes > MAX_FRUITLESS_NODES { Err(self.reason()) } else { Ok(()) }
    }

    fn ask(&mut self, query: &SmtQuery) -> Result<Answer, GiveUp> {
        self.ask_quickly(query)?.map_or_else(|| self.ask_afresh(query, &[]), Ok)
    }

    fn ask_quickly(&self, query: &SmtQuery) -> Result<Option<Answer>, GiveUp> {
        if query.is_trivially_unsat() {
            return Ok(Some(Answer::Unsat));
        }
        let effort = Effort { rlimit: self.rlimit / SHARED_FRACTION, timeout: self.clock.remaining()? };
        let is_worthwhile = effort.rlimit >= MIN_SHARED_RLIMIT && query.nodes().len() <= LARGE_QUERY;
        let answer = is_worthwhile.then(|| backend::check_in_shared_context(query, effort));
        Ok(answer.filter(|answer| !matches!(answer, Answer::Unknown(_))))
    }

    fn ask_afresh(&mut self, query: &SmtQuery, wanted: &[NodeId]) -> Result<Answer, GiveUp> {
        // Z3's timer counts whole milliseconds; it must not fire before our clock has run out.
        let timeout = self.clock.remaining()?.saturating_add(Duration::from_millis(2));
        let answer = backend::check_in_new_context(query, wanted, Effort { rlimit: self.rlimit, timeout });
        if let Answer::Unknown(reason) = &answer {
            self.clock.remaining()?;
            if [memory::OUT_OF_MEMORY, "memory"].iter().any(|word| reason.contains(word)) {
                return Err(GiveUp::Memory);
            }
            // Z3 words a spent limit differently depending on where it notices.
            if !["resource", "cancel", "unknown"].iter().any(|word| reason.contains(word)) {
                return Err(GiveUp::SolverError(reason.clone()));
            }
            self.note(GiveUp::ResourceLimit);
            self.exhausted_queries += 1;
            if self.exhausted_queries >= MAX_EXHAUSTED_QUERIES {
                return Err(GiveUp::ResourceLimit);
            }
        }
        Ok(answer)
    }
}
