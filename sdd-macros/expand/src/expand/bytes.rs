//! Numbers as byte strings, which compile far faster than arrays do.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// Little-endian, two bytes each.
pub fn words(numbers: impl IntoIterator<Item = usize>) -> Vec<u8> {
    let mut bytes = Vec::new();
    for number in numbers {
        bytes.extend_from_slice(&(number as u16).to_le_bytes());
    }
    bytes
}

/// The runtime's `Ragged`.
pub fn lists(lists: impl Iterator<Item: IntoIterator<Item = usize>>) -> TokenStream {
    let (mut bounds, mut items) = (vec![0; 4], Vec::new());
    for list in lists {
        items.append(&mut words(list));
        bounds.extend_from_slice(&(items.len() as u32).to_le_bytes());
    }
    let (bounds, items) = (Literal::byte_string(&bounds), Literal::byte_string(&items));
    quote!(rt::Ragged(#bounds, #items))
}
