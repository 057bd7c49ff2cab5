//! The lexer that follows a table: for many keywords, Unicode classes, kept skips and contexts.

use alloc::vec::Vec;

use super::bytes::{Ragged, word};
use super::lookahead::{Extension, Lookahead, extent};
use crate::contract::{BLOCK, END, UNCLOSED, UNKNOWN};
use crate::span::Span;
use crate::tree::Kept;

/// An automaton over classes of characters, which starts in state 0. Numbers take two bytes.
pub struct Scanner {
    /// For each 128 characters, their block in `classes`. The last serves for all further ones.
    pub blocks: &'static [u8],
    /// Each character's class. The first block is ASCII.
    pub classes: &'static [u8],
    /// By state: the next state for each class, then the winning pattern plus one. 0 is none.
    pub rows: &'static [u8],
    /// The length of a row.
    pub width: usize,
    /// By state, the patterns that match there, the winner first.
    pub matched: Ragged,
    /// By state, the patterns that match there or further on.
    pub alive: Ragged,
    /// A bit for each of the first 64 characters that can be skipped one by one, which is faster.
    pub blanks: u64,
    /// The terminals with `#[immediate]`.
    pub immediates: &'static [u16],
    /// The regexes, then the literals.
    pub patterns: &'static [Pattern],
}

/// A regex or a literal.
pub struct Pattern(pub Role, pub Option<Extension>);

/// What a match is.
#[derive(Clone, Copy)]
pub enum Role {
    /// Text between tokens.
    Skip,
    /// The same, which rules can read.
    Kept,
    /// This terminal.
    Token(u16),
    /// This terminal, which is tried before anything is skipped.
    Immediate(u16),
}

/// A pattern, and where its text ends.
type Match = (usize, usize);

impl Scanner {
    #[inline]
    fn class(&self, c: char) -> usize {
        let block = word(self.blocks, (c as usize / BLOCK).min(self.blocks.len() / 2 - 1));
        word(self.classes, block * BLOCK + c as usize % BLOCK)
    }

    #[inline(never)]
    fn class_and_length(&self, text: &str, at: usize) -> (usize, usize) {
        text[at..].chars().next().map_or((0, 1), |c| (self.class(c), c.len_utf8()))
    }

    /// The state in which the automaton stops, and the offset there. It enters only promising states.
    #[inline(always)]
    fn run(&self, text: &str, mut at: usize, mut is_promising: impl FnMut(usize) -> bool) -> (usize, usize) {
        let mut state = 0;
        while let Some(&byte) = text.as_bytes().get(at) {
            let (class, length) = if byte.is_ascii() {
                (word(self.classes, byte.into()), 1)
            } else {
                self.class_and_length(text, at)
            };
            match word(self.rows, state * self.width + class) {
                next if next == 0 || next != state && !is_promising(next) => break,
                next => (state, at) = (next, at + length),
            }
        }
        (state, at)
    }

    #[inline(always)]
    fn first_wanted(
        &self,
        lists: &Ragged,
        state: usize,
        mut is_wanted: impl FnMut(Role) -> bool,
    ) -> Option<usize> {
        lists.get(state).map(usize::from).find(|&pattern| is_wanted(self.patterns[pattern].0))
    }

    /// The matches of wanted patterns, shortest first. It reads no further than one of them can go.
    fn matches(
        &self,
        text: &str,
        start: usize,
        mut is_wanted: impl FnMut(Role) -> bool,
    ) -> impl Iterator<Item = Match> {
        let (mut state, mut winner) = (0, None);
        let steps = text[start..].char_indices().map_while(move |(offset, c)| {
            let next = Some(word(self.rows, state * self.width + self.class(c))).filter(|&next| next != 0)?;
            if next != state {
                state = next;
                self.first_wanted(&self.alive, state, &mut is_wanted)?;
                winner = self.first_wanted(&self.matched, state, &mut is_wanted);
            }
            Some(winner.map(|pattern| (pattern, start + offset + c.len_utf8())))
        });
        steps.flatten()
    }

    #[inline(never)]
    fn longest(&self, text: &str, start: usize, is_wanted: &mut dyn FnMut(Role) -> bool) -> Option<Match> {
        self.matches(text, start, is_wanted).last()
    }

    /// The terminal, unless the match is skipped, and its end after `#[extend]`.
    #[inline(always)]
    fn finish(&self, text: &str, (pattern, end): Match) -> (Option<u16>, usize) {
        let Pattern(role, extension) = self.patterns[pattern];
        let (more, is_closed) = extension.map_or((0, true), |function| extent(function, &text[end..]));
        match role {
            _ if !is_closed => (Some(UNCLOSED), end + more),
            Role::Skip | Role::Kept => (None, end + more),
            Role::Token(terminal) | Role::Immediate(terminal) => (Some(terminal), end + more),
        }
    }

