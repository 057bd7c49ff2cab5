//! Damages the examples' definitions at random. The macro must answer, and never panic.

use std::path::Path;

use fastrand::Rng;
use proc_macro2::{Group, TokenStream, TokenTree};

use super::macro_input;
use super::seeds::seeds;
use crate::compile::compile;

/// The inside of each `sdd! { … }`.
fn definitions(tokens: TokenStream) -> Vec<TokenStream> {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let found = tokens.windows(3).flat_map(|window| match window {
        [TokenTree::Ident(name), TokenTree::Punct(_), TokenTree::Group(inside)] if name == "sdd" => {
            vec![inside.stream()]
        }
        [.., TokenTree::Group(inside)] => definitions(inside.stream()),
        _ => Vec::new(),
    });
    found.collect()
}

/// Deletes, swaps or doubles tokens at one level of brackets.
fn damage(tokens: TokenStream, rng: &mut Rng) -> TokenStream {
    let mut tokens: Vec<_> = tokens.into_iter().collect();
    let groups: Vec<_> =
        (0..tokens.len()).filter(|&index| matches!(tokens[index], TokenTree::Group(_))).collect();
    if let (Some(index), 0) = (rng.choice(groups), rng.u8(..3))
        && let TokenTree::Group(group) = &tokens[index]
    {
        tokens[index] = Group::new(group.delimiter(), damage(group.stream(), rng)).into();
    } else if let (Some(one), Some(other)) = (rng.choice(0..tokens.len()), rng.choice(0..tokens.len())) {
        match rng.u8(..4) {
            0 => tokens.swap(one, other),
            1 => tokens[one] = tokens[other].clone(),
            _ => drop(tokens.remove(one)),
        }
    }
    tokens.into_iter().collect()
}

#[test]
fn damaged_definitions_never_make_the_macro_panic() {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples");
    let entries =
        [examples.join("textbook"), examples].into_iter().flat_map(|folder| folder.read_dir().unwrap());
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "rs"));
    paths.sort();
    let originals: Vec<_> = paths
        .iter()
        .flat_map(|path| definitions(std::fs::read_to_string(path).unwrap().parse().unwrap()))
        .collect();
    assert!(!originals.is_empty());

    let (mut rng, mut refused) = (Rng::with_seed(1), 0);
    let rounds = seeds(200).count();
    for original in originals.iter().cycle().take(rounds) {
        let damaged = (0..rng.usize(1..4)).fold(original.clone(), |tokens, _| damage(tokens, &mut rng));
        let expansion =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| compile(macro_input(&damaged))));
        let expansion = expansion.unwrap_or_else(|_| panic!("the macro panicked on:\n{damaged}"));
        refused += usize::from(expansion.to_string().contains("compile_error"));
        syn::parse2::<syn::File>(expansion)
            .unwrap_or_else(|error| panic!("the expansion is not Rust ({error}) for:\n{damaged}"));
    }
    assert!(refused > rounds / 2, "only {refused} were refused");
}
