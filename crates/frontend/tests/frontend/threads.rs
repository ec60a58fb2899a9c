//! The frontend on a pool of threads.

use std::sync::{OnceLock, mpsc};
use std::time::Duration;

use fungi_frontend::{FileId, syntax};
use rayon::prelude::*;

/// The first unknown name has `std` parsed in this way, for advice on imports.
#[test]
fn one_job_can_parse_while_the_others_wait_for_it() {
    const ROUNDS: usize = 300;
    let (done, rounds) = mpsc::channel();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(8).build().unwrap();
    pool.spawn(move || {
        let text = "fn f(n: Nat) -> Nat { n + 1 }\n".repeat(200);
        for _ in 0..ROUNDS {
            let parsed = OnceLock::new();
            let items = |job: usize| match job % 8 {
                0 => parsed.get_or_init(|| syntax::parse(FileId(0), &text)).0.items.len(),
                _ => syntax::parse(FileId(0), &text[..300]).0.items.len(),
            };
            done.send((0..64).into_par_iter().map(items).sum::<usize>()).unwrap();
        }
    });
    for _ in 0..ROUNDS {
        assert_eq!(rounds.recv_timeout(Duration::from_secs(60)), Ok(8 * 200 + 56 * 10), "the pool is deadlocked");
    }
}
