//! Characters that slides, PDFs and word processors put in place of ASCII.

/// The message for a character that belongs to no token.
pub(crate) fn stray_character(character: char) -> String {
    let code = format!("U+{:04X}", u32::from(character));
    let name = match unicode_names2::name(character) {
        Some(name) => format!("{code} {name}"),
        None => code,
    };
    match ascii_form(character) {
        Some(ascii) => format!("`{character}` ({name}) is not ASCII: write `{ascii}`"),
        None if character.is_ascii_graphic() => format!("`{character}` is not in the language"),
        None if character.is_control() => format!("the control character {name} cannot stand here"),
        None => format!("`{character}` ({name}) is not in the language, which is written in ASCII"),
    }
}

fn ascii_form(character: char) -> Option<String> {
    let shifted = |from: char, to: char| {
        let ascii = u32::from(character) - u32::from(from) + u32::from(to);
        char::from_u32(ascii).map(String::from)
    };
    let ascii = match character {
        '₀'..='₉' => return shifted('₀', '0'),
        '⁴'..='⁹' => return shifted('⁴', '4'),
        '！'..='～' => return shifted('！', '!'),
        '𝐴'..='𝑍' => return shifted('𝐴', 'A'),
        '𝑎'..='𝑧' => return shifted('𝑎', 'a'),
        'ℎ' => "h",
        '⁰' => "0",
        '¹' => "1",
        '²' => "2",
        '³' => "3",
        '‘' | '’' | '‚' | '′' | '´' | 'ʼ' => "'",
        '“' | '”' | '„' | '″' | '«' | '»' => "\"",
        '−' | '‐' | '‑' | '‒' | '–' | '—' | '\u{AD}' => "-",
        '×' | '∗' | '·' | '⋅' | '⁎' => "*",
        '÷' | '∕' | '⁄' => "/",
        '≤' | '⩽' | '≦' => "<=",
        '≥' | '⩾' | '≧' => ">=",
        '≠' => "!=",
        '≡' => "==",
        '←' | '≔' => "=",
        '→' => "->",
        '¬' => "!",
        '∧' => "&&",
        '∨' | '‖' | '∥' => "||",
        '∣' | '¦' => "|",
        '≪' => "<<",
        '≫' => ">>",
        '∼' | '˜' => "~",
        'ˆ' => "^",
        '\u{37E}' => ";",
        '∶' => ":",
        '、' => ",",
        '。' => ".",
        '【' => "[",
        '】' => "]",
        'ﬀ' => "ff",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        'ﬃ' => "ffi",
        'ﬄ' => "ffl",
        _ => return None,
    };
    Some(ascii.into())
}
