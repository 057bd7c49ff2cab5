//! Files as people save them.

use pretty_assertions::assert_eq;

use super::command;

/// The text in every encoding and with every line end.
fn saved(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let mut files = Vec::new();
    for text in [
        text.into(),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.trim_end().into(),
        format!("{text}\x1A"),
    ] {
        let marked = format!("\u{FEFF}{text}");
        let latin1 = text.chars().map(|character| character as u8).collect();
        files.extend([
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            latin1,
            marked.into(),
            text.into(),
        ]);
    }
    files
}

#[test]
fn every_way_of_saving_gives_the_same_result() {
    let programs = [
        ("dragon", "// größer\nint x = 6;\n\toutput(x *\u{A0}7); // é\n"),
        ("klein", "(* größer *)\nfunction main() : integer\n\t6 *\u{A0}7\n"),
        ("tac", "// größer\nt1 = 6 * 7\n\tparam t1\ncall output, 1\n"),
    ];
    for (language, text) in programs {
        for bytes in saved(text) {
            assert_eq!(
                command(&["run", "-", "--lang", language], &bytes),
                (0, "42\n".into(), String::new()),
                "{bytes:?}"
            );
        }
    }
}

#[test]
fn columns_count_characters_however_the_file_is_saved() {
    for bytes in saved("int x;\n\t/* größer */ x = y;\n") {
        let (status, _, errors) = command(&["check", "-"], &bytes);
        assert!(status == 1 && errors.contains("<stdin>:2:19\n"), "{errors}");
    }
}

#[test]
fn a_string_in_an_unknown_code_page_is_not_guessed_at() {
    assert_eq!(command(&["run", "-"], "char *s = \"é\"; while (*s) putchar(*s++);".as_bytes()).1, "é");
    assert!(command(&["check", "-"], b"char *s = \"\xE9\";").2.contains("save the file as UTF-8"));
    assert!(
        command(&["check", "-"], b"char *s = \x93a\x94;")
            .2
            .contains("LEFT DOUBLE QUOTATION MARK) is not ASCII: write `\"`")
    );
}

#[test]
fn what_is_no_program_gets_one_line() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    std::fs::write(path("empty"), " \n").unwrap();
    std::fs::write(path("binary"), b"\x7FELF\x02\x01\x01\0\0\0").unwrap();
    let cases = [
        ("missing", "there is no such file"),
        ("", "it is a folder"),
        ("binary", "it is a binary file, not a program's text"),
    ];
    for (name, reason) in cases {
        let message = format!("error: cannot read {}: {reason}\n", path(name));
        assert_eq!(command(&["run", &path(name)], b""), (1, String::new(), message));
    }
    let message = format!("error: {}:1:1: the file is empty\n", path("empty"));
    assert_eq!(command(&["run", &path("empty")], b""), (1, String::new(), message));
}
