//! The view of one `sdd!`: a function for each alternative, and then the types that those use.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote};
use syn::ext::IdentExt;

use super::key;
use super::rules::{Rules, Variable};
use super::symbols::{LITERAL, Shape, Symbols};
use crate::expand::Qualifier;
use crate::iter::IteratorExt;
use crate::map::IndexSet;
use crate::notation::{
    self, Alternative, Atom, Declaration, Mapping, Name, Occurrence, Part, Reading, alternatives,
};
use crate::rust::RustType;

/// The input is `{ one part } [runtime]`, and then the outlines of its grammar, if it has found one.
pub fn view(input: TokenStream) -> Option<TokenStream> {
    let groups = Vec::from_iter(input);
    let [TokenTree::Group(own), TokenTree::Group(runtime), ..] = &groups[..] else { return None };
    let own = notation::part(own.stream(), &mut Vec::new())?;
    let mut parts = match notation::read(groups[1..].iter().cloned().collect_tokens(), &mut Vec::new()) {
        Reading::Whole(parts, _) => parts,
        Reading::Expansion(_) => Vec::new(),
    };
    let is_whole = !parts.is_empty() || !own.header.is_aspect && own.paths().next().is_none();
    let own_key = key(&own);
    let index = parts.iter().position(|part| key(part) == own_key).unwrap_or(parts.len());
    parts.splice(index..parts.len().min(index + 1), [own]);

    let (runtime, header) = (runtime.stream(), &parts[0].header);
    let module = if header.is_aspect { "__sdd".into() } else { header.name.unraw().to_string() };
    let symbols = Symbols::new(&parts, is_whole);
    let mut view = View {
        parts: &parts,
        symbols: &symbols,
        runtime: quote!(#runtime::__private),
        module: notation::escape_keyword(Ident::new(&module, Span::call_site())),
        shapes: IndexSet::new(),
        has_arrows: false,
    };
    let items = view.items(&parts[index]);
    Some(in_scope(items, depth(&parts, &parts[index])))
}

/// How many modules the grammar is likely to stand above a part, going by the path in its `with`.
fn depth(parts: &[Part], own: &Part) -> usize {
    let mut paths = parts.iter().flat_map(Part::paths);
    let path = paths.find(|path| path.segments.last().is_some_and(|last| last.ident == own.header.name));
    let is_name =
        |step: &&syn::PathSegment| !["crate", "super", "self"].iter().any(|word| step.ident == word);
    let below = path.map_or(0, |path| path.segments.iter().filter(is_name).count() - 1);
    below.max(usize::from(own.header.is_aspect && path.is_none()))
}

/// An aspect's rules see the names that its grammar sees, and those of the modules between.
fn in_scope(items: TokenStream, depth: usize) -> TokenStream {
    (1..=depth).rev().fold(quote!({ #items }), |inner, level| {
        let path = std::iter::repeat_n(quote!(super), level);
        quote!({ use #(#path::)* *; #inner })
    })
}

struct View<'p> {
    parts: &'p [Part],
    symbols: &'p Symbols<'p>,
    runtime: TokenStream,
    /// The grammar's, or else one that stands in for it.
    module: Ident,
    /// The structs that the functions so far need.
    shapes: IndexSet<(Ident, Shape)>,
    has_arrows: bool,
}

impl<'p> View<'p> {
    fn items(&mut self, part: &'p Part) -> TokenStream {
        let declarations = part.declarations.iter().map(|declaration| self.declaration(declaration));
        let declarations = declarations.collect_tokens();
        let mut written = Vec::new();
        for alternative in &part.alternatives {
            written.push(self.function(alternative, &alternative.body, false));
        }
        for addition in &part.additions {
            let mut all = alternatives(self.parts);
            let named =
                all.find(|own| own.head == addition.head && own.name.is_some() && own.name == addition.name);
            written.push(self.function(addition, named.map_or(&[], |own| &own.body), true));
        }
        let (runtime, module) = (&self.runtime, &self.module);
        let mut structs = Vec::new();
        for symbol in self.symbols.iter() {
            for shape in Shape::ALL {
                if self.has_arrows && !symbol.is_token || self.shapes.contains(&(symbol.name.clone(), shape))
                {
                    structs.push(self.symbols.attributes(symbol, shape, (runtime, module)));
                }
            }
        }
        let (types, traits) = (self.symbols.types(), Shape::ALL.map(Shape::trait_name));
        let arrows = self.has_arrows.then(|| self.arrows());
        let nonterminals = self.symbols.iter().filter(|symbol| !symbol.is_token);
        let starts = notation::declarations(self.parts).flat_map(|declaration| match declaration {
            Declaration::Start(names) => names.as_slice(),
            _ => &[],
        });
        let qualifier = Qualifier {
            runtime,
            module,
            referents: nonterminals.map(|symbol| symbol.name.unraw().to_string()).collect(),
            further_starts: starts.skip(1).map(|name| name.unraw().to_string()).collect(),
        };
        // In a block of their own, the structs are not offered as names.
        let items = qualifier.qualify(quote! {
            fn __sdd_declarations<'src>() { #declarations }
            #({ #written })*
            const _: () = { #(#structs)* };
        });
        quote! {
            #items
            #arrows
            fn __sdd_build<'src, R>(_: impl ::core::ops::FnOnce(&'src #module::Builder<'src>) -> R) {}
            mod __sdd {
                pub mod symbols { #types }
                #(pub trait #traits { type Struct; })*
                pub fn any<T>() -> T { loop {} }
            }
        }
    }

    /// The types, the symbols and the expressions in a declaration.
    fn declaration(&self, declaration: &Declaration) -> TokenStream {
        let runtime = &self.runtime;
        let symbols = |names: &[Ident]| quote!(#(let _: __sdd::symbols::#names;)*);
        match declaration {
            Declaration::Start(names) => symbols(names),
            Declaration::Context(_, ty) | Declaration::Error(ty) => quote!(let _: #ty;),
            Declaration::Tokens(ty, mappings) => {
                let arms = mappings.iter().map(|Mapping { pattern, guard, value, .. }| {
                    let guard = guard.iter();
                    quote!(#pattern #(if #guard)* => { #value; })
                });
                quote!(match __sdd::any::<#ty>() { #(#arms)* _ => {} })
            }
            Declaration::Token(token) => {
                let Some(ty) = &token.ty else { return TokenStream::new() };
                let (default, conversion) = (token.markers.default.iter(), token.conversion.iter());
                quote!(let _: #ty; #(let _: #ty = #default;)* #(#runtime::convert::<#ty, _>(#conversion, "");)*)
            }
            Declaration::Attributes(own) => {
                let (markers, ty, symbols) = (&own.markers, &own.ty, symbols(&own.symbols));
                let (first, combine) = markers.fold.as_ref().map(|fold| (&fold.0, &fold.1)).unzip();
                let values =
                    [markers.default.as_ref(), markers.circular.as_ref(), first].into_iter().flatten();
                let (combine, context) = (combine.into_iter(), self.context(own.names[0].span()));
                let parameters = own.parameters.iter().flatten().map(|parameter| &parameter.1);
                quote! {
                    #(let _: #parameters;)* let _: #ty; #symbols
                    #(let _ = |#context| { let _: #ty = #values; __sdd::any() };)*
                    #(#runtime::combine::<#ty>(#combine, __sdd::any(), __sdd::any());)*
                }
            }
            Declaration::Skip(..) | Declaration::Precedence(..) | Declaration::With(_) => TokenStream::new(),
        }
    }

    /// The context's parameter, for the code that stands `here`.
    fn context(&self, here: Span) -> Option<TokenStream> {
        notation::declarations(self.parts).find_map(|declaration| match declaration {
            Declaration::Context(name, ty) => {
                let (name, ty) = (visible(name, name.span(), here), RustType::context(ty).tokens);
                Some(quote!(#name: &mut #ty))
            }
            _ => None,
        })
    }

    fn function(&mut self, alternative: &Alternative, body: &[Occurrence], is_addition: bool) -> TokenStream {
        let (symbols, here) = (self.symbols, alternative.head.span());
        let of = |name: &Ident| symbols.of(&name.unraw().to_string());
        // Each symbol in the production is the name of its type, which completes it and leads to it.
        let written = alternative.body.iter().filter_map(|occurrence| symbol_name(&occurrence.symbol));
        let links = written.chain(is_addition.then_some(&alternative.head)).map(|written| {
            let mut name = of(written).map_or(written, |symbol| &symbol.name).clone();
            name.set_span(written.span());
            quote!(let _: __sdd::symbols::#name;)
        });
        let variable = |name: &Ident, shape| {
            let symbol = of(name);
            let definition = symbol.map_or(name, |symbol| &symbol.name).span();
            Variable { name: visible(name, definition, here), symbol, shape }
        };
        let children = body.iter().filter_map(|Occurrence { label, symbol, repeat }| {
            let (name, shape) = (symbol_name(symbol), Shape::of(repeat));
            match label {
                Some(label) => Some(Variable {
                    name: visible(label, label.span(), here),
                    symbol: name.map_or(symbols.of(LITERAL), of),
                    shape,
                }),
                None => Some(variable(name?, shape)),
            }
        });
        let variables = [variable(&alternative.head, Shape::One)].into_iter().chain(children).collect_vec();
        let blocks =
            alternative.blocks.iter().map(|block| Vec::from_iter(block.tokens.clone())).collect_vec();
        let Rules { variables, locals, statements, has_arrows, .. } = Rules::new(symbols, variables, &blocks);
        self.has_arrows |= has_arrows;
        for (symbol, shape) in variables.iter().filter_map(|own| Some((own.symbol?, own.shape))) {
            self.shapes.insert((symbol.name.clone(), shape));
            self.shapes.insert((symbol.name.clone(), Shape::One));
        }
        let (context, variables) =
            (self.context(here), variables.iter().map(|own| own.declaration(own.shape)));
        // An unknown name keeps the editor from checking moves, which the compiler's rules turn into clones.
        quote! {
            fn __sdd_rules<'src>(#context) {
                #(#links)* #(#variables)* #locals #statements
                __sdd::unknown();
            }
        }
    }

    /// What `->` becomes: a method of references, and of `Option`s and lists of them, that gives a struct.
    fn arrows(&self) -> TokenStream {
        let (runtime, module) = (&self.runtime, &self.module);
        let nonterminals = self.symbols.iter().filter(|symbol| !symbol.is_token);
        let names = nonterminals.map(|symbol| symbol.unplaced_name()).collect_vec();
        let [one, optional, list] = Shape::ALL.map(|shape| {
            let shape = shape.trait_name();
            quote!(type To = <R::Symbol as __sdd::#shape>::Struct;)
        });
        let (node, follow, targets) =
            (format_ident!("__sdd_Node"), format_ident!("__sdd_Follow"), format_ident!("__sdd_Targets"));
        let of_reference = |name: &Ident| {
            let shape = Shape::One.trait_name();
            quote! {
                impl<S> #name for #runtime::Ref<S> where Self: #node {
                    type To = <<Self as #node>::Symbol as __sdd::#shape>::Struct;
                }
            }
        };
        let references = [of_reference(&follow), of_reference(&targets)];
        quote! {
            trait #node { type Symbol; }
            #(impl #node for #runtime::Ref<#module::symbols::#names> { type Symbol = __sdd::symbols::#names; })*
            impl<R: #node> #node for &R { type Symbol = R::Symbol; }

            trait #follow { type To; fn __sdd_follow(&self) -> Self::To { loop {} } }
            impl<R: #node> #follow for #runtime::Option<R> { #optional }
            impl<R: #node> #follow for [R] { #list }

            trait #targets { type To; fn __sdd_targets(&self) -> Self::To { loop {} } }
            impl<R: #node, I: #runtime::IntoIterator<Item = R>> #targets for I { #one }
            #(#references)*
        }
    }
}

/// A variable that is defined in one place, and that hygiene does not hide from the code in another.
fn visible(name: &Ident, definition: Span, here: Span) -> Ident {
    let mut name = name.clone();
    name.set_span(definition.resolved_at(here));
    name
}

fn symbol_name(atom: &Atom) -> Option<&Ident> {
    if let Atom::Name(Name::Symbol(name)) = atom { Some(name) } else { None }
}
