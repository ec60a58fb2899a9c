//! Programs that still verify, and still print what they did, on both engines.

use crate::binary::{data, read, run};

fn assert_unchanged(name: &str) {
    let expected = read(data(&format!("runs/{name}.out")));
    for options in ["", "--engine reference --no-verify"] {
        let done = run(&data("runs"), &format!("run {options} {name}.fgi"));
        assert_eq!(done.status, 0, "{options}: {}", done.stderr);
        assert_eq!(done.stdout, expected, "{options}");
    }
}

macro_rules! programs {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            assert_unchanged(stringify!($name));
        }
    )*};
}

programs!(hashes, language, list, option, own_words, seq, stream, trie);
