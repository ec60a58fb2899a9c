//! Where a page may go.

use std::fs;

use crate::support::Folder;

const FILES: [(&str, &str); 4] =
    [("main.fgi", "import lib;\nfn main() -> Nat { 7 }"), ("lib.fgi", ""), ("plain", "fn main() {}"), ("empty", "")];

#[test]
fn a_page_replaces_no_source() {
    let folder = Folder::with(&FILES);
    fs::hard_link(folder.path().join("main.fgi"), folder.path().join("link.html")).unwrap();
    let attempts = [
        ("main.fgi", "main.fgi"),
        ("lib.fgi", "main.fgi"),
        ("link.html", "main.fgi"),
        ("plain", "main.fgi"),
        ("./empty", "empty"),
    ];
    for command in ["check", "run"] {
        for (page, source) in attempts {
            let run = folder.run(&[command, "--html", page, source]);
            assert_eq!((run.status, &*run.stdout), (2, ""), "{run:?}");
            assert!(run.stderr.contains(&format!("cannot write the page to {page}")), "{run:?}");
        }
    }
    for (name, text) in FILES {
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), text);
    }
}

#[test]
fn an_unwritable_path_stops_the_command_before_it_starts() {
    let folder = Folder::with(&FILES);
    for command in ["check", "run"] {
        for page in ["missing/page.html", "."] {
            let run = folder.run(&[command, "--html", page, "main.fgi"]);
            assert_eq!((run.status, &*run.stdout), (2, ""), "{run:?}");
        }
    }
}

#[test]
fn a_page_replaces_an_earlier_one_and_changes_no_output() {
    let folder = Folder::with(&FILES);
    for (command, mark) in [("check", "\"obligations\":"), ("run", "\"demands\":1")] {
        let (with, without) =
            (folder.run(&[command, "--html", "page.html", "main.fgi"]), folder.run(&[command, "main.fgi"]));
        assert_eq!((with.status, with.stdout, with.stderr), (0, without.stdout, without.stderr));
        assert!(fs::read_to_string(folder.path().join("page.html")).unwrap().contains(mark));
    }
}
