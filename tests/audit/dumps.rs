//! What a dump holds, and what writing one may touch.

use std::fs;

use crate::project::{
    MAIN, PROOF, TAGS, assert_fails, assert_passes, contents, dumped, edit_manifest, manifest, read, sha256,
};
use crate::support::{Folder, command, finish};

#[test]
fn a_query_says_what_it_proves_and_where_each_assertion_is_from() {
    let text = "nmtm Succ(x) = leaf.x;\nlemma counting[n, Seen where n <= Seen]: Succ*(Succ(n)) <= Succ*(Seen);";
    let folder = Folder::with(&[("a.fgi", text)]);
    assert_eq!(folder.run(&["--dump-obligations", "dump", "a.fgi"]).status, 0);
    let query = read(&folder, "dump/a.lemma.counting.1.q1.smt2");
    let comments = ["Item: counting", "Typing rule: lemma", "hypothesis 1 `n <= Seen`", "negated goal", "unfolding of"];
    for comment in comments.into_iter().chain(["induction hypothesis at"]) {
        assert!(query.contains(&format!("; {comment}")), "{comment} is not in\n{query}");
    }
    let lines: Vec<&str> = query.lines().collect();
    assert!(lines.windows(2).all(|pair| !pair[1].starts_with("(assert") || pair[0].starts_with("; ")), "{query}");
    assert_eq!(query.matches("(check-sat)").count(), 1);
}

#[test]
fn what_normalization_settles_gets_a_real_query_and_an_explanation() {
    let folder = dumped();
    let query = read(&folder, &format!("dump/{PROOF}"));
    assert!(query.contains("(|$X| |$n1|)") && !query.contains("false)"), "{query}");
    let explanation = read(&folder, "dump/tags.lemma.spread.1.egg.txt");
    assert!(explanation.contains("(Rewrite=> product-union-right (union (product (single @a) X)"), "{explanation}");
}

#[test]
fn the_manifest_has_places_hashes_and_resources() {
    let folder = dumped();
    let manifest = manifest(&folder);
    assert_eq!(manifest["sources"][1]["sha256"], sha256(TAGS));
    let spread = manifest["obligations"].as_array().unwrap().last().unwrap();
    assert_eq!((&spread["file"], &spread["line"], &spread["column"]), (&"tags.fgi".into(), &2.into(), &21.into()));
    assert_eq!(spread["queries"][0]["sha256"], sha256(&read(&folder, &format!("dump/{PROOF}"))));
    assert!(spread["queries"][0]["resources"].as_u64().unwrap() > 0);
}

#[test]
fn files_do_not_depend_on_jobs_paths_or_unrelated_items() {
    let text = fs::read_to_string("examples/dedup.fgi").unwrap() + "lemma wrong[X]: X ^ @a.X;\n";
    let edited = format!("// A remark.\nlemma first[Y]: Y ^ @a.Y;\nlemma second[A ^ B]: B ^ A;\n{text}");
    let folder = Folder::with(&[("a.fgi", &text), ("edited/a.fgi", &edited)]);
    let dump = |to: &str, jobs: &str, path: &str| {
        assert_eq!(folder.run(&["--dump-obligations", to, "--jobs", jobs, path]).status, 1);
        contents(folder.path().join(to))
    };
    let mut original = dump("one", "1", "a.fgi");
    assert!(original == dump("two", "3", "a.fgi"));
    let mut after_edit = dump("three", "2", "edited/a.fgi");
    after_edit.retain(|name, _| !name.contains(".first.") && !name.contains(".second.") && name != "manifest.json");
    original.remove("manifest.json");
    assert!(original.len() > 80 && original == after_edit);
}

#[test]
fn a_new_dump_replaces_only_the_earlier_one() {
    let folder = dumped();
    folder.write("dump/notes.txt", "mine");
    folder.write("dump/main.lemma.wrong.1.fgi", "edited");
    folder.write("main.fgi", MAIN.replace("lemma wrong", "// lemma wrong"));
    // Searching the folder must not take the earlier dump's lemmas for sources.
    assert_eq!(folder.run(&["--dump-obligations", "dump", "."]).status, 0);
    let files = contents(folder.path().join("dump"));
    assert_eq!((&*files["notes.txt"], &*files["main.lemma.wrong.1.fgi"]), ("mine", "edited"));
    assert!(!files.contains_key("main.lemma.wrong.1.q1.smt2"));
    assert_passes(&folder.run(&["audit", "dump"]));
}

#[test]
fn what_is_in_the_way_stops_a_dump_and_is_kept() {
    for (name, target) in
        [("dump/manifest.json", "dump"), (&format!("dump/{PROOF}"), "dump"), ("dump", "dump"), ("file", "file/dump")]
    {
        let folder = Folder::with(&[("tags.fgi", TAGS), (name, "{}")]);
        let run = folder.run(&["--dump-obligations", target, "tags.fgi"]);
        assert!(run.status == 2 && run.stderr.contains("cannot write the dump"), "{run:?}");
        assert_eq!(read(&folder, name), "{}");
    }
}

