//! Collections, and the contributions to them.

use proc_macro2::Ident;
use syn::{Expr, GenericArgument, PathArguments, Type};

use super::tuple;
use crate::diagnostic::{Diagnostic, Site};
use crate::grammar::{CollectionId, Contribution, Grammar, LocalKind, Slot};
use crate::iter::IteratorExt;
use crate::lower::code::Code;
use crate::lower::errors::Errors;
use crate::lower::scope::Scope;
use crate::lower::uses::Names;
use crate::notation::{AttributeDeclaration, RustCode, attribute_name};
use crate::rust::{Collection, Rust, located, readable};

/// `T` for `Vec<T>`, and `(K, V)` for a map.
fn element_type(collection: &Type) -> Option<Type> {
    let Type::Path(path) = collection else { return None };
    let PathArguments::AngleBracketed(generics) = &path.path.segments.last()?.arguments else { return None };
    let types =
        generics.args.iter().filter(|argument| matches!(argument, GenericArgument::Type(_))).collect_vec();
    syn::parse2(tuple(&types)).ok().filter(|_| !types.is_empty())
}

/// A contribution knows only the collection's name, so that must settle its type.
pub fn declare(
    declaration: &AttributeDeclaration,
    name: &Ident,
    grammar: &mut Grammar,
    rust: &mut Rust,
    errors: &Errors,
) -> Option<CollectionId> {
    declaration.is_collection.then_some(())?;
    grammar.needs_demand("a collection", name.span());
    let (name, ty, site) = (attribute_name(name), rust.types.of(&declaration.ty), Site::of(&declaration.ty));
    let error = match (rust.collections.find(|known| known.name == name), element_type(&declaration.ty)) {
        (Some(known), _) if rust.collections[known].ty == ty => return Some(known),
        (Some(_), _) => Diagnostic::new(site, format!("the collection `{name}` has another type already"))
            .help("give this one another name"),
        (None, Some(element)) => {
            let element = rust.types.of(&element);
            return Some(rust.collections.push(Collection { name, ty, element }));
        }
        (None, None) => Diagnostic::new(site, "a collection's type must show the type of its elements")
            .help("write one such as `Vec<T>`, `BTreeSet<T>` or `BTreeMap<K, V>`"),
    };
    errors.doubt(None, &name, errors.report(error));
    None
}

/// `targets->name += value;`
pub fn contribute(scope: &mut Scope, targets: Expr, name: &Ident, value: RustCode) {
    let (plain, site) = (attribute_name(name), Site::of(&targets).to(name.span().into()));
    if scope.remote(name).is_err() || scope.errors.doubt_about(None, &plain).is_some() {
        return;
    }
    let Some(collection) = scope.rust.collections.find(|known| known.name == plain) else {
        let error =
            Diagnostic::new(site, format!("`{plain}` is no collection, so nothing can be added to it"));
        let help = format!("declare it with `collection {plain}: Vec<…> for …;`");
        return drop(scope.errors.report(error.help(help)));
    };
    let (nodes, element) = (scope.rust.types.nodes(), scope.rust.collections[collection].element);
    let written = readable(&targets);
    let left = scope.production.add_local(LocalKind::Intermediate, format!("targets of {plain}"), nodes);
    let right = scope.production.add_local(LocalKind::Addition, format!("{written}->{plain}"), element);
    scope.production.contributions.push(Contribution { collection, targets: left, value: right });

    let runtime = located(scope.rust.runtime.clone(), site.first()).collect_tokens();
    let number = collection.0 as u16;
    let wrapped = syn::parse_quote_spanned!(site.first()=> #runtime::targets::<#number, _>(#targets));
    let code = Code::new(scope, RustCode::Parsed(wrapped), None).shown_as(written);
    code.define(scope, Slot::Local(left), None, site);
    Code::new(scope, value, None).define(scope, Slot::Local(right), None, site);
}
