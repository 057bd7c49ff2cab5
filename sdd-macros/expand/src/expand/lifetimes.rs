//! Adds the lifetimes of `grammar g<'a>` to generated code, which is written with `'src` alone.
//!
//! Each generated type that can hold an attribute, the context or an error takes them after `'src`.
//! A document cannot pass them on, and has no context for them to come from. So in its code they are
//! all `'static`, or `'src` where the bounds demand that.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;
use syn::Lifetime;

use super::names::type_name;
use crate::iter::VecExt;
use crate::map::IndexSet;
use crate::notation::{is_punct, is_word, lifetime_at, regrouped, replace_lifetimes, source_lifetime};
use crate::rust::Rust;

/// The types that take them, besides the aliases of the user's.
const HOLDERS: &[&str] = &["Value", "Context", "Failure", "Error", "Lifetimes"];
/// These are defined in the code that uses them, so in a document's they need none.
const EVALUATORS: &[&str] = &["Stacks", "Visitor", "Function", "Runs"];

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Inside,
    /// There a bare name is the user's own.
    Beside,
}

pub struct Threader<'r> {
    rust: &'r Rust,
    holders: IndexSet<String>,
    /// What stands for them all, in a document's code.
    fixed: Option<Lifetime>,
}

impl<'r> Threader<'r> {
    pub fn new(rust: &'r Rust, is_for_document: bool) -> Self {
        let lifetimes = &rust.lifetimes;
        let aliases = rust.types.all.entries().filter(|(_, ty)| !lifetimes.among([&ty.tokens]).is_empty());
        let named =
            HOLDERS.iter().chain(EVALUATORS.iter().filter(|_| !is_for_document)).map(|&name| name.into());
        let holders = aliases.map(|(id, _)| type_name(id).to_string()).chain(named).collect();
        let fixed = match lifetimes.bounds.iter().any(|bound| bound.0.ident == "src") {
            true => source_lifetime(),
            false => Lifetime::new("'static", Span::call_site()),
        };
        Threader { rust, holders, fixed: is_for_document.then_some(fixed) }
    }

    /// The parameters for code that names the lifetimes itself, as rules do.
    pub fn parameters(&self) -> TokenStream {
        let mut lifetimes = self.rust.lifetimes.clone();
        for (own, fixed) in self.rust.lifetimes.own.iter().filter_map(|own| Some((own, self.fixed.as_ref()?)))
        {
            lifetimes.bounds.push_all([(own.clone(), fixed.clone()), (fixed.clone(), own.clone())]);
        }
        lifetimes.parameters(&lifetimes.all())
    }

    pub fn thread(&self, tokens: TokenStream, place: Place) -> TokenStream {
        let own = &self.rust.lifetimes.own;
        match &self.fixed {
            _ if own.is_empty() => tokens,
            Some(fixed) if place == Place::Beside => self.walk(replace_lifetimes(tokens, own, fixed), place),
            _ => self.walk(tokens, place),
        }
    }

    fn walk(&self, tokens: TokenStream, place: Place) -> TokenStream {
        let (tokens, mut done, mut index) = (Vec::from_iter(tokens), TokenStream::new(), 0);
        while let Some(token) = tokens.get(index) {
            let before = &tokens[..index];
            index += 1;
            done.extend([match token {
                TokenTree::Group(group) => regrouped(group, self.walk(group.stream(), place)),
                _ => token.clone(),
            }]);
            if is_punct(token, '<') {
                let listed = leading_lifetimes(&tokens[index..]);
                if let Some(replacement) = self.generics(before, &listed, place) {
                    done.extend(replacement);
                    index += 3 * listed.len() - 1;
                }
            }
        }
        done
    }

    /// What replaces the lifetimes that a list of generics starts with.
    fn generics(&self, before: &[TokenTree], listed: &[Lifetime], place: Place) -> Option<TokenStream> {
        let (lifetimes, (last, others)) = (&self.rust.lifetimes, listed.split_last()?);
        let (TokenTree::Ident(name), earlier) = before.split_last()? else { return None };
        let follows = |keywords: &[&str]| earlier.last().is_some_and(|word| is_word(word, keywords));
        let is_holder = self.holders.contains(&name.to_string()) && self.is_ours(earlier, place);
        if name == "impl" || follows(&["fn"]) || is_holder && follows(&["struct", "enum", "trait"]) {
            let parameters = lifetimes.parameters(&lifetimes.all());
            return (last.ident == "src" && self.fixed.is_none()).then(|| quote!(#(#others,)* #parameters));
        }
        let argument = |own: &Lifetime| match &self.fixed {
            _ if last.ident == "_" || last.ident == "static" => last.clone(),
            fixed => fixed.as_ref().unwrap_or(own).clone(),
        };
        if name == "Output" && place == Place::Inside {
            return Some(replace_lifetimes(quote!(#(#listed),*), &lifetimes.own, self.fixed.as_ref()?));
        }
        let arguments = lifetimes.own.iter().map(argument);
        is_holder.then(|| quote!(#(#listed,)* #(#arguments),*))
    }

    /// Whether the name after these tokens is one in the grammar's module.
    fn is_ours(&self, before: &[TokenTree], place: Place) -> bool {
        let module: Option<&Ident> = match before {
            [.., TokenTree::Ident(module), first, second]
                if is_punct(first, ':') && is_punct(second, ':') =>
            {
                Some(module)
            }
            _ => None,
        };
        match place {
            Place::Inside => module.is_none_or(|module| module != "rt"),
            Place::Beside => module == Some(&self.rust.name),
        }
    }
}

fn leading_lifetimes(tokens: &[TokenTree]) -> Vec<Lifetime> {
    let mut listed = Vec::new();
    for chunk in tokens.chunks(3) {
        let Some(lifetime) = lifetime_at(chunk) else { break };
        listed.push(lifetime);
        if !chunk.get(2).is_some_and(|next| is_punct(next, ',')) {
            break;
        }
    }
    listed
}
