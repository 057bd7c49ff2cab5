//! Declarations: everything that ends with `;`.

use proc_macro2::Ident;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Path, Token};

use super::{AttributeDeclaration, Declaration, Markers, TokenDeclaration, name};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Associativity, Direction};

/// Each keyword, the markers that it can have, and an example.
const FORMS: &[(&str, &[&str], &str)] = &[
    ("start", &[], "start P;"),
    ("context", &[], "context cx: Type;"),
    ("error", &[], "error Type;"),
    ("with", &[], "with module::aspect;"),
    ("skip", &["extend", "prefer"], r#"skip r"\s+";"#),
    ("token", &["name", "extend", "prefer"], r#"token num: i64 = "[0-9]+";"#),
    ("left", &[], r#"left "+" "-";"#),
    ("right", &[], r#"right "=";"#),
    ("nonassoc", &[], r#"nonassoc "<" ">";"#),
    ("syn", &["copy", "default", "fold"], "syn a, b: Type for X, Y;"),
    ("inh", &["copy", "default"], "inh a, b: Type for X, Y;"),
    ("chain", &[], "chain a: Type for X, Y;"),
];

pub fn is_keyword(word: &Ident) -> bool {
    FORMS.iter().any(|form| word == form.0)
}

pub fn parse(input: ParseStream, markers: Markers, errors: &mut Vec<Diagnostic>) -> syn::Result<Declaration> {
    const EXPECTED: &str = "expected a declaration, or a production such as `E -> E1 \"+\" T { … }`";
    let keyword = input.call(Ident::parse_any).map_err(|error| syn::Error::new(error.span(), EXPECTED))?;
    let Some(&(word, allowed, example)) = FORMS.iter().find(|form| keyword == form.0) else {
        let keywords = || FORMS.iter().map(|form| form.0);
        let otherwise =
            format!("a declaration starts with one of: {}", keywords().collect::<Vec<_>>().join(", "));
        let error =
            Diagnostic::new(keyword.span(), EXPECTED).suggest(&keyword.to_string(), keywords(), otherwise);
        return Err(syn::Error::new(keyword.span(), error.message));
    };
    markers.allow_only(allowed, &format!("`{word}`"), errors);
    let with_example =
        |error: syn::Error| syn::Error::new(error.span(), format!("{error}\nhelp: the form is `{example}`"));
    let declaration = after_keyword(input, word, markers).map_err(with_example)?;
    if input.parse::<Option<Token![;]>>()?.is_none() {
        let error = with_example(syn::Error::new(input.cursor().prev_span(), "expected `;` after this"));
        if !starts_item(input) {
            return Err(error);
        }
        errors.push(error.into());
    }
    Ok(declaration)
}

fn starts_item(input: ParseStream) -> bool {
    let keyword = input.cursor().ident().is_some_and(|(word, _)| is_keyword(&word));
    keyword || input.is_empty() || input.peek(Token![#]) || super::production::is_next(input)
}

fn after_keyword(input: ParseStream, keyword: &str, markers: Markers) -> syn::Result<Declaration> {
    Ok(match keyword {
        "start" => Declaration::Start(input.parse()?),
        "context" => {
            let name = input.parse()?;
            input.parse::<Token![:]>()?;
            Declaration::Context(name, input.parse()?)
        }
        "error" => Declaration::Error(input.parse()?),
        "with" => Declaration::With(separated::<_, Token![,]>(input, Path::parse_mod_style)?),
        "skip" => Declaration::Skip(markers, input.parse()?),
        "token" => Declaration::Token(token(input, markers)?),
        "left" => precedence(input, Associativity::Left)?,
        "right" => precedence(input, Associativity::Right)?,
        "nonassoc" => precedence(input, Associativity::None)?,
        "syn" => attributes(input, markers, Some(Direction::Synthesized))?,
        "inh" => attributes(input, markers, Some(Direction::Inherited))?,
        _ => attributes(input, markers, None)?,
    })
}

fn separated<T, Separator>(input: ParseStream, item: fn(ParseStream) -> syn::Result<T>) -> syn::Result<Vec<T>>
where
    Option<Separator>: Parse,
{
    let mut items = vec![item(input)?];
    while input.parse::<Option<Separator>>()?.is_some() && !input.peek(Token![;]) {
        items.push(item(input)?);
    }
    Ok(items)
}

fn token(input: ParseStream, markers: Markers) -> syn::Result<TokenDeclaration> {
    let name = input.parse()?;
    let ty = input.parse::<Option<Token![:]>>()?.map(|_| input.parse()).transpose()?;
    let texts = match input.parse::<Option<Token![=]>>()? {
        Some(_) => separated::<_, Token![|]>(input, Parse::parse)?,
        None => Vec::new(),
    };
    let conversion = input.parse::<Option<Token![=>]>>()?.map(|_| input.parse()).transpose()?;
    Ok(TokenDeclaration { markers, name, ty, texts, conversion })
}

fn precedence(input: ParseStream, associativity: Associativity) -> syn::Result<Declaration> {
    let mut names = Vec::new();
    while names.is_empty() || !(input.peek(Token![;]) || starts_item(input)) {
        names.push(name(input, "a token or a name")?);
        input.parse::<Option<Token![,]>>()?;
    }
    Ok(Declaration::Precedence(associativity, names))
}

fn attributes(
    input: ParseStream,
    markers: Markers,
    direction: Option<Direction>,
) -> syn::Result<Declaration> {
    let names = separated::<_, Token![,]>(input, Ident::parse_any)?;
    input.parse::<Token![:]>()?;
    let ty = input.parse()?;
    input.parse::<Token![for]>()?;
    let symbols = separated::<_, Token![,]>(input, Parse::parse)?;
    Ok(Declaration::Attributes(AttributeDeclaration { markers, direction, names, ty, symbols }))
}
