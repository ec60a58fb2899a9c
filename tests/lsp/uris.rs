//! URIs as editors spell them.

use serde_json::json;

use crate::editor::{Editor, at, each, range_of};

const USER: &str = "import tags;\nimport std::list;\nfn f() { ref[Tag](1); }";
const TAGS: &str = "nmtm Tag = @a;";

#[cfg(unix)]
#[test]
fn any_character_may_be_left_unescaped_and_comes_back_so() {
    let mut editor = Editor::start();
    for (start, folder) in [("file://", "{a|b}^[é] c"), ("file://localhost", "100%#?"), ("FILE:", "plain")] {
        std::fs::create_dir(editor.path(folder)).expect("the folder is writable");
        editor.write_to_disk(&format!("{folder}/tags.fgi"), TAGS);
        let uri = format!("{start}{}/user.fgi", editor.path(folder).display());
        editor.open(&uri, USER);
        assert_eq!(editor.codes(&uri), ["write-set"], "{uri}");
        assert_eq!(editor.ask("definition", &uri, at(USER, "‹f()"))["uri"], uri);
        let fix =
            editor.ask("codeAction", &uri, json!({ "range": range_of(USER, "ref"), "context": { "diagnostics": [] } }));
        assert!(fix[0]["edit"]["changes"][&uri].is_array(), "{fix}");
    }
}

#[test]
fn an_unsaved_buffer_is_checked_and_imports_from_the_workspace() {
    let mut editor = Editor::launch(&[]);
    editor.result("initialize", json!({ "capabilities": {}, "rootUri": editor.uri("") }));
    editor.write_to_disk("tags.fgi", TAGS);
    for uri in ["untitled:Untitled-1", "file://"] {
        editor.open(uri, USER);
        assert_eq!(editor.codes(uri), ["write-set"], "{uri}");
        assert_eq!(editor.ask("definition", uri, at(USER, "[‹Tag"))["uri"], editor.uri("tags.fgi"));
    }
}

#[test]
fn any_other_buffer_imports_only_from_std() {
    let (mut editor, uri) = (Editor::start(), "git:/user.fgi?{\"ref\":\"HEAD\"}");
    editor.open(uri, "import tags;\nimport std::list;");
    let messages = each(&editor.diagnostics(uri).into(), "message");
    assert!(matches!(&messages[..], [message] if message.contains("only from `std`")), "{messages:?}");
}
