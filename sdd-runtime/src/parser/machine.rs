//! The LR automaton: its tables, its stack, and one shift or reduction at a time.

use std::ops::Range;

use super::lexer::{Convert, Lookahead, check_length};
use crate::error::quoted;
use crate::eval::Operands;
use crate::schema::{Repeat, Syntax};
use crate::{Error, ErrorKind, Span};

/// A grammar's parse tables.
pub struct Tables {
    /// The grammar.
    pub syntax: &'static Syntax,
    /// A row per state: a column per terminal, then one per nonterminal. A cell is a
    /// little-endian `i16`: a state, a rule's complement, or 0 for an error. The bytes are a
    /// string literal, which compiles far faster than an array of numbers.
    pub cells: &'static [u8],
    /// Cells per row.
    pub width: usize,
    /// What can be reduced.
    pub rules: &'static [Rule],
    /// Whether the grammar has a recovery point.
    pub recovers: bool,
}

/// A rule of the LR grammar: the head's column, the body's length, and its meaning.
#[derive(Clone, Copy)]
pub struct Rule(pub u16, pub u16, pub Reduce);

/// What a reduction means.
#[derive(Clone, Copy)]
pub enum Reduce {
    /// This production, which has no lists.
    Plain(u16),
    /// A production with lists. The mask has a bit for each place in the body that is left out.
    Lists(u16, u32),
    /// A list's first element.
    First,
    /// A further element, perhaps after a separator.
    Next,
    /// A list without elements, or the list that is its only symbol.
    Maybe,
}

pub(super) enum Action {
    Shift(u16),
    Reduce(Rule),
    Error,
}

impl Tables {
    #[inline(always)]
    fn cell(&self, state: u16, column: u16) -> i16 {
        let (cells, _) = self.cells.as_chunks();
        i16::from_le_bytes(cells[usize::from(state) * self.width + usize::from(column)])
    }

    #[inline(always)]
    pub(super) fn action(&self, state: u16, terminal: u16) -> Action {
        match self.cell(state, terminal) {
            state @ 1.. => Action::Shift(state as u16),
            0 => Action::Error,
            rule => Action::Reduce(self.rules[!rule as usize]),
        }
    }

    #[inline(always)]
    pub(super) fn goto(&self, state: u16, column: u16) -> u16 {
        self.cell(state, column) as u16
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub state: u16,
    /// For a list, how many of the machine's `items` are its own. Otherwise 1.
    items: u32,
    pub span: Span,
}

pub(super) struct Machine<'src> {
    pub tables: &'static Tables,
    pub text: &'src str,
    pub stack: Vec<Entry>,
    /// The spans of the elements and separators of all unfinished lists.
    pub items: Vec<Span>,
    /// Where the last shifted token ends.
    end: u32,
    /// Scratch space for a production with lists.
    body: Vec<Entry>,
    lists: Vec<List>,
}

#[derive(Clone, Default)]
struct List {
    items: Range<usize>,
    /// 2 where separators stand between the elements.
    stride: usize,
}

impl<'src> Machine<'src> {
    pub fn new<E>(tables: &'static Tables, text: &'src str) -> Result<Self, Error<E>> {
        check_length(text)?;
        let (items, body, lists) = Default::default();
        Ok(Machine { tables, text, stack: vec![Entry::default()], items, end: 0, body, lists })
    }

    #[inline(always)]
    pub fn shift(&mut self, state: u16, token: Lookahead) {
        self.stack.push(Entry { state, items: 1, span: token.span });
        self.end = token.span.end;
    }

    /// Reduces, tells `sink` if a production is complete, and returns the new state.
    #[inline(always)]
    pub fn reduce<X>(
        &mut self,
        Rule(column, len, meaning): Rule,
        lookahead: Lookahead,
        sink: &mut impl FnMut(&Reduction<'_, 'src>) -> Result<(), X>,
    ) -> Result<u16, X> {
        let base = self.stack.len() - usize::from(len);
        let state = self.tables.goto(self.stack[base - 1].state, column);
        // What is empty stands at the next token, so that no span starts with skipped text.
        let start = self.stack.get(base).map_or(lookahead.span.start, |first| first.span.start);
        let span = Span { start, end: self.end.max(start) };
        let items = match meaning {
            Reduce::Plain(production) => {
                let (text, syntax, body) = (self.text, self.tables.syntax, &self.stack[base..]);
                sink(&Reduction { production, span, text, syntax, body, lists: &[], items: &[] })?;
                1
            }
            _ => self.reduce_lists(meaning, base, span, sink)?,
        };
        self.stack.truncate(base);
        self.stack.push(Entry { state, items, span });
        Ok(state)
    }

