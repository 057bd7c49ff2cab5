//! Reads whose edge is found at run time: `node->a`, and `X.a(arguments)`.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::Expr;
use syn::visit_mut::VisitMut;

use super::Finder;
use super::ownership::Want;
use crate::diagnostic::Site;
use crate::iter::IteratorExt;
use crate::lower::text;
use crate::notation::{Reference, Remote, attribute_name};
use crate::rust::{document, located, mistake};

impl Finder<'_> {
    pub(super) fn remote(&mut self, expr: &mut Expr, want: Want) -> Option<TokenStream> {
        let ((node, site), attribute, mut arguments) = if let Expr::MethodCall(call) = expr
            && let Some(reference) = Reference::new(&call.receiver, &call.method)
            && self.has_parameters(&reference)
        {
            (
                (self.at_hand(&reference)?, reference.site()),
                reference.attribute,
                call.args.iter().cloned().collect_vec(),
            )
        } else {
            let Remote { node, attribute, arguments } = Remote::of(expr)?;
            let arguments = arguments.into_iter().map(|argument| argument.clone()).collect_vec();
            // `X->a` is short for `X.ref->a`.
            let occurrence = Reference::new(node, &attribute)
                .filter(|reference| self.names.is_occurrence(&reference.owner));
            let site = Site::of(node);
            let node = occurrence.and_then(|reference| self.node_of(&reference)).unwrap_or_else(|| {
                self.operand(node, Want::Borrow);
                quote!(#node)
            });
            ((node, site), attribute, arguments)
        };
        for argument in arguments.iter_mut() {
            self.visit_expr_mut(argument);
        }
        if self.names.remote(&attribute).is_err() {
            return Some(mistake());
        }
        let is_borrowed = want != Want::Value && attribute != "span";
        let (source, rest) = self.read(&attribute, quote!(#(#arguments),*), is_borrowed);
        let runtime = located(self.setting.runtime.clone(), site.first()).collect_tokens();
        // It starts with a token that has the user's own span, so that rustc underlines all of the read.
        let read =
            quote_spanned!(site.first()=> <_ as #runtime::Followed<_, _>>::__follow(&#node, #source) #rest);
        Some(if is_borrowed { quote_spanned!(attribute.span()=> (*#read)) } else { read })
    }

    pub(super) fn has_parameters(&self, reference: &Reference) -> bool {
        !self.bound.contains(&text(&reference.owner)) && self.names.has_parameters(reference)
    }

    /// `X.ref`, for `X.a`.
    pub(super) fn node_of(&mut self, Reference { owner, .. }: &Reference) -> Option<TokenStream> {
        let attribute = Ident::new_raw("ref", owner.span());
        self.attribute(&Reference { owner: owner.clone(), attribute }, Want::Borrow)
    }

    /// The same for a call, which need not check that the node is there.
    fn at_hand(&mut self, reference: &Reference) -> Option<TokenStream> {
        let (node, runtime) = (self.node_of(reference)?, &self.setting.runtime);
        Some(quote!(#runtime::AtHand(&#node)))
    }

    /// The arguments for following a reference, and the calls after that. They give the value, or else what derefs to it.
    pub(super) fn read(
        &mut self,
        attribute: &Ident,
        arguments: TokenStream,
        is_borrowed: bool,
    ) -> (TokenStream, TokenStream) {
        let (module, span) = (&self.setting.module, attribute.span());
        // An error about what a closure captures then points at the read.
        let document = located(document().into_token_stream(), span).collect_tokens();
        self.followed.push(attribute_name(attribute));
        let (document, value) = if self.in_closure || self.in_foreign_macro {
            self.remote.is_in_closure = true;
            (quote_spanned!(span=> #document.anchor()), quote_spanned!(span=> .now()))
        } else {
            self.remote.awaits = true;
            (quote!(#document), quote_spanned!(span=> .await))
        };
        let owned = (!is_borrowed).then(|| quote_spanned!(span=> .owned()));
        let referent = located(quote!(#module::Referent), span);
        (quote!(#document, #(#referent)*), quote_spanned!(span=> .#attribute(#arguments) #value #owned))
    }
}
