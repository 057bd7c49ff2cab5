//! The numbers that generated tables rest on. sdd-runtime checks them against the macro's module of this name.

pub const END: u16 = 0;
pub const ERROR: u16 = 1;
pub const UNKNOWN: u16 = 2;
pub const UNCLOSED: u16 = 3;
pub const END_OF_INPUT: &str = "end of input";
pub const BLOCK: usize = 128;
pub const FIRST_SITE: u16 = 1;
