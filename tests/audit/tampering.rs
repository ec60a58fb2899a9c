//! Each change to a dump or its sources fails the audit, by name.

use std::fs;

use serde_json::json;

use crate::project::{
    COUNTEREXAMPLE, MAIN, PROOF, TAGS, assert_fails, assert_passes, dumped, edit_manifest, forge, read, sha256,
};
use crate::support::{Folder, Run};

fn audit_after(tamper: impl FnOnce(&Folder)) -> Run {
    let folder = dumped();
    tamper(&folder);
    folder.run(&["audit", "dump"])
}

#[test]
fn nothing_changed() {
    let run = audit_after(|_| {});
    assert_passes(&run);
    for part in ["counterexamples: 1 of 1", "host functions", "over 64 accesses", "the program is rejected"] {
        assert!(run.stdout.contains(part), "{run:#?}");
    }
}

#[test]
fn a_changed_or_missing_source() {
    assert_fails(&audit_after(|folder| folder.write("main.fgi", format!("{MAIN}// more"))), "main.fgi", "changed");
    assert_fails(&audit_after(|folder| folder.write("tags.fgi", TAGS.replace("@a", "@c"))), "tags.fgi", "changed");
    let run = audit_after(|folder| fs::remove_file(folder.path().join("tags.fgi")).unwrap());
    assert_fails(&run, "tags.fgi", "missing");
}

#[test]
fn a_changed_source_with_its_hash() {
    let run = audit_after(|folder| {
        let changed = TAGS.replace("@a.Y", "@b.Y");
        folder.write("tags.fgi", &changed);
        edit_manifest(folder, |manifest| manifest["sources"][1]["sha256"] = sha256(&changed).into());
    });
    assert_fails(&run, PROOF, "not what the sources give");
}

#[test]
fn an_import_left_out_of_the_manifest() {
    let run = audit_after(|folder| edit_manifest(folder, |all| drop(all["sources"].as_array_mut().unwrap().pop())));
    assert_fails(&run, "tags.fgi", "not in the dump");
}

#[test]
fn a_changed_query() {
    let name = format!("dump/{PROOF}");
    assert_fails(&audit_after(|folder| folder.write(&name, read(folder, &name) + "; more\n")), PROOF, "changed");
    let run = audit_after(|folder| forge(folder, PROOF, "(check-sat)", "(assert false)\n(check-sat)"));
    assert_fails(&run, PROOF, "not what the sources give");
}

#[test]
fn a_missing_query() {
    let remove = |folder: &Folder| fs::remove_file(folder.path().join("dump").join(PROOF)).unwrap();
    assert_fails(&audit_after(remove), PROOF, "missing");
    let edits: [fn(&mut Vec<serde_json::Value>); 2] =
        [|all| drop(all.pop()), |all| all.last_mut().unwrap()["queries"] = json!([])];
    for edit in edits {
        let run = audit_after(|folder| {
            remove(folder);
            edit_manifest(folder, |manifest| edit(manifest["obligations"].as_array_mut().unwrap()));
        });
        assert_fails(&run, PROOF, "missing");
    }
}

#[test]
fn an_extra_query() {
    assert_fails(&audit_after(|folder| folder.write("dump/deep/more.smt2", "")), "more.smt2", "extra");
    let run = audit_after(|folder| {
        folder.write("dump/more.smt2", "");
        let query = json!({ "file": "more.smt2", "sha256": sha256(""), "status": "unsat" });
        edit_manifest(folder, |manifest| manifest["obligations"][0]["queries"].as_array_mut().unwrap().push(query));
    });
    assert_fails(&run, "more.smt2", "extra");
}

#[test]
fn a_changed_lemma_or_explanation() {
    for name in ["tags.lemma.spread.1.fgi", "tags.lemma.spread.1.egg.txt"] {
        assert_fails(&audit_after(|folder| forge(folder, name, "@a", "@b")), name, "changed");
    }
}

#[test]
fn a_counterexample_that_is_none() {
    for (from, to) in
        [("\"X\": \"{", "\"X\": \"@z.{"), ("\"name\": \"", "\"name\": \"@z."), ("\"X\": \"", "\"X\": \"(")]
    {
        let run = audit_after(|folder| forge(folder, COUNTEREXAMPLE, from, to));
        assert_fails(&run, COUNTEREXAMPLE, "not confirmed");
        assert!(run.stdout.contains("counterexamples: 0 of 1"), "{run:#?}");
    }
}

#[test]
fn a_changed_record() {
    for (pointer, value, subject, problem) in [
        ("/verdict", json!("verified"), "manifest.json", "verdict"),
        ("/obligations/0/outcome", json!("undecided"), "main.fn.both.1", "outcome"),
        ("/obligations/0/line", json!(99), "main.fn.both.1", "line"),
        ("/obligations/0/file", json!("tags.fgi"), "main.fn.both.1", "file"),
        ("/obligations/0/queries/0/status", json!("sat"), "main.fn.both.1", "status"),
    ] {
        let run = audit_after(|folder| edit_manifest(folder, |all| *all.pointer_mut(pointer).unwrap() = value));
        assert_fails(&run, subject, problem);
    }
}

#[test]
fn a_manifest_that_is_none() {
    let folder = dumped();
    let manifest = read(&folder, "dump/manifest.json");
    for text in ["", "[]", &manifest[..manifest.len() / 2], &manifest.replace(PROOF, "../tags.fgi")] {
        folder.write("dump/manifest.json", text);
        for args in [&["audit", "dump"][..], &["--dump-obligations", "dump", "main.fgi"]] {
            let run = folder.run(args);
            assert!(run.status == 2 && run.stderr.contains("is not the manifest of a dump"), "{run:#?}");
        }
    }
    assert_eq!(folder.run(&["audit", "nowhere"]).status, 2);
    assert_eq!(read(&folder, "tags.fgi"), TAGS);
}

#[test]
fn a_changed_or_missing_inferred_clause() {
    let main = MAIN.replace("writes Tagged(X) | @b.X", "writes _");
    let folder = Folder::with(&[("main.fgi", &*main), ("tags.fgi", TAGS)]);
    assert_eq!(folder.run(&["--dump-obligations", "dump", "main.fgi"]).status, 1);
    let inferred = json!([{ "id": "main.fn.both", "item": "both", "clause": "writes {@a, @b}.X" }]);
    assert_eq!(crate::project::manifest(&folder)["inferred"], inferred);
    assert_passes(&folder.run(&["audit", "dump"]));
    edit_manifest(&folder, |manifest| manifest["inferred"][0]["clause"] = "writes @a.X".into());
    assert_fails(&folder.run(&["audit", "dump"]), "main.fn.both", "do not give the recorded `writes @a.X`");
    edit_manifest(&folder, |manifest| manifest["inferred"] = json!([]));
    assert_fails(&folder.run(&["audit", "dump"]), "main.fn.both", "the manifest does not");
}