    /// Returns the new entry's number of items.
    #[inline(never)]
    fn reduce_lists<X>(
        &mut self,
        meaning: Reduce,
        base: usize,
        span: Span,
        sink: &mut impl FnMut(&Reduction<'_, 'src>) -> Result<(), X>,
    ) -> Result<u32, X> {
        let (items, added) = match (meaning, &self.stack[base..]) {
            (Reduce::Lists(production, absent), _) => {
                let unfinished = self.spread(production, absent, base);
                let Machine { text, body, lists, items, .. } = &*self;
                let syntax = self.tables.syntax;
                sink(&Reduction { production, span, text, syntax, body, lists, items })?;
                self.items.truncate(unfinished);
                return Ok(1);
            }
            (Reduce::First, added) => (0, added),
            (_, [list, added @ ..]) => (list.items, added),
            (_, []) => return Ok(0),
        };
        self.items.extend(added.iter().map(|entry| entry.span));
        Ok(items + added.len() as u32)
    }

    /// Fills `body` and `lists` with an entry for every place in a production, absent or not.
    /// Returns how many items belong to lists further left.
    fn spread(&mut self, production: u16, absent: u32, base: usize) -> usize {
        let occurrences = self.tables.syntax.productions[usize::from(production)].body;
        let mut present = self.stack[base..].iter();
        self.body.clear();
        self.body.extend((0..occurrences.len() as u32).map(|child| match absent.checked_shr(child) {
            Some(bits) if bits & 1 == 1 => Entry::default(),
            _ => *present.next().expect("the rule has a symbol for each place that is present"),
        }));
        self.lists.clear();
        self.lists.resize(occurrences.len(), List::default());
        let mut unfinished = self.items.len();
        for (child, occurrence) in occurrences.iter().enumerate().rev() {
            let Entry { items, span, .. } = self.body[child];
            let stride = if matches!(occurrence.1, Repeat::Separated(_)) { 2 } else { 1 };
            let start = match occurrence.1 {
                Repeat::Once => continue,
                // `X?` is parsed as `X` itself, so it has no item yet.
                Repeat::Optional => {
                    self.items.push(span);
                    self.items.len() - 1
                }
                _ => {
                    unfinished -= items as usize;
                    unfinished
                }
            };
            self.lists[child] = List { items: start..start + items as usize, stride };
        }
        unfinished
    }
}

/// A complete production on the parser's stack.
pub struct Reduction<'a, 'src> {
    pub(super) production: u16,
    pub(super) span: Span,
    pub(super) syntax: &'static Syntax,
    text: &'src str,
    body: &'a [Entry],
    lists: &'a [List],
    items: &'a [Span],
}

impl<'src> Reduction<'_, 'src> {
    /// The production's number.
    #[inline(always)]
    pub fn production(&self) -> u16 {
        self.production
    }

    #[inline]
    pub(super) fn len(&self, child: usize) -> usize {
        self.lists[child].items.len().div_ceil(self.lists[child].stride)
    }

    #[inline(always)]
    pub(super) fn span_of(&self, child: usize, element: Option<usize>) -> Span {
        match element {
            None => self.body[child].span,
            Some(element) => self.items[self.lists[child].items.start + element * self.lists[child].stride],
        }
    }

    pub(super) fn separators(&self, child: usize) -> impl Iterator<Item = Span> {
        let List { items, stride } = self.lists[child].clone();
        self.items[items].chunks(stride).filter_map(|pair| pair.get(1).copied())
    }

    /// A token's value. An error has no position yet.
    #[inline(always)]
    pub(super) fn convert<T: Convert<'src>, E>(&self, span: Span, terminal: u16) -> Result<T, Error<E>> {
        let lexeme = &self.text[span.range()];
        T::convert(terminal, lexeme).map_err(|reason| invalid(lexeme, &reason, span))
    }
}

#[cold]
fn invalid<E>(lexeme: &str, reason: &str, span: Span) -> Error<E> {
    let colon = if reason.is_empty() { "" } else { ": " };
    let message = format!("{} is not valid{colon}{reason}", quoted(lexeme));
    Error::new(ErrorKind::Token { message }, span, None)
}

impl<'src, T: Convert<'src>> Operands<'src, T> for Reduction<'_, 'src> {
    #[inline(always)]
    fn span(&self) -> Span {
        self.span
    }

    #[inline]
    fn count(&self, child: usize) -> usize {
        self.len(child)
    }

    #[inline(always)]
    fn child_span(&self, child: usize, element: Option<usize>) -> Span {
        self.span_of(child, element)
    }

    #[inline(always)]
    fn lexeme(&self, child: usize, element: Option<usize>) -> &'src str {
        &self.text[self.span_of(child, element).range()]
    }

    #[inline(always)]
    fn value<E>(&self, child: usize, element: Option<usize>, terminal: u16) -> Result<T, Error<E>> {
        self.convert(self.span_of(child, element), terminal)
    }

    fn fail<E>(&self, error: E) -> Error<E> {
        Error::new(ErrorKind::Rule(error), self.span, None)
    }
}
