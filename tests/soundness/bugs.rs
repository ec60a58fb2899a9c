//! Keeps the bugs of `scripts/soundness-bugs` in step with the code that they change.

use std::fs;

#[test]
fn each_seeded_bug_still_applies() {
    let mut count = 0;
    for entry in fs::read_dir("tests/soundness/bugs").expect("the folder is readable") {
        let path = entry.expect("the folder is readable").path();
        let bug = fs::read_to_string(&path).expect("a bug is text");
        for change in bug.split("\n\n") {
            let field = |prefix: &str| {
                let lines: Vec<&str> = change.lines().filter_map(|line| line.strip_prefix(prefix)).collect();
                assert!(!lines.is_empty(), "{} has no line that starts with {prefix:?}", path.display());
                lines.join("\n")
            };
            let (file, old) = (field("in "), field("- "));
            let source =
                fs::read_to_string(&file).unwrap_or_else(|error| panic!("{}: {file}: {error}", path.display()));
            assert_eq!(source.matches(&old).count(), 1, "{} must match {file} exactly once", path.display());
            assert_ne!(old, field("+ "), "{} changes nothing", path.display());
        }
        count += 1;
    }
    assert!(count >= 30, "there are only {count} bugs");
}
