//! The formats of `printf` and `scanf`.

use std::ops::Range;

use sdd_runtime::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Routine {
    Printf,
    Scanf,
}

#[derive(Clone, Debug)]
pub enum Piece {
    /// Bytes of the format that stand for themselves.
    Text(Range<usize>),
    /// `%%`, with the place of the second sign.
    Percent(usize),
    Conversion(Conversion),
}

#[derive(Clone, Copy, Debug)]
pub struct Conversion {
    pub kind: Kind,
    pub width: Option<u32>,
    pub padding: Padding,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Integer,
    Character,
    String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Padding {
    SpacesBefore,
    SpacesAfter,
    Zeros,
}

/// What is wrong with a conversion, and the bytes that it takes.
pub type Mistake = (String, Range<usize>);

const MAX_WIDTH: u32 = 1_000_000;

impl Routine {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Printf, Self::Scanf].into_iter().find(|routine| routine.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Printf => "printf",
            Self::Scanf => "scanf",
        }
    }
}

impl Kind {
    pub fn letter(self) -> char {
        match self {
            Self::Integer => 'd',
            Self::Character => 'c',
            Self::String => 's',
        }
    }
}

pub fn parse(format: &[u8], routine: Routine) -> Result<Vec<Piece>, Mistake> {
    let (mut pieces, mut at) = (Vec::new(), 0);
    while at < format.len() {
        let (start, rest) = (at, &format[at..]);
        if rest[0] != b'%' {
            at += rest.iter().take_while(|&&byte| byte != b'%').count();
            pieces.push(Piece::Text(start..at));
            continue;
        }
        let modifiers = rest[1..].iter().take_while(|byte| b"-+ #0123456789.*hlLzjt".contains(byte)).count();
        at = format.len().min(at + modifiers + 2);
        pieces.push(match &*String::from_utf8_lossy(&format[start..at]) {
            "%%" => Piece::Percent(start + 1),
            text => Piece::Conversion(conversion(text, routine).map_err(|message| (message, start..at))?),
        });
    }
    Ok(pieces)
}

fn conversion(text: &str, routine: Routine) -> Result<Conversion, String> {
    let lacks = |advice: &str| format!("`{}` is not in the language: {advice}", text.escape_debug());
    let (kind, modifiers) = match text.char_indices().last().map(|(at, letter)| (letter, text.get(1..at))) {
        Some(('d', Some(modifiers))) => (Kind::Integer, modifiers),
        Some(('c', Some(modifiers))) => (Kind::Character, modifiers),
        Some(('s', Some(modifiers))) => (Kind::String, modifiers),
        Some(('f' | 'F' | 'e' | 'E' | 'g' | 'G' | 'a' | 'A', _)) => {
            return Err(lacks(match routine {
                Routine::Printf => "print a float with `output(x)`",
                Routine::Scanf => "read an integer with `%d`, and convert it",
            }));
        }
        Some(('i' | 'u' | 'x' | 'X' | 'o' | 'p', _)) => return Err(lacks("use `%d`")),
        _ => return Err(lacks("a format has `%d`, `%c`, `%s`, and `%%` for a percent sign")),
    };
    let digits =
        modifiers.trim_start_matches(if routine == Routine::Printf { &['-', '0'][..] } else { &['0'] });
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        let flags = if routine == Routine::Printf { ", and the flags `-` and `0`" } else { "" };
        return Err(lacks(&format!("write `%{}`, which may have a width{flags}", kind.letter())));
    }
    let width = digits.parse().ok().filter(|&width| width <= MAX_WIDTH);
    if width.is_none() && !digits.is_empty() {
        return Err(format!("a width is at most {MAX_WIDTH}"));
    }
    let padding = match &modifiers[..modifiers.len() - digits.len()] {
        flags if flags.contains('-') => Padding::SpacesAfter,
        flags if flags.contains('0') && kind == Kind::Integer => Padding::Zeros,
        _ => Padding::SpacesBefore,
    };
    Ok(Conversion { kind, width, padding })
}

/// A call of one of them.
#[derive(Debug)]
pub struct Call {
    pub routine: Routine,
    pub span: Span,
    /// These are filled in when the arguments have been checked.
    pub format: Vec<u8>,
    pub pieces: Vec<Piece>,
}
