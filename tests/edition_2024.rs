//! The cases of `neighbours`, in edition 2024.

#![deny(warnings, missing_docs, clippy::pedantic)]

extern crate sdd_runtime as renamed;

#[path = "neighbours/cases.rs"]
pub mod cases;
