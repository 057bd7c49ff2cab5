//! Decides, within one rule, which use of a value moves it and which clone it.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

use crate::diagnostic::Site;
use crate::grammar::{Passing, Slot, TypeId};
use crate::index::{Id, IdVec, ids};
use crate::notation::escape_keyword;
use crate::rust::{Body, clone_name};

ids!(UseId);

/// One mention of an attribute or a local. They are listed in the order of evaluation.
pub struct Use {
    pub slot: Slot,
    pub ty: TypeId,
    pub name: Name,
    pub site: Site,
    pub want: Want,
    /// The `if`s and `match`es around it, each with the arm that it is in.
    pub arms: Vec<(usize, usize)>,
    /// It may run again, or while a borrow of the value is still held.
    pub cannot_move: bool,
    /// It reads a `move` closure's own copy.
    pub captured: bool,
}

/// The variable that holds a value.
#[derive(Clone)]
pub enum Name {
    /// A local keeps its own name, which format strings need.
    Local(String),
    /// An attribute is read as `*name` or `name.0`. Two tokens can take the spans of `X` and of
    /// `a`, so that rustc underlines all of `X.a` and puts its suggestions around it.
    Attribute(String),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Want {
    Value,
    Borrow,
    /// `{name}` in a format string.
    Formatted,
}

pub struct Parameter {
    pub slot: Slot,
    pub ty: TypeId,
    pub name: Ident,
    pub passing: Passing,
}

const MENTION: &str = "__sdd_use_";
const VARIABLE: &str = "__sdd_variable_";

/// Stands for a use until all are known.
pub fn mention(id: UseId) -> Ident {
    format_ident!("{MENTION}{}", id.index())
}

/// Stands for the variable that holds a use's value.
pub fn variable(id: UseId) -> Ident {
    format_ident!("{VARIABLE}{}", id.index())
}

/// A value in the form in which its variable owns it.
pub fn held(this: &Use, value: TokenStream) -> TokenStream {
    if matches!(this.name, Name::Attribute(_)) { quote!((#value,)) } else { value }
}

/// Replaces the stand-ins.
pub fn resolve(uses: &IdVec<UseId, Use>, body: TokenStream) -> (Vec<Parameter>, Body) {
    let moves: IdVec<UseId, bool> = uses.ids().map(|id| is_move(uses, id)).collect();
    let (mut parameters, mut prologue): (Vec<Parameter>, _) = (Vec::new(), TokenStream::new());
    for first in uses.iter() {
        if parameters.iter().all(|known| known.slot != first.slot) {
            let same = || uses.entries().filter(|(_, other)| other.slot == first.slot);
            // A format string finds a variable only under its own hygiene.
            let named_by =
                same().map(|(_, other)| other).find(|other| other.want == Want::Formatted).unwrap_or(first);
            let (Name::Local(name) | Name::Attribute(name)) = &named_by.name;
            let name = escape_keyword(Ident::new(name, named_by.site.last()));
            let passing = if same().any(|(id, _)| moves[id]) { Passing::Owned } else { Passing::Borrowed };
            if passing == Passing::Owned && matches!(first.name, Name::Attribute(_)) {
                prologue.extend(quote!(let #name = (#name,);));
            }
            parameters.push(Parameter { slot: first.slot, ty: first.ty, name, passing });
        }
    }
    let body = replace(body, &|stand_in| {
        let (prefix, number) = stand_in.split_at(stand_in.rfind('_')? + 1);
        let id = UseId(number.parse().ok().filter(|&id| id < uses.len())?);
        let parameter = parameters.iter().find(|parameter| parameter.slot == uses[id].slot)?;
        let mut name = parameter.name.clone();
        name.set_span(uses[id].site.last().resolved_at(name.span()));
        match prefix {
            VARIABLE => Some(quote!(#name)),
            MENTION => Some(access(&uses[id], &name, parameter.passing, moves[id])),
            _ => None,
        }
    });
    (parameters, Body { prologue, value: body })
}

fn is_move(uses: &IdVec<UseId, Use>, id: UseId) -> bool {
    let this = &uses[id];
    let excludes = |later: &Use| this.arms.iter().zip(&later.arms).any(|(a, b)| a.0 == b.0 && a.1 != b.1);
    let mut later =
        uses.iter().skip(id.index() + 1).filter(|later| later.slot == this.slot && !later.captured);
    this.want == Want::Value && !this.cannot_move && !this.captured && later.all(excludes)
}

fn access(this: &Use, name: &Ident, passing: Passing, moves: bool) -> TokenStream {
    let (first, last) = (this.site.first(), this.site.last());
    let mut owner = name.clone();
    owner.set_span(first.resolved_at(name.span()));
    let place = match (passing == Passing::Owned || this.captured, &this.name) {
        (true, Name::Local(_)) => quote!(#name),
        (true, Name::Attribute(_)) => quote_spanned!(last=> #owner.0),
        (false, _) => {
            let star = quote_spanned!(first=> *);
            quote_spanned!(last=> (#star #name))
        }
    };
    if moves || this.want != Want::Value {
        return place;
    }
    let mut clone = clone_name(this.ty);
    clone.set_span(first);
    let mut argument = Group::new(Delimiter::Parenthesis, quote_spanned!(last=> &#place));
    argument.set_span(last);
    quote_spanned!(first=> Self::#clone #argument)
}

fn replace(tokens: TokenStream, replacement: &dyn Fn(&str) -> Option<TokenStream>) -> TokenStream {
    let replaced = tokens.into_iter().map(|token| match token {
        TokenTree::Ident(name) => replacement(&name.to_string()).unwrap_or_else(|| quote!(#name)),
        TokenTree::Group(group) => {
            let mut inner = Group::new(group.delimiter(), replace(group.stream(), replacement));
            inner.set_span(group.span());
            quote!(#inner)
        }
        token => token.into(),
    });
    replaced.collect()
}
