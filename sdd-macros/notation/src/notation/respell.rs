//! Respells what Rust would not parse, so that a block is plain Rust: `B.true` and `node->a`.

use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;

use crate::iter::IteratorExt;

/// `node->a` becomes `node.ARROW.a`.
pub const ARROW: &str = "__sdd_arrow";

/// The name under which an attribute is known.
pub fn attribute_name(name: &Ident) -> String {
    escape_keyword(name.clone()).unraw().to_string()
}

/// Makes a keyword usable as a field: `r#true`, or `self_` where that cannot be raw.
pub fn escape_keyword(name: Ident) -> Ident {
    match name.to_string().as_str() {
        text @ ("self" | "Self" | "super" | "crate" | "_") => Ident::new(&format!("{text}_"), name.span()),
        text if syn::parse2::<Ident>(name.to_token_stream()).is_err() => Ident::new_raw(text, name.span()),
        _ => name,
    }
}

/// Leaves the arguments of macros alone, since those need not be Rust.
pub fn respell(tokens: TokenStream) -> TokenStream {
    respell_only(tokens, &|_| true)
}

/// The same for a foreign macro's arguments, where only the name tells whether it is an attribute.
pub fn respell_only(tokens: TokenStream, is_attribute: &dyn Fn(&Ident) -> bool) -> TokenStream {
    let mut done: Vec<TokenTree> = Vec::new();
    for token in tokens {
        if let (TokenTree::Ident(name), [operand @ .., minus, greater]) = (&token, &done[..])
            && is_punct(minus, '-')
            && is_punct(greater, '>')
            && ends_expression(operand)
            && is_attribute(name)
        {
            let arrow = [dot(minus.span()), Ident::new(ARROW, greater.span()).into(), dot(greater.span())];
            done.splice(operand.len().., arrow);
        }
        let after_owner = matches!(&done[..], [.., TokenTree::Ident(_), last] if is_punct(last, '.'));
        done.push(match token {
            TokenTree::Ident(name) if after_owner && name != "await" && is_attribute(&name) => {
                escape_keyword(name).into()
            }
            TokenTree::Group(group) if macro_name(&done).is_none() => {
                regrouped(&group, respell_only(group.stream(), is_attribute))
            }
            token => token,
        });
    }
    done.into_iter().collect()
}

/// The same brackets around other tokens.
pub fn regrouped(group: &Group, tokens: TokenStream) -> TokenTree {
    let mut inner = Group::new(group.delimiter(), tokens);
    inner.set_span(group.span());
    inner.into()
}

/// Whether a member's name comes next. A range's `..` does not count.
pub fn ends_in_dot(tokens: &[TokenTree]) -> bool {
    tokens.iter().rev().take_while(|token| is_punct(token, '.')).count() == 1
}

pub fn is_word(token: &TokenTree, words: &[&str]) -> bool {
    matches!(token, TokenTree::Ident(word) if words.iter().any(|known| word == known))
}

pub fn is_punct(token: &TokenTree, wanted: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == wanted)
}

fn dot(span: Span) -> TokenTree {
    let mut dot = Punct::new('.', Spacing::Alone);
    dot.set_span(span);
    dot.into()
}

/// Rust's own `->` follows the parameters of a closure, a function or a function type.
pub fn ends_expression(tokens: &[TokenTree]) -> bool {
    match tokens {
        [before @ .., TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis => {
            !starts_signature(before)
        }
        // As in `None::<T>`.
        [.., last] if is_punct(last, '>') => {
            before_generics(tokens).last().is_some_and(|own| is_punct(own, ':'))
        }
        [.., last @ TokenTree::Punct(_)] => is_punct(last, '?'),
        _ => !tokens.is_empty(),
    }
}

/// Whether parameters come after these tokens, and not arguments.
fn starts_signature(tokens: &[TokenTree]) -> bool {
    const CALLABLE: &[&str] = &["fn", "Fn", "FnMut", "FnOnce", "AsyncFn", "AsyncFnMut", "AsyncFnOnce"];
    match tokens {
        [.., last] if is_word(last, CALLABLE) => true,
        [.., keyword, _] if is_word(keyword, &["fn", "impl", "dyn"]) => true,
        [.., last] if is_punct(last, '>') => {
            matches!(before_generics(tokens), [.., keyword, _] if is_word(keyword, &["fn"]))
        }
        _ => false,
    }
}

/// What stands before the `<` that belongs to the last token.
fn before_generics(mut tokens: &[TokenTree]) -> &[TokenTree] {
    let mut depth = 0;
    while let [before @ .., last] = tokens {
        let is_arrow = before.last().is_some_and(|previous| is_punct(previous, '-'));
        depth += i32::from(is_punct(last, '>') && !is_arrow) - i32::from(is_punct(last, '<'));
        tokens = before;
        if depth == 0 {
            break;
        }
    }
    tokens
}

/// The macro whose arguments, or whose definition, come after these tokens.
pub fn macro_name(before: &[TokenTree]) -> Option<&Ident> {
    // Otherwise `if !(…)` would be one.
    let keywords = ["if", "while", "match", "return", "break", "in", "mut"];
    match before {
        [.., TokenTree::Ident(name), bang] if is_punct(bang, '!') => {
            keywords.iter().all(|keyword| name != keyword).then_some(name)
        }
        [.., TokenTree::Ident(name), bang, _] if name == "macro_rules" && is_punct(bang, '!') => Some(name),
        _ => None,
    }
}

/// At any depth, but for those before a dot or after one.
pub fn identifiers(tokens: TokenStream) -> Vec<Ident> {
    let tokens = Vec::from_iter(tokens);
    let found = tokens.iter().enumerate().flat_map(|(index, token)| match token {
        TokenTree::Ident(_)
            if ends_in_dot(&tokens[..index])
                || tokens.get(index + 1).is_some_and(|next| is_punct(next, '.')) =>
        {
            Vec::new()
        }
        TokenTree::Ident(name) => vec![name.clone()],
        TokenTree::Group(group) => identifiers(group.stream()),
        _ => Vec::new(),
    });
    found.collect_vec()
}
