//! Decides at each error how the parse goes on: at a recovery point, by the cheapest repair, or by
//! skipping.

use alloc::string::String;
use alloc::vec::Vec;

use super::Mode;
use super::completion::{Completions, Path};
use super::expected::{syntax_error, text_or_name};
use super::log::{Event, Log};
use super::search::{Search, Step};
use crate::contract::{END, ERROR, UNCLOSED};
use crate::error::{Error, Repair};
use crate::parser::input::TokenSource;
use crate::parser::lookahead::Lookahead;
use crate::parser::stack::{Stack, Trial};
use crate::parser::values::invalid;
use crate::span::Span;

/// As in yacc, so many tokens must fit after an error before another is reported.
const QUIET_TOKENS: usize = 3;

/// The steps that the searches can have in hand, and those that each token earns them. So a lone
/// error gets a thorough search, and any text takes linear time.
const MOST_STEPS: isize = 500_000;
const STEPS_PER_TOKEN: isize = 100;

/// What the driver must know about the values of tokens.
pub struct Values<'a> {
    /// Why a token has no value.
    pub fault: &'a dyn Fn(Lookahead) -> Option<String>,
    pub can_insert: &'a dyn Fn(u16) -> bool,
}

pub struct Driver<'a, 'src, E> {
    pub log: Log,
    /// They have no positions yet.
    pub errors: Vec<Error<E>>,
    pub deleted: Vec<Lookahead>,
    pub has_recovery_points: bool,
    source: &'a dyn TokenSource<'src>,
    values: Values<'a>,
    mode: Mode,
    /// The place of the next token, and the offset at which the last shifted one ends.
    at: u32,
    end: usize,
    /// How many tokens must still fit before an error is reported.
    quiet: usize,
    steps: isize,
    insertable: Vec<u16>,
    completions: Option<Completions>,
    /// The changes for the present error, and whether no token was shifted since the last.
    repairs: Vec<Repair>,
    is_changing: bool,
    has_all_values: bool,
}

impl<'a, 'src, E> Driver<'a, 'src, E> {
    pub fn new(stack: Stack, source: &'a dyn TokenSource<'src>, values: Values<'a>, mode: Mode) -> Self {
        let tokens = stack.tables.tokens();
        Driver {
            insertable: tokens
                .filter(|&terminal| mode == Mode::Repair && (values.can_insert)(terminal))
                .collect(),
            has_recovery_points: stack.tables.for_errors.recovers,
            log: Log::new(stack),
            errors: Vec::new(),
            deleted: Vec::new(),
            source,
            values,
            mode,
            at: 0,
            end: 0,
            quiet: 0,
            steps: MOST_STEPS,
            completions: None,
            repairs: Vec::new(),
            is_changing: false,
            has_all_values: true,
        }
    }

    /// Returns whether the log holds a whole tree.
    pub fn run(&mut self) -> bool {
        loop {
            if let Some(is_whole) = self.step() {
                return is_whole;
            }
        }
    }

    /// Passes a token or an error. At the end, it gives what `run` does.
    #[inline]
    pub fn step(&mut self) -> Option<bool> {
        let (token, after) = self.peek();
        if !self.log.stack.fits(token.terminal) {
            return (!self.pass_misfit(token)).then_some(false);
        }
        if let Some(reason) = (self.values.fault)(token) {
            self.errors.push(invalid(token.span.of(self.source.text()), &reason, token.span));
            self.has_all_values &= self.pass_invalid(token, after);
            return None;
        }
        self.shift(token, after);
        (token.terminal == END).then_some(self.has_all_values)
    }

    pub fn peek(&mut self) -> (Lookahead, u32) {
        self.source.read(self.at, &mut |terminal| self.log.stack.fits(terminal))
    }

    /// Whether no earlier error has a bearing on what the next tokens do to it.
    #[cfg(feature = "workspace")]
    pub fn is_calm(&self) -> bool {
        self.quiet == 0 && self.steps == MOST_STEPS && !self.is_changing
    }

    /// Whether the token at an offset has a value, and fits after a trial.
    #[cfg(feature = "workspace")]
    pub fn goes_on(&mut self, trial: &Trial, at: u32) -> bool {
        let (token, _) = self.source.read(at, &mut |_| true);
        self.log.stack.fits_after(trial, token.terminal) && (self.values.fault)(token).is_none()
    }

    /// Goes on at an offset, as if it had read the text up to there while it was calm.
    #[cfg(feature = "workspace")]
    pub fn jump(&mut self, to: u32) {
        (self.at, self.end) = (to, to as usize);
    }

    fn advance(&mut self, after: u32) {
        (self.at, self.steps) = (after, (self.steps + STEPS_PER_TOKEN).min(MOST_STEPS));
    }

    fn shift(&mut self, token: Lookahead, after: u32) {
        self.log.feed(token.terminal, Event::Shift(token));
        (self.end, self.quiet, self.is_changing) = (token.span.end(), self.quiet.saturating_sub(1), false);
        self.advance(after);
    }

    /// Returns whether the parse can go on.
    fn pass_misfit(&mut self, token: Lookahead) -> bool {
        let is_reported = self.quiet == 0;
        if is_reported {
            self.errors.push(syntax_error(&mut self.log.stack, self.source, token));
        }
        if self.recover(token, None) {
            self.quiet = QUIET_TOKENS;
            return true;
        }
        self.repairs.clear();
        self.is_changing = false;
        // With no token left to keep, completing what is open is the cheapest repair.
        let is_last = token.terminal == END
            || token.terminal == UNCLOSED && token.span.end() == self.source.text().len();
        let goes_on = self.mode == Mode::Repair && (is_reported && !is_last && self.search() || self.skip());
        // The changes that follow from a repair belong to its error.
        if let Some(known) = self
            .errors
            .last_mut()
            .and_then(Error::repairs_mut)
            .filter(|known| is_reported || !known.is_empty())
        {
            for mut repair in self.repairs.drain(..) {
                let text = repair.span.of(self.source.text());
                repair.deleted = repair.deleted.map(|name| if text.is_empty() { name } else { text.into() });
                known.push(repair);
            }
        }
        goes_on
    }

