//! Every compile error. `TRYBUILD=overwrite cargo test --test ui` rewrites the expected messages.

#[test]
fn messages() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
