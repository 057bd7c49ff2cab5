//! What a name stands for, where it is used.

use sdd_runtime::Span;

use super::context::Context;
use super::rules::dragon::tokens;
use super::scopes::{Meaning, Symbol};
use super::types::{Length, Type};
use crate::front::UNDECLARED_LENGTH;
use crate::tac::Global;

impl<'src> Context<'src> {
    /// The textbook's `top.get(id.lexeme)`. In a snippet, an undeclared name is an `int`, or an array of them.
    pub fn get(&mut self, name: &'src str, span: Span) -> Symbol<'src> {
        if let Some(&symbol) = self.top.get(name).or_else(|| self.implicit.get(name)) {
            return symbol;
        }
        if !self.options.snippet {
            return self.symbol(name, span, Type::ERROR, Meaning::Unknown);
        }
        let ty = if self.is_subscripted(span) {
            self.types.array(Length::Fixed(UNDECLARED_LENGTH), Type::INT)
        } else {
            Type::INT
        };
        let var = self.out.add_global(Global::new(name, self.types.storage(ty)));
        let symbol = Symbol { name, span, ty, meaning: Meaning::Variable(var), owner: None };
        self.implicit.insert(name, symbol);
        self.top.symbols.push(symbol);
        symbol
    }

    /// Whether the name at `span` is an array by its use, as it is not in C's `i[array]`.
    fn is_subscripted(&self, span: Span) -> bool {
        let next = tokens(&self.source.text()[span.end()..]).flatten().take(3);
        match next.map(|token| token.lexeme()).collect::<Vec<_>>()[..] {
            ["[", name, "]"] => {
                self.top.get(name).is_none_or(|inner| self.types.elem(inner.ty) == Type::ERROR)
            }
            ["[", ..] => true,
            _ => false,
        }
    }
}
