//! Uses in tokens that are no Rust: the arguments of a foreign macro, or a half-typed rule.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::Lit;

use super::Finder;
use super::ownership::Want;
use crate::lower::text;
use crate::notation::{ARROW, Reference, ends_in_dot, identifiers, is_punct, is_word, macro_name, regrouped};

impl Finder<'_> {
    /// Every use gets a borrow or a clone, since it may run at any time.
    pub(super) fn tokens(&mut self, tokens: TokenStream) -> TokenStream {
        let (tokens, outer) = (Vec::from_iter(tokens), self.held.len());
        let mut rewritten = TokenStream::new();
        self.repeated(|this| {
            // Only the macro knows which mentions its own binding hides, so all stay as they are.
            for name in bindings(&tokens) {
                this.variable(&text(&name), name.span(), Want::Named);
                let is_occurrence = this.names.is_occurrence(&name);
                if is_occurrence { &mut this.maybe_bound } else { &mut this.bound }.push(text(&name));
            }
            let mut index = 0;
            while let Some(token) = tokens.get(index) {
                let (before, rest) = tokens.split_at(index);
                let (replacement, length) = this.token(before, rest).unwrap_or_else(|| (quote!(#token), 1));
                rewritten.extend(replacement);
                index += length;
            }
        });
        self.held.truncate(outer);
        rewritten
    }

    /// What the start of `rest` becomes, and how many tokens that takes.
    fn token(&mut self, before: &[TokenTree], rest: &[TokenTree]) -> Option<(TokenStream, usize)> {
        let is_member = ends_in_dot(before)
            || matches!(before, [.., first, second] if is_punct(first, ':') && is_punct(second, ':'))
            || before.last().is_some_and(|last| is_punct(last, '\'') || is_punct(last, '$'));
        match rest {
            [_, TokenTree::Ident(arrow), _, TokenTree::Ident(attribute), after @ ..] if arrow == ARROW => {
                let (read, length) = self.remote_tokens(attribute, after);
                Some((read, 4 + length))
            }
            [TokenTree::Ident(name), after @ ..] if !is_member => self.name(name, before, after),
            [TokenTree::Group(group), ..] => {
                let inside = match macro_name(before) {
                    Some(name) => self.macro_arguments(name, group.stream()),
                    None => self.tokens(group.stream()),
                };
                Some((regrouped(group, inside).into(), 1))
            }
            [TokenTree::Literal(literal), ..] => {
                if let Lit::Str(string) = Lit::new(literal.clone()) {
                    self.format_string(&string);
                }
                None
            }
            _ => None,
        }
    }

    fn name(
        &mut self,
        name: &Ident,
        before: &[TokenTree],
        after: &[TokenTree],
    ) -> Option<(TokenStream, usize)> {
        let want = |next: &[TokenTree]| match next {
            _ if before.last().is_some_and(|last| is_punct(last, '&')) => Want::Borrow,
            [TokenTree::Group(index), ..] if index.delimiter() == Delimiter::Bracket => Want::Borrow,
            [dot, _, ..] if is_punct(dot, '.') => Want::Borrow,
            _ => Want::Value,
        };
        if let [dot, TokenTree::Ident(attribute), next @ ..] = after
            && is_punct(dot, '.')
            && (attribute == ARROW
                || self.names.is_attribute(attribute)
                || !self.maybe_bound.contains(&text(name)))
        {
            let reference = Reference { owner: name.clone(), attribute: attribute.clone() };
            if attribute == ARROW && self.names.is_occurrence(name) {
                // `X->a` is short for `X.ref->a`.
                return self.node_of(&reference).map(|node| (node, 1));
            } else if self.has_parameters(&reference) {
                let node = self.node_of(&reference)?;
                let (read, length) = self.remote_tokens(attribute, next);
                return Some((quote!(#node #read), 3 + length));
            } else if let Some(found) = self.attribute(&reference, want(next)) {
                return Some((found, 3));
            }
        }
        let is_unequal = after.get(1).is_some_and(|sign| is_punct(sign, '='));
        // A label, a path, or the name of a macro.
        let is_no_value =
            after.first().is_some_and(|next| is_punct(next, ':') || is_punct(next, '!')) && !is_unequal;
        (!is_no_value)
            .then(|| self.variable(&text(name), name.span(), want(after)))
            .flatten()
            .map(|found| (found, 1))
    }

    /// What follows a node to read its attribute, and how many tokens after that are its arguments.
    fn remote_tokens(&mut self, attribute: &Ident, after: &[TokenTree]) -> (TokenStream, usize) {
        let arguments = match after.first() {
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Parenthesis => {
                Some(self.tokens(group.stream()))
            }
            _ => None,
        };
        // An unknown name is also reported by rustc, since a postfix cannot be an error itself.
        self.names.remote(attribute).ok();
        let length = usize::from(arguments.is_some());
        let (source, rest) = self.read(attribute, arguments.unwrap_or_default(), false);
        (quote_spanned!(attribute.span()=> .__follow(#source) #rest), length)
    }
}

/// The names that stand where an expression cannot, and Rust or its like has a pattern.
fn bindings(tokens: &[TokenTree]) -> Vec<Ident> {
    let mut names = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let (before, after) = (&tokens[..index], &tokens[index + 1..]);
        let is_introduced = before.last().is_some_and(|last| is_word(last, &["let", "for", "ref"]))
            || matches!(before, [.., keyword, last] if is_word(keyword, &["let"]) && is_word(last, &["mut"]));
        let is_followed = match after {
            [first, second, ..] if is_punct(first, '<') => is_punct(second, '-'),
            [next, ..] => is_word(next, &["in"]) || is_punct(next, '@'),
            [] => false,
        };
        let opens_closure = |bar: &[TokenTree]| match bar {
            [.., operand, _] => matches!(operand, TokenTree::Punct(_)) || is_word(operand, &["move"]),
            _ => true,
        };
        let is_parameter = before.last().is_some_and(|last| is_punct(last, '|'))
            && opens_closure(before)
            && !matches!(before, [.., first, _] if is_punct(first, '|'))
            && after.first().is_some_and(|next| ['|', ',', ':'].iter().any(|&sign| is_punct(next, sign)));
        let is_assigned = matches!(after, [sign, next, ..] if is_punct(sign, '=') && !is_punct(next, '=') && !is_punct(next, '>'));
        let is_arm = matches!(after, [first, second, ..] if is_punct(first, '=') && is_punct(second, '>'))
            || after.first().is_some_and(|next| is_word(next, &["if"]));
        let is_variant = matches!(before.last(), Some(TokenTree::Ident(name)) if name.to_string().starts_with(char::is_uppercase));
        let is_member = ends_in_dot(before) || before.last().is_some_and(|last| is_punct(last, '$'));
        match token {
            TokenTree::Ident(name)
                if !is_member && (is_introduced || is_followed || is_parameter || is_assigned) =>
            {
                names.push(name.clone());
            }
            TokenTree::Group(group) if is_introduced || is_variant && (is_arm || is_assigned) => {
                names.extend(identifiers(group.stream()));
            }
            _ => {}
        }
    }
    names
}
