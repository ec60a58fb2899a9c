//! `std::vec` against Rust's slices and iterators.

use fungi_verify::{Module, Session};
use proptest::collection::vec;

use crate::expressions::{agree, cases};

fn sorted_by_tens(numbers: &[u64]) -> Vec<u64> {
    let mut sorted = numbers.to_vec();
    sorted.sort_by_key(|n| n / 10);
    sorted
}

#[test]
fn each_function_equals_its_model() {
    agree(
        "vec",
        ("(v, w, (i, j))", "(Vec[Nat], Vec[Nat], (Nat, Nat))"),
        (vec(0..40_u64, 0..20), vec(0..40_u64, 0..4), (0..22_u64, 0..40_u64)),
        cases! { (v, w, (i, j)),
            "get(v, i)" => v.get(*i as usize),
            "first(w)" => w.first(),
            "last(w)" => w.last(),
            "slice(v, i, j)" => Vec::from_iter(v.iter().take(*j as usize).skip(*i as usize)),
            "take(v, i)" => Vec::from_iter(v.iter().take(*i as usize)),
            "skip(v, i)" => Vec::from_iter(v.iter().skip(*i as usize)),
            "append(v, w)" => [&v[..], w].concat(),
            "reverse(v)" => Vec::from_iter(v.iter().rev()),
            "enumerate(v)" => Vec::from_iter(v.iter().enumerate()),
            "zip(v, w)" => Vec::from_iter(v.iter().zip(w)),
            "map(v, fn(n) => to_string(n + i))" => Vec::from_iter(v.iter().map(|n| (n + i).to_string())),
            "filter(v, fn(n) => n < j)" => Vec::from_iter(v.iter().filter(|n| *n < j)),
            "filter_map(v, fn(n) => vec::get(w, n))" => Vec::from_iter(v.iter().filter_map(|n| w.get(*n as usize))),
            "flat_map(w, fn(n) => range(i, n))" => Vec::from_iter(w.iter().flat_map(|n| *i..*n)),
            "fold(v, 0, fn(a, n) => a * 2 + n)" => v.iter().fold(0, |a, n| a * 2 + n),
            "sum(v)" => v.iter().sum::<u64>(),
            "position(v, fn(n) => n > j)" => v.iter().position(|n| n > j),
            "find(v, fn(n) => n > j)" => v.iter().find(|n| *n > j),
            "any(w, fn(n) => n > j)" => w.iter().any(|n| n > j),
            "all(w, fn(n) => n > j)" => w.iter().all(|n| n > j),
            "contains(v, j)" => v.contains(j),
            "sort(v, fn(a, b) => a / 10 <= b / 10)" => sorted_by_tens(v),
        },
    );
}

/// A step is a call, so quadratic work would pass the bound.
#[test]
fn sorting_takes_n_log_n_steps_in_any_order() {
    let source = "import std::vec; fn sorted(v: Vec[Nat]) -> Vec[Nat] { sort(v, fn(a, b) => a <= b) }";
    let module = Module::builder().from_source("sorted.fgi", source).unwrap();
    let (n, log_n) = (1 << 14, 14);
    for element in [|i| i, |i| u64::MAX - i, |_| 7, |i| i * 7919 % 10_007] as [fn(u64) -> u64; 4] {
        let mut numbers: Vec<u64> = (0..n).map(element).collect();
        let sorted = Session::new(&module).max_steps(3 * n * log_n).call("sorted", [numbers.clone().into()]).unwrap();
        numbers.sort_unstable();
        assert_eq!(sorted.to(), Some(numbers));
    }
}
