//! The numbers that generated tables and the runtime must agree on. The runtime gets them from here.

use proc_macro2::TokenStream;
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

pub fn constants() -> TokenStream {
    let [end, error, unknown, unclosed] = [END, ERROR, UNKNOWN, UNCLOSED].map(|terminal| terminal.0 as u16);
    let (end_of_input, first_site) = (BUILT_IN_TERMINALS[END.0], FIRST_SITE as u16);
    quote! {
        pub const END: u16 = #end;
        pub const ERROR: u16 = #error;
        pub const UNKNOWN: u16 = #unknown;
        pub const UNCLOSED: u16 = #unclosed;
        pub const END_OF_INPUT: &str = #end_of_input;
        pub const BLOCK: usize = #BLOCK;
        #[cfg(feature = "std")]
        pub const FIRST_SITE: u16 = #first_site;
    }
}
