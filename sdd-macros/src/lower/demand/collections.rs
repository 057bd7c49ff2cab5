//! Collections, and the contributions to them.

use proc_macro2::{Ident, TokenStream};
use syn::{Expr, GenericArgument, PathArguments, Type};

use super::tuple;
use crate::diagnostic::{Diagnostic, Site};
use crate::grammar::{ADDED, CollectionId, Contribution, Slot};
use crate::lower::Lowering;
use crate::lower::scope::Scope;
use crate::notation::{AttributeDeclaration, RustCode, attribute_name};
use crate::rust::{Collection, located, readable};

/// `T` for `Vec<T>`, and `(K, V)` for a map.
fn element_type(collection: &Type) -> Option<Type> {
    let Type::Path(path) = collection else { return None };
    let PathArguments::AngleBracketed(generics) = &path.path.segments.last()?.arguments else { return None };
    let types: Vec<_> =
        generics.args.iter().filter(|argument| matches!(argument, GenericArgument::Type(_))).collect();
    syn::parse2(tuple(&types)).ok().filter(|_| !types.is_empty())
}

impl Lowering<'_> {
    /// A contribution knows only the collection's name, so that must settle its type.
    pub fn collection_of(
        &mut self,
        declaration: &AttributeDeclaration,
        name: &Ident,
    ) -> Option<CollectionId> {
        declaration.is_collection.then_some(())?;
        self.needs_demand("a collection", name.span().into());
        let (name, ty, site) =
            (attribute_name(name), self.rust.types.of(&declaration.ty), Site::of(&declaration.ty));
        let error =
            match (self.rust.collections.find(|known| known.name == name), element_type(&declaration.ty)) {
                (Some(known), _) if self.rust.collections[known].ty == ty => return Some(known),
                (Some(_), _) => {
                    Diagnostic::new(site, format!("the collection `{name}` has another type already"))
                        .help("give this one another name")
                }
                (None, Some(element)) => {
                    let element = self.rust.types.of(&element);
                    return Some(self.rust.collections.push(Collection { name, ty, element }));
                }
                (None, None) => {
                    Diagnostic::new(site, "a collection's type must show the type of its elements")
                        .help("write one such as `Vec<T>`, `BTreeSet<T>` or `BTreeMap<K, V>`")
                }
            };
        let error = self.report(error);
        self.doubtful.insert(name, error);
        None
    }
}

impl Scope<'_, '_> {
    pub fn lower_collected(&mut self, targets: Expr, name: &Ident, value: RustCode) {
        let (plain, site) = (attribute_name(name), Site::of(&targets).to(name.span().into()));
        if self.lowering.remote_attribute(name).is_err() || self.lowering.doubtful.contains_key(&plain) {
            return;
        }
        let Some(collection) = self.lowering.rust.collections.find(|known| known.name == plain) else {
            let error =
                Diagnostic::new(site, format!("`{plain}` is no collection, so nothing can be added to it"));
            return drop(
                self.lowering
                    .report(error.help(format!("declare it with `collection {plain}: Vec<…> for …;`"))),
            );
        };
        let (nodes, written) = (self.lowering.rust.types.nodes(), readable(&targets));
        let production = &mut self.lowering.grammar.productions[self.production];
        let left = production.add_local(format!("targets of {plain}"), nodes);
        let right = production.add_local(
            format!("{ADDED}{written}->{plain}"),
            self.lowering.rust.collections[collection].element,
        );
        production.contributions.push(Contribution { collection, targets: left, value: right });
        let (runtime, number) = (&self.lowering.rust.runtime, collection.0 as u16);
        let runtime: TokenStream = located(runtime.clone(), site.first()).collect();
        let code = syn::parse_quote_spanned!(site.first()=> #runtime::targets::<#number, _>(#targets));
        self.add_rule(Slot::Local(left), RustCode::Parsed(code), None, site);
        self.retitle(written);
        self.add_rule(Slot::Local(right), value, None, site);
    }
}
