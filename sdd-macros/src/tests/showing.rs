//! What the macro shows of its decisions: the module's rustdoc, and the files of `SDD_DUMP`.

use super::checked;
use crate::dump::dump;
use crate::expand::expand;

const BINARY: &str = r#"grammar binary;
    syn len, val: u32 for L;
    inh scale: u32 for L;
    syn val: u32 for N;
    N -> L { L.scale = L.len; N.val = L.val; }
    L -> L1 "1" { L.len = L1.len + 1; L1.scale = L.scale - 1; L.val = L1.val + L.scale; }
       | "1" { L.len = 1; L.val = L.scale; }"#;

#[test]
fn the_dump_has_the_documented_expansion_and_the_states() {
    let (folder, (checked, _)) = (tempfile::tempdir().unwrap(), checked(BINARY));
    dump(&folder.path().join("new"), &checked.rust.name, checked.parser.as_ref(), &expand(&checked)).unwrap();
    let read = |name| std::fs::read_to_string(folder.path().join("new").join(name)).unwrap();

    let (expansion, states) = (read("binary.rs"), read("binary.states"));
    let docs = [
        r#"L -> L1 "1""#,
        "| `l_attributed` | yes |",
        "| `one_pass` | no |",
        "| `L` | takes nothing, gives `len`; then takes `scale`, gives `val` |",
        "\nmod binary {\n    use ",
    ];
    for part in docs {
        assert!(expansion.contains(part), "{part} is not in:\n{expansion}");
    }
    assert!(
        states.contains("    L -> L • \"1\"\n") && states.contains("end of input: reduce N -> L"),
        "{states}"
    );
}

#[test]
fn a_dump_that_cannot_be_written_is_an_error() {
    let (file, (checked, _)) = (tempfile::NamedTempFile::new().unwrap(), checked(BINARY));
    let error =
        dump(file.path(), &checked.rust.name, checked.parser.as_ref(), &expand(&checked)).unwrap_err();
    assert!(
        error.message.starts_with("cannot write to `") && error.message.contains("which `SDD_DUMP` names")
    );
}
