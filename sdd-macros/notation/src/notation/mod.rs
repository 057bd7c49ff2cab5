//! The notation's reader: from tokens to a syntax tree, with no names resolved yet.

mod aspect;
mod declaration;
mod heads;
mod lifetimes;
mod macros;
mod marker;
mod mention;
mod production;
mod respell;
mod statement;

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Expr, LitStr, Pat, Path, Token, Type, Visibility};

pub use aspect::{Reading, read};
pub use lifetimes::{Lifetimes, free_lifetimes, lifetime_at, replace_lifetimes, source_lifetime};
pub use macros::Macro;
pub use marker::{Marker, Markers};
pub use respell::{
    ARROW, attribute_name, ends_expression, ends_in_dot, escape_keyword, identifiers, is_punct, is_word,
    macro_name, regrouped, respell, respell_only,
};
pub use statement::{Reference, Remote, RustCode, Statement, Target, TreeRule};

use crate::diagnostic::{Diagnostic, Site};
use crate::grammar::{Associativity, Direction};
use crate::iter::IteratorExt;

/// One `sdd!`: a grammar's own text, or an aspect.
pub struct Part {
    pub header: Header,
    pub declarations: Vec<Declaration>,
    pub alternatives: Vec<Alternative>,
    /// `E::Name { … }`, and without a name `E::* { … }`. These have no body.
    pub additions: Vec<Alternative>,
}

pub fn declarations(parts: &[Part]) -> impl Iterator<Item = &Declaration> {
    parts.iter().flat_map(|part| &part.declarations)
}

pub fn alternatives(parts: &[Part]) -> impl Iterator<Item = &Alternative> {
    parts.iter().flat_map(|part| &part.alternatives)
}

impl Part {
    /// The aspects that it takes in.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.declarations.iter().flat_map(|declaration| match declaration {
            Declaration::With(paths) => paths.as_slice(),
            _ => &[],
        })
    }
}

pub struct Header {
    pub markers: Markers,
    pub visibility: Visibility,
    pub is_aspect: bool,
    pub name: Ident,
    pub lifetimes: Lifetimes,
}

pub enum Declaration {
    Start(Vec<Ident>),
    Context(Ident, Type),
    Error(Type),
    /// The user's own type of tokens. Its named tokens are declarations of their own as well.
    Tokens(Type, Vec<Mapping>),
    /// With a name, its texts are kept.
    Skip(Box<Markers>, Option<Ident>, LitStr),
    Token(Box<TokenDeclaration>),
    Precedence(Associativity, Vec<Name>),
    Attributes(Box<AttributeDeclaration>),
    With(Vec<Path>),
}

pub struct TokenDeclaration {
    pub markers: Markers,
    pub name: Ident,
    pub ty: Option<Type>,
    /// None, one regex, or the literals of a class.
    pub texts: Vec<LitStr>,
    pub conversion: Option<Expr>,
    /// It stands in `tokens`, and brings no value of its own.
    pub is_read_from_text: bool,
}

/// `name = pattern if guard => value;`
pub struct Mapping {
    pub name: Name,
    pub pattern: Pat,
    pub guard: Option<Expr>,
    pub value: Option<Expr>,
}

pub struct AttributeDeclaration {
    pub markers: Markers,
    /// A chain has none.
    pub direction: Option<Direction>,
    pub is_collection: bool,
    pub names: Vec<Ident>,
    pub parameters: Option<Vec<(Ident, Type)>>,
    pub ty: Type,
    /// Without `for`, there are none.
    pub symbols: Vec<Ident>,
    /// It finds its own symbols: it has no `for`, or one that ends in `..`.
    pub is_inferred: bool,
}

#[derive(Clone)]
pub enum Name {
    Symbol(Ident),
    Literal(LitStr),
}

impl Name {
    pub fn span(&self) -> Span {
        match self {
            Name::Symbol(name) => name.span(),
            Name::Literal(text) => text.span(),
        }
    }

    /// As it is written.
    pub fn text(&self) -> String {
        match self {
            Name::Symbol(name) => name.unraw().to_string(),
            Name::Literal(text) => format!("{:?}", text.value()),
        }
    }
}

pub struct Alternative {
    pub markers: Markers,
    pub head: Ident,
    pub name: Option<Ident>,
    pub body: Vec<Occurrence>,
    pub blocks: Vec<Block>,
    pub site: Site,
}

impl Alternative {
    /// As in `E -> E1 "+" T`.
    pub fn text(&self) -> String {
        let body = self.body.iter().map(Occurrence::text).collect_vec();
        format!("{} -> {}", self.head.unraw(), if body.is_empty() { "ε".into() } else { body.join(" ") })
    }
}

pub struct Occurrence {
    pub label: Option<Ident>,
    pub symbol: Atom,
    pub repeat: Repeat,
}

impl Occurrence {
    fn text(&self) -> String {
        let label = self.label.as_ref().map_or(String::new(), |label| format!("{}:", label.unraw()));
        let repeat = match &self.repeat {
            Repeat::Once => String::new(),
            Repeat::Optional => "?".into(),
            Repeat::Star => "*".into(),
            Repeat::Plus => "+".into(),
            Repeat::Separated { by, may_be_empty, may_trail } => {
                let (star, sign) =
                    (if *may_be_empty { "*" } else { "" }, if *may_trail { "%%" } else { "%" });
                format!("{star} {sign} {}", by.text())
            }
        };
        format!("{label}{}{repeat}", self.symbol.text())
    }
}

