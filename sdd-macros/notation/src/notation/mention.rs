//! Finds each `X.a` in rules by its tokens alone, which works before any attribute is known.

use proc_macro2::{Delimiter, Spacing, TokenTree};
use syn::ext::IdentExt;

use super::respell::{ARROW, ends_in_dot, is_punct, respell};
use super::{Block, Macro, attribute_name, macro_name};
use crate::iter::VecExt;

/// `X.a`, `X->a`, `X.ref->a`, or `{X.a}` in a format string. `X` may or may not be an occurrence.
pub struct Mention {
    pub owner: String,
    pub attribute: String,
    /// It is the left side of a rule with `=`, and without `refine`.
    pub is_defined: bool,
}

impl Block {
    pub fn mentions(&self) -> Vec<Mention> {
        let mut found = Vec::new();
        let tokens = Vec::from_iter(respell(self.tokens.clone()));
        for statement in tokens.split(|token| is_punct(token, ';')) {
            let refines = statement.windows(2).any(
                |pair| matches!(pair, [TokenTree::Ident(word), TokenTree::Ident(_)] if word == "refine"),
            );
            scan(statement, !refines, &mut found);
        }
        found
    }
}

fn scan(tokens: &[TokenTree], may_define: bool, found: &mut Vec<Mention>) {
    for (index, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Group(group) => match macro_name(&tokens[..index]).map(Macro::named) {
                None => scan(&Vec::from_iter(group.stream()), false, found),
                Some(Macro::Stringify) => {}
                Some(kind) => {
                    let arguments = Vec::from_iter(respell(group.stream()));
                    if let Macro::Expressions { format: Some(place), .. } = kind {
                        // A comma in generics or in a closure's parameters can only move it further.
                        let later = arguments.split(|token| is_punct(token, ',')).skip(place);
                        let mut texts = later.filter_map(|argument| Some(argument.first()?.to_string()));
                        let string = texts.find(|text| text.trim_end_matches('#').ends_with('"'));
                        found.push_all(string.iter().flat_map(|string| placeholders(string)));
                    }
                    scan(&arguments, false, found);
                }
            },
            TokenTree::Ident(owner) if !ends_in_dot(&tokens[..index]) => {
                let after = &tokens[index + 1..];
                let after_ref = member(after).filter(|(name, _)| name == "ref").map_or(after, |own| own.1);
                let followed = member(after_ref).filter(|(name, _)| name == ARROW).map(|arrow| arrow.1);
                found.push_all(member(followed.unwrap_or(after)).map(|(attribute, rest)| Mention {
                    owner: owner.unraw().to_string(),
                    attribute,
                    is_defined: may_define && followed.is_none() && is_assigned(rest),
                }));
            }
            _ => {}
        }
    }
}

/// Reads `.name`.
fn member(tokens: &[TokenTree]) -> Option<(String, &[TokenTree])> {
    match tokens {
        [dot, TokenTree::Ident(name), rest @ ..] if is_punct(dot, '.') => Some((attribute_name(name), rest)),
        _ => None,
    }
}

fn is_assigned(tokens: &[TokenTree]) -> bool {
    match tokens {
        [TokenTree::Group(group), rest @ ..] if group.delimiter() == Delimiter::Parenthesis => {
            is_assigned(rest)
        }
        [TokenTree::Punct(sign), rest @ ..] if sign.as_char() == '=' => {
            sign.spacing() == Spacing::Alone || !rest.first().is_some_and(|next| is_punct(next, '='))
        }
        _ => false,
    }
}

fn placeholders(string: &str) -> impl Iterator<Item = Mention> {
    let opened = string.split("{{").flat_map(|piece| piece.split('{').skip(1));
    opened.filter_map(move |rest| {
        let (owner, attribute) = rest[..rest.find([':', '}'])?].split_once('.')?;
        Some(Mention { owner: owner.into(), attribute: attribute.into(), is_defined: false })
    })
}
