//! Productions. Their blocks stay tokens until the occurrences' names are known.

use proc_macro2::{Delimiter, Ident, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{LitStr, Token};

use super::heads::{head, production_is_next, selector};
use super::{Alternative, Atom, Block, Marker, Markers, Occurrence, Repeat, declaration, group, name};
use crate::diagnostic::{Diagnostic, Site};
use crate::iter::IteratorExt;

pub fn addition(
    input: ParseStream,
    markers: Markers,
    errors: &mut Vec<Diagnostic>,
) -> syn::Result<Alternative> {
    markers.allow_only(&[], "rules without their syntax", errors);
    let (head, name) = selector(input)?;
    let site = Site::from(head.span()).to(input.cursor().prev_span().into());
    let blocks = group(input, Delimiter::Brace)
        .map(|(tokens, _)| Block { place: 0, tokens })
        .into_iter()
        .collect_vec();
    input.parse::<Option<Token![;]>>()?;
    Ok(Alternative { markers, head, name, body: Vec::new(), blocks, site })
}

pub fn parse(
    input: ParseStream,
    mut markers: Markers,
    alternatives: &mut Vec<Alternative>,
    errors: &mut Vec<Diagnostic>,
) -> syn::Result<()> {
    let (head, mut name) = head(input)?;
    let mut allowed: &[Marker] = &[Marker::Prec, Marker::Name, Marker::NoParser];
    loop {
        markers.parse_more(input, errors)?;
        // A name belongs to the head.
        markers.allow_only(
            std::mem::replace(&mut allowed, &[Marker::Prec, Marker::NoParser]),
            "this production",
            errors,
        );
        let site = input.span().into();
        let mut alternative = Alternative {
            markers,
            head: head.clone(),
            name: name.take(),
            body: Vec::new(),
            blocks: Vec::new(),
            site,
        };
        let read = body(input, &mut alternative);
        // Even half an alternative defines its head.
        alternatives.push(alternative);
        read?;
        input.parse::<Option<Token![;]>>()?;
        let ahead = input.fork();
        Markers::parse(&ahead, &mut Vec::new())?;
        if !ahead.peek(Token![|]) {
            return Ok(());
        }
        markers = Markers::parse(input, errors)?;
        input.parse::<Token![|]>()?;
    }
}

fn body(input: ParseStream, alternative: &mut Alternative) -> syn::Result<()> {
    loop {
        if let Some((tokens, _)) = group(input, Delimiter::Brace) {
            alternative.blocks.push(Block { place: alternative.body.len(), tokens });
            if ends_alternative(input) {
                return Ok(());
            }
        } else if ends_alternative(input) {
            let message =
                "expected a block of rules after this\nhelp: a production without rules ends with `{}`";
            return Err(syn::Error::new(input.cursor().prev_span(), message));
        } else if input.cursor().ident().is_some_and(|(name, _)| name == "ε" || name == "ϵ") {
            input.parse::<Ident>()?;
        } else {
            let first = Site::from(input.span());
            alternative.body.push(occurrence(input)?);
            let start = if alternative.body.len() == 1 { first } else { alternative.site };
            alternative.site = start.to(input.cursor().prev_span().into());
        }
    }
}

fn ends_alternative(input: ParseStream) -> bool {
    let mark = input.peek(Token![|]) || input.peek(Token![#]) || input.peek(Token![;]);
    input.is_empty() || mark || production_is_next(input) || declaration_is_next(input)
}

/// A symbol may be named like a keyword, but no body holds a `;`.
fn declaration_is_next(input: ParseStream) -> bool {
    let mut cursor = input.cursor();
    if !cursor.ident().is_some_and(|(word, _)| declaration::is_keyword(&word)) {
        return false;
    }
    while let Some((token, rest)) = cursor.token_tree() {
        match token {
            TokenTree::Punct(punct) if punct.as_char() == ';' => return true,
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => break,
            _ => cursor = rest,
        }
    }
    false
}

fn occurrence(input: ParseStream) -> syn::Result<Occurrence> {
    let mut label = None;
    if input.peek(syn::Ident) && input.peek2(Token![:]) {
        label = Some(input.parse()?);
        input.parse::<Token![:]>()?;
    }
    let symbol = atom(input, "a symbol, a literal token in quotes, or a block of rules")?;
    Ok(Occurrence { label, symbol, repeat: repeat(input)? })
}

fn atom(input: ParseStream, expected: &str) -> syn::Result<Atom> {
    if !input.peek(syn::token::Paren) && !input.peek(syn::token::Bracket) {
        return name(input, expected).map(Atom::Name);
    }
    let error = input.error("only a choice of literals can be grouped, as in `(\"+\" | \"-\")`\nhelp: quote literal brackets, as in `\"(\" E \")\"`, or give the group a nonterminal of its own");
    let class = group(input, Delimiter::Parenthesis).and_then(|(inside, span)| {
        let members = Punctuated::<LitStr, Token![|]>::parse_separated_nonempty.parse2(inside).ok()?;
        Some(Atom::Class(members.into_iter().collect(), span))
    });
    class.ok_or(error)
}

fn repeat(input: ParseStream) -> syn::Result<Repeat> {
    let plain = if input.parse::<Option<Token![*]>>()?.is_some() {
        Repeat::Star
    } else if input.parse::<Option<Token![+]>>()?.is_some() {
        Repeat::Plus
    } else if input.parse::<Option<Token![?]>>()?.is_some() {
        Repeat::Optional
    } else {
        Repeat::Once
    };
    let Some(percent) = input.parse::<Option<Token![%]>>()? else { return Ok(plain) };
    if matches!(plain, Repeat::Optional) {
        let message = "an option has no separators\nhelp: a list that may be empty is `X* % \",\"`";
        return Err(syn::Error::new(percent.span, message));
    }
    let may_trail = input.parse::<Option<Token![%]>>()?.is_some();
    let by = atom(input, "the token that separates the elements")?;
    Ok(Repeat::Separated { by, may_be_empty: matches!(plain, Repeat::Star), may_trail })
}
