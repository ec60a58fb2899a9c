//! Which Z3 the tests run on.

#[test]
fn the_linked_z3_is_the_one_asked_for() {
    let version = fungi_solver::z3_version();
    let numbers: Vec<u32> = version.split(['.', ' ']).take(3).map(|number| number.parse().unwrap()).collect();
    assert!(numbers[..] >= [4, 8, 12][..], "{version} is older than any supported Z3");
    let expected = std::env::var("FUNGI_EXPECTED_Z3").unwrap_or_default();
    assert!(version.starts_with(&expected), "expected Z3 {expected}, but linked {version}");
}
