//! What the server carries over an edit changes no answer.

use serde_json::{Value, json};

use crate::editor::Editor;

const PROGRAM: &str = "
type Key[X] = Nm[@k.X];
data Box[X] { Of(Key[X]) }
fn fixed[m](k: Nm[m]) writes @f.m { ref[@f.k](0); }
fn open[X](box: Box[X]) writes _ { match box { Of(key) => { ref[@a.key](0); ref[@b.key](0); } } }
fn top[X](box: Box[X]) writes _ { open(box); fixed(@t); len([1]); }
fn checked[X](box: Box[X]) writes {@a, @b}.@k.X | @f.@t { top(box) }
";

fn answers(editor: &mut Editor) -> (Vec<Value>, Value) {
    let all = json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 99, "character": 0 } });
    (editor.diagnostics("a.fgi"), editor.ask("inlayHint", "a.fgi", json!({ "range": all })))
}

#[test]
fn after_an_edit_outside_the_bodies_the_answers_are_a_new_servers() {
    let mut warm = Editor::start();
    warm.open("a.fgi", "");
    for (old, new) in [
        ("@k.X];", "@j.X];"),
        ("Of(Key[X])", "Of(Nm[X])"),
        ("writes @f.m", "writes @f.m | @g"),
        ("type Key", "fn len(all: Vec[Nat]) writes @len { ref[@len](0); }\ntype Key"),
        ("type Key", "idxtm Both(X) = @a.@k.X | @b.@k.X;\ntype Key"),
        ("type Key", "fn first() writes _ { ref[@z](0); }\ntype Key"),
        ("type Key", "typ Key"),
        ("fn fixed", "fixed"),
        ("type Key", "import ;\nf\ntype Key"),
    ] {
        let (edited, mut cold) = (PROGRAM.replace(old, new), Editor::start());
        warm.edit("a.fgi", Value::Null, PROGRAM);
        assert_eq!(warm.codes("a.fgi"), [""; 0]);
        warm.edit("a.fgi", Value::Null, &edited);
        cold.open("a.fgi", &edited);
        let [warm, cold] = [&mut warm, &mut cold].map(|it| json!(answers(it)).to_string().replace(&it.uri(""), ""));
        assert_eq!(warm, cold, "{new}");
    }
}