    /// Passes a token that fits but has no value. Returns whether a tree can do without that.
    fn pass_invalid(&mut self, token: Lookahead, after: u32) -> bool {
        if self.recover(token, Some(after)) {
            return true;
        }
        if self.mode == Mode::Recover {
            self.shift(token, after);
            return false;
        }
        // The changes for an earlier error have gone to that.
        self.is_changing = false;
        self.delete(token, after);
        match self.insertable.contains(&token.terminal) {
            true => self.insert(token.terminal),
            false => self.quiet = QUIET_TOKENS,
        }
        true
    }

    /// Shifts `error` in place of what is in its way, as yacc does. With `after`, the token is in
    /// the way too. Nothing changes unless the parse can go on.
    fn recover(&mut self, token: Lookahead, after: Option<u32>) -> bool {
        let is_point = |stack: &mut Stack, height| stack.fits_after(&Trial::of_height(height), ERROR);
        let Some(height) = self.has_recovery_points.then(|| self.log.highest(is_point)).flatten() else {
            return false;
        };
        let (stack, mut trial) = (&mut self.log.stack, Trial::of_height(height));
        stack.try_shift(&mut trial, ERROR);
        let (mut at, mut span) =
            after.map_or((self.at, Span::new(token.span.start(), 0)), |after| (after, token.span));
        loop {
            let (next, after) = self.source.read(at, &mut |terminal| stack.fits_after(&trial, terminal));
            if stack.fits_after(&trial, next.terminal) {
                break;
            }
            if next.terminal == END {
                // Each later error would read the rest of the text again.
                self.has_recovery_points = false;
                return false;
            }
            (at, span) = (after, span.to(next.span));
        }
        let span = self.log.truncate(height).map_or(span, |given_up| given_up.to(span));
        self.log.feed(ERROR, Event::Shift(Lookahead { terminal: ERROR, link: 0, span }));
        (self.at, self.end) = (at, span.end());
        true
    }

    fn change(&mut self) -> &mut Repair {
        if !core::mem::replace(&mut self.is_changing, true) {
            self.repairs.push(Repair {
                span: Span::new(self.end, self.end),
                deleted: None,
                inserted: Vec::new(),
            });
        }
        self.repairs.last_mut().expect("a change has begun")
    }

    fn note_deletion(&mut self, span: Span, name: &str) {
        let repair = self.change();
        repair.span = if repair.deleted.is_some() { repair.span.to(span) } else { span };
        repair.deleted.get_or_insert_with(|| name.into());
    }

    fn note_insertion(&mut self, terminal: u16) {
        let described = self.log.stack.tables.syntax.terminals[usize::from(terminal)].described;
        self.change().inserted.push(described);
    }

    fn delete(&mut self, token: Lookahead, after: u32) {
        self.note_deletion(token.span, text_or_name(self.log.stack.tables, self.source, token));
        self.deleted.push(token);
        self.advance(after);
    }

    fn insert(&mut self, terminal: u16) {
        self.note_insertion(terminal);
        self.log.feed(terminal, Event::Insert(terminal));
    }

    /// Makes the cheapest repair, if one is found with the steps in hand.
    fn search(&mut self) -> bool {
        let search = Search::new(&mut self.log.stack, self.source, &self.insertable, &mut self.steps);
        let Some(steps) = search.cheapest(self.at) else { return false };
        for step in steps {
            let (token, after) = self.peek();
            match step {
                Step::Insert(terminal) => self.insert(terminal),
                Step::Delete => self.delete(token, after),
                Step::Shift if (self.values.fault)(token).is_some() => break,
                Step::Shift => self.shift(token, after),
            }
        }
        true
    }

    /// Röhrich's recovery: skips to a token that can follow once some of what is open is completed.
    fn skip(&mut self) -> bool {
        let tables = self.log.stack.tables;
        let completions =
            self.completions.take().unwrap_or_else(|| Completions::new(tables, &self.insertable));
        let mut anchors = completions.anchors(&self.log.stack, self.steps);
        let path = loop {
            let (token, after) = self.peek();
            if token.terminal == END {
                break self.finish(&completions);
            }
            match anchors.find(&mut self.log.stack, self.source, self.at, token, &mut self.steps) {
                Some(path) => break Some(path),
                None => self.delete(token, after),
            }
        };
        let Some(path) = path else { return false };
        completions.spell(&path, |event| {
            match event {
                Event::Insert(terminal) if terminal != ERROR => self.note_insertion(terminal),
                _ => {}
            }
            self.log.force(event);
        });
        (self.completions, self.quiet) = (Some(completions), QUIET_TOKENS);
        true
    }

    /// Completes all that is open. What needs a token that cannot be inserted is given up.
    fn finish(&mut self, completions: &Completions) -> Option<Path> {
        let mut given_up = 1;
        loop {
            let (path, height) = (completions.whole(&self.log.stack), self.log.stack.height());
            if path.is_some() || height == 1 {
                return path;
            }
            if let Some(span) = self.log.truncate(height.saturating_sub(given_up).max(1)) {
                self.note_deletion(span, "");
            }
            given_up *= 2;
        }
    }
}
