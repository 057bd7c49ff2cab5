//! The engine as a user meets it.
// rustc doubts a Greek letter that stands alone, such as `ε`.
#![allow(mixed_script_confusables)]

mod annotated;
mod aspects;
mod builder;
mod code;
mod contextual;
mod costs;
mod damaged;
mod demand;
mod depth;
mod edits;
mod effects;
mod errors;
mod evaluators;
mod filters;
mod fixed_points;
mod growth;
mod hubs;
mod lifetimes;
mod lists;
mod messages;
mod mixed;
mod moves;
mod ownership;
mod repair;
mod rust;
mod scanner;
#[path = "../common/seeds.rs"]
mod seeds;
mod shorthands;
mod skips;
mod starts;
mod supplied;
mod tokens;
mod trees;
mod typing;
mod workspace;

/// Runs all three evaluators, each with a context of its own, and returns what they agree on.
macro_rules! agreed {
    ($grammar:ident, $text:expr) => {{
        let (tree, output) = ($grammar::parse($text).unwrap(), $grammar::run($text).unwrap());
        pretty_assertions::assert_eq!(tree.eval().unwrap(), output);
        pretty_assertions::assert_eq!(tree.annotate().unwrap().output(), output);
        output
    }};
    ($grammar:ident, $text:expr, $context:expr) => {{
        let [mut first, mut second, mut third] = [$context, $context, $context];
        let (tree, output) = ($grammar::parse($text).unwrap(), $grammar::run($text, &mut first).unwrap());
        pretty_assertions::assert_eq!(tree.eval(&mut second).unwrap(), output);
        pretty_assertions::assert_eq!(tree.annotate(&mut third).unwrap().output(), output);
        pretty_assertions::assert_eq!((&second, &third), (&first, &first));
        (output, first)
    }};
}
use agreed;
