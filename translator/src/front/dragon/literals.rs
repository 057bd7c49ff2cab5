//! The values of literals.

use crate::tac::Const;

/// The length of the rest of a `/* … */` comment.
pub fn block_comment(rest: &str) -> Option<usize> {
    Some(rest.find("*/")? + 2)
}

/// A number, a character or a truth value. The least `int` can be written only if it is `negated`.
pub fn constant(text: &str, negated: bool) -> Result<Const, String> {
    match text {
        "true" | "false" => Ok(Const::Bool(text == "true")),
        "2147483648" if negated => Ok(Const::Int(i32::MIN)),
        _ if text.starts_with('\'') => character(text),
        _ => number(text),
    }
}

/// A decimal, octal, hexadecimal or floating constant.
fn number(text: &str) -> Result<Const, String> {
    if !text.starts_with('0')
        && let Ok(value) = text.parse()
    {
        return Ok(Const::Int(value));
    }
    let bad = || format!("`{text}` is not a number");
    let hex = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"));
    if text.contains(if hex.is_some() { ['.', 'p', 'P'] } else { ['.', 'e', 'E'] }) {
        let value = match hex {
            Some(digits) => hex_float(digits),
            None => without_suffix(text).parse().ok(),
        };
        return value.map(Const::Float).ok_or_else(bad);
    }
    let (digits, radix) = match hex {
        Some(digits) => (digits, 16),
        None if text.starts_with('0') => (text, 8),
        None => (text, 10),
    };
    let bare = digits.trim_end_matches(['l', 'L', 'u', 'U']);
    if bare.is_empty() || !bare.chars().all(|digit| digit.is_digit(radix.max(10))) {
        return Err(bad());
    }
    if bare.len() < digits.len() {
        return Err("`long` and `unsigned` constants are not in the language: leave the suffix out".into());
    }
    if radix == 8 && digits.contains(['8', '9']) {
        return Err(format!("{}: a leading 0 makes it octal", bad()));
    }
    // Octal and hexadecimal constants are bit patterns, and may set the sign bit.
    let bits = u32::from_str_radix(digits, radix).ok();
    let value = bits.map(|bits| bits as i32);
    let fitting = value.filter(|&value| value >= 0 || radix != 10);
    fitting
        .map(Const::Int)
        .ok_or_else(|| format!("this number is too large: an `int` holds at most {}", i32::MAX))
}

fn without_suffix(float: &str) -> &str {
    float.strip_suffix(['f', 'F']).unwrap_or(float)
}

/// `1.8p3`, after the `0x`.
fn hex_float(text: &str) -> Option<f64> {
    let (mantissa, exponent) = text.split_once(['p', 'P'])?;
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction = fraction.trim_end_matches('0');
    let digits = u128::from_str_radix(&format!("0{whole}{fraction}"), 16).ok()?;
    let exponent: i16 = without_suffix(exponent).parse().ok()?;
    let exponent = (i32::from(exponent) - 4 * fraction.len() as i32).clamp(-2000, 2000);
    // In two steps, as the power alone may be out of range.
    let scaled = digits as f64 * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2);
    (mantissa != ".").then_some(scaled)
}

/// A character in its quotes.
fn character(text: &str) -> Result<Const, String> {
    match (string(text)?.as_slice(), text.chars().find(|c| !c.is_ascii())) {
        (&[byte], _) => Ok(Const::Char(byte as i8)),
        (_, Some(wide)) => Err(crate::source::stray_character(wide)),
        _ => Err("single quotes hold one character; a string takes double quotes".into()),
    }
}

/// The bytes between the quotes, without a final zero.
pub fn string(text: &str) -> Result<Vec<u8>, String> {
    let mut rest = &text[1..text.len() - 1];
    let mut bytes = Vec::with_capacity(rest.len());
    while let Some((plain, escaped)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        let (byte, length) = escape(escaped)?;
        bytes.push(byte);
        rest = &escaped[length..];
    }
    bytes.extend(rest.bytes());
    Ok(bytes)
}

/// The byte that the text after a backslash stands for, and how long that text is.
fn escape(text: &str) -> Result<(u8, usize), String> {
    let numeric = |skip: usize, radix: u32, most: usize| {
        let digits = text[skip..].chars().take(most);
        let end = skip + digits.take_while(|digit| digit.is_digit(radix)).count();
        match u8::from_str_radix(&text[skip..end], radix) {
            Ok(byte) => Ok((byte, end)),
            Err(_) => Err(format!("`\\{}` is not a byte", &text[..end])),
        }
    };
    let byte = match text.chars().next().unwrap_or_default() {
        '0'..='7' => return numeric(0, 8, 3),
        'x' => return numeric(1, 16, usize::MAX),
        'a' => 7,
        'b' => 8,
        't' => 9,
        'n' => 10,
        'v' => 11,
        'f' => 12,
        'r' => 13,
        itself @ ('\\' | '\'' | '"' | '?') => itself as u8,
        other => return Err(format!("`\\{other}` is not an escape sequence")),
    };
    Ok((byte, 1))
}

/// The length of the rest of a directive. A `\` or a comment may take it over several lines.
pub fn directive(rest: &str) -> Option<usize> {
    let (bytes, mut at, mut quote) = (rest.as_bytes(), 0, None);
    loop {
        at += match (&bytes[at..], quote) {
            ([] | [b'\n', ..], _) => return Some(at),
            ([b'\\', _, ..], _) => 2,
            ([b'/', b'/', ..], None) => rest[at..].find('\n').unwrap_or(rest.len() - at),
            ([b'/', b'*', ..], None) => rest[at + 2..].find("*/").map_or(rest.len() - at, |end| end + 4),
            (&[mark @ (b'"' | b'\''), ..], _) if quote.is_none_or(|open| open == mark) => {
                quote = quote.xor(Some(mark));
                1
            }
            _ => 1,
        };
    }
}
