//! How a production starts, or the rules that are added to one.

use proc_macro2::Ident;
use syn::Token;
use syn::parse::ParseStream;

/// Whether `E ->`, `E::Name ->` or an addition is next.
pub fn production_is_next(input: ParseStream) -> bool {
    head(&input.fork()).is_ok() || addition_is_next(input)
}

/// Whether `E::Name {` or `E::* {` is next.
pub fn addition_is_next(input: ParseStream) -> bool {
    let ahead = input.fork();
    selector(&ahead).is_ok() && ahead.peek(syn::token::Brace)
}

pub fn selector(input: ParseStream) -> syn::Result<(Ident, Option<Ident>)> {
    let head = input.parse()?;
    input.parse::<Token![::]>()?;
    let is_every = input.parse::<Option<Token![*]>>()?.is_some();
    Ok((head, (!is_every).then(|| input.parse()).transpose()?))
}

pub fn head(input: ParseStream) -> syn::Result<(Ident, Option<Ident>)> {
    let head = input.parse()?;
    let name = input.parse::<Option<Token![::]>>()?.map(|_| input.parse()).transpose()?;
    input.parse::<Token![->]>()?;
    Ok((head, name))
}
