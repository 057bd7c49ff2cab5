//! The symbols as the editor sees them: structs with a field for each attribute.
//!
//! They are read from the declarations as they stand, since an aspect alone is no grammar to lower.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;

use crate::grammar::Direction;
use crate::iter::{IteratorExt, VecExt};
use crate::map::{IndexMap, IndexSet};
use crate::notation::{
    Alternative, AttributeDeclaration, Declaration, Part, Repeat, TokenDeclaration, alternatives,
    attribute_name, declarations, escape_keyword, stems,
};
use crate::rust::{RustType, readable};

/// The symbol of a literal that has a label, and of `error`.
pub const LITERAL: &str = "literal_";

/// How many nodes a name stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shape {
    One,
    Optional,
    List,
}

impl Shape {
    pub const ALL: [Shape; 3] = [Shape::One, Shape::Optional, Shape::List];

    pub fn of(repeat: &Repeat) -> Self {
        match repeat {
            Repeat::Once => Shape::One,
            Repeat::Optional => Shape::Optional,
            _ => Shape::List,
        }
    }

    /// The trait that leads from a symbol to its struct of this shape.
    pub fn trait_name(self) -> Ident {
        format_ident!("__sdd_{}", self.suffix())
    }

    fn suffix(self) -> &'static str {
        match self {
            Shape::One => "attributes",
            Shape::Optional => "option",
            Shape::List => "list",
        }
    }

    fn around(self, ty: &TokenStream, runtime: &TokenStream) -> TokenStream {
        match self {
            Shape::One => quote!(#ty),
            Shape::Optional => quote!(#runtime::Option<#ty>),
            Shape::List => quote!(#runtime::Vec<#ty>),
        }
    }
}

pub struct Symbol<'p> {
    /// Where it is first defined.
    pub name: Ident,
    pub is_token: bool,
    declaration: Option<&'p TokenDeclaration>,
    productions: Vec<&'p Alternative>,
    attributes: Vec<Field>,
}

#[derive(Clone)]
struct Field {
    name: Ident,
    docs: TokenStream,
    parameters: Option<TokenStream>,
    ty: TokenStream,
}

impl Field {
    fn built_in(name: &str, docs: &str, ty: TokenStream) -> Self {
        let name = escape_keyword(Ident::new(name, Span::call_site()));
        Field { name, docs: quote!(#[doc = #docs]), parameters: None, ty }
    }

    fn declared(declaration: &AttributeDeclaration) -> impl Iterator<Item = Self> {
        let ends: &[_] = match declaration.direction {
            _ if declaration.is_collection => &[("collection", "")],
            Some(Direction::Synthesized) => &[("syn", "")],
            Some(Direction::Inherited) => &[("inh", "")],
            None => &[("inh", "_in"), ("syn", "_out")],
        };
        let (own_docs, ty) = (&declaration.markers.docs, RustType::new(&declaration.ty).tokens);
        let parameters = declaration.parameters.as_ref().map(|all| {
            let (names, types) = (all.iter().map(|own| &own.0), all.iter().map(|own| &own.1));
            quote!(#(#names: #types),*)
        });
        let named = declaration.names.iter().flat_map(move |name| ends.iter().map(move |end| (name, end)));
        named.map(move |(name, (keyword, suffix))| {
            let text = attribute_name(name) + suffix;
            let summary = format!("\n\n`{keyword} {text}: {}`", readable(&declaration.ty));
            Field {
                name: escape_keyword(Ident::new(&text, name.span())),
                docs: quote!(#(#own_docs)* #[doc = #summary]),
                parameters: parameters.clone(),
                ty: ty.clone(),
            }
        })
    }
}

impl Symbol<'_> {
    fn new(name: &Ident) -> Self {
        let name = escape_keyword(name.unraw());
        Symbol { name, is_token: false, declaration: None, productions: Vec::new(), attributes: Vec::new() }
    }

    /// Its name, for a place that the editor should not connect with its definition.
    pub fn unplaced_name(&self) -> Ident {
        let mut name = self.name.clone();
        name.set_span(Span::call_site());
        name
    }

    /// Whether `X.name(…)` calls a value that is a function.
    pub fn has_plain(&self, name: &Ident) -> bool {
        self.attributes.iter().any(|field| field.parameters.is_none() && field.name == *name)
    }

    fn docs(&self) -> TokenStream {
        let (mut own, mut lines) = (Vec::new(), Vec::new());
        if let Some(token) = self.declaration {
            own.push_all(&token.markers.docs);
            lines.push_all(token.texts.iter().map(readable));
        }
        for production in &self.productions {
            own.push_all(&production.markers.docs);
            lines.push(production.text());
        }
        // Aspects repeat productions.
        let mut seen = IndexSet::new();
        lines.retain(|line| seen.insert(line.clone()));
        let listing = format!("\n\n~~~~text\n{}\n~~~~", lines.join("\n"));
        quote!(#(#own)* #[doc = #listing])
    }
}

pub struct Symbols<'p> {
    by_name: IndexMap<String, Symbol<'p>>,
    /// Without this, some parts of the grammar are out of sight.
    is_whole: bool,
    /// The names of kept skips.
    kept: Vec<&'p Ident>,
}

impl<'p> Symbols<'p> {
    pub fn new(parts: &'p [Part], is_whole: bool) -> Self {
        // Without `for`, naming an attribute in a rule is enough to have it.
        let mut everywhere = Vec::new();
        let mut symbols = Symbols { by_name: IndexMap::new(), is_whole, kept: Vec::new() };
        symbols.entry(&Ident::new(LITERAL, Span::call_site())).is_token = true;
        for alternative in alternatives(parts) {
            symbols.entry(&alternative.head).productions.push(alternative);
        }
        for declaration in declarations(parts) {
            match declaration {
                Declaration::Token(token) => {
                    let symbol = symbols.entry(&token.name);
                    (symbol.is_token, symbol.declaration) = (true, Some(&**token));
                }
                Declaration::Attributes(own) => {
                    let fields = Field::declared(own).collect_vec();
                    for name in own.symbols.iter() {
                        symbols.entry(name).attributes.extend(fields.clone());
                    }
                    everywhere.push_all(fields.into_iter().filter(|_| own.is_inferred));
                }
                Declaration::Skip(_, name, _) => symbols.kept.extend(name),
                _ => {}
            }
        }
        for addition in parts.iter().flat_map(|part| &part.additions) {
            symbols.entry(&addition.head);
        }
        for symbol in symbols.by_name.values_mut().filter(|symbol| !symbol.is_token) {
            symbol.attributes.push_all(everywhere.iter().cloned());
        }
        symbols
    }

    fn entry(&mut self, name: &Ident) -> &mut Symbol<'p> {
        self.by_name.get_or_insert_with(name.unraw().to_string(), |_| Symbol::new(name))
    }

    /// In the order of their names.
    pub fn iter(&self) -> impl Iterator<Item = &Symbol<'p>> {
        self.by_name.keys().sorted_unique().into_iter().map(|name| &self.by_name[name])
    }

    /// The symbol that this is an occurrence of.
    pub fn of(&self, occurrence: &str) -> Option<&Symbol<'p>> {
        let found = stems(occurrence).find_map(|stem| self.by_name.get(stem));
        found.or_else(|| self.by_name.get(LITERAL).filter(|_| occurrence == "error"))
    }

    pub fn is_attribute(&self, name: &Ident) -> bool {
        let has_it = |symbol: &Symbol| symbol.attributes.iter().any(|field| field.name == *name);
        name == "span" || self.by_name.entries().iter().any(|(_, symbol)| has_it(symbol))
    }

    /// A type for each symbol, which its occurrences lead to.
    pub fn types(&self) -> TokenStream {
        let types = self.iter().map(|symbol| {
            let (name, docs) = (&symbol.name, symbol.docs());
            quote!(#docs pub enum #name {})
        });
        types.collect_tokens()
    }

    /// The struct for one symbol in one shape. `module` has the grammar's own types of symbols.
    pub fn attributes(
        &self,
        symbol: &Symbol,
        shape: Shape,
        (runtime, module): (&TokenStream, &Ident),
    ) -> TokenStream {
        let (name, trait_name) = (symbol.unplaced_name(), shape.trait_name());
        let own = format_ident!("{}_{}", name, shape.suffix());
        let mut built_in = vec![Field::built_in("span", "Its bytes in the text.", quote!(#runtime::Span))];
        let text = quote!(&'src #runtime::str);
        if symbol.is_token {
            built_in.push(Field::built_in("lexeme", "Its text.", text.clone()));
            built_in.push(Field::built_in("inserted", "Whether a repair made it.", quote!(#runtime::bool)));
        } else {
            let ty = quote!(#runtime::Ref<#module::symbols::#name>);
            built_in.push(Field::built_in("ref", "A reference to the node.", ty));
        }
        built_in.push_all(symbol.declaration.and_then(|token| {
            let value =
                Field::built_in("val", "The token's value.", RustType::new(token.ty.as_ref()?).tokens);
            Some(Field { name: Ident::new("val", token.name.span()), ..value })
        }));
        built_in.push_all(self.kept.iter().map(|&name| Field {
            name: name.clone(),
            ..Field::built_in("kept", "The texts that were skipped before it.", quote!(#runtime::Vec<#text>))
        }));
        let (mut fields, mut methods) = (TokenStream::new(), TokenStream::new());
        for Field { name, docs, parameters, ty } in symbol.attributes.iter().chain(&built_in) {
            let ty = shape.around(ty, runtime);
            match parameters {
                Some(parameters) => {
                    methods.extend(quote!(#docs pub fn #name(&self, #parameters) -> #ty { loop {} }))
                }
                None => fields.extend(quote!(#docs pub #name: #ty,)),
            }
        }
        if shape != Shape::One && !symbol.is_token && !symbol.has_plain(&format_ident!("index")) {
            fields.extend(
                quote!(#[doc = "The element's place in its list, from 0."] pub index: #runtime::usize,),
            );
        }
        // The editor does not complain of a missing field in a type that it knows only in part.
        let (others, unknown) = (!self.is_whole).then(|| (quote!(Others), quote!(__sdd::Unknown))).unzip();
        quote! {
            pub struct #own<'src, #others> { #fields }
            impl<'src, #others> #own<'src, #others> { #methods }
            impl __sdd::#trait_name for __sdd::symbols::#name { type Struct = #own<'static, #unknown>; }
        }
    }
}
