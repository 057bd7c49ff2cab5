//! The numbers that generated tables rest on. sdd-runtime checks them against the macro's module of this name.

/// The terminal after the last token.
pub const END: u16 = 0;
/// The terminal `error`.
pub const ERROR: u16 = 1;
/// The terminal of text that no pattern matches.
pub const UNKNOWN: u16 = 2;
/// The terminal of a token that `#[extend]` finds no end for.
pub const UNCLOSED: u16 = 3;
/// The name of [`END`].
pub const END_OF_INPUT: &str = "end of input";
/// A lexer's table has the classes of characters in blocks of so many.
pub const BLOCK: usize = 128;
/// The number of the first place where a node can stand.
pub const FIRST_SITE: u16 = 1;
