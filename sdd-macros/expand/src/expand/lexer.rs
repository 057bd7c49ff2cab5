//! The lexer: a logos enum whose discriminants are the columns of the parse table, or a table.

use std::cmp::Reverse;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::bytes::{lists, words};
use super::names::{number, plain};
use crate::contract::BLOCK;
use crate::grammar::{Grammar, PatternId};
use crate::index::Id;
use crate::iter::IteratorExt;
use crate::lexer::{Alphabet, Lexer, State};
use crate::map::IndexMap;
use crate::rust::Rust;
use crate::sort::sort_by_key;

pub fn lexer(grammar: &Grammar, rust: &Rust, lexer: &Lexer) -> TokenStream {
    if lexer.suits_logos(grammar) { logos(rust, lexer) } else { scanner(grammar, rust, lexer) }
}

/// The parser's input, from the generated lexer.
pub fn lexed(rust: &Rust, text: TokenStream) -> TokenStream {
    match rust.markers.filter {
        Some(_) => quote!(rt::filtered::<Lexer, _>(&SYNTAX, #text, Rules::FILTER)),
        None => quote!(rt::Lexed::<Lexer>(#text, ::core::marker::PhantomData)),
    }
}

fn extension(rust: &Rust, pattern: PatternId) -> Option<Ident> {
    rust.extensions.get(pattern.index())?.as_ref().map(|_| format_ident!("EXTEND_{}", pattern.index()))
}

fn logos(rust: &Rust, lexer: &Lexer) -> TokenStream {
    let (mut skips, mut variants) = (Vec::new(), Vec::new());
    for (id, pattern) in lexer.patterns.entries() {
        // Not as the user wrote it: logos would take `(?&name)` for its own, even in a class.
        let (regex, priority) = (pattern.expression.to_string(), plain(pattern.priority));
        let callback = extension(rust, id)
            .map(|function| quote!(, callback = |lexer| rt::extend(lexer, Rules::#function)));
        let arguments = quote!(#regex, priority = #priority, allow_greedy = true #callback);
        match pattern.token {
            Some(token) => {
                let (name, token) = (format_ident!("T{}", token.index()), number(token));
                variants.push(quote!(#[regex(#arguments)] #name = #token,));
            }
            None => skips.push(quote!(#[logos(skip(#arguments))])),
        }
    }
    let blanks = blanks(rust, lexer);
    quote! {
        #[derive(rt::logos::Logos, Clone, Copy)]
        #[logos(crate = rt::logos, error = rt::LexError)]
        #(#skips)*
        enum Terminal { #(#variants)* }

        impl rt::Terminals for Terminal {
            const BLANKS: u64 = #blanks;

            #[inline(always)]
            fn number(self) -> u16 {
                self as u16
            }
        }

        type Lexer = rt::ByLogos<Terminal>;
    }
}

/// The characters that start a plain `skip` such as `\s+`, and nothing else.
fn blanks(rust: &Rust, Lexer { dfa, patterns }: &Lexer) -> u64 {
    let start = &dfa.states[Default::default()];
    let is_blank = |c: &u8| {
        let class = dfa.alphabet.class_of(char::from(*c));
        let Some(&(_, state)) = start.moves.iter().find(|step| step.0 == class) else { return false };
        let State { moves, matched, alive, .. } = &dfa.states[state];
        let is_skip =
            |&pattern: &PatternId| patterns[pattern].token.is_none() && extension(rust, pattern).is_none();
        !matched.is_empty()
            && alive.iter().all(is_skip)
            && moves.iter().all(|step| step.1 == state && start.moves.contains(step))
    };
    (0..64).filter(is_blank).map(|c| 1 << c).sum()
}

fn scanner(grammar: &Grammar, rust: &Rust, lexer: &Lexer) -> TokenStream {
    let Lexer { patterns, dfa } = lexer;
    let matched = dfa.states.map(|state| {
        let mut matched = state.matched.clone();
        sort_by_key(&mut matched, |&pattern| Reverse(patterns[pattern].priority));
        matched
    });
    let width = dfa.alphabet.examples.len() + 1;
    let mut rows = vec![0; 2 * width * dfa.states.len()];
    for ((state, matched), row) in dfa.states.iter().zip(matched.iter()).zip(rows.chunks_mut(2 * width)) {
        let mut set =
            |column: usize, cell: usize| [row[2 * column], row[2 * column + 1]] = (cell as u16).to_le_bytes();
        for &(class, next) in state.moves.iter() {
            set(class.0, next.0);
        }
        set(width - 1, matched.first().map_or(0, |winner| winner.0 + 1));
    }
    let indices = |patterns: &[PatternId]| patterns.iter().map(|pattern| pattern.0).collect_vec();
    let matched = lists(matched.iter().map(|matched| indices(matched)));
    let alive = lists(dfa.states.iter().map(|state| indices(&state.alive)));
    let patterns = patterns.entries().map(|(id, pattern)| {
        let written = grammar.patterns.get(id.index());
        let role = match pattern.token.map(number) {
            Some(token) if written.is_some_and(|written| written.is_immediate) => {
                quote!(Immediate(#token))
            }
            Some(token) => quote!(Token(#token)),
            None if written.is_some_and(|written| written.kept_as.is_some()) => quote!(Kept),
            None => quote!(Skip),
        };
        let extension = extension(rust, id).map_or(quote!(None), |function| quote!(Some(Rules::#function)));
        quote!(rt::Pattern(rt::Role::#role, rt::#extension))
    });
    let (blocks, classes) = classes(&dfa.alphabet);
    let (sizes, [rows, classes]) =
        ([rows.len(), classes.len()], [rows, classes].map(|bytes| Literal::byte_string(&bytes)));
    let ([rows_size, classes_size], blocks) = (sizes, Literal::byte_string(&blocks));
    let blanks = blanks(rust, lexer);
    let immediates = grammar.patterns.iter().filter(|pattern| pattern.is_immediate);
    let immediates = immediates.filter_map(|pattern| pattern.token).map(number);
    let driver = if grammar.is_contextual { quote!(InContext) } else { quote!(ByTable) };
    quote! {
        static LEXER_ROWS: [u8; #rows_size] = *#rows;
        static LEXER_CLASSES: [u8; #classes_size] = *#classes;
        static LEXER_PATTERNS: &[rt::Pattern] = &[#(#patterns),*];
        // A constant, so that the optimiser sees the sizes.
        const SCANNER: &rt::Scanner = &rt::Scanner {
            blocks: #blocks, classes: &LEXER_CLASSES, rows: &LEXER_ROWS, width: #width,
            matched: #matched, alive: #alive, blanks: #blanks, immediates: &[#(#immediates),*], patterns: LEXER_PATTERNS,
        };

        struct Terminal;

        impl rt::Scans for Terminal {
            const SCANNER: &'static rt::Scanner = SCANNER;
        }

        type Lexer = rt::#driver<Terminal>;
    }
}

/// The number of each block of characters, and the classes in the distinct blocks. The last block
/// has one class, and stands for all that follow.
fn classes(Alphabet { runs, .. }: &Alphabet) -> (Vec<u8>, Vec<u8>) {
    let end = runs[runs.len() - 1].0.next_multiple_of(BLOCK as u32) + BLOCK as u32;
    let mut all = Vec::new();
    for (&(first, class), next) in runs.iter().zip(runs[1..].iter().map(|run| run.0).chain([end])) {
        all.append(&mut words([class.0]).repeat((next - first) as usize));
    }
    let (mut distinct, mut known, mut previous) = (Vec::new(), IndexMap::new(), (&all[..0], 0));
    let blocks = words(all.chunks(2 * BLOCK).map(|block| {
        if block != previous.0 {
            let fresh = known.len();
            let number = known.get_or_insert_with(block, |_| {
                distinct.extend_from_slice(block);
                fresh
            });
            previous = (block, *number);
        }
        previous.1
    }));
    (blocks, distinct)
}
