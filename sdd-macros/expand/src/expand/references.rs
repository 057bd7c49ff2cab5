//! Spells out each `Ref<X>` of a nonterminal `X`, and each `from::X` of a start symbol, so that
//! neither needs an import or the grammar's name.

use proc_macro2::{Ident, Spacing, TokenStream, TokenTree};
use quote::quote;
use syn::ext::IdentExt;

use crate::iter::VecExt;
use crate::map::IndexSet;
use crate::notation::{is_punct, regrouped};
use crate::rust::located;

pub struct Qualifier<'a> {
    pub runtime: &'a TokenStream,
    pub module: &'a Ident,
    /// The symbols that a `Ref` can refer to.
    pub referents: IndexSet<String>,
    pub further_starts: IndexSet<String>,
}

impl Qualifier<'_> {
    pub fn qualify(&self, tokens: TokenStream) -> TokenStream {
        let (Qualifier { runtime, module, .. }, tokens) = (self, Vec::from_iter(tokens));
        let is_bare = |at: usize| !matches!(&tokens[..at], [.., TokenTree::Punct(first), second] if first.as_char() == ':' && first.spacing() == Spacing::Joint && is_punct(second, ':'));
        let names_start = |at: usize| match &tokens[at..] {
            [TokenTree::Ident(word), first, second, TokenTree::Ident(name), ..] => {
                is_punct(first, ':')
                    && is_punct(second, ':')
                    && word == "from"
                    && is_bare(at)
                    && self.further_starts.contains(&name.unraw().to_string())
            }
            _ => false,
        };
        let starts_reference = |at: usize| match &tokens[at..] {
            [TokenTree::Ident(word), open, TokenTree::Ident(name), close, ..] => {
                is_punct(open, '<')
                    && is_punct(close, '>')
                    && word == "Ref"
                    && is_bare(at)
                    && self.referents.contains(&name.unraw().to_string())
            }
            _ => false,
        };
        let mut done = Vec::new();
        for (index, token) in tokens.iter().enumerate() {
            let prefix = match token {
                TokenTree::Group(group) => {
                    done.push(regrouped(group, self.qualify(group.stream())));
                    continue;
                }
                _ if starts_reference(index) => Some(quote!(#runtime::)),
                _ if index >= 2 && starts_reference(index - 2) => Some(quote!(#module::symbols::)),
                _ => names_start(index).then(|| quote!(#module::)),
            };
            done.push_all(prefix.into_iter().flat_map(|prefix| located(prefix, token.span())));
            done.push(token.clone());
        }
        done.into_iter().collect()
    }
}
