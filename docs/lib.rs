//! Makes `cargo test` compile and run the code in the manual.
#![cfg(doctest)]

#[doc = include_str!("api.md")]
mod api {}
#[doc = include_str!("notation.md")]
mod notation {}
#[doc = include_str!("parsing.md")]
mod parsing {}
#[doc = include_str!("checks.md")]
mod checks {}
#[doc = include_str!("../README.md")]
mod readme {}
#[doc = include_str!("tutorial.md")]
mod tutorial {}
#[doc = include_str!("language.md")]
mod language {}
#[doc = include_str!("demand.md")]
mod demand {}
#[doc = include_str!("editors.md")]
mod editors {}
#[doc = include_str!("pictures.md")]
mod pictures {}
