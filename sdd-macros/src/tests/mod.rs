//! Property tests of the passes, run on definitions given as text.

mod analyses;
mod compiled;
mod damage;
mod interpreter;
mod large;
mod random;
mod showing;

use proc_macro2::TokenStream;
use quote::quote;

use crate::compile::{Checked, check};
use crate::lower::lower;
use crate::notation::{Reading, read};

fn macro_input(definition: &TokenStream) -> TokenStream {
    quote!([::sdd_runtime] { #definition })
}

/// What the passes make of a definition, and their messages.
pub fn checked(definition: &str) -> (Checked, Vec<String>) {
    let mut errors = Vec::new();
    let Reading::Whole(parts, runtime) = read(macro_input(&definition.parse().unwrap()), &mut errors) else {
        panic!("not a whole grammar: {definition}")
    };
    let checked = check(lower(&parts, &runtime, &mut errors), &mut errors).unwrap();
    (checked, errors.into_iter().map(|error| error.message).collect())
}
