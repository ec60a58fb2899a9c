//! Examines many programs, and reports the first that fails or else the reach.

use std::sync::LazyLock;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::dice::Dice;
use crate::oracle::{Claim, examine};
use crate::reach::{Floors, Reach};
use crate::shrink::shrink;

/// A failure ends the run after its batch, so which one is reported does not depend on the threads.
const BATCH: u64 = 100;

/// The parser, the checker and the solver recurse.
pub static WORKERS: LazyLock<ThreadPool> =
    LazyLock::new(|| ThreadPoolBuilder::new().stack_size(256 << 20).build().expect("threads start"));

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

pub struct Campaign {
    pub name: &'static str,
    /// How many programs it examines at `SOUNDNESS_SCALE=1`.
    pub programs: u64,
    pub generate: fn(&mut Dice) -> String,
    pub claim: Claim,
    pub floors: Floors,
}

impl Campaign {
    pub fn run(&self) {
        let (seed, count) = (setting("SOUNDNESS_SEED", 0), self.programs * setting("SOUNDNESS_SCALE", 1).max(1));
        let stream = self.name.bytes().fold(seed, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
        let text = |number: u64| (self.generate)(&mut Dice::new(stream, number));
        let mut reach = Reach::default();
        for start in (0..count).step_by(BATCH as usize) {
            let batch = (start..count.min(start + BATCH)).into_par_iter();
            let results: Vec<_> =
                WORKERS.install(|| batch.map(|number| examine(&text(number), self.claim, number)).collect());
            for (number, result) in (start..).zip(results) {
                match result {
                    Ok(one) => reach.add(one),
                    Err(_) => {
                        panic!("{}, seed {seed}, program {number}: {}", self.name, self.explain(&text(number), number))
                    }
                }
            }
        }
        println!("{}: {reach}", self.name);
        let shortfalls = reach.shortfalls(&self.floors);
        assert!(shortfalls.is_empty(), "the reach of {} has dropped: {shortfalls:#?}", self.name);
    }

    fn explain(&self, text: &str, number: u64) -> String {
        // A cut changes which inputs are drawn, so one seed would often lose the failure.
        let failures = |text: &str| {
            let seeds = number..number + 4;
            seeds.filter_map(|seed| examine(text, self.claim, seed).err()).next()
        };
        WORKERS.install(|| {
            let violation = failures(text).expect("a failure repeats").violation;
            let small = shrink(text, |text| failures(text).is_some_and(|failure| failure.violation == violation));
            let detail = failures(&small).expect("a failure repeats").detail;
            format!("violation {violation:?}: {detail}\n\n{small}\nshrunk from:\n\n{text}")
        })
    }
}
