//! Arguments, files and plain output.

use fungi_verify::{Module, Session, Value};

use crate::support::Folder;

const SHOW: &str = "editor fn main() {\n    print(read_file(at(args(), 0)))\n}";
const COPY: &str = "editor fn main() { write_file(at(args(), 0), at(args(), 1)) }";

fn contents(folder: &Folder, name: &str) -> String {
    std::fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn a_program_gets_what_follows_the_dashes_and_writes_plain_text() {
    let main = r#"editor fn main() { print(args()); write("a\t"); write_line("\"b\""); write("c") }"#;
    let folder = Folder::with(&[("main.fgi", main), ("-odd.fgi", main)]);
    let printed = |args: &[&str]| folder.run(args).stdout;
    assert_eq!(printed(&["run", "main.fgi"]), "[]\na\t\"b\"\nc");
    assert!(printed(&["run", "main.fgi", "--", "é", "--stats", "", "--"]).starts_with(r#"["é", "--stats", "", "--"]"#));
    assert!(printed(&["run", "--", "-odd.fgi"]).starts_with("[]"));
    assert_eq!([&["run"][..], &["run", "--"], &["run", "main.fgi", "x"]].map(|args| folder.run(args).status), [2; 3]);
}

#[test]
fn a_file_reads_alike_in_each_encoding() {
    let (text, marked) = ("é🍄\r\nb", "\u{feff}é🍄\r\nb");
    let utf16 = |unit: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(unit).collect();
    for bytes in [text.into(), marked.into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] as [Vec<u8>; 4] {
        let folder = Folder::with(&[("main.fgi", SHOW.into()), ("data", bytes)]);
        assert_eq!(folder.run(&["run", "main.fgi", "--", "data"]).stdout, format!("{text:?}\n"));
    }
}

#[test]
fn a_file_that_cannot_be_read_gets_its_path_its_cause_and_the_place() {
    let files: [(&str, &[u8]); 5] = [
        ("main.fgi", SHOW.as_bytes()),
        ("latin", b"a\r\nb\rcaf\xE9"),
        ("binary", b"PK\x03\x04\0"),
        ("cut", b"\xFF\xFEa"),
        ("folder/file", b""),
    ];
    let folder = Folder::with(&files);
    std::fs::File::create(folder.path().join("huge")).unwrap().set_len((64 << 20) + 1).unwrap();
    for (path, code, cause) in [
        ("missing", "runtime", "there is no such file"),
        ("folder", "runtime", "it is a folder"),
        ("latin", "runtime", "on line 3, byte 0xE9 is not UTF-8"),
        ("binary", "runtime", "on line 1, the file holds a NUL byte"),
        ("cut", "runtime", "on line 1, the file is UTF-16 but ends"),
        ("huge", "limit", "the file is larger than 64 MiB"),
    ] {
        let done = folder.run(&["run", "main.fgi", "--", path]);
        let parts = [format!("error[{code}]"), format!("cannot read {path}: {cause}"), "main.fgi:2:11".to_owned()];
        assert!(done.status == 1 && parts.iter().all(|part| done.stderr.contains(part)), "{done:?}");
    }
}

#[test]
fn a_write_replaces_a_file_or_leaves_it_whole() {
    let folder = Folder::with(&[("main.fgi", COPY), ("folder/file", "")]);
    let write = |path, text| folder.run(&["run", "main.fgi", "--", path, text]);
    for text in ["a longer text", "é\n"] {
        assert_eq!((write("out", text).status, &*contents(&folder, "out")), (0, text));
    }
    let mut permissions = folder.path().join("out").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(folder.path().join("out"), permissions).unwrap();
    for (path, cause) in
        [("out", "it is read-only"), ("no/out", "there is no such folder"), ("folder", "it is a folder")]
    {
        let done = write(path, "lost");
        assert!(done.status == 1 && done.stderr.contains(&format!("cannot write {path}: {cause}")), "{done:?}");
    }
    assert_eq!((&*contents(&folder, "out"), std::fs::read_dir(folder.path()).unwrap().count()), ("é\n", 3));
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_halfway_leaves_the_old_contents() {
    let folder = Folder::with(&[("main.fgi", COPY), ("out", "old")]);
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", "trap '' XFSZ; ulimit -f 1; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_fungi-verify")]);
    let done =
        shell.args(["run", "main.fgi", "--", "out", &"x".repeat(9000)]).current_dir(folder.path()).output().unwrap();
    assert!(String::from_utf8_lossy(&done.stderr).contains("cannot write out: "), "{done:?}");
    assert_eq!((&*contents(&folder, "out"), std::fs::read_dir(folder.path()).unwrap().count()), ("old", 2));
}

#[cfg(unix)]
#[test]
fn a_write_goes_through_a_link_and_gives_the_usual_permissions() {
    let folder = Folder::with(&[("main.fgi", COPY), ("folder/file", "")]);
    std::os::unix::fs::symlink("../new", folder.path().join("folder/link")).unwrap();
    assert_eq!(folder.run(&["run", "main.fgi", "--", "folder/link", "text"]).status, 0);
    assert!(contents(&folder, "new") == "text" && folder.path().join("folder/link").is_symlink());
    let permissions = |name| folder.path().join(name).metadata().unwrap().permissions();
    assert_eq!(permissions("new"), permissions("main.fgi"));
}

#[test]
fn only_a_run_of_an_editor_function_touches_files() {
    let source = r#"fn clash() writes @a { ref[@a](1); ref[@a](2); }
        editor fn main() { write_file("out", "text"); clash() }"#;
    let folder = Folder::with(&[("main.fgi", source)]);
    assert!(folder.run(&["check", "--witness", "main.fgi"]).stderr.contains("name-clash"));
    assert!(!folder.path().join("out").exists());
    for call in ["args()", "read_file(\"\")", "write(\"\")", "write_line(\"\")", "write_file(\"\", \"\")"] {
        let error = Module::from_source("checked.fgi", &format!("fn f() {{ {call}; }}")).err().unwrap();
        assert!(error.message().contains("only an `editor fn` may use"), "{error}");
    }
}

#[test]
fn a_host_opts_in_to_files() {
    let folder = Folder::with(&[("data", "a")]);
    let source = r#"editor fn read() -> Str { read_file(at(args(), 0)) }
        editor fn change() { write_file(at(args(), 0), "b") }"#;
    let module = Module::from_source("host.fgi", source).unwrap();
    let session = || Session::new(&module).args([folder.path().join("data").to_str().unwrap()]);
    for function in ["read", "change"] {
        assert!(session().call(function, []).unwrap_err().message().ends_with("the host has not allowed files"));
    }
    let mut allowed = session().allow_files();
    assert_eq!(allowed.call("read", []).unwrap(), Value::from("a"));
    allowed.call("change", []).unwrap();
    assert_eq!(contents(&folder, "data"), "b");
}
