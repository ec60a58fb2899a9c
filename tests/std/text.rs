//! `std::text` against Rust's `str`.

use proptest::prelude::*;

use crate::expressions::{agree, cases};

fn lines(text: &str) -> Vec<String> {
    text.replace("\r\n", "\n").replace('\r', "\n").lines().map(str::to_owned).collect()
}

fn split(text: &str, separator: &str) -> Vec<String> {
    match separator {
        "" => text.chars().map(String::from).collect(),
        _ => text.split(separator).map(String::from).collect(),
    }
}

#[test]
fn each_function_equals_its_model() {
    let texts = prop_oneof![
        "[ab,]{0,8}",
        "[a \r\n]{0,8}",
        "[aBßΣİ🍄 \t\u{a0}\u{2003}\u{85}\r\n,]{0,12}",
        "[-+ ]?[0-9]{0,3}[.e]?[0-9]?",
        "NaN|-?inf|1e999|1,5|-0.0|2e-3",
        "-?(1844674407370955161|922337203685477580)[5-9]",
    ];
    agree(
        "text",
        ("(s, t, (i, j))", "(Str, Str, (Nat, Nat))"),
        (texts, "[ab,🍄]{0,2}", (0..9_u64, prop_oneof![0..14_u64, Just(u64::MAX)])),
        cases! { (s, t, (i, j)),
            "length(s)" => s.chars().count(),
            "substring(s, i, j)" => s.chars().take(*j as usize).skip(*i as usize).collect::<String>(),
            "lines(s)" => lines(s),
            "words(s)" => s.split(char::is_whitespace).filter(|word| !word.is_empty()).collect::<Vec<_>>(),
            "split(s, t)" => split(s, t),
            "join(lines(s), t)" => lines(s).join(t),
            "repeat(s, i)" => s.repeat(*i as usize),
            "trim(s)" => s.trim(),
            "trim_start(s)" => s.trim_start(),
            "trim_end(s)" => s.trim_end(),
            "find(s, t)" => s.char_indices().map(|(at, _)| at).chain([s.len()]).position(|at| s[at..].starts_with(t)),
            "contains(s, t)" => s.contains(t),
            "starts_with(s, t)" => s.starts_with(t),
            "ends_with(s, t)" => s.ends_with(t),
            "replace(s, t, \"ab\")" => if t.is_empty() { s.clone() } else { s.replace(t, "ab") },
            "to_lowercase(s)" => s.to_lowercase(),
            "to_uppercase(s)" => s.to_uppercase(),
            "parse_nat(s)" => s.parse::<u64>().ok(),
            "parse_int(s)" => s.parse::<i64>().ok(),
            "parse_float(s)" => s.parse::<f64>().ok().filter(|number| number.is_finite()),
            "to_fixed(to_float(j) / -8.0, i)" => format!("{:.*}", *i as usize, *j as f64 / -8.0),
        },
    );
}
