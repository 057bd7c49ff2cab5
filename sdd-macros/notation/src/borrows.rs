//! Finds the parts of a type that can borrow. Each visitor compiles a walk over all of Rust's
//! syntax, so the passes over types share this one.

use syn::visit_mut::{self, VisitMut};
use syn::{Lifetime, Macro, ParenthesizedGenericArguments, Type, TypeFnPtr, TypeReference};

pub enum Borrow<'t> {
    Lifetime(&'t mut Lifetime),
    /// It comes before its lifetime and what it refers to.
    Reference(&'t mut TypeReference),
    Macro(&'t Macro),
}

/// The flag says whether the part stands in a signature, as in `fn(&T)` and `Fn(&T)`.
pub fn for_each_borrow(ty: &mut Type, visit: &mut dyn FnMut(Borrow, bool)) {
    Visitor { visit, in_signature: false }.visit_type_mut(ty);
}

struct Visitor<'v> {
    visit: &'v mut dyn FnMut(Borrow, bool),
    in_signature: bool,
}

impl Visitor<'_> {
    fn signature(&mut self, visit: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.in_signature, true);
        visit(self);
        self.in_signature = outer;
    }
}

impl VisitMut for Visitor<'_> {
    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        (self.visit)(Borrow::Lifetime(lifetime), self.in_signature);
    }

    fn visit_type_reference_mut(&mut self, reference: &mut TypeReference) {
        (self.visit)(Borrow::Reference(reference), self.in_signature);
        visit_mut::visit_type_reference_mut(self, reference);
    }

    fn visit_macro_mut(&mut self, call: &mut Macro) {
        (self.visit)(Borrow::Macro(call), self.in_signature);
    }

    fn visit_type_fn_ptr_mut(&mut self, pointer: &mut TypeFnPtr) {
        self.signature(|this| visit_mut::visit_type_fn_ptr_mut(this, pointer));
    }

    fn visit_parenthesized_generic_arguments_mut(&mut self, arguments: &mut ParenthesizedGenericArguments) {
        self.signature(|this| visit_mut::visit_parenthesized_generic_arguments_mut(this, arguments));
    }
}
