//! The expansion among hostile names and under strict lints.

#![deny(warnings, missing_docs, missing_debug_implementations, unused_qualifications, rust_2018_idioms)]
#![deny(clippy::pedantic)]
#![forbid(unsafe_code)]

pub mod cases;
