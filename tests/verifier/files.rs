//! Folders as editors and other tools leave them.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::process::Command;

use crate::support::Folder;

const MESSY: &str = "fn  f( )->Nat{1}";
const TIDY: &str = "fn f() -> Nat { 1 }\n";

fn read(folder: &Folder, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn lock_files_backups_and_stray_links_are_skipped() {
    let folder =
        Folder::with(&[("a.fgi", TIDY), ("a.fgi~", "?"), ("#a.fgi#", "?"), (".a.fgi.swp", "?"), ("._a.fgi", "?")]);
    for (link, target) in [(".#a.fgi", "user@host.123:456"), ("dangling", "nowhere"), ("itself", "itself"), ("up", ".")]
    {
        symlink(target, folder.path().join(link)).unwrap();
    }
    for args in [&["check", "."][..], &["fmt", "."]] {
        let done = folder.run(args);
        assert_eq!((done.status, &*done.stderr), (0, ""));
    }
}

#[test]
fn each_unreadable_file_is_reported_and_the_rest_is_done() {
    let folder = Folder::with(&[("z.fgi", MESSY)]);
    symlink("nowhere", folder.path().join("a.fgi")).unwrap();
    symlink("b.fgi", folder.path().join("b.fgi")).unwrap();
    assert!(Command::new("mkfifo").arg(folder.path().join("c.fgi")).status().unwrap().success());
    let unreadable = ["./a.fgi", "./b.fgi", "./c.fgi", "absent.fgi"];

    let done = folder.run(&["--format", "json", "--dump-obligations", "dump", ".", "absent.fgi"]);
    let report = done.json();
    assert_eq!(
        (done.status, &report["verdict"], &report["items"][0]["verdict"]),
        (2, &"rejected".into(), &"verified".into())
    );
    assert_eq!(
        Vec::from_iter(report["diagnostics"].as_array().unwrap().iter().map(|error| &error["file"])),
        unreadable
    );
    assert!(done.stderr.contains("no dump is written") && !folder.path().join("dump").exists());

    for command in ["check", "fmt"] {
        let done = folder.run(&[command, ".", "absent.fgi"]);
        assert!(
            done.status == 2 && unreadable.iter().all(|name| done.stderr.contains(&format!("cannot read {name}"))),
            "{done:?}"
        );
    }
    assert_eq!(read(&folder, "z.fgi"), TIDY);
}

#[test]
fn fmt_keeps_the_owner_the_mode_and_hard_links() {
    let longer = format!("{MESSY}{}", " ".repeat(99));
    let folder = Folder::with(&[("alone.fgi", MESSY), ("grows.fgi", MESSY), ("shrinks.fgi", &longer)]);
    let path = |name: &str| folder.path().join(format!("{name}.fgi"));
    let names = ["alone", "grows", "shrinks"];
    for name in names {
        if rustix::process::geteuid().is_root() {
            chown(path(name), Some(4321), Some(8765)).unwrap();
        }
        fs::set_permissions(path(name), PermissionsExt::from_mode(0o640)).unwrap();
    }
    names[1..].iter().for_each(|name| fs::hard_link(path(name), folder.path().join(name)).unwrap());
    let marks =
        || names.map(|name| path(name).metadata().map(|it| (it.uid(), it.gid(), it.mode(), it.nlink())).unwrap());
    let before = marks();
    assert_eq!(folder.run(&["fmt", "."]).status, 0);
    assert_eq!(marks(), before);
    assert_eq!(["alone.fgi", "grows", "shrinks"].map(|name| read(&folder, name)), [TIDY; 3]);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 5);
}

#[test]
fn a_failed_write_loses_nothing_and_the_other_files_are_formatted() {
    let large = format!("{MESSY}\n// {}", "long ".repeat(2_000));
    let folder = Folder::with(&[("alone.fgi", &*large), ("linked.fgi", &large), ("small.fgi", MESSY)]);
    fs::hard_link(folder.path().join("linked.fgi"), folder.path().join("link")).unwrap();
    let mut shell = Command::new("sh");
    shell.args(["-c", "trap '' XFSZ; ulimit -f 1; exec \"$0\" fmt .", env!("CARGO_BIN_EXE_fungi-verify")]);
    let output = shell.current_dir(folder.path()).output().unwrap();
    assert_eq!(
        (output.status.code(), String::from_utf8_lossy(&output.stderr).matches("cannot write").count()),
        (Some(2), 2)
    );
    assert_eq!(["alone.fgi", "link", "small.fgi"].map(|name| read(&folder, name)), [&*large, &large, TIDY]);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 4);
}
