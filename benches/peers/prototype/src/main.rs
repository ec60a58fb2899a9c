//! Times `fungi-lang` on its own example modules, and prints the milliseconds and megabytes.
#![recursion_limit = "1024"]

#[macro_use]
extern crate fungi_lang;

#[path = "../../../support/measure.rs"]
mod measure;

use std::rc::Rc;
use std::time::{Duration, Instant};

use fungi_lang::ast::*;
use fungi_lang::bitype::{Ctx, Ext, synth_exp};
use fungi_lang::{db, dynamics, reduce};

fn programs() -> [(&'static str, Exp); 4] {
    [
        ("list", fgi_exp![open fungi_lang::examples::list_nat; ret 0]),
        ("trie", fgi_exp![open fungi_lang::examples::trie_nat; ret 0]),
        ("seq_max", include!(concat!(env!("OUT_DIR"), "/seq_max.rs"))),
        ("seq_filter", include!(concat!(env!("OUT_DIR"), "/seq_filter.rs"))),
    ]
}

/// It prints a trace unless an enclosing region is hidden.
fn silently<T>(work: impl FnOnce() -> T) -> T {
    let hidden = db::Frame {
        show: false,
        module_path: String::new(),
        line: 0,
        bracket_indent: Box::new(""),
        bracket_close: Box::new(""),
    };
    db::INDENT.with_borrow_mut(|regions| regions.push(hidden));
    let result = work();
    db::INDENT.with_borrow_mut(Vec::pop);
    result
}

fn check(program: &Exp) {
    assert!(silently(|| synth_exp(&Ext::empty(), &Ctx::Empty, program)).clas.is_ok());
}

fn time(program: Exp) -> Duration {
    adapton::engine::manage::init_dcg();
    let start = Instant::now();
    silently(|| reduce::reduce_db(Vec::new(), dynamics::env_emp(), program));
    start.elapsed()
}

/// Builds a list as `input`, and then does the rest.
macro_rules! with_input {
    ($($rest:tt)+) => {
        fgi_exp![
            open fungi_lang::examples::list_nat_dedup;
            open fungi_lang::examples::list_nat_edit;
            open fungi_lang::examples::list_nat_convert;
            let input = {ws (@@input) {{force gen} 10000}}
            $($rest)+
        ]
    };
}

/// It has no way to time one demand, so this subtracts a run that only builds the input.
fn first_run(function: &str) -> Duration {
    let (setup, whole) = if function == "map" {
        (
            with_input![ret 0],
            with_input![let plus_one = {ret thunk #n. n + 1} memo(@@root){{force map} plus_one {!input}}],
        )
    } else {
        (
            with_input![let own = {ws (@@own) {{force convert} {!input}}} ret 0],
            with_input![
                let own = {ws (@@own) {{force convert} {!input}}}
                let head = {ref (@@head) own}
                let seen = {ref (@@seen) roll inj1 ()}
                memo(@@root){{force dedup} head seen}
            ],
        )
    };
    let setup = time(setup);
    time(whole).saturating_sub(setup)
}

fn main() {
    let work = || {
        let case = std::env::args().nth(1).expect("a program to check or a function to run");
        let time = match programs().into_iter().find(|(name, _)| *name == case) {
            Some((_, program)) => measure::median_time(21, || check(&program)),
            None => first_run(&case),
        };
        println!("{} {}", time.as_secs_f64() * 1e3, measure::peak_megabytes("self").unwrap_or(f64::NAN));
    };
    // It recurses once for each element.
    std::thread::Builder::new().stack_size(4 << 30).spawn(work).expect("it starts").join().expect("it finishes");
}
