//! `fungi-verify fmt`.

use crate::support::{Folder, run};

const MESSY: &str = "fn  größe( )->Nat{1} // é";
const TIDY: &str = "fn größe() -> Nat { 1 } // é\n";

#[test]
fn std_and_the_examples_are_formatted() {
    let done = run(&["fmt", "--check", "std", "examples"], "");
    assert_eq!((done.status, &*done.stdout, &*done.stderr), (0, "", ""));
}

#[test]
fn files_are_rewritten_unless_they_have_syntax_errors() {
    let folder = Folder::with(&[("a.fgi", MESSY), ("b.fgi", "fn  f( {"), ("c.fgi", TIDY)]);
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let checked = folder.run(&["fmt", "--check", "a.fgi", "c.fgi"]);
    assert_eq!((checked.status, &*checked.stdout, &*read("a.fgi")), (1, "a.fgi\n", MESSY));
    let done = folder.run(&["fmt", "."]);
    assert!(done.status == 1 && done.stderr.contains("b.fgi:1:"), "{done:?}");
    assert_eq!([read("a.fgi"), read("b.fgi")], [TIDY, "fn  f( {"]);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 3);
    assert_eq!(run(&["fmt", "-"], MESSY).stdout, TIDY);
}

#[test]
fn a_file_keeps_its_encoding() {
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| format!("\u{feff}{text}").into_bytes(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for encode in encodings {
        let folder = Folder::with(&[("a.fgi", encode(MESSY))]);
        assert_eq!(folder.run(&["fmt", "a.fgi"]).status, 0);
        assert_eq!(std::fs::read(folder.path().join("a.fgi")).unwrap(), encode(TIDY));
    }
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_and_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with(&[("real.txt", MESSY)]);
    let (real, link) = (folder.path().join("real.txt"), folder.path().join("link.fgi"));
    std::fs::set_permissions(&real, PermissionsExt::from_mode(0o664)).unwrap();
    symlink(&real, &link).unwrap();
    assert_eq!(folder.run(&["fmt", "link.fgi"]).status, 0);
    assert!(link.is_symlink() && real.metadata().unwrap().permissions().mode() & 0o777 == 0o664);
    assert_eq!(std::fs::read_to_string(real).unwrap(), TIDY);
}
