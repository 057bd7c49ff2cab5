//! Attribute grammars for Rust.
