//! Decides, within one rule, which use of a value moves it and which clone it.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

use crate::diagnostic::Site;
use crate::grammar::{Passing, Slot, TypeId};
use crate::index::{Id, IdVec, ids};
use crate::iter::IteratorExt;
use crate::map::IndexMap;
use crate::notation::{escape_keyword, regrouped};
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
    /// It stands in a foreign macro, which may not mean it.
    pub may_be_ignored: bool,
    /// Any iterator over its elements would do.
    pub is_iterated: bool,
}

/// The variable that holds a value.
#[derive(Clone)]
pub enum Name {
    /// A local keeps its own name, which format strings need.
    Local(String),
    /// A local whose type is `Copy` is a plain variable, so any macro finds it as it was written.
    Copied(String),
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
    /// A foreign macro binds this name too, so it must stay as it is.
    Named,
}

pub struct Parameter {
    pub slot: Slot,
    pub ty: TypeId,
    pub name: Ident,
    pub passing: Passing,
    /// Each use moves it, and runs through it.
    pub is_iterated: bool,
}

/// What an identifier stands for, until all uses are known.
#[derive(Clone, Copy)]
enum StandIn {
    Access(UseId),
    /// The variable that holds the use's value.
    Variable(UseId),
}

#[derive(Default)]
pub struct Uses {
    pub all: IdVec<UseId, Use>,
    stand_ins: IndexMap<Ident, StandIn>,
}

impl Uses {
    /// Returns what stands for it in the code.
    pub fn add(&mut self, found: Use) -> TokenStream {
        let id = self.all.push(found);
        self.stand_in(StandIn::Access(id))
    }

    /// A statement that gives a use's variable another value.
    pub fn rebind(&mut self, id: UseId, value: TokenStream) -> TokenStream {
        let variable = self.stand_in(StandIn::Variable(id));
        match self.all[id].name {
            Name::Attribute(_) => quote!(let #variable = (#value,);),
            Name::Local(_) | Name::Copied(_) => quote!(let #variable = #value;),
        }
    }

    fn stand_in(&mut self, meaning: StandIn) -> TokenStream {
        let name = format_ident!("__sdd_use_{}", self.stand_ins.len());
        self.stand_ins.insert(name.clone(), meaning);
        quote!(#name)
    }

    /// Whether some code is one use, and nothing else.
    pub fn is_all_of(&self, code: &TokenStream) -> bool {
        self.all.len() == 1 && self.stand_ins.keys().all(|name| *name == code.to_string())
    }

    /// Replaces the stand-ins.
    pub fn resolve(&self, body: TokenStream) -> (Vec<Parameter>, Body) {
        let uses = &self.all;
        let moves: IdVec<UseId, bool> = uses.ids().map(|id| is_move(uses, id)).collect();
        let (mut parameters, mut prologue): (Vec<Parameter>, _) = (Vec::new(), TokenStream::new());
        for first in uses.iter() {
            if parameters.iter().any(|known| known.slot == first.slot) {
                continue;
            }
            let same = || uses.entries().filter(|(_, other)| other.slot == first.slot);
            // A name that stays as it is finds a variable only under its own hygiene.
            let staying = same().find(|(_, other)| matches!(other.want, Want::Formatted | Want::Named));
            let named_by = staying.map_or(first, |(_, other)| other);
            let (Name::Local(name) | Name::Copied(name) | Name::Attribute(name)) = &named_by.name;
            let name = escape_keyword(Ident::new(name, named_by.site.last()));
            let is_owned = same().any(|(id, other)| moves[id] || other.want == Want::Named);
            match first.name {
                Name::Attribute(_) if is_owned => prologue.extend(quote!(let #name = (#name,);)),
                Name::Copied(_) if !is_owned => prologue.extend(quote!(let #name = *#name;)),
                _ => {}
            }
            if same().all(|(_, other)| other.may_be_ignored) {
                prologue.extend(quote!(let _ = &#name;));
            }
            let passing = if is_owned { Passing::Owned } else { Passing::Borrowed };
            let is_iterated = same().all(|(id, other)| moves[id] && other.is_iterated);
            parameters.push(Parameter { slot: first.slot, ty: first.ty, name, passing, is_iterated });
        }
        let body = replace(body, &|name| {
            let stand_in @ (StandIn::Access(id) | StandIn::Variable(id)) = *self.stand_ins.get(name)?;
            let parameter = parameters.iter().find(|parameter| parameter.slot == uses[id].slot)?;
            let mut name = parameter.name.clone();
            name.set_span(uses[id].site.last().resolved_at(name.span()));
            Some(match stand_in {
                StandIn::Variable(_) => quote!(#name),
                StandIn::Access(_) => access(&uses[id], &name, parameter.passing, moves[id]),
            })
        });
        (parameters, Body { prologue, value: body })
    }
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
        (_, Name::Copied(_)) => return quote!(#name),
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

fn replace(tokens: TokenStream, replacement: &dyn Fn(&Ident) -> Option<TokenStream>) -> TokenStream {
    let replaced = tokens.into_iter().map(|token| match token {
        TokenTree::Ident(name) => replacement(&name).unwrap_or_else(|| quote!(#name)),
        TokenTree::Group(group) => regrouped(&group, replace(group.stream(), replacement)).into(),
        token => token.into(),
    });
    replaced.collect_tokens()
}
