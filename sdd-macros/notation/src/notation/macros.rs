//! What is known of the macros that a rule can call.

use proc_macro2::Ident;

#[derive(Clone, Copy, PartialEq)]
pub enum Macro {
    /// It takes expressions, and runs them where it stands.
    Expressions {
        /// The place of its format string among them.
        format: Option<usize>,
        /// It only borrows those before that.
        borrows: bool,
    },
    /// It starts like `matches!(value, pattern if guard)`.
    Matches,
    Stringify,
    /// Its arguments can mean anything.
    Foreign,
}

impl Macro {
    pub fn named(name: &Ident) -> Self {
        let (format, borrows) = match name.to_string().as_str() {
            "format" | "format_args" | "print" | "println" | "eprint" | "eprintln" => (Some(0), true),
            "panic" | "unreachable" | "todo" | "unimplemented" => (Some(0), true),
            "write" | "writeln" => (Some(1), true),
            "assert" | "debug_assert" => (Some(1), false),
            "assert_eq" | "assert_ne" | "debug_assert_eq" | "debug_assert_ne" => (Some(2), true),
            "vec" | "code" | "dbg" => (None, false),
            "matches" | "assert_matches" | "debug_assert_matches" => return Macro::Matches,
            "stringify" => return Macro::Stringify,
            _ => return Macro::Foreign,
        };
        Macro::Expressions { format, borrows }
    }
}
