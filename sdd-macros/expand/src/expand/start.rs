//! A start symbol, and where its items stand: the first one's in the grammar's module, and each
//! other's in `from::Symbol`.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::names::{ident, plain};
use super::output::Output;
use super::reduce::reduced_root;
use crate::checked::Checked;
use crate::grammar::{Direction, Grammar, NonterminalId};
use crate::rust::Rust;

pub struct Start<'g> {
    pub checked: &'g Checked,
    pub grammar: &'g Grammar,
    pub rust: &'g Rust,
    /// Also the number of its parser state and of its protocol.
    pub index: usize,
    pub symbol: NonterminalId,
    pub output: Output<'g>,
}

pub fn starts(checked: &Checked) -> Vec<Start<'_>> {
    let Checked { grammar, rust, .. } = checked;
    let start = |(index, &symbol)| Start {
        checked,
        grammar,
        rust,
        index,
        symbol,
        output: Output { grammar, rust, symbol },
    };
    grammar.starts.iter().enumerate().map(start).collect()
}

impl Start<'_> {
    pub fn name(&self) -> Ident {
        ident(&self.grammar.nonterminals[self.symbol].name)
    }

    /// A further start symbol may inherit. Its trees can then only become parts of others.
    pub fn can_evaluate(&self) -> bool {
        self.grammar.nonterminals[self.symbol].attributes_going(Direction::Inherited).next().is_none()
    }

    pub fn number(&self) -> Literal {
        plain(self.index)
    }

    /// Its module, as seen beside the grammar.
    pub fn path(&self) -> TokenStream {
        let (module, name) = (&self.rust.name, self.name());
        if self.index == 0 { quote!(#module) } else { quote!(#module::from::#name) }
    }

    /// Its module, as seen in the grammar's.
    pub fn inner_path(&self) -> TokenStream {
        let name = self.name();
        if self.index == 0 { quote!(self) } else { quote!(self::from::#name) }
    }

    /// The visibility that reaches the code beside the grammar.
    pub fn beside(&self) -> TokenStream {
        if self.index == 0 { quote!(pub(super)) } else { quote!(pub(in super::super::super)) }
    }

    /// Gives a tree the links for evaluation on demand.
    pub fn linked(&self, tree: TokenStream) -> TokenStream {
        let (runtime, counts_elements) = (&self.rust.runtime, self.rust.counts_elements(self.grammar));
        quote!(#runtime::LinkedTree::new(#tree, #counts_elements))
    }

    /// Evaluates by a method of the generated `Stacks`, and gives the output.
    pub fn reduced(&self, call: TokenStream) -> TokenStream {
        let output = self.output.of_tuple(reduced_root(self.grammar, self.symbol));
        quote!({ let mut stacks = Stacks::default().#call?; rt::Ok(#output) })
    }
}
