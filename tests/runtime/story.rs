//! The example of change propagation in the Fungi paper.

use fungi_verify::{Module, Name, Session};

use crate::lists::{demand, sorted, values};

#[test]
fn editing_the_first_element_reruns_the_root_and_two_thunks() {
    // The paper's four-bit hashes, root bit first.
    let bit = |value: u64, position: u64| {
        let hash =
            [(1, "1111"), (3, "0000"), (4, "1000"), (9, "0100")].into_iter().find(|(key, _)| *key == value).unwrap().1;
        hash.as_bytes()[position as usize] == b'1'
    };
    let text = format!("import host;\n{}", include_str!("../conformance/dedup.fgi").replace("hash_bit(", "bit("));
    let module = Module::builder().host_function("bit", bit).from_source("dedup.fgi", &text).unwrap();
    let cons =
        |name: &str, value: u64, rest| module.construct("Cons", [Name::from(name).into(), value.into(), rest]).unwrap();

    let mut session = Session::new(&module);
    let a5 = session.cell("a5", module.construct("Nil", []).unwrap()).unwrap();
    let a4 = session.cell("a4", cons("n4", 9, a5.into())).unwrap();
    let a3 = session.cell("a3", cons("n3", 3, a4.into())).unwrap();
    let a2 = session.cell("a2", cons("n2", 4, a3.into())).unwrap();
    let a1 = session.cell("a1", cons("n1", 3, a2.clone().into())).unwrap();
    let comp = session.root("comp", "dedup", [a1.clone().into(), module.construct("Emp", []).unwrap()]).unwrap();
    let (list, first) = demand(&mut session, &comp);
    assert_eq!((values(&session, &list), first.run.len(), first.reused), (vec![3, 4, 9], 5, 0));

    session.set(&a1, cons("n1", 1, a2.into())).unwrap();
    let (list, second) = demand(&mut session, &comp);
    assert_eq!(values(&session, &list), [1, 4, 3, 9]);
    assert_eq!(sorted(&second.edited), ["@a1"]);
    assert_eq!(sorted(&second.run), ["@comp", "@dd.@n1", "@dd.@n2"]);
    assert_eq!(second.reused, 2);
    let outputs: Vec<String> = sorted(&second.changed).into_iter().filter(|name| name.starts_with("@r.")).collect();
    assert_eq!(outputs, ["@r.@n1", "@r.@n2", "@r.@n3"]);

    let (_, third) = demand(&mut session, &comp);
    assert_eq!((third.run.len(), third.reused, third.changed.len()), (0, 5, 0));
}
