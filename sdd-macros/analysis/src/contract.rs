//! The numbers that generated tables and the runtime must agree on. The runtime checks its own against these.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::grammar::TerminalId;

/// The terminals that every grammar has. Its own are numbered after these.
pub const BUILT_IN_TERMINALS: [&str; 4] = ["end of input", "error", "unknown text", "unclosed text"];
pub const END: TerminalId = TerminalId(0);
pub const ERROR: TerminalId = TerminalId(1);
const UNKNOWN: TerminalId = TerminalId(2);
const UNCLOSED: TerminalId = TerminalId(3);

/// A lexer's table has the classes of characters in blocks of so many.
pub const BLOCK: usize = 128;

/// The number of the first place where a node can stand. The root has 0.
pub const FIRST_SITE: usize = 1;

/// Compiles only where the constants of these names in scope have the same values.
pub fn assertions() -> TokenStream {
    let [end, error, unknown, unclosed] = [END, ERROR, UNKNOWN, UNCLOSED].map(|terminal| terminal.0 as u16);
    let (end_of_input, first_site) =
        (Literal::byte_string(BUILT_IN_TERMINALS[END.0].as_bytes()), FIRST_SITE as u16);
    quote! {
        assert!(END == #end && ERROR == #error && UNKNOWN == #unknown && UNCLOSED == #unclosed);
        assert!(matches!(END_OF_INPUT.as_bytes(), #end_of_input));
        assert!(BLOCK == #BLOCK && FIRST_SITE == #first_site);
    }
}
