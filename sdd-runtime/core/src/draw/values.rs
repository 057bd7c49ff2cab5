//! The text of values. All of it can be quadratic in the size of the tree, so it is written on
//! demand, into a writer that refuses what is too much.

use std::cmp::Reverse;
use std::fmt::{self, Write};

use super::label;
use super::model::{Instance, InstanceId, Kind, Model};

/// In JSON and the explorer every value may have this many bytes.
const ASSURED_BYTES: usize = 256;
/// A longer one may have this many.
const MAX_BYTES: usize = 64 << 10;
/// All longer ones may have this many together.
const SHARED_BYTES: usize = 16 << 20;

type Show<'a> = dyn Fn(InstanceId, &mut dyn Write) -> fmt::Result + 'a;

pub struct Values<'a>(Box<Show<'a>>);

impl<'a> Values<'a> {
    pub fn new(show: impl Fn(InstanceId, &mut dyn Write) -> fmt::Result + 'a) -> Self {
        Values(Box::new(show))
    }

    /// Gives the number of bytes written.
    fn fill(&self, instance: &mut Instance, room: usize) -> usize {
        if instance.kind == Kind::Action {
            return 0;
        }
        let mut out = Bounded { text: String::new(), room, overflowed: false };
        instance.shortened = self.0(instance.origin, &mut out).is_err() || out.overflowed;
        if instance.shortened {
            out.text.push('…');
        }
        instance.value.insert(out.text).len()
    }

    /// Writes whole values while there is room, the last computed first: they are the results.
    pub fn fill_whole(&self, model: &mut Model) {
        let mut instances: Vec<_> = model.instances.iter_mut().collect();
        instances.sort_by_key(|instance| Reverse(instance.step));
        let mut left = SHARED_BYTES;
        for instance in instances {
            let written = self.fill(instance, left.clamp(ASSURED_BYTES, MAX_BYTES));
            left = left.saturating_sub(written.saturating_sub(ASSURED_BYTES));
        }
    }
}

/// Makes every text of the model one line, and values, lexemes and actions `width` columns at most.
pub fn fill_short(values: Option<&Values<'_>>, model: &mut Model, width: usize) {
    for instance in &mut model.instances {
        if let Some(values) = values {
            values.fill(instance, width.saturating_mul(char::MAX.len_utf8()).min(MAX_BYTES));
        }
        instance.value = instance.value.as_deref().map(|value| label::shortened(value, width));
        instance.name = label::shortened(&instance.name, width.max(super::VALUE_WIDTH));
    }
    for node in &mut model.nodes {
        node.symbol = label::one_line(&node.symbol);
        node.lexeme = node.lexeme.as_deref().map(|lexeme| label::shortened(lexeme, width));
    }
}

struct Bounded {
    text: String,
    room: usize,
    overflowed: bool,
}

impl Write for Bounded {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let fits = (0..=self.room.min(text.len())).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
        self.text.push_str(&text[..fits]);
        self.overflowed |= fits < text.len();
        self.room = if self.overflowed { 0 } else { self.room - fits };
        if self.overflowed { Err(fmt::Error) } else { Ok(()) }
    }
}
