//! TM's text format, written for Louden's loader and read at least as leniently as it does.

use std::fmt::{self, Display, Formatter};

use super::{LOCATIONS, Opcode, Program, Reg, Slot};
use crate::source::Diagnostic;
use crate::tac::Pos;

/// The comment by which our own code says that it has an exit status.
pub(super) const STATUS_COMMENT: &str = "The exit status is in register 0.";
/// Louden's loader takes no longer lines.
const MAX_LINE: usize = 118;

impl Display for Opcode {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Jump(relation) => f.pad(&format!("J{}", relation.mnemonic())),
            _ => f.pad(&format!("{self:?}").to_uppercase()),
        }
    }
}

impl Display for Slot {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Self { opcode, r: Reg(r), s: Reg(s), t: Reg(t), d, .. } = *self;
        if opcode.is_register_only() {
            write!(f, "{opcode:4} {r},{s},{t}")
        } else {
            write!(f, "{opcode:4} {r},{d}({s})")
        }
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let mut comments = self.comments.iter().peekable();
        for (location, slot) in self.slots.iter().enumerate() {
            while let Some((_, comment)) = comments.next_if(|comment| comment.0 == location) {
                writeln!(f, "* {comment:.0$}", MAX_LINE - 2)?;
            }
            writeln!(f, "{location:4}:  {slot}")?;
        }
        Ok(())
    }
}

impl Program {
    /// Reads TM assembly, or gives all its errors.
    pub fn parse(text: &str) -> Result<Self, Vec<Diagnostic>> {
        let (mut program, mut errors, mut start) = (Self::default(), Vec::new(), 0);
        for line in text.split_inclusive('\n') {
            let mut cursor = Cursor { rest: line.trim_end(), end: start + line.trim_end().len() };
            start += line.len();
            if cursor.take('*') {
                program.has_status |= cursor.rest.trim() == STATUS_COMMENT;
            } else if !cursor.rest.is_empty() {
                match cursor.instruction() {
                    Ok((location, slot)) => {
                        program.slots.resize(program.slots.len().max(location + 1), Slot::EMPTY);
                        program.slots[location] = slot;
                    }
                    Err(error) => errors.push(error),
                }
            }
        }
        if errors.is_empty() { Ok(program) } else { Err(errors) }
    }
}

/// What is left of a line. All that follows an instruction's operands is a comment.
struct Cursor<'a> {
    rest: &'a str,
    end: usize,
}

impl<'a> Cursor<'a> {
    fn instruction(&mut self) -> Result<(usize, Slot), Diagnostic> {
        let location = self.bounded("a location", LOCATIONS)?;
        self.expect(':')?;
        let start = self.offset();
        let name = self.span(|c| c.is_ascii_alphabetic());
        let Some(opcode) = Opcode::all().find(|opcode| opcode.to_string().eq_ignore_ascii_case(name)) else {
            return Err(Diagnostic::new("expected an instruction of TM", start..start + name.len()));
        };
        let mut slot = Slot { opcode, pos: Pos(start as u32), ..Slot::EMPTY };
        if opcode == Opcode::Halt {
            return Ok((location, slot));
        }
        slot.r = self.register()?;
        self.expect(',')?;
        if opcode.is_register_only() {
            slot.s = self.register()?;
            self.expect(',')?;
            slot.t = self.register()?;
        } else {
            slot.d = self.displacement()?;
            if !self.take(',') {
                self.expect('(')?;
            }
            slot.s = self.register()?;
        }
        Ok((location, slot))
    }

    /// A sum of signed terms, as Louden's loader allows. It wraps as a register does.
    fn displacement(&mut self) -> Result<i32, Diagnostic> {
        let mut sum = 0i32;
        loop {
            let negative = self.span(|c| matches!(c, '+' | '-' | ' ')).matches('-').count() % 2 == 1;
            let term = self.bounded("a displacement", u32::MAX as usize)? as i32;
            sum = if negative { sum.wrapping_sub(term) } else { sum.wrapping_add(term) };
            if !self.rest.trim_start().starts_with(['+', '-']) {
                return Ok(sum);
            }
        }
    }

    fn register(&mut self) -> Result<Reg, Diagnostic> {
        self.bounded("a register", 8).map(|number| Reg(number as u8))
    }

    fn bounded(&mut self, what: &str, limit: usize) -> Result<usize, Diagnostic> {
        let start = self.offset();
        let digits = self.span(|c| c.is_ascii_digit());
        let error = || {
            Diagnostic::new(format!("expected {what}, from 0 to {}", limit - 1), start..start + digits.len())
        };
        digits.parse().ok().filter(|&number| number < limit).ok_or_else(error)
    }

    fn expect(&mut self, wanted: char) -> Result<(), Diagnostic> {
        let start = self.offset();
        self.take(wanted)
            .then_some(())
            .ok_or_else(|| Diagnostic::new(format!("expected `{wanted}`"), start..start))
    }

    fn take(&mut self, wanted: char) -> bool {
        self.offset();
        self.rest.strip_prefix(wanted).map(|rest| self.rest = rest).is_some()
    }

    fn span(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        self.offset();
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()));
        taken
    }

    /// Skips blanks, and gives the offset in the whole text.
    fn offset(&mut self) -> usize {
        self.rest = self.rest.trim_start();
        self.end - self.rest.len()
    }
}
