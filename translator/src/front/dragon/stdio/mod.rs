//! Calls of `printf` and `scanf`.
//!
//! Each call gets a function of its own, which is written for its format. So the call is translated
//! like any other, no target has to know formats, and a fault is blamed on the right line.

mod link;

pub use link::link;
use sdd_runtime::Span;

use super::calls::Argument;
use super::context::{Context, Signature};
use super::formats::{self, Call, Kind, Piece, Routine};
use super::types::Type;
use super::{literals, tokens};
use crate::front::{Errors, counted, error, require};
use crate::tac::{Callee, FunctionId};

impl Context<'_> {
    /// What a name that is not declared calls, if it is `printf` or `scanf`. In a snippet, only
    /// with a literal after it.
    pub fn stdio_callee(&mut self, name: &str, span: Span) -> Option<Callee> {
        let routine = Routine::named(name)?;
        let next = tokens(&self.source.text()[span.end()..]).flatten().nth(1);
        if self.options.snippet && next.is_none_or(|token| token.name() != "string") {
            return None;
        }
        let id = FunctionId(self.functions.len() as u32);
        self.functions.push(Signature {
            name: routine.name(),
            span,
            result: Type::INT,
            params: None,
            body: None,
            first_call: None,
        });
        self.stdio_calls.insert(id, Call { routine, span, format: Vec::new(), pieces: Vec::new() });
        Some(Callee::Function(id))
    }

    /// Reads the format of one of the `stdio_calls`, and holds the arguments to it.
    pub fn check_format(&mut self, id: FunctionId, arguments: &[Argument]) -> Errors {
        let Call { routine, span, .. } = self.stdio_calls[&id];
        let name = routine.name();
        let Some((first, values)) = arguments.split_first() else {
            return error(span, format!("`{name}` needs a format, such as `\"%d\"`"));
        };
        let text = self.source.text().get(first.span.range()).unwrap_or_default();
        if tokens(text).flatten().any(|token| token.name() != "string") {
            return require!(
                first.typed.0 == Type::ERROR,
                first.span,
                "the format must be a string literal, as in `{name}(\"%s\", text)`"
            );
        }
        let literals: Result<Vec<_>, _> =
            tokens(text).flatten().map(|token| literals::string(token.lexeme())).collect();
        // A bad escape has been reported.
        let Ok(literals) = literals else { return Errors::new() };
        let format: Vec<u8> = literals.into_iter().flatten().take_while(|&byte| byte != 0).collect();
        let pieces = match formats::parse(&format, routine) {
            Ok(pieces) => pieces,
            Err((message, bytes)) => {
                let signs = format[..bytes.start].iter().filter(|&&byte| byte == b'%').count();
                let start = text.match_indices('%').nth(signs).map(|(at, _)| at);
                let exact = start
                    .filter(|&at| text.get(at..at + bytes.len()).is_some())
                    .map(|at| first.span.start() + at);
                return error(exact.map_or(first.span, |at| Span::new(at, at + bytes.len())), message);
            }
        };
        let kinds = pieces.iter().filter_map(|piece| match piece {
            Piece::Conversion(conversion) => Some(conversion.kind),
            _ => None,
        });
        let errors = match kinds.clone().count() {
            count if count == values.len() => {
                kinds.zip(values).map(|(kind, value)| self.check_value(routine, kind, value)).collect()
            }
            count => error(
                first.span,
                format!("this format takes {}, not {}", counted(count, "value"), values.len()),
            ),
        };
        self.stdio_calls.insert(id, Call { routine, span, format, pieces });
        errors
    }

    fn check_value(
        &self,
        routine: Routine,
        kind: Kind,
        &Argument { typed: (ty, _), span, .. }: &Argument,
    ) -> Errors {
        let target = self.types.elem(ty);
        let (fits, wanted) = match (routine, kind) {
            (Routine::Printf, Kind::String) => (target.plain() == Type::CHAR, "a string"),
            (Routine::Printf, _) => (ty.is_integer(), "an integer"),
            (Routine::Scanf, Kind::Integer) => (target == Type::INT, "the address of an `int`, such as `&n`"),
            (Routine::Scanf, Kind::Character) => {
                (target == Type::CHAR, "the address of a `char`, such as `&c`")
            }
            (Routine::Scanf, Kind::String) => {
                (self.types.leaves(target).0 == Type::CHAR, "an array of `char`")
            }
        };
        require!(
            fits || ty == Type::ERROR,
            span,
            "`%{}` takes {wanted}, not `{}`",
            kind.letter(),
            self.show(ty)
        )
    }
}
