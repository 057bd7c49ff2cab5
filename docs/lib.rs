//! Makes `cargo test` compile and run the code in the manual.
