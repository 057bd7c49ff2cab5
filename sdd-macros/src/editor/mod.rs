//! What `sdd!` expands to in rust-analyzer, which expands it again at every key.
//!
//! There a definition has two expansions. Its *outline* is its text with empty blocks. Outlines are
//! collected like aspects, and give the module's interface, without tables, checks or errors. The
//! *view* of one `sdd!` has its rules as plain Rust, and is expanded only when the editor looks inside.
//!
//! To complete, rust-analyzer expands the text twice, once with a made-up name at the cursor, and
//! expects that name at the same offset in both expansions. So in a view the rules come first, and
//! nothing before a token depends on its spelling, or on whether the Rust around it parses.

mod rules;
mod symbols;
mod view;

use std::hash::{DefaultHasher, Hash, Hasher};

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

pub use view::view;

use crate::checked::Checked;
use crate::grammar::Direction;
use crate::iter::{IteratorExt, VecExt};
use crate::lower::{Lowered, lower};
use crate::map::IndexSet;
use crate::notation::{self, Declaration, Part, Reading, alternatives, declarations};

/// `cfg(rust_analyzer)` cannot tell: it is set only in the user's own crates, after the macro has run.
pub fn is_running() -> bool {
    let program = std::env::current_exe().unwrap_or_default();
    program.file_name().is_some_and(|name| name.to_string_lossy().starts_with("rust-analyzer"))
}

pub fn expand(input: TokenStream) -> TokenStream {
    let groups = Vec::from_iter(input);
    let [runtime, TokenTree::Group(own), fetched @ ..] = &groups[..] else { return TokenStream::new() };
    let outline = outline(own.stream());
    let part = fetched.is_empty().then(|| notation::part(outline.clone(), &mut Vec::new())).flatten();
    let view = part.map(|part| view_call(&part, own, runtime));
    let outlines = quote!({ #outline } #(#fetched)*);
    let rest = match notation::read(quote!(#runtime #outlines), &mut Vec::new()) {
        Reading::Expansion(tokens) => tokens,
        Reading::Whole(parts, runtime) => {
            let exports = (parts.len() > 1).then(|| exports(&parts, &outlines));
            let interface = interface(parts, &runtime);
            quote!(#exports #interface)
        }
    };
    quote!(#view #rest)
}

/// Empties the blocks of rules. Only the declarations of tokens have braces of their own.
fn outline(tokens: TokenStream) -> TokenStream {
    let mut declares_tokens = false;
    let emptied = tokens.into_iter().map(|token| {
        match &token {
            TokenTree::Ident(word) => declares_tokens |= word == "token" || word == "tokens",
            TokenTree::Punct(punct) if punct.as_char() == ';' => declares_tokens = false,
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace && !declares_tokens => {
                return Group::new(Delimiter::Brace, TokenStream::new()).into();
            }
            _ => {}
        }
        token
    });
    emptied.collect_tokens()
}

/// Names a part throughout its crate, where several may have one name. Typing in a rule keeps it.
fn key(part: &Part) -> Ident {
    let mut hasher = DefaultHasher::new();
    for declaration in &part.declarations {
        match declaration {
            Declaration::Attributes(own) => own.names.hash(&mut hasher),
            Declaration::Token(own) => own.name.hash(&mut hasher),
            Declaration::With(paths) => {
                for path in paths.iter() {
                    for step in &path.segments {
                        step.ident.hash(&mut hasher);
                    }
                }
            }
            _ => {}
        }
    }
    for alternative in part.alternatives.iter().chain(&part.additions) {
        (&alternative.head, &alternative.name).hash(&mut hasher);
    }
    format_ident!("__sdd_{}_{:x}", part.header.name, hasher.finish())
}

/// An aspect does not know its grammar. So it calls the macro that its grammar [`exports`] for it,
/// and if the crate has none, makes a view of itself alone. Of two globs, the first one wins.
fn view_call(part: &Part, tokens: &Group, runtime: &TokenTree) -> Option<TokenStream> {
    let (key, TokenTree::Group(path)) = (key(part), runtime) else { return None };
    let path = path.stream();
    Some(quote! {
        #[allow(warnings, unused, nonstandard_style)]
        const _: () = {
            fn __sdd_view() {
                mod __sdd_grammar {
                    pub use crate::*;
                    pub use self::__sdd_alone::*;
                    mod __sdd_alone { pub use #path::__private::view as #key; }
                }
                __sdd_grammar::#key! { #tokens #runtime }
            }
        };
    })
}

/// For each part, a macro at the crate's root that makes its view among the outlines of all.
fn exports(parts: &[Part], outlines: &TokenStream) -> TokenStream {
    let (grammar, aspects) = (key(&parts[0]), parts[1..].iter().map(key));
    quote! {
        #[doc(hidden)]
        #[macro_export]
        macro_rules! #grammar {
            ($own:tt [$($runtime:tt)*]) => { $($runtime)*::__private::view! { $own [$($runtime)*] #outlines } };
        }
        #(
            #[doc(hidden)]
            #[macro_export]
            macro_rules! #aspects { ($own:tt $runtime:tt) => { crate::#grammar! { $own $runtime } }; }
        )*
    }
}

fn interface(mut parts: Vec<Part>, runtime: &TokenStream) -> Option<TokenStream> {
    give_every_symbol(&mut parts);
    let Lowered { grammar, rust, .. } = lower(&parts, runtime, &mut Vec::new());
    grammar.nonterminals.first()?;
    Some(without_bodies(crate::expand::expand(&Checked::outline(grammar, rust))))
}

/// The editor needs only the functions' signatures.
fn without_bodies(tokens: TokenStream) -> TokenStream {
    let mut in_signature = false;
    let kept = tokens.into_iter().map(|token| {
        match &token {
            TokenTree::Ident(word) if !in_signature => in_signature = word == "fn",
            TokenTree::Punct(punct) if punct.as_char() == ';' => in_signature = false,
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
                let is_body = std::mem::take(&mut in_signature);
                let inside = if is_body { quote!(loop {}) } else { without_bodies(group.stream()) };
                return Group::new(Delimiter::Brace, inside).into();
            }
            _ => {}
        }
        token
    });
    kept.collect_tokens()
}

/// The rules decide where an attribute without `for` stands, so an outline has it wherever it can.
fn give_every_symbol(parts: &mut [Part]) {
    let (mut heads, mut seen) = (Vec::new(), IndexSet::new());
    for alternative in alternatives(parts) {
        heads.push_all(seen.insert(alternative.head.clone()).then(|| alternative.head.clone()));
    }
    let declared = declarations(parts).find_map(|declaration| match declaration {
        Declaration::Start(names) => names.first().cloned(),
        _ => None,
    });
    let start = declared.or(heads.first().cloned());
    for declaration in parts.iter_mut().flat_map(|part| &mut part.declarations) {
        if let Declaration::Attributes(own) = declaration
            && own.is_inferred
        {
            let inherits = own.direction != Some(Direction::Synthesized);
            own.symbols =
                heads.iter().filter(|&head| !inherits || Some(head) != start.as_ref()).cloned().collect_vec();
        }
    }
}
