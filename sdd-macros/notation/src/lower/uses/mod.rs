//! Finds the attributes, locals and context that a rule's Rust mentions, and how it uses them.

mod finder;
mod format;
mod iteration;
mod macros;
mod ownership;
mod remote;
mod tokens;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::visit_mut::VisitMut;

use self::finder::Finder;
use self::ownership::Parameter;
use super::text;
use crate::diagnostic::{Diagnostic, Site};
use crate::grammar::{Child, Purity, Slot, TypeId};
use crate::notation::{Reference, RustCode};
use crate::rust::{Body, Family, RemoteReads, Rust, is_trivial};

pub type Resolved = (Slot, TypeId);

/// Answers `None` for a name that is the user's own.
pub trait Names {
    fn attribute(&mut self, reference: &Reference) -> Option<Result<Resolved, Diagnostic>>;
    fn local(&self, name: &str) -> Option<Result<Resolved, Diagnostic>>;

    fn is_occurrence(&self, _: &Ident) -> bool {
        false
    }

    fn has_parameters(&self, _: &Reference) -> bool {
        false
    }

    /// Whether this is a `Vec` with an attribute of each element of a list.
    fn is_list(&self, _: &Reference) -> bool {
        false
    }

    /// The list, if this is its `X.index`.
    fn indexed(&self, _: &Reference) -> Option<Child> {
        None
    }

    /// Whether any symbol has this attribute.
    fn is_attribute(&self, _: &Ident) -> bool {
        false
    }

    /// Whether this is the local that the rule defines.
    fn is_being_defined(&self, _: &str) -> bool {
        false
    }

    fn family(&self, _: TypeId) -> Family {
        Family::Other
    }

    /// Checks the name after `->`.
    fn remote(&mut self, _: &Ident) -> Result<(), Diagnostic> {
        Ok(())
    }
}

pub struct NoNames;

impl Names for NoNames {
    fn attribute(&mut self, _: &Reference) -> Option<Result<Resolved, Diagnostic>> {
        None
    }

    fn local(&self, _: &str) -> Option<Result<Resolved, Diagnostic>> {
        None
    }
}

/// What holds for all of a grammar's rules.
pub struct Setting {
    context: Option<String>,
    runtime: TokenStream,
    module: Ident,
}

impl Setting {
    pub fn of(rust: &Rust) -> Self {
        let context = rust.context.as_ref().map(|context| text(&context.0));
        Setting { context, runtime: rust.runtime.clone(), module: rust.name.clone() }
    }
}

pub struct Rewritten {
    pub body: Body,
    pub parameters: Vec<Parameter>,
    pub context: Option<Ident>,
    /// The code is one attribute or local, and nothing else.
    pub is_bare: bool,
    pub mistakes: Vec<Diagnostic>,
    /// The first `?` that leaves the rule.
    pub question_mark: Option<Span>,
    pub remote: RemoteReads,
    /// The names of the attributes that it reads so.
    pub followed: Vec<String>,
    pub is_trivial: bool,
    /// Each `X.index`.
    pub indices: Vec<(Child, Reference)>,
    may_fail: bool,
}

impl Rewritten {
    pub fn purity(&self) -> Purity {
        match self.context {
            Some(_) => Purity::Effect,
            None if self.may_fail => Purity::Fallible,
            None => Purity::Pure,
        }
    }
}

/// The variables in `bound` are the rule's own.
pub fn rewrite(code: RustCode, bound: Vec<String>, names: &mut dyn Names, setting: &Setting) -> Rewritten {
    let mut finder = Finder::new(names, setting, bound);
    let is_trivial = matches!(&code, RustCode::Parsed(expr) if is_trivial(expr));
    let body = match code {
        RustCode::Parsed(mut expr) => {
            finder.visit_expr_mut(&mut expr);
            expr.into_token_stream()
        }
        RustCode::Unparsed(tokens) => {
            finder.in_foreign_macro = true;
            let (runtime, end, tokens) = (&setting.runtime, Site::of(&tokens).last(), finder.tokens(tokens));
            let block = quote_spanned!(end=> { #tokens });
            quote!(#runtime::verbatim! { #block })
        }
    };
    let Finder {
        uses,
        context,
        may_ignore_context,
        mistakes,
        may_fail,
        question_mark,
        remote,
        followed,
        indices,
        ..
    } = finder;
    let is_bare = uses.is_all_of(&body);
    let (parameters, mut body) = uses.resolve(body);
    body.prologue.extend(may_ignore_context.then(|| quote!(let _ = &#context;)));
    let is_trivial = is_trivial && !remote.is_any();
    Rewritten {
        body,
        parameters,
        context,
        is_bare,
        mistakes,
        question_mark,
        remote,
        followed,
        is_trivial,
        indices,
        may_fail,
    }
}
