//! The numbers that generated tables rest on. They are written in the macro's module of this name.

sdd_macros::contract!();
