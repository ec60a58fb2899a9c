//! Annotations in bodies, resolved as the checker does it.

use fungi_frontend::core::{Annotation, Binder, CompKind, TypeVar};
use fungi_frontend::{AnnotationScope, Code, Namespace, Program, ResolveError};
use fungi_index::{Index, Sort, Var};

use crate::support::{function, load_text};

/// Runs `resolve` on `written`, with `X` and `T` in scope and `@s.x` for `here(x)`.
fn resolving<T>(written: &str, erased: bool, resolve: impl Fn(&Program, &Annotation, &AnnotationScope) -> T) -> T {
    let program = load_text(&format!("type Bad = Missing; nmtm S(x) = leaf.x; fn f() {{ let a: {written} = 1; }}"));
    let Some(CompKind::Block { statements, .. }) = function(&program, "f").body.as_ref().map(|body| &body.kind) else {
        panic!("the body is a block");
    };
    let lookup = |name: &str, namespace| match (name, namespace) {
        ("X", Namespace::Index) => Some(Binder::Index(Var::fresh("X", Sort::NmSet)).arg()),
        ("T", Namespace::Type) => Some(Binder::Type(TypeVar::fresh("T")).arg()),
        _ => None,
    };
    let here = Index::name_lambda(|x| Index::bin(Index::symbol("s"), x));
    let annotation = statements[0].annotation.as_ref().expect("it is annotated");
    resolve(&program, annotation, &AnnotationScope { here: &here, erased, lookup: &lookup })
}

type Reasons = (Vec<Code>, Option<Code>);

fn reasons(error: ResolveError) -> Reasons {
    (error.diagnostics.iter().map(|error| error.code).collect(), error.inherited)
}

/// The type, and how many claims it makes.
fn ty(written: &str, erased: bool) -> Result<(String, usize), Reasons> {
    let resolved = resolving(written, erased, Program::resolve_type);
    resolved.map(|written| (written.value.to_string(), written.claims.len())).map_err(reasons)
}

fn arg(written: &str, sort: Sort) -> Result<Option<String>, Reasons> {
    let binder = Binder::Index(Var::fresh("I", sort));
    let resolved =
        resolving(written, false, |program, annotation, scope| program.resolve_arg(annotation, &binder, scope));
    resolved.map(|written| written.map(|written| written.value.to_string())).map_err(reasons)
}

#[test]
fn a_type_sees_the_variables_and_the_scope() {
    assert_eq!(ty("Ref[here(X)](T)", false), Ok(("Ref[(fn(x) => @s.x)(X)](T)".to_owned(), 0)));
    assert_eq!(ty("fn() -> Nm[here(X)]", false), Ok(("fn() -> Nm[here(X)]".to_owned(), 0)));
    assert_eq!(ty("Nm[X ^ @a]", false), Ok(("Nm[X | @a]".to_owned(), 1)));
}

#[test]
fn only_the_editor_omits_indices() {
    assert_eq!(ty("Nm", true), Ok(("Nm[_]".to_owned(), 0)));
    assert_eq!(ty("Nm", false), Err((vec![Code::Sort], None)));
}

#[test]
fn a_failure_has_its_reason() {
    assert_eq!(ty("(Nm[Y], X)", false), Err((vec![Code::Unbound, Code::Sort], None)));
    assert_eq!(ty("Vec[Bad]", false), Err((vec![], Some(Code::Unbound))));
}

#[test]
fn an_argument_takes_its_binders_sort() {
    assert_eq!(arg("_", Sort::NmSet), Ok(None));
    assert_eq!(arg("S", Sort::function(Sort::NmSet, Sort::NmSet)), Ok(Some("(fn(X) => S(X))".to_owned())));
    assert_eq!(arg("X", Sort::Nm), Err((vec![Code::Sort], None)));
    assert_eq!(arg("@a._", Sort::NmSet), Err((vec![Code::Sort], None)));
}
