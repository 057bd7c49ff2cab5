//! The names in a listing.

use sdd_runtime::Span;

/// A name and where it stands.
#[derive(Clone, Copy, Debug)]
pub struct Name<'src>(pub &'src str, pub Span);

impl<'src> Name<'src> {
    /// The number of an instruction, which `7`, `07` and `7.` all are.
    pub fn position(number: &'src str, span: Span) -> Self {
        let digits = number.trim_end_matches('.');
        let zeros = digits.bytes().take_while(|&digit| digit == b'0').count();
        Self(&digits[zeros.min(digits.len() - 1)..], span)
    }
}
