//! The examples that show std, run as their comments say.

use crate::support::{Folder, Run, run};

fn example(name: &str, flags: &[&str], args: &[&str]) -> Run {
    run(&[&["run"], flags, &[&format!("examples/{name}.fgi"), "--"], args].concat(), "")
}

/// Runs it on files with these contents. Their names are `0`, `1` and so on in what it prints.
fn on_files<T: AsRef<[u8]>>(name: &str, flags: &[&str], args: &[&str], files: &[T]) -> Run {
    let folder = Folder::with::<&str>(&[]);
    let prefix = folder.path().join("version-").display().to_string();
    let paths: Vec<String> = (0..files.len()).map(|number| format!("{prefix}{number}")).collect();
    paths.iter().zip(files).for_each(|(path, contents)| std::fs::write(path, contents).unwrap());
    let done = example(name, flags, &[args, &paths.iter().map(String::as_str).collect::<Vec<_>>()].concat());
    Run { stdout: done.stdout.replace(&prefix, ""), ..done }
}

#[track_caller]
fn assert_prints(name: &str, args: &[&str], printed: &str) {
    for engine in ["incremental", "reference"] {
        let done = example(name, &["--engine", engine], args);
        assert_eq!((&*done.stdout, &*done.stderr), (printed, ""), "on {engine}");
    }
}

#[test]
fn quickhull_follows_its_points() {
    let square = "[(0, 100), (100, 100), (100, 0), (0, 0)]";
    let hulls = format!("{square}\n{square}\n[(0, 100), (50, 120), (100, 100), (100, 0), (0, 0)]\n");
    assert_prints("quickhull", &[], &hulls);
}

#[test]
fn word_counts_prints_each_versions_commonest_words() {
    let [first, second] = ["examples/data/fungi-1.txt", "examples/data/fungi-2.txt"];
    let printed = format!(
        "{first}\n  the: 20\n  a: 12\n  and: 10\n  is: 4\n  are: 3\n\
         {second}\n  the: 18\n  a: 12\n  and: 12\n  is: 4\n  are: 3\n"
    );
    assert_prints("word_counts", &[first, second], &printed);
}

#[test]
fn word_counts_reads_text_as_windows_saves_it() {
    let text = "\u{feff}Don’t — 'don't'!\r\nÉté,\u{a0}été; well-known";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let counts = "  don't: 2\n  été: 2\n  well-known: 1\n";
    let done = on_files("word_counts", &[], &[], &[text.as_bytes(), b"", &utf16]);
    assert_eq!(done.stdout, format!("0\n{counts}1\n2\n{counts}"), "{}", done.stderr);
}

#[test]
fn two_changed_lines_in_3000_run_under_a_tenth_of_word_counts() {
    let line = |at: u64| (0..8).map(|word| format!("w{} ", (at * 8 + word).pow(2) % 1_009)).collect::<String>();
    let mut lines: Vec<String> = (0..3_000).map(line).collect();
    let before = lines.join("\n");
    (lines[700], lines[2_100]) = (line(5_000), line(6_000));
    let done = on_files("word_counts", &["--stats"], &[], &[before, lines.join("\n")]);
    let thunks = |stats: &str| stats.split(' ').nth(3).unwrap().parse().unwrap();
    let runs: Vec<usize> = done.stderr.lines().map(thunks).collect();
    assert!(runs.len() == 2 && (1..runs[0] / 10).contains(&runs[1]), "{runs:?}");
}

#[test]
fn averages_prints_each_versions_groups() {
    let [first, second] = ["examples/data/rainfall-1.csv", "examples/data/rainfall-2.csv"];
    let printed = format!(
        "{first}\n  Alder Ford: 66.17 (n = 3)\n  Birch Hill, upper: 92.00 (n = 3)\n  Côte Verte: 56.25 (n = 2)\n\
         {second}\n  Alder Ford: 60.00 (n = 4)\n  Birch Hill, upper: 92.00 (n = 3)\n  Côte Verte: 55.00 (n = 3)\n"
    );
    assert_prints("averages", &["station", "rainfall", first, second], &printed);
}

#[test]
fn averages_reads_tables_as_spreadsheets_save_them() {
    let tables = [
        ("k,n\na,1.5\na,2\n", "a: 1.75 (n = 2)"),
        ("\u{feff}K;N\r\n;\r\na;1,5\r\n\r\na;2", "a: 1.75 (n = 2)"),
        ("sep=;\nSales, \"first\" quarter\nn;k\n-1.234,5;a\n", "a: -1234.50 (n = 1)"),
        ("k\tn\n a \t 1,234.5 \n", "a: 1234.50 (n = 1)"),
        ("\"k\",\"n\"\n\"a, \"\"b\"\"\r\n\r\nc\",\"2,5\"\n", "a, \"b\"\n\nc: 2.50 (n = 1)"),
        ("k,n\n5\" disk,1.250\n5\" disk,\n", "5\" disk: 1.25 (n = 1)"),
        ("k;n\na;1,250\n", "a: 1.25 (n = 1)"),
        ("k;n\na;1.250\na;0.75\n", "a: 1.00 (n = 2)"),
    ];
    let done = on_files("averages", &[], &["k", "n"], &tables.map(|(table, _)| table));
    let expected: String = tables.iter().enumerate().map(|(at, (_, group))| format!("{at}\n  {group}\n")).collect();
    assert_eq!(done.stdout, expected, "{}", done.stderr);
}

#[test]
fn averages_names_the_cause_of_what_it_cannot_read() {
    for (table, message) in [
        ("k,m\na,1\n", "none of the first 50 rows has the titles `k` and `n`"),
        ("k,n,N\na,1,2\n", "line 1: two columns have the title `n`"),
        ("k,n\n\na,1,5\n", "line 3: the header has 2 fields, but this row has 3; a field with `,` in it needs quotes"),
        ("k,n\n\"a,1\nb,2\n", "line 2: a quote is never closed"),
        ("k,n\n\"a\"b,1\n", "line 2: a quoted field goes on after its closing quote"),
        ("k,n\n\"a\nb\",1.5\nc,N/A\n", "line 4: `N/A` is not a number"),
        ("k;n\na;1,5\nb;2.5\n", "line 3: `2.5` has another decimal mark than an earlier number"),
        ("k;n\na;1.250\n", "line 2: `1.250` could have a decimal mark or a thousands separator"),
        ("k,n\na,\"1,250\"\n", "line 2: `1,250` could have a decimal mark or a thousands separator"),
    ] {
        let done = on_files("averages", &[], &["k", "n"], &[table]);
        let unwrapped = done.stderr.replace('│', "").split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(done.status != 0 && done.stdout.is_empty() && unwrapped.contains(message), "{table:?}: {done:?}");
    }
}
