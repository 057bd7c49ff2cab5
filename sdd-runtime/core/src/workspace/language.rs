//! The trait through which a workspace reaches a grammar.

use crate::demand::{Definition, Document};
use crate::parser::{Convert, Parser};
use crate::schema::Syntax;
use crate::tree::Nonterminal;

/// A grammar that can have a [`Workspace`](crate::Workspace). `sdd!` implements it for the type
/// `Language` in the grammar's module, unless the grammar has effects or takes supplied tokens.
pub trait Language: 'static {
    /// The grammar's `Document`.
    type Document<'src>;
    /// The start symbol that a file is parsed as.
    type File: Nonterminal;

    #[doc(hidden)]
    const SYNTAX: &'static Syntax;
    /// The production that lists the files. Without one, each file has a document to itself.
    #[doc(hidden)]
    const FILES: Option<u16>;

    #[doc(hidden)]
    fn empty<'src>() -> Self::Document<'src>;

    #[doc(hidden)]
    fn engine<'d, 'src>(
        document: &'d Self::Document<'src>,
    ) -> &'d Document<'src, impl Definition<'src, Token: Convert<'src>> + use<'src, Self>>;

    #[doc(hidden)]
    fn engine_mut<'d, 'src>(
        document: &'d mut Self::Document<'src>,
    ) -> &'d mut Document<'src, impl Definition<'src, Token: Convert<'src>> + use<'src, Self>>;

    #[doc(hidden)]
    fn with_parser<'t, R>(text: &'t str, work: impl FnOnce(&dyn Parser<'t>) -> R) -> R;
}