/// The names that `E1` or `E_1` may be an occurrence of, longest first.
pub fn stems(name: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(name), move |stem| {
        stem.strip_suffix(|c: char| c.is_ascii_digit() || (c == '_' && stem.len() < name.len()))
    })
}

pub enum Atom {
    Name(Name),
    /// `("+" | "-")`
    Class(Vec<LitStr>, Span),
}

impl Atom {
    pub fn span(&self) -> Span {
        match self {
            Atom::Name(name) => name.span(),
            Atom::Class(_, span) => *span,
        }
    }

    /// As it is written, but as one word.
    pub fn text(&self) -> String {
        match self {
            Atom::Name(name) => name.text(),
            Atom::Class(members, _) => {
                let members = members.iter().map(|member| format!("{:?}", member.value())).collect_vec();
                format!("({})", members.join("|"))
            }
        }
    }
}

pub enum Repeat {
    Once,
    Optional,
    Star,
    Plus,
    Separated { by: Atom, may_be_empty: bool, may_trail: bool },
}

pub struct Block {
    /// How many symbols stand before it.
    pub place: usize,
    pub tokens: TokenStream,
}

/// Reads one part. After a mistake it goes on with the next declaration or production.
pub fn part(tokens: TokenStream, errors: &mut Vec<Diagnostic>) -> Option<Part> {
    let parser = |input: ParseStream| {
        let header = header(input, errors)?;
        let mut part =
            Part { header, declarations: Vec::new(), alternatives: Vec::new(), additions: Vec::new() };
        while !input.is_empty() {
            let before = input.cursor();
            if let Err(error) = item(input, &mut part, errors) {
                errors.push(error.into());
                if input.cursor() == before {
                    input.parse::<TokenTree>()?;
                }
                skip_to_next_item(input)?;
            }
        }
        Ok(part)
    };
    parser.parse2(tokens).map_err(|error| errors.push(error.into())).ok()
}

fn header(input: ParseStream, errors: &mut Vec<Diagnostic>) -> syn::Result<Header> {
    const HEADER: &str = "a definition starts with `grammar NAME;` or `aspect NAME;`";
    let markers = Markers::parse(input, errors)?;
    let visibility = input.parse()?;
    let keyword = input.parse::<Ident>().map_err(|error| syn::Error::new(error.span(), HEADER))?;
    if keyword != "grammar" && keyword != "aspect" {
        return Err(syn::Error::new(keyword.span(), HEADER));
    }
    let is_aspect = keyword == "aspect";
    match is_aspect {
        true => markers.allow_only(&[], "an aspect", errors),
        false => markers.allow_only(marker::OF_GRAMMAR, "a grammar", errors),
    }
    let name: Ident = input.parse()?;
    let lifetimes = Lifetimes::parse(input, errors)?;
    if let Some(own) = lifetimes.own.first().filter(|_| is_aspect) {
        let error = Diagnostic::new(Site::of(own), "an aspect declares no lifetimes");
        errors.push(error.help(format!("it can use those of its grammar: `grammar g<{own}>;`")));
    }
    if input.parse::<Option<Token![;]>>()?.is_none() {
        errors.push(Diagnostic::new(name.span(), format!("expected `;` after `{keyword} {name}`")));
    }
    Ok(Header { markers, visibility, is_aspect, name, lifetimes })
}

fn item(input: ParseStream, part: &mut Part, errors: &mut Vec<Diagnostic>) -> syn::Result<()> {
    let markers = Markers::parse(input, errors)?;
    if heads::addition_is_next(input) {
        return production::addition(input, markers, errors).map(|addition| part.additions.push(addition));
    } else if heads::production_is_next(input) {
        return production::parse(input, markers, &mut part.alternatives, errors);
    }
    declaration::parse(input, markers, &mut part.declarations, errors)
}

fn skip_to_next_item(input: ParseStream) -> syn::Result<()> {
    while !input.is_empty() && !heads::production_is_next(input) {
        if matches!(input.parse()?, TokenTree::Punct(punct) if punct.as_char() == ';')
            && !input.peek(Token![|])
        {
            break;
        }
    }
    Ok(())
}

fn name(input: ParseStream, expected: &str) -> syn::Result<Name> {
    if input.peek(LitStr) {
        input.parse().map(Name::Literal)
    } else if input.peek(syn::Ident) {
        input.parse().map(Name::Symbol)
    } else if input.peek(syn::LitChar) {
        let c = input.fork().parse::<syn::LitChar>()?.value();
        Err(input.error(format!("a literal token takes double quotes: {:?}", c.to_string())))
    } else {
        Err(input.error(format!("expected {expected}")))
    }
}

/// Takes a group's tokens unread. A mistake inside then stays inside.
fn group(input: ParseStream, delimiter: Delimiter) -> Option<(TokenStream, Span)> {
    let step = input.step(|cursor| match cursor.group(delimiter) {
        Some((inside, span, rest)) => Ok(((inside.token_stream(), span.join()), rest)),
        None => Err(cursor.error("")),
    });
    step.ok()
}
