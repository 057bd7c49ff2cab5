//! The lifetimes in `grammar g<'a, 'src: 'a>;`.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;
use syn::parse::ParseStream;
use syn::{GenericParam, Generics, Lifetime, WherePredicate};

use super::{is_punct, is_word};
use crate::diagnostic::{Diagnostic, Site};
use crate::iter::{IteratorExt, VecExt};

#[derive(Clone, Default)]
pub struct Lifetimes {
    /// Those besides `'src`.
    pub own: Vec<Lifetime>,
    /// Each first one outlives the second.
    pub bounds: Vec<(Lifetime, Lifetime)>,
}

/// That of the text.
pub fn source_lifetime() -> Lifetime {
    Lifetime::new("'src", Span::call_site())
}

impl Lifetimes {
    pub(super) fn parse(input: ParseStream, errors: &mut Vec<Diagnostic>) -> syn::Result<Self> {
        let (mut generics, mut lifetimes): (Generics, _) = (input.parse()?, Lifetimes::default());
        generics.where_clause = input.parse()?;
        let only_lifetimes = |site| {
            Diagnostic::new(site, "a grammar can only have lifetimes as its parameters")
                .help("for a context of many types, use a trait object: `context cx: dyn Trait;`")
        };
        let mut bounded = Vec::new();
        for parameter in &generics.params {
            let GenericParam::Lifetime(syn::LifetimeParam { lifetime, bounds, .. }) = parameter else {
                errors.push(only_lifetimes(Site::of(parameter)));
                continue;
            };
            if lifetime.ident == "_" || lifetime.ident == "static" || lifetimes.own.contains(lifetime) {
                errors.push(Diagnostic::new(Site::of(lifetime), format!("the name `{lifetime}` is taken")));
                continue;
            }
            lifetimes.own.push_all((lifetime.ident != "src").then(|| lifetime.clone()));
            bounded.push((lifetime, bounds));
        }
        for predicate in generics.where_clause.iter().flat_map(|clause| &clause.predicates) {
            match predicate {
                WherePredicate::Lifetime(own) => bounded.push((&own.lifetime, &own.bounds)),
                _ => errors.push(only_lifetimes(Site::of(predicate))),
            }
        }
        for (longer, all) in bounded {
            lifetimes.bounds.push_all(all.iter().map(|shorter| (longer.clone(), shorter.clone())));
        }
        Ok(lifetimes)
    }

    /// Those of its own that some types mention.
    pub fn among<'t>(&self, types: impl IntoIterator<Item = &'t TokenStream>) -> Vec<Lifetime> {
        let types = types.into_iter().filter(|_| !self.own.is_empty());
        let mentioned = types.flat_map(free_lifetimes).collect_vec();
        self.own.iter().filter(|own| mentioned.contains(own)).cloned().collect_vec()
    }

    /// Some of them as generic parameters, with the bounds between those.
    pub fn parameters(&self, some: &[Lifetime]) -> TokenStream {
        let parameters = some.iter().map(|longer| {
            let bounds = self.bounds_between(some).filter(|bound| bound.0 == *longer);
            let shorter = bounds.map(|bound| &bound.1).collect_vec();
            if shorter.is_empty() { quote!(#longer) } else { quote!(#longer: #(#shorter)+*) }
        });
        quote!(#(#parameters),*)
    }

    pub fn bounds_between(&self, some: &[Lifetime]) -> impl Iterator<Item = &(Lifetime, Lifetime)> {
        let is_there = |own: &Lifetime| some.contains(own) || own.ident == "static";
        self.bounds.iter().filter(move |(longer, shorter)| is_there(longer) && is_there(shorter))
    }

    /// `'src`, and then its own.
    pub fn all(&self) -> Vec<Lifetime> {
        [source_lifetime()].into_iter().chain(self.own.iter().cloned()).collect_vec()
    }
}

/// The named lifetimes in a type, but for `'static` and those that a `for<…>` binds.
pub fn free_lifetimes(ty: &TokenStream) -> Vec<Lifetime> {
    fn scan(tokens: TokenStream, bound: &mut Vec<Lifetime>, found: &mut Vec<Lifetime>) {
        let (tokens, mut is_binding) = (Vec::from_iter(tokens), false);
        for (index, token) in tokens.iter().enumerate() {
            is_binding = is_word(token, &["for"]) || is_binding && !is_punct(token, '>');
            match (lifetime_at(&tokens[index..]), token) {
                (Some(own), _) if is_binding => bound.push(own),
                (Some(own), _) if own.ident != "static" && own.ident != "_" && !bound.contains(&own) => {
                    found.push(own)
                }
                (_, TokenTree::Group(group)) => scan(group.stream(), bound, found),
                _ => {}
            }
        }
    }
    let mut found = Vec::new();
    scan(ty.clone(), &mut Vec::new(), &mut found);
    found
}

/// The lifetime that some tokens start with.
pub fn lifetime_at(tokens: &[TokenTree]) -> Option<Lifetime> {
    match tokens {
        [mark, TokenTree::Ident(name), ..] if is_punct(mark, '\'') => {
            Some(Lifetime { apostrophe: mark.span(), ident: name.clone() })
        }
        _ => None,
    }
}

/// Puts one lifetime in the place of some others.
pub fn replace_lifetimes(tokens: TokenStream, old: &[Lifetime], new: &Lifetime) -> TokenStream {
    let tokens = Vec::from_iter(tokens);
    let replaced = tokens.iter().enumerate().map(|(index, token)| match token {
        TokenTree::Group(group) => super::regrouped(group, replace_lifetimes(group.stream(), old, new)),
        _ if index > 0 && lifetime_at(&tokens[index - 1..]).is_some_and(|own| old.contains(&own)) => {
            proc_macro2::Ident::new(&new.ident.to_string(), token.span()).into()
        }
        _ => token.clone(),
    });
    replaced.collect_tokens()
}
