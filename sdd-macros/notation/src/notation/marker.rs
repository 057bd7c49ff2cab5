//! The `#[…]` markers on a grammar, a declaration or an alternative.

use proc_macro2::{Delimiter, Ident, TokenStream};
use quote::quote_spanned;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Expr, LitStr, Token, parenthesized};

use super::{Name, group, name};
use crate::diagnostic::{Diagnostic, listed};
use crate::grammar::Property;

#[derive(Clone, Copy, PartialEq)]
pub enum Marker {
    Demand(Property),
    NoParser,
    IgnoreCase,
    Contextual,
    Filter,
    Prec,
    Name,
    Extend,
    Prefer,
    Immediate,
    Default,
    Circular,
    Copy,
    Fold,
}

pub const OF_GRAMMAR: &[Marker] = &[
    Marker::Demand(Property::SAttributed),
    Marker::Demand(Property::LAttributed),
    Marker::Demand(Property::OnePass),
    Marker::Demand(Property::StronglyNonCircular),
    Marker::NoParser,
    Marker::IgnoreCase,
    Marker::Contextual,
    Marker::Filter,
];

impl Marker {
    fn of(keyword: &Ident) -> Option<Self> {
        use Marker::*;
        let others = [Prec, Name, Extend, Prefer, Immediate, Default, Circular, Copy, Fold];
        OF_GRAMMAR.iter().copied().chain(others).find(|marker| keyword == marker.keyword())
    }

    fn keyword(self) -> &'static str {
        self.spelling().0
    }

    /// Its keyword, and an example of its arguments.
    fn spelling(self) -> (&'static str, &'static str) {
        match self {
            Marker::Demand(property) => (property.name(), ""),
            Marker::NoParser => ("no_parser", ""),
            Marker::IgnoreCase => ("ignore_case", ""),
            Marker::Contextual => ("contextual", ""),
            Marker::Filter => ("filter", "(function)"),
            Marker::Prec => ("prec", "(NAME)"),
            Marker::Name => ("name", "(\"text\")"),
            Marker::Extend => ("extend", "(function)"),
            Marker::Prefer => ("prefer", ""),
            Marker::Immediate => ("immediate", ""),
            Marker::Default => ("default", "(value)"),
            Marker::Circular => ("circular", "(bottom)"),
            Marker::Copy => ("copy", ""),
            Marker::Fold => ("fold", "(first, |a, b| …)"),
        }
    }
}

#[derive(Clone, Default)]
pub struct Markers {
    pub docs: Vec<TokenStream>,
    /// `allow` and its kin, which are passed on to rustc.
    pub lints: Vec<TokenStream>,
    /// `#[allow(gaps)]`, which is ours.
    pub allows_gaps: bool,
    pub demands: Vec<Property>,
    pub no_parser: bool,
    pub ignore_case: bool,
    pub contextual: bool,
    pub prefer: bool,
    pub immediate: bool,
    pub copy: bool,
    pub prec: Option<Name>,
    pub name: Option<LitStr>,
    pub extend: Option<Expr>,
    pub filter: Option<Expr>,
    pub default: Option<Expr>,
    pub circular: Option<Expr>,
    pub fold: Option<(Expr, Expr)>,
    /// The keywords of all but docs and lints, for errors to point at.
    written: Vec<(Ident, Option<Marker>)>,
}

impl Markers {
    pub fn parse(input: ParseStream, errors: &mut Vec<Diagnostic>) -> syn::Result<Self> {
        let mut markers = Markers::default();
        markers.parse_more(input, errors)?;
        Ok(markers)
    }

