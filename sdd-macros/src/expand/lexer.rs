//! The logos enum. Its discriminants are the columns of the parse table.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{Generator, number, plain};
use crate::grammar::TerminalKind;
use crate::index::Id;

impl Generator<'_> {
    pub fn lexer(&self) -> TokenStream {
        let (mut skips, mut variants) = (Vec::new(), Vec::new());
        let mut variant = |terminal: crate::grammar::TerminalId, pattern: TokenStream| {
            let (name, terminal) = (format_ident!("T{}", terminal.index()), number(terminal));
            variants.push(quote!(#[#pattern] #name = #terminal,));
        };
        for (index, pattern) in self.grammar.patterns.iter().enumerate() {
            let (regex, priority) = (&pattern.regex, plain(self.checked.priorities[index]));
            let callback = self.rust.extensions[index].is_some().then(|| {
                let function = format_ident!("EXTEND_{index}");
                quote!(, callback = |lexer| rt::extend(lexer, Rules::#function))
            });
            let arguments = quote!(#regex, priority = #priority, allow_greedy = true #callback);
            match pattern.token {
                Some(token) => variant(token, quote!(regex(#arguments))),
                None => skips.push(quote!(#[logos(skip(#arguments))])),
            }
        }
        let above_regexes = self.checked.priorities.iter().max().unwrap_or(&0) + 1;
        for (id, literal) in
            self.grammar.terminals.entries().filter(|(_, terminal)| terminal.kind == TerminalKind::Literal)
        {
            let (text, priority) = (&literal.name, plain(above_regexes + id.index()));
            match self.rust.markers.has("ignore_case").then(|| any_case(text)) {
                Some(regex) => variant(id, quote!(regex(#regex, priority = #priority))),
                None => variant(id, quote!(token(#text, priority = #priority))),
            }
        }
        quote! {
            #[derive(rt::logos::Logos, Clone, Copy)]
            #[logos(crate = rt::logos, error = rt::LexError)]
            #(#skips)*
            enum Terminal { #(#variants)* }

            impl rt::Terminals for Terminal {
                #[inline(always)]
                fn number(self) -> u16 {
                    self as u16
                }
            }
        }
    }
}

/// A tree keeps only where a literal starts, so each case must have the same length in bytes.
fn any_case(text: &str) -> String {
    let class = |c: char| {
        let cases = [c.to_string(), c.to_lowercase().to_string(), c.to_uppercase().to_string()];
        let cases = cases.iter().filter(|case| case.len() == c.len_utf8() && case.chars().count() == 1);
        format!("[{}]", cases.map(|case| regex_syntax::escape(case)).collect::<String>())
    };
    text.chars().map(class).collect()
}
