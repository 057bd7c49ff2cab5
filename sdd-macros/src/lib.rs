//! Compiles `sdd!` definitions. Use the macro through `sdd-runtime`.