    pub fn parse_more(&mut self, input: ParseStream, errors: &mut Vec<Diagnostic>) -> syn::Result<()> {
        while input.parse::<Option<Token![#]>>()?.is_some() {
            let (inside, span) =
                group(input, Delimiter::Bracket).ok_or_else(|| input.error("expected `[` after `#`"))?;
            let whole = quote_spanned!(span=> #[#inside]);
            if inside.is_empty() {
                errors.push(Diagnostic::new(span, "this marker is empty"));
            } else if let Err(error) = (|input: ParseStream| self.parse_one(input, whole)).parse2(inside) {
                errors.push(error.into());
            }
        }
        Ok(())
    }

    fn parse_one(&mut self, input: ParseStream, whole: TokenStream) -> syn::Result<()> {
        let keyword = input.call(Ident::parse_any)?;
        if ["doc", "allow", "warn", "deny", "expect"].iter().any(|word| keyword == word) {
            let rest = input.parse::<TokenStream>()?;
            let meta = syn::parse2::<syn::Meta>(quote::quote!(#keyword #rest))?;
            let whole = if keyword == "allow" { self.without_gaps(&meta).unwrap_or(whole) } else { whole };
            if keyword == "doc" { &mut self.docs } else { &mut self.lints }.push(whole);
            return Ok(());
        }
        let marker = Marker::of(&keyword);
        if let Some(marker) = marker {
            self.set(marker, input).map_err(|_| {
                syn::Error::new(keyword.span(), format!("expected `#[{keyword}{}]`", marker.spelling().1))
            })?;
        }
        self.written.push((keyword, marker));
        Ok(())
    }

    /// Takes `gaps` out of an `allow`, since rustc knows no such lint.
    fn without_gaps(&mut self, meta: &syn::Meta) -> Option<TokenStream> {
        let lints = meta
            .require_list()
            .ok()?
            .parse_args_with(Punctuated::<syn::Meta, Token![,]>::parse_terminated)
            .ok()?;
        let (gaps, others): (Vec<_>, Vec<_>) =
            lints.into_iter().partition(|lint| lint.path().is_ident("gaps"));
        self.allows_gaps |= !gaps.is_empty();
        let has_lints = others.iter().any(|lint| matches!(lint, syn::Meta::Path(_)));
        (!gaps.is_empty())
            .then(|| if has_lints { quote::quote!(#[allow(#(#others),*)]) } else { TokenStream::new() })
    }

    fn set(&mut self, marker: Marker, input: ParseStream) -> syn::Result<()> {
        match marker {
            Marker::Demand(property) => self.demands.push(property),
            Marker::NoParser => self.no_parser = true,
            Marker::IgnoreCase => self.ignore_case = true,
            Marker::Contextual => self.contextual = true,
            Marker::Prefer => self.prefer = true,
            Marker::Immediate => self.immediate = true,
            Marker::Copy => self.copy = true,
            Marker::Prec => self.prec = arguments(input, |inside| name(inside, "a name"))?,
            Marker::Name => self.name = arguments(input, Parse::parse)?,
            Marker::Extend => self.extend = arguments(input, Parse::parse)?,
            Marker::Filter => self.filter = arguments(input, Parse::parse)?,
            Marker::Default => self.default = arguments(input, Parse::parse)?,
            Marker::Circular => self.circular = arguments(input, Parse::parse)?,
            Marker::Fold => {
                self.fold = arguments(input, |inside| {
                    let (first, _) = (inside.parse()?, inside.parse::<Token![,]>()?);
                    Ok((first, inside.parse()?))
                })?
            }
        }
        Ok(())
    }

    /// Where a marker is written.
    pub fn keyword(&self, marker: Marker) -> Option<&Ident> {
        self.written.iter().find(|written| written.1 == Some(marker)).map(|written| &written.0)
    }

    pub fn allow_only(&self, allowed: &[Marker], bearer: &str, errors: &mut Vec<Diagnostic>) {
        let keywords = || allowed.iter().map(|marker| marker.keyword());
        for (keyword, marker) in &self.written {
            if marker.is_none_or(|marker| !allowed.contains(&marker)) {
                let choices = listed(keywords().chain(["allow"]).map(|name| format!("#[{name}]")));
                let error =
                    Diagnostic::new(keyword.span(), format!("`#[{keyword}]` means nothing on {bearer}"));
                errors.push(error.suggest(
                    &keyword.to_string(),
                    keywords(),
                    format!("it can have {choices}"),
                ));
            }
        }
    }
}

fn arguments<T>(input: ParseStream, parse: fn(ParseStream) -> syn::Result<T>) -> syn::Result<Option<T>> {
    let inside;
    parenthesized!(inside in input);
    let value = parse(&inside)?;
    inside.parse::<Option<Token![,]>>()?;
    Ok(Some(value))
}
