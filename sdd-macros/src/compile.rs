//! Runs the passes. Each runs as long as what it depends on is sound, so that independent
//! mistakes are reported together.

use proc_macro2::TokenStream;
use quote::quote;

use crate::analysis::{self, Analysis};
use crate::checked::Checked;
use crate::diagnostic::Diagnostic;
use crate::dump::{DUMP, dump};
use crate::iter::VecExt;
use crate::lower::{Lowered, lower};
use crate::notation::{self, Reading};
use crate::{expand, lexer, lr};

pub fn compile(input: TokenStream) -> TokenStream {
    let mut errors = Vec::new();
    let expansion = match notation::read(input, &mut errors) {
        Reading::Expansion(tokens) => tokens,
        Reading::Whole(parts, runtime) => match check(lower(&parts, &runtime, &mut errors), &mut errors) {
            Some(checked) => {
                let expansion = expand::expand(&checked);
                errors.push_all(std::env::var_os(DUMP).and_then(|folder| {
                    dump(folder.as_ref(), &checked.rust.name, checked.parser.as_ref(), &expansion).err()
                }));
                let last = errors.pop().map(|error| expand::mistake(&checked.rust, &error));
                // Reading the variable makes cargo expand the macro again when it changes.
                quote!(#last #expansion const _: ::core::option::Option<&::core::primitive::str> = ::core::option_env!(#DUMP);)
            }
            None => TokenStream::new(),
        },
    };
    quote!(#(#errors)* #expansion)
}

pub fn check(lowered: Lowered, errors: &mut Vec<Diagnostic>) -> Option<Checked> {
    let Lowered { grammar, rust, syntax_is_sound } = lowered;
    // The runtime numbers both in 16 bits.
    let sites =
        grammar.productions.iter().map(|production| production.subtrees().count() + production.trees.len());
    let limits = [
        (grammar.productions.len(), lr::LIMIT, "productions"),
        (sites.sum(), usize::from(u16::MAX), "nonterminals in the bodies of its productions"),
    ];
    if let Some((_, limit, what)) = limits.into_iter().find(|(count, limit, _)| count > limit) {
        errors.push(Diagnostic::new(rust.name.span(), format!("a grammar can have at most {limit} {what}")));
        return None;
    }
    grammar.nonterminals.first()?;
    let (mut parser, mut analysis) = (None, Analysis::default());
    if syntax_is_sound && analysis::check_derivations(&grammar, errors) {
        if grammar.has_parser {
            parser = lr::build(&grammar).map_err(|conflicts| errors.extend(conflicts)).ok();
        }
        analysis = analysis::analyse(&grammar, errors);
    }
    let has_lexer = !grammar.patterns.is_empty() || grammar.has_parser && rust.supplied.is_none();
    let lexer = has_lexer.then(|| lexer::build(&grammar, parser.as_ref(), errors)).flatten();
    Some(Checked { grammar, rust, analysis, parser, lexer, is_sound: errors.is_empty(), is_outline: false })
}
