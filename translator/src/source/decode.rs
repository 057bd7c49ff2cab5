//! From the bytes of a file, however an editor saved it, to text.

use std::fmt;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Source;

/// The size of the largest source file.
pub const MAX_BYTES: usize = 256 << 20;

/// Why some bytes are no program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecodeError {
    /// There is nothing but white space.
    Empty,
    /// They are no text.
    Binary,
    /// There are more than [`MAX_BYTES`].
    TooLarge,
}

impl Source {
    /// Takes UTF-8 or UTF-16. Anything else is read as Windows-1252, which is good enough for
    /// comments in any code page that extends ASCII.
    pub fn decode(name: impl Into<String>, bytes: Vec<u8>) -> Result<Self, DecodeError> {
        if bytes.len() > MAX_BYTES {
            return Err(DecodeError::TooLarge);
        }
        let (text, guessed) = match utf16(&bytes) {
            Some(encoding) => (encoding.decode(&bytes).0.into_owned(), false),
            None => match String::from_utf8(bytes) {
                Ok(text) => (text, false),
                Err(error) => (WINDOWS_1252.decode(error.as_bytes()).0.into_owned(), true),
            },
        };
        let source = Self::new(name, text);
        if is_binary(&source.text) {
            Err(DecodeError::Binary)
        } else if source.text.trim_start().is_empty() {
            Err(DecodeError::Empty)
        } else {
            Ok(Self { guessed, ..source })
        }
    }
}

/// Without a byte-order mark, UTF-16 shows in the zero halves of its first characters.
fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, 1..=0x7F, 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, 0, 1..=0x7F, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Text has no NUL, and few other control characters. Random bytes have one in ten.
fn is_binary(text: &str) -> bool {
    let start = &text.as_bytes()[..text.len().min(1024)];
    let is_control = |byte: &&u8| matches!(byte, 1..=8 | 14..=31);
    let controls = start.iter().filter(is_control).count();
    text.contains('\0') || controls > 2 + start.len() / 32
}

pub(super) fn normalise(mut text: String) -> String {
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    let marks = text.len() - text.trim_start_matches('\u{FEFF}').len();
    text.drain(..marks);
    if let Some(before) = text.trim_end().strip_suffix('\x1A') {
        text.truncate(before.trim_end_matches('\x1A').len());
    }
    text
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Empty => f.write_str("it is empty"),
            Self::Binary => f.write_str("it is a binary file, not a program's text"),
            Self::TooLarge => write!(f, "it is larger than {} MiB", MAX_BYTES >> 20),
        }
    }
}

impl std::error::Error for DecodeError {}
