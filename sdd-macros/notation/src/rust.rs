//! The user's Rust, which the plain grammar refers to by number and only the generator reads.

use proc_macro2::{Delimiter, Ident, LineColumn, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::{Expr, Lifetime, Type, Visibility};

use crate::borrows::{Borrow, for_each_borrow};
use crate::diagnostic::Diagnostic;
use crate::grammar::{
    CollectionId, DeclarationId, FoldId, FunctionId, Grammar, Passing, PatternId, Rule, RuleKind, TerminalId,
    TypeId,
};
use crate::index::IdVec;
use crate::iter::IteratorExt;
use crate::map::{IndexMap, IndexSet};
use crate::notation::{ARROW, Lifetimes, Markers};

pub struct Rust {
    /// The path of the runtime's hidden module.
    pub runtime: TokenStream,
    pub name: Ident,
    pub visibility: Visibility,
    pub markers: Markers,
    pub lifetimes: Lifetimes,
    pub context: Option<(Ident, RustType)>,
    pub error: Option<RustType>,
    pub types: Types,
    pub functions: IdVec<FunctionId, Function>,
    pub folds: IdVec<FoldId, Fold>,
    pub collections: IdVec<CollectionId, Collection>,
    pub declarations: IdVec<DeclarationId, Declared>,
    /// The names of the attributes that are read with `->` or with arguments.
    pub remote: IndexSet<String>,
    /// The declared types of circular attributes, which must be compared.
    pub compared: Vec<TokenStream>,
    pub conversions: Vec<Conversion>,
    /// The user's own type of tokens.
    pub supplied: Option<(RustType, Vec<Mapped>)>,
    /// By pattern, the function that extends its match.
    pub extensions: IdVec<PatternId, Option<Expr>>,
    /// The values that `#[default]` gives to inserted tokens.
    pub placeholders: Vec<(TerminalId, Expr)>,
    /// Doc comments on symbols, by name.
    pub docs: IndexMap<String, Vec<TokenStream>>,
    pub unused: Vec<Unused>,
    pub warnings: Vec<Warning>,
    pub distinctions: Vec<Distinction>,
}

impl Rust {
    pub fn user_type(&self, ty: TypeId) -> &TokenStream {
        &self.types.all[ty].tokens
    }

    /// Whether a rule for the elements of a list needs to know which one it is for.
    pub fn needs_element(&self, rule: &Rule) -> bool {
        match rule.kind {
            RuleKind::Call(function) => self.functions[function].takes_index,
            kind => matches!(kind, RuleKind::Previous { .. }),
        }
    }

    pub fn counts_elements(&self, grammar: &Grammar) -> bool {
        let mut rules = grammar.rules();
        rules.any(|rule| self.needs_element(rule))
    }

    pub fn context_type(&self) -> TokenStream {
        self.context.as_ref().map_or(quote!(()), |context| context.1.tokens.clone())
    }

    pub fn failure_type(&self) -> TokenStream {
        let runtime = &self.runtime;
        self.error.as_ref().map_or(quote!(#runtime::Infallible), |error| error.tokens.clone())
    }

    /// What follows the call of a rule that may fail.
    pub fn question_mark(&self) -> Option<TokenStream> {
        self.error.as_ref().map(|_| quote!(?))
    }
}

/// What a declaration of attributes says in Rust.
pub struct Declared {
    pub docs: Vec<TokenStream>,
    pub parameters: Vec<DeclaredParameter>,
    pub ty: TokenStream,
}

pub struct DeclaredParameter {
    pub name: Ident,
    pub ty: TokenStream,
}

pub struct Warning {
    /// What rustc calls it.
    pub name: &'static str,
    pub diagnostic: Diagnostic,
}

/// An error, if two lists of types turn out to be the same.
pub struct Distinction {
    pub types: [Vec<TypeId>; 2],
    pub error: Diagnostic,
}

/// The function that clones a value of this type.
pub fn clone_name(ty: TypeId) -> Ident {
    format_ident!("clone_{}", ty.0)
}

/// The function that holds a rule's code.
pub fn rule_name(function: FunctionId) -> Ident {
    format_ident!("rule_{}", function.0)
}

/// Stands where a mistake has been reported. It has every type, so rustc finds nothing more to say.
pub fn mistake() -> TokenStream {
    quote!(Self::MISTAKE)
}

/// The parameter that holds `X.index`.
pub fn index() -> Ident {
    Ident::new("__sdd_index", Span::call_site())
}

/// The parameter through which a rule reaches the document.
pub fn document() -> Ident {
    Ident::new("__sdd_document", Span::call_site())
}

/// A rule's code. It is emitted once, and all evaluators call it.
pub struct Function {
    pub context: Option<Ident>,
    pub parameters: Vec<(Ident, TypeId, Passing)>,
    /// A parameter that is a list, and for which any iterator would do.
    pub iterated: Option<usize>,
    /// For an attribute with parameters, the pattern that binds them, and their type.
    pub arguments: Option<(TokenStream, TypeId)>,
    /// The type as it is declared for this very value, where a mismatch should point.
    pub result: TokenStream,
    pub body: Body,
    pub remote: RemoteReads,
    /// It gives a list's element a value that depends on its index.
    pub takes_index: bool,
    /// Running it again costs less than storing its value.
    pub is_trivial: bool,
}

/// Where a rule reads with `->` or with arguments.
#[derive(Clone, Copy, Default)]
pub struct RemoteReads {
    /// In its own body, which is then `async`.
    pub awaits: bool,
    /// In a closure, or in a macro that may make one.
    pub is_in_closure: bool,
}

impl RemoteReads {
    pub fn is_any(self) -> bool {
        self.awaits || self.is_in_closure
    }
}

/// Whether an expression only puts constants and attributes together, without allocating.
pub fn is_trivial(expr: &Expr) -> bool {
    match expr {
        Expr::Lit(_) | Expr::Path(_) => true,
        Expr::Field(field) => matches!(*field.base, Expr::Path(_)),
        Expr::Group(syn::ExprGroup { expr, .. }) | Expr::Paren(syn::ExprParen { expr, .. }) => {
            is_trivial(expr)
        }
        Expr::Unary(unary) => matches!(*unary.expr, Expr::Lit(_)),
        Expr::Tuple(tuple) => tuple.elems.iter().all(is_trivial),
        Expr::Macro(syn::ExprMacro { mac, .. }) => {
            mac.tokens.is_empty() && (mac.path.is_ident("vec") || mac.path.is_ident("code"))
        }
        Expr::Call(call) => {
            let Expr::Path(function) = &*call.func else { return false };
            let path = function.path.segments.iter().map(|segment| segment.ident.to_string()).collect_vec();
            match &path[..] {
                [.., ty, new] if new == "new" => ["Vec", "String", "Code"].contains(&ty.as_str()),
                [.., variant] => variant.starts_with(char::is_uppercase) && call.args.iter().all(is_trivial),
                [] => false,
            }
        }
        _ => false,
    }
}

pub struct Body {
    pub prologue: TokenStream,
    pub value: TokenStream,
}

pub struct Fold {
    pub ty: TypeId,
    pub first: Expr,
    pub combine: Expr,
}

/// A terminal, the pattern and the guard for its tokens, and their value.
pub type Mapped = (TerminalId, TokenStream, Option<Expr>);

pub struct Collection {
    pub name: String,
    pub ty: TypeId,
    pub element: TypeId,
}

/// How a token gets its value: by a function, or else by `FromStr`.
pub struct Conversion {
    pub token: TerminalId,
    pub ty: TokenStream,
    pub function: Option<Expr>,
}

/// A declared name that nothing uses, and the lint levels in force there.
pub struct Unused {
    pub name: Ident,
    pub kind: UnusedKind,
    pub lints: Vec<TokenStream>,
}

#[derive(Clone, Copy)]
pub enum UnusedKind {
    Token,
    Nonterminal,
    Attribute,
}

pub struct RustType {
    pub tokens: TokenStream,
    /// Whether it mentions `'src`.
    pub borrows: bool,
    /// For the value of a list's attribute, the type of an element.
    pub element: Option<(Container, TypeId)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Container {
    Vec,
    Option,
}

/// What can be told of a type from its spelling.
#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    Copy,
    OptionOrResult,
    Other,
}

pub const PRIMITIVES: [&str; 16] = [
    "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64",
    "u128", "usize",
];

impl Family {
    pub fn of(ty: &TokenStream) -> Self {
        match syn::parse2(ty.clone()) {
            Ok(ty) if is_copy(&ty) => Family::Copy,
            _ if is_option_or_result(ty) => Family::OptionOrResult,
            _ => Family::Other,
        }
    }
}

fn is_copy(ty: &Type) -> bool {
    match ty {
        Type::Group(syn::TypeGroup { elem, .. }) | Type::Paren(syn::TypeParen { elem, .. }) => is_copy(elem),
        Type::Reference(reference) => reference.mutability.is_none(),
        Type::Tuple(tuple) => tuple.elems.iter().all(is_copy),
        Type::FnPtr(_) => true,
        Type::Path(path) => path.path.segments.first().is_some_and(|first| match &first.arguments {
            syn::PathArguments::AngleBracketed(generics) if first.ident == "Option" => {
                matches!(generics.args.first(), Some(syn::GenericArgument::Type(inner)) if is_copy(inner))
            }
            _ => path.path.segments.len() == 1 && PRIMITIVES.iter().any(|name| first.ident == name),
        }),
        _ => false,
    }
}

pub fn is_option_or_result(ty: &TokenStream) -> bool {
    let text = ty.to_string();
    let path = text.split('<').next().unwrap_or_default();
    path.rsplit(':').next().is_some_and(|name| matches!(name.trim(), "Option" | "Result"))
}

impl RustType {
    pub fn new(ty: &Type) -> Self {
        let mut ty = ty.clone();
        let borrows = fill_elided(&mut ty);
        RustType { tokens: ty.into_token_stream(), borrows, element: None }
    }

    /// The type behind `&mut`, where a trait object may borrow like any other.
    pub fn context(ty: &Type) -> Self {
        match ty {
            Type::Group(syn::TypeGroup { elem, .. }) | Type::Paren(syn::TypeParen { elem, .. }) => {
                RustType::context(elem)
            }
            Type::TraitObject(object) => {
                let mut object = object.clone();
                if !object.bounds.iter().any(|bound| matches!(bound, syn::TypeParamBound::Lifetime(_))) {
                    object.bounds.push(syn::parse_quote!('src));
                }
                RustType::new(&syn::parse_quote!((#object)))
            }
            _ => RustType::new(ty),
        }
    }
}

/// Writes `'src` where a lifetime is left out, and returns whether the type then mentions it.
fn fill_elided(ty: &mut Type) -> bool {
    let mut borrows = false;
    // In a signature, a missing lifetime means "any".
    for_each_borrow(ty, &mut |borrow, in_signature| match borrow {
        Borrow::Lifetime(lifetime) => {
            if lifetime.ident == "_" && !in_signature {
                *lifetime = Lifetime::new("'src", lifetime.span());
            }
            borrows |= lifetime.ident == "src";
        }
        Borrow::Reference(_) if in_signature => {}
        Borrow::Reference(reference) => {
            reference.lifetime.get_or_insert_with(|| Lifetime::new("'src", reference.and_token.span));
        }
        Borrow::Macro(call) => borrows |= call.tokens.to_string().contains("'src"),
    });
    borrows
}

/// The types of values. Two are the same when they are written the same.
pub struct Types {
    pub all: IdVec<TypeId, RustType>,
    by_text: IndexMap<String, TypeId>,
    runtime: TokenStream,
}

impl Types {
    pub const UNIT: TypeId = TypeId(0);
    pub const SPAN: TypeId = TypeId(1);
    pub const LEXEME: TypeId = TypeId(2);

    pub fn new(runtime: &TokenStream) -> Self {
        let mut types = Types { all: IdVec::default(), by_text: IndexMap::new(), runtime: runtime.clone() };
        for (tokens, borrows) in
            [(quote!(()), false), (quote!(#runtime::Span), false), (quote!(&'src #runtime::str), true)]
        {
            types.intern(RustType { tokens, borrows, element: None });
        }
        types
    }

    pub fn of(&mut self, ty: &Type) -> TypeId {
        self.intern(RustType::new(ty))
    }

    /// The generator qualifies both names.
    pub fn reference(&mut self, nonterminal: &str) -> TypeId {
        let name = crate::notation::escape_keyword(Ident::new(nonterminal, Span::call_site()));
        self.of(&syn::parse_quote!(Ref<#name>))
    }

    /// The targets of a contribution, or the root of a computed tree.
    pub fn nodes(&mut self) -> TypeId {
        let runtime = &self.runtime;
        self.intern(RustType { tokens: quote!(#runtime::Nodes), borrows: false, element: None })
    }

    pub fn flag(&mut self) -> TypeId {
        let runtime = &self.runtime;
        self.intern(RustType { tokens: quote!(#runtime::bool), borrows: false, element: None })
    }

    pub fn list(&mut self, container: Container, element: TypeId) -> TypeId {
        let (runtime, RustType { tokens, borrows, .. }) = (&self.runtime, &self.all[element]);
        let tokens = match container {
            Container::Vec => quote!(#runtime::Vec<#tokens>),
            Container::Option => quote!(#runtime::Option<#tokens>),
        };
        self.intern(RustType { tokens, borrows: *borrows, element: Some((container, element)) })
    }

    fn intern(&mut self, ty: RustType) -> TypeId {
        *self.by_text.get_or_insert_with(ty.tokens.to_string(), |_| self.all.push(ty))
    }
}

/// Rust on one line, spaced as the user wrote it.
pub fn readable(tokens: &impl ToTokens) -> String {
    spaced(tokens.to_token_stream(), false)
}

/// Rust with the lines and the indentation that the user gave it, but without comments.
pub fn laid_out(tokens: &impl ToTokens) -> String {
    spaced(tokens.to_token_stream(), true)
}

/// A token or a bracket, and where it stands.
struct Word {
    text: String,
    start: LineColumn,
    end: LineColumn,
}

fn flatten(tokens: TokenStream, words: &mut Vec<Word>) {
    for token in tokens {
        let (start, end) = (token.span().start(), token.span().end());
        let TokenTree::Group(group) = token else {
            words.push(Word { text: token.to_string(), start, end });
            continue;
        };
        let (open, close) = match group.delimiter() {
            Delimiter::Parenthesis => ("(", ")"),
            Delimiter::Bracket => ("[", "]"),
            Delimiter::Brace => ("{", "}"),
            Delimiter::None => {
                flatten(group.stream(), words);
                continue;
            }
        };
        // A group that has been rebuilt has only the span of the whole.
        words.push(Word { text: open.into(), start, end: LineColumn { column: start.column + 1, ..start } });
        flatten(group.stream(), words);
        words.push(Word {
            text: close.into(),
            start: LineColumn { column: end.column.saturating_sub(1), ..end },
            end,
        });
    }
}

fn spaced(tokens: TokenStream, keeps_lines: bool) -> String {
    let mut words = Vec::new();
    flatten(tokens, &mut words);
    // The first line starts inside its statement, so the margin is found from the other lines. A closing
    // bracket stands at it, and anything else a step further in.
    let heads = words.windows(2).filter(|pair| pair[0].end.line < pair[1].start.line).map(|pair| &pair[1]);
    let step = |word: &Word| if matches!(word.text.as_str(), ")" | "]" | "}") { 0 } else { 4 };
    let margin = heads.map(|word| word.start.column.saturating_sub(step(word))).min().unwrap_or(0);

    let (mut text, mut reached) = (String::new(), None::<LineColumn>);
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    for Word { text: word, start, end } in &words {
        let would_merge = text.ends_with(is_letter) && word.starts_with(is_letter);
        if keeps_lines && reached.is_some_and(|reached| reached.line < start.line) {
            text += &format!("\n{:1$}", "", start.column - margin);
        } else if would_merge || reached.is_some_and(|reached| reached < *start) {
            text.push(' ');
        }
        text += word.strip_prefix("r#").filter(|_| text.ends_with('.')).unwrap_or(word);
        reached = Some(*end);
    }
    text.replace(&format!(".{ARROW}."), "->")
}

/// Tokens that rustc shows at another place.
pub fn located(tokens: TokenStream, at: Span) -> impl Iterator<Item = TokenTree> {
    tokens.into_iter().map(move |mut token| {
        token.set_span(at.resolved_at(token.span()));
        token
    })
}