    /// Skips until `find` gives a token, or else the offset at which it gave up.
    #[inline(always)]
    fn token(
        &self,
        text: &str,
        mut start: usize,
        mut find: impl FnMut(usize) -> Result<Match, usize>,
    ) -> Lookahead {
        while let Some(&byte) = text.as_bytes().get(start) {
            if is_blank(self.blanks, byte) {
                start += 1;
                continue;
            }
            match find(start).map(|found| self.finish(text, found)) {
                Ok((None, end)) => start = end,
                Ok((Some(terminal), end)) => return Lookahead::lexed(terminal, start, end),
                Err(stop) => return Lookahead::lexed(UNKNOWN, start, stop.max(after_character(text, start))),
            }
        }
        Lookahead::lexed(END, start, start)
    }

    #[inline(always)]
    pub(super) fn plain(&self, text: &str, at: usize) -> Lookahead {
        self.token(
            text,
            at,
            #[inline(always)]
            |start| {
                let (state, stop) = self.run(text, start, |_| true);
                match word(self.rows, (state + 1) * self.width - 1) {
                    0 => self.longest(text, start, &mut |_| true).ok_or(stop),
                    winner => Ok((winner - 1, stop)),
                }
            },
        )
    }

    /// Van Wyk and Schwerdfeger's context-aware scanning. Where nothing fits, it gives what is there.
    #[inline(always)]
    pub(super) fn in_context(&self, text: &str, at: usize, mut fits: impl FnMut(u16) -> bool) -> Lookahead {
        let mut known = None;
        let mut fits = |terminal| {
            known == Some(terminal)
                || fits(terminal) && {
                    known = Some(terminal);
                    true
                }
        };
        let is_immediate_near = self.immediates.iter().any(|&terminal| fits(terminal));
        self.token(
            text,
            at,
            #[inline(always)]
            |start| {
                let is_immediate = |role| matches!(role, Role::Immediate(terminal) if fits(terminal));
                let skips = !is_immediate_near || self.matches(text, start, is_immediate).next().is_none();
                let mut is_wanted = |role| match role {
                    Role::Skip | Role::Kept => skips,
                    Role::Token(terminal) | Role::Immediate(terminal) => fits(terminal),
                };
                let (state, stop) = self.run(text, start, |state| {
                    self.first_wanted(&self.alive, state, &mut is_wanted).is_some()
                });
                let found =
                    self.first_wanted(&self.matched, state, &mut is_wanted).map(|pattern| (pattern, stop));
                let found = found.or_else(|| self.longest(text, start, &mut is_wanted));
                found.map_or_else(|| self.any_token(text, start), Ok)
            },
        )
    }

    /// The longest token, whether it fits or not, or else where the search ends. One with
    /// `#[immediate]` would match nearly anything.
    #[cold]
    fn any_token(&self, text: &str, start: usize) -> Result<Match, usize> {
        let mut is_token = |role| matches!(role, Role::Token(_));
        let found = self.longest(text, start, &mut is_token);
        found.ok_or_else(|| {
            self.run(text, start, |state| self.first_wanted(&self.alive, state, is_token).is_some()).1
        })
    }

    /// Adds the named skips between two tokens. A filter or a repair may have left tokens there too.
    #[inline(never)]
    pub(super) fn keep(&self, text: &str, gap: Span, kept: &mut Vec<Kept>) {
        let mut start = gap.start();
        while start < gap.end().min(text.len()) && text.is_char_boundary(start) {
            let found = self.longest(text, start, &mut |role| matches!(role, Role::Skip | Role::Kept));
            let found = found.map_or_else(|| self.any_token(text, start), Ok);
            let end = found.map_or_else(
                |stop| stop.max(after_character(text, start)),
                |found| self.finish(text, found).1,
            );
            if let Ok((skip, _)) = found
                && matches!(self.patterns[skip].0, Role::Kept)
                && end <= gap.end()
            {
                kept.push(Kept { skip: skip as u16, span: Span::new(start, end), gap });
            }
            start = end;
        }
    }
}

/// Whether a byte is in a set like [`Scanner::blanks`].
#[inline(always)]
pub(super) fn is_blank(blanks: u64, byte: u8) -> bool {
    byte < 64 && blanks >> byte & 1 == 1
}

fn after_character(text: &str, at: usize) -> usize {
    at + text[at..].chars().next().map_or(0, char::len_utf8)
}
