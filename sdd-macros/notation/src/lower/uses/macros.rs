//! Uses in the arguments of macros.
//!
//! The standard macros are read by their own grammars. A foreign macro's arguments are read as
//! expressions or as statements if they parse so, and otherwise token by token.

use proc_macro2::{Ident, Spacing, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::visit_mut::VisitMut;
use syn::{Block, Expr, Lit, LitStr, Pat, Token};

use super::ownership::Want;
use super::{Finder, format};
use crate::iter::{IteratorExt, VecExt};
use crate::lower::text;
use crate::notation::{Macro, is_punct, respell, respell_only};
use crate::rust::readable;

type Expressions = Punctuated<Expr, Token![,]>;

impl Finder<'_> {
    pub(super) fn macro_call(&mut self, call: &mut syn::Macro) {
        if let Some(last) = call.path.segments.last() {
            call.tokens = self.macro_arguments(&last.ident, std::mem::take(&mut call.tokens));
        }
    }

    pub(super) fn macro_arguments(&mut self, name: &Ident, tokens: TokenStream) -> TokenStream {
        let read = match Macro::named(name) {
            Macro::Stringify => return tokens,
            Macro::Expressions { format, borrows } => {
                self.standard(name, respell(tokens.clone()), format, borrows)
            }
            Macro::Matches => self.matches(respell(tokens.clone())),
            Macro::Foreign => None,
        };
        read.unwrap_or_else(|| {
            let outer = std::mem::replace(&mut self.in_foreign_macro, true);
            let read = self.foreign(tokens);
            self.in_foreign_macro = outer;
            read
        })
    }

    fn standard(
        &mut self,
        name: &Ident,
        tokens: TokenStream,
        format: Option<usize>,
        borrows: bool,
    ) -> Option<TokenStream> {
        let Ok(mut arguments) = Expressions::parse_terminated.parse2(tokens.clone()) else {
            // As in `vec![value; count]`.
            let mut parts = Punctuated::<Expr, Token![;]>::parse_separated_nonempty.parse2(tokens).ok()?;
            for part in parts.iter_mut() {
                self.visit_expr_mut(part);
            }
            return Some(parts.into_token_stream());
        };
        let format = format.unwrap_or(usize::MAX);
        // Its own message would quote our variables.
        let message =
            (name.to_string().ends_with("assert") && arguments.len() == 1).then(|| readable(&arguments[0]));
        let named = arguments.iter_mut().nth(format).and_then(string).map(format::name_attributes);
        arguments.extend(named.into_iter().flatten());
        let named = arguments.iter().skip(format).filter_map(label).collect_vec();
        let (outer, first) = (self.held.len(), self.uses.all.len());
        for (place, argument) in arguments.iter_mut().enumerate() {
            if let Some(string) = string(argument).filter(|_| place == format) {
                self.scoped(|this| {
                    this.bound.push_all(named.iter().cloned());
                    this.format_string(string);
                });
            } else if borrows || place > format {
                let slot =
                    self.operand(if place > format { unlabelled(argument) } else { argument }, Want::Borrow);
                self.held.push_all(slot);
            } else {
                self.visit_expr_mut(argument);
            }
        }
        self.held.truncate(outer);
        if let Some(condition) = message.filter(|_| self.uses.all.len() > first) {
            let message = format!("assertion failed: {condition}").replace('{', "{{").replace('}', "}}");
            arguments.push(syn::parse_quote!(#message));
        }
        Some(arguments.into_token_stream())
    }

    fn matches(&mut self, tokens: TokenStream) -> Option<TokenStream> {
        let parser = |input: ParseStream| {
            let (value, _, pattern) =
                (input.parse()?, input.parse::<Token![,]>()?, Pat::parse_multi_with_leading_vert(input)?);
            let guard = input.parse::<Option<Token![if]>>()?.map(|_| input.parse::<Expr>()).transpose()?;
            Ok((value, pattern, guard, input.parse()?))
        };
        let (mut value, mut pattern, mut guard, rest) = parser.parse2(tokens).ok()?;
        let slot = self.operand(&mut value, Want::Borrow);
        self.holding(slot, |this| {
            this.repeated(|this| {
                this.visit_pat_mut(&mut pattern);
                guard.iter_mut().for_each(|guard| this.visit_expr_mut(guard));
            });
        });
        let (guard, rest) = (guard.iter(), self.tokens(rest));
        Some(quote!(#value, #pattern #(if #guard)* #rest))
    }

    fn foreign(&mut self, tokens: TokenStream) -> TokenStream {
        let tokens = respell_only(tokens, &|name| self.names.is_attribute(name));
        if has_left_arrow(&tokens) {
            self.tokens(tokens)
        } else if let Ok(mut arguments) = Expressions::parse_terminated.parse2(tokens.clone()) {
            self.holding(None, |this| {
                for argument in arguments.iter_mut().map(unlabelled) {
                    match string(argument) {
                        Some(string) => this.format_string(string),
                        None => this.place(argument),
                    }
                }
            });
            arguments.into_token_stream()
        } else if let Some(mut statements) = statements(&tokens) {
            self.repeated(|this| this.statements(&mut statements));
            quote!(#(#statements)*)
        } else {
            self.tokens(tokens)
        }
    }

    pub(super) fn format_string(&mut self, string: &LitStr) {
        let first = self.uses.all.len();
        for name in format::captured(string) {
            self.variable(&name, string.span(), Want::Formatted);
        }
        self.held.push_all(self.uses.all.iter().skip(first).map(|found| found.slot));
    }
}

/// With a string among them, they are no Rust, and the string may be a format.
fn statements(tokens: &TokenStream) -> Option<Vec<syn::Stmt>> {
    let is_string =
        |token| matches!(token, TokenTree::Literal(text) if matches!(Lit::new(text.clone()), Lit::Str(_)));
    Block::parse_within.parse2(tokens.clone()).ok().filter(|_| !tokens.clone().into_iter().any(is_string))
}

/// Rust would read `x <- all` as a comparison.
fn has_left_arrow(tokens: &TokenStream) -> bool {
    let tokens = Vec::from_iter(tokens.clone());
    tokens.windows(2).any(|pair| {
        matches!(&pair[0], TokenTree::Punct(less) if less.as_char() == '<' && less.spacing() == Spacing::Joint)
            && is_punct(&pair[1], '-')
    })
}

fn string(argument: &mut Expr) -> Option<&mut LitStr> {
    match argument {
        Expr::Group(group) => string(&mut group.expr),
        Expr::Lit(syn::ExprLit { lit: Lit::Str(string), .. }) => Some(string),
        _ => None,
    }
}

/// The name in `name = value`.
fn label(argument: &Expr) -> Option<String> {
    let Expr::Assign(named) = argument else { return None };
    let Expr::Path(name) = &*named.left else { return None };
    name.path.get_ident().map(text)
}

fn unlabelled(argument: &mut Expr) -> &mut Expr {
    if let Expr::Assign(named) = argument { &mut named.right } else { argument }
}
