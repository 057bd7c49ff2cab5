//! Lines of text, and how wide they are.
//!
//! The viewer chooses the font, so no width can be known here. Instead each line is given the length
//! that it has in Times and Menlo, and the viewer fits its own font to that.

use unicode_width::UnicodeWidthStr;

use super::Palette;
use crate::draw::label::xml;

pub const SERIF: &str = "'Times New Roman',Times,'Liberation Serif',serif";
const MONOSPACE: &str = "Menlo,Consolas,'DejaVu Sans Mono',monospace";

/// The x-height of Times. Another serif font is scaled to it, and then needs little squeezing.
const X_HEIGHT: f64 = 0.45;
/// Some converters fit nothing. This much room is enough for a serif font as wide as DejaVu's.
const SERIF_ROOM: f64 = 1.2;

#[derive(Clone, Copy)]
pub enum Font {
    Symbol,
    Token,
    Name,
    Number,
    Code,
    Label,
}

enum Face {
    Italic,
    Bold,
    Monospace,
}

impl Font {
    fn size(self) -> f64 {
        match self {
            Font::Symbol | Font::Token | Font::Label => 19.0,
            Font::Name => 17.0,
            Font::Code => 14.0,
            Font::Number => 13.0,
        }
    }

    fn face(self) -> Face {
        match self {
            Font::Symbol | Font::Name => Face::Italic,
            Font::Token | Font::Number => Face::Bold,
            Font::Code | Font::Label => Face::Monospace,
        }
    }
}

impl Face {
    fn attributes(&self) -> String {
        match self {
            Face::Italic => format!(r#"font-style="italic" font-size-adjust="{X_HEIGHT}""#),
            Face::Bold => format!(r#"font-weight="bold" font-size-adjust="{X_HEIGHT}""#),
            Face::Monospace => format!(r#"font-family="{MONOSPACE}""#),
        }
    }

    /// The width of an ASCII character, in ems.
    fn advance(&self, c: char) -> f64 {
        let italic = match c {
            ' ' | '.' | ',' | '\'' | '|' | '/' | '\\' | 'f' | 'i' | 'j' | 'l' | 't' => 0.28,
            '!' | '(' | ')' | '[' | ']' | '{' | '}' | '-' | ':' | ';' | '`' | 'I' => 0.34,
            'r' | 's' | 'z' | 'J' => 0.4,
            'c' | 'e' | 'k' | 'v' | 'x' | 'y' => 0.45,
            'm' | 'w' | 'D' | 'G' | 'H' | 'O' | 'Q' | 'U' => 0.72,
            'M' | 'W' | '%' | '&' | '@' => 0.85,
            'S' => 0.52,
            'A'..='Z' | '+' | '=' | '<' | '>' => 0.61,
            _ => 0.5,
        };
        match self {
            Face::Italic => italic,
            Face::Bold => italic * 1.06,
            Face::Monospace => 0.602,
        }
    }
}

/// Text in one font and colour. It holds no control characters.
pub struct Run {
    text: String,
    font: Font,
    palette: Palette,
}

impl Run {
    pub fn new(text: impl Into<String>, font: Font, palette: Palette) -> Self {
        Run { text: text.into(), font, palette }
    }

    pub fn element(&self) -> String {
        let (size, face) = (self.font.size(), self.font.face().attributes());
        format!(
            r#"<tspan font-size="{size}" {face} fill="{}">{}</tspan>"#,
            self.palette.ink(),
            xml(&self.text)
        )
    }

    fn length(&self) -> f64 {
        let (face, ascii) = (self.font.face(), || self.text.chars().filter(char::is_ascii));
        // A terminal's columns tell wide characters, accents and joined emoji apart.
        let other_columns = self.text.width().saturating_sub(ascii().count());
        (ascii().map(|c| face.advance(c)).sum::<f64>() + 0.56 * other_columns as f64) * self.font.size()
    }

    fn room(&self) -> f64 {
        self.length() * if matches!(self.font.face(), Face::Monospace) { 1.0 } else { SERIF_ROOM }
    }
}

/// The length that the viewer fits a line to.
pub fn length(line: &[Run]) -> f64 {
    line.iter().map(Run::length).sum()
}

/// The room that a line is given.
pub fn width(line: &[Run]) -> f64 {
    line.iter().map(Run::room).sum()
}
