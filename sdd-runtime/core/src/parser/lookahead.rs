//! A token as a lexer hands it to the parser.

use crate::span::Span;

/// A token on its way to the stack.
#[derive(Clone, Copy, Default)]
pub struct Lookahead {
    pub(super) terminal: u16,
    /// Its offset in the text, or its index among supplied tokens.
    pub(super) link: u32,
    pub(super) span: Span,
}

impl Lookahead {
    #[inline(always)]
    pub(super) fn lexed(terminal: u16, start: usize, end: usize) -> Self {
        Lookahead { terminal, link: start as u32, span: Span { start: start as u32, end: end as u32 } }
    }
}

/// Says whether the parser can take a terminal next.
pub(super) type Fits<'f> = &'f mut dyn FnMut(u16) -> bool;

/// The function in `#[extend(function)]`.
pub(super) type Extension = fn(&str) -> Option<usize>;

/// How much of the rest belongs to a match, and whether that closes it. What is never closed takes
/// all, so that recovery does not read its inside as tokens.
pub(super) fn extent(function: Extension, rest: &str) -> (usize, bool) {
    let more = function(rest).filter(|&more| rest.is_char_boundary(more));
    (more.unwrap_or(rest.len()), more.is_some())
}