#[test]
fn a_dump_does_not_replace_its_own_source() {
    let run = dumped().run(&["--dump-obligations", "dump", "dump/tags.lemma.spread.1.fgi"]);
    assert!(run.status == 2 && run.stderr.contains("belongs to the dump"), "{run:?}");
}

#[cfg(unix)]
#[test]
fn a_link_in_place_of_a_query_is_not_written_through() {
    let folder = dumped();
    let query = folder.path().join("dump").join(PROOF);
    fs::remove_file(&query).unwrap();
    std::os::unix::fs::symlink("../tags.fgi", &query).unwrap();
    assert_eq!(folder.run(&["--dump-obligations", "dump", "main.fgi"]).status, 1);
    assert_eq!(read(&folder, "tags.fgi"), TAGS);
}

#[cfg(unix)]
#[test]
fn file_names_stay_out_of_queries_and_cannot_collide() {
    let names = ["x\n(assert false)|.fgi", "a/Same.fgi", "b/Same.fgi", "b/same.fgi"];
    let folder = Folder::with(&names.map(|name| (name, "lemma one[X]: X ^ X;\nlemma One[X]: X <= X;")));
    assert_eq!(folder.run(&["--dump-obligations", "dump", "."]).status, 1);
    let files = contents(folder.path().join("dump"));
    let queries = files.iter().filter(|(name, _)| name.ends_with(".smt2"));
    assert!(queries.clone().all(|(_, text)| !text.contains("(assert false)")));
    assert_eq!(std::collections::HashSet::<_>::from_iter(queries.map(|(name, _)| name.to_lowercase())).len(), 8);
    assert_passes(&folder.run(&["audit", "dump"]));
}

#[test]
fn standard_input_is_kept_in_the_dump_and_its_imports_are_found_again() {
    let folder = Folder::with(&[("tags.fgi", TAGS)]);
    assert_eq!(finish(command(folder.path(), &["--dump-obligations", "dump", "-"]), MAIN).status, 1);
    let audit = || finish(command(&folder.path().join("dump"), &["audit", "."]), "");
    assert_passes(&audit());
    folder.write("dump/stdin.source.txt", "");
    assert_fails(&audit(), "stdin.source.txt", "changed");
}

#[test]
fn a_built_in_module_is_dumped_and_compared_too() {
    let folder = Folder::with(&[("a.fgi", "import std::list;")]);
    assert_eq!(folder.run(&["--dump-obligations", "dump", "a.fgi"]).status, 0);
    assert!(manifest(&folder)["obligations"][0]["id"].as_str().unwrap().starts_with("std_list."));
    edit_manifest(&folder, |manifest| manifest["sources"][1]["sha256"] = sha256("").into());
    assert_fails(&folder.run(&["audit", "dump"]), "<std>/list.fgi", "not the recorded one");
}

#[test]
fn a_dump_can_move_with_its_sources_or_alone() {
    let (original, copy) = (dumped(), Folder::with::<&str>(&[]));
    contents(original.path().join("dump")).iter().for_each(|(name, text)| copy.write(&format!("dump/{name}"), text));
    assert_passes(&copy.run(&["audit", "dump"]));
    copy.write("main.fgi", MAIN);
    assert_fails(&copy.run(&["audit", "dump"]), "tags.fgi", "missing");
    copy.write("tags.fgi", TAGS);
    drop(original);
    assert_passes(&copy.run(&["audit", "dump"]));
}

#[test]
fn a_program_with_errors_or_a_low_limit_is_dumped_as_far_as_it_goes() {
    let text =
        b"lemma steps[x, X where x <= X, @a.X <= X]: (fn(z) => @a.z)*(x) <= X;\nlemma unbound: X ^ X;\nfn broken(";
    let folder = Folder::with(&[("a.fgi", &text[..]), ("binary.fgi", b"\xff")]);
    assert_eq!(folder.run(&["--rlimit", "1", "--dump-obligations", "dump", "a.fgi", "binary.fgi"]).status, 1);
    assert_eq!(manifest(&folder)["obligations"][0]["outcome"], "undecided");
    assert_passes(&folder.run(&["audit", "dump"]));
}

#[test]
fn a_search_of_the_folder_around_a_dump_passes_over_its_lemmas() {
    let folder = dumped();
    folder.write("dump/mine.fgi", "lemma mine: @a ^ @b;\n");
    let before = contents(folder.path().join("dump"));
    let report = folder.run(&["--format", "json", "."]).json();
    let mut files =
        Vec::from_iter(report["items"].as_array().unwrap().iter().map(|item| item["file"].as_str().unwrap()));
    files.dedup();
    assert_eq!(files, ["./dump/mine.fgi", "./main.fgi", "./tags.fgi"]);
    assert_eq!(folder.run(&["fmt", "."]).status, 0);
    assert_eq!(contents(folder.path().join("dump")), before);
}
