//! Declarations: everything that ends with `;`.

use proc_macro2::{Delimiter, Ident};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Pat, Path, Token};

use super::heads::production_is_next;
use super::{
    AttributeDeclaration, Declaration, Mapping, Marker, Markers, Name, TokenDeclaration, group, name,
};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Associativity, Direction};
use crate::iter::IteratorExt;

/// Each keyword, the markers that it can have, and an example.
const FORMS: &[(&str, &[Marker], &str)] = &[
    ("start", &[], "start P;"),
    ("context", &[], "context cx: Type;"),
    ("error", &[], "error Type;"),
    ("with", &[], "with module::aspect;"),
    ("skip", &[Marker::Extend, Marker::Prefer], r#"skip r"\s+";"#),
    (
        "token",
        &[Marker::Name, Marker::Extend, Marker::Prefer, Marker::Immediate, Marker::Default],
        r#"token num: i64 = "[0-9]+";"#,
    ),
    ("tokens", &[], r#"tokens Tok { "+" = Tok::Plus; num: i64 = Tok::Num(n) => n; }"#),
    ("left", &[], r#"left "+" "-";"#),
    ("right", &[], r#"right "=";"#),
    ("nonassoc", &[], r#"nonassoc "<" ">";"#),
    ("syn", &[Marker::Circular, Marker::Copy, Marker::Default, Marker::Fold], "syn a, b: Type for X, Y;"),
    ("inh", &[Marker::Circular, Marker::Copy, Marker::Default], "inh a, b: Type for X, Y;"),
    ("chain", &[], "chain a: Type for X, Y;"),
    ("collection", &[Marker::Circular], "collection a: Vec<Type> for X, Y;"),
];

pub fn is_keyword(word: &Ident) -> bool {
    FORMS.iter().any(|form| word == form.0)
}

pub fn parse(
    input: ParseStream,
    markers: Markers,
    declarations: &mut Vec<Declaration>,
    errors: &mut Vec<Diagnostic>,
) -> syn::Result<()> {
    const EXPECTED: &str = "expected a declaration, or a production such as `E -> E1 \"+\" T { … }`";
    let keyword = input.call(Ident::parse_any).map_err(|error| syn::Error::new(error.span(), EXPECTED))?;
    let Some(&(word, allowed, example)) = FORMS.iter().find(|form| keyword == form.0) else {
        let keywords = || FORMS.iter().map(|form| form.0);
        let otherwise = format!("a declaration starts with one of: {}", keywords().collect_vec().join(", "));
        let error =
            Diagnostic::new(keyword.span(), EXPECTED).suggest(&keyword.to_string(), keywords(), otherwise);
        return Err(syn::Error::new(keyword.span(), error.message));
    };
    markers.allow_only(allowed, &format!("`{word}`"), errors);
    let with_example =
        |error: syn::Error| syn::Error::new(error.span(), format!("{error}\nhelp: the form is `{example}`"));
    if word == "tokens" {
        return tokens(input, declarations, errors).map_err(with_example);
    }
    let declaration = after_keyword(input, word, markers).map_err(with_example)?;
    if input.parse::<Option<Token![;]>>()?.is_none() {
        let error = with_example(syn::Error::new(input.cursor().prev_span(), "expected `;` after this"));
        if !starts_item(input) {
            return Err(error);
        }
        errors.push(error.into());
    }
    declarations.push(declaration);
    Ok(())
}

fn starts_item(input: ParseStream) -> bool {
    let keyword = input.cursor().ident().is_some_and(|(word, _)| is_keyword(&word));
    keyword || input.is_empty() || input.peek(Token![#]) || production_is_next(input)
}

fn after_keyword(input: ParseStream, keyword: &str, markers: Markers) -> syn::Result<Declaration> {
    Ok(match keyword {
        "start" => Declaration::Start(separated::<_, Token![,]>(input, Parse::parse)?),
        "context" => {
            let name = input.parse()?;
            input.parse::<Token![:]>()?;
            Declaration::Context(name, input.parse()?)
        }
        "error" => Declaration::Error(input.parse()?),
        "with" => Declaration::With(separated::<_, Token![,]>(input, Path::parse_mod_style)?),
        "skip" => {
            let name: Option<Ident> = input.parse()?;
            name.as_ref().map(|_| input.parse::<Token![=]>()).transpose()?;
            Declaration::Skip(Box::new(markers), name, input.parse()?)
        }
        "token" => Declaration::Token(Box::new(token(input, markers)?)),
        "left" => precedence(input, Associativity::Left)?,
        "right" => precedence(input, Associativity::Right)?,
        "nonassoc" => precedence(input, Associativity::None)?,
        _ => Declaration::Attributes(Box::new(attributes(input, markers, keyword)?)),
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
    let texts = match !input.peek(Token![=>]) && input.parse::<Option<Token![=]>>()?.is_some() {
        true => separated::<_, Token![|]>(input, Parse::parse)?,
        false => Vec::new(),
    };
    let conversion = input.parse::<Option<Token![=>]>>()?.map(|_| input.parse()).transpose()?;
    Ok(TokenDeclaration { markers, name, ty, texts, conversion, is_read_from_text: false })
}

fn tokens(
    input: ParseStream,
    declarations: &mut Vec<Declaration>,
    errors: &mut Vec<Diagnostic>,
) -> syn::Result<()> {
    let ty = input.parse()?;
    let (inside, _) = group(input, Delimiter::Brace).ok_or_else(|| input.error("expected `{`"))?;
    input.parse::<Option<Token![;]>>()?;
    let mut mappings = Vec::new();
    let read = |input: ParseStream| {
        while !input.is_empty() {
            let markers = Markers::parse(input, errors)?;
            let name = name(input, "a token's name, or a literal token in quotes")?;
            let is_named = matches!(name, Name::Symbol(_));
            markers.allow_only(
                if is_named { &[Marker::Name, Marker::Default] } else { &[] },
                "this token",
                errors,
            );
            let has_type = is_named && input.parse::<Option<Token![:]>>()?.is_some();
            let ty = has_type.then(|| input.parse()).transpose()?;
            if input.peek(Token![=>]) {
                return Err(input.error("expected `=` before the pattern"));
            }
            input.parse::<Token![=]>()?;
            let pattern = Pat::parse_multi(input)?;
            let guard = input.parse::<Option<Token![if]>>()?.map(|_| input.parse()).transpose()?;
            let has_value = has_type && input.parse::<Option<Token![=>]>>()?.is_some();
            let value = has_value.then(|| input.parse()).transpose()?;
            input.parse::<Token![;]>()?;
            if let Name::Symbol(name) = name.clone() {
                let (texts, is_read_from_text) = (Vec::new(), !has_value);
                let token =
                    TokenDeclaration { markers, name, ty, texts, conversion: None, is_read_from_text };
                declarations.push(Declaration::Token(Box::new(token)));
            }
            mappings.push(Mapping { name, pattern, guard, value });
        }
        Ok(())
    };
    let outcome = read.parse2(inside);
    declarations.push(Declaration::Tokens(ty, mappings));
    outcome
}

fn precedence(input: ParseStream, associativity: Associativity) -> syn::Result<Declaration> {
    let mut names = Vec::new();
    while names.is_empty() || !(input.peek(Token![;]) || starts_item(input)) {
        names.push(name(input, "a token or a name")?);
        input.parse::<Option<Token![,]>>()?;
    }
    Ok(Declaration::Precedence(associativity, names))
}

fn attributes(input: ParseStream, markers: Markers, keyword: &str) -> syn::Result<AttributeDeclaration> {
    let names = separated::<_, Token![,]>(input, Ident::parse_any)?;
    let parameter =
        |input: ParseStream| Ok((input.parse()?, input.parse::<Token![:]>().and_then(|_| input.parse())?));
    let parameters = (keyword != "collection").then(|| group(input, Delimiter::Parenthesis)).flatten();
    let parameters = parameters.map(|(inside, _)| {
        (|input: ParseStream| input.parse_terminated(parameter, Token![,])).parse2(inside).map(Vec::from_iter)
    });
    let parameters = parameters.transpose()?;
    input.parse::<Token![:]>()?;
    let ty = input.parse()?;
    let travels = keyword == "chain" || keyword == "inh" && markers.copy || markers.fold.is_some();
    if !travels && input.peek(Token![;]) {
        return Err(
            input.error("expected `for`, which only `#[copy] inh`, `#[fold] syn` and `chain` can leave out")
        );
    }
    let (mut symbols, mut is_inferred) = (Vec::new(), true);
    if !travels || input.peek(Token![for]) {
        input.parse::<Token![for]>()?;
        let item = |input: ParseStream| match input.peek(Token![..]) && input.peek3(Token![;]) {
            true => input.parse::<Token![..]>().map(Err),
            false => input.parse().map(Ok),
        };
        let mut items = separated::<_, Token![,]>(input, item)?;
        let rest = items.pop_if(|last| last.is_err()).and_then(Result::err);
        if let Some(rest) = rest.filter(|_| !travels) {
            let message = "only `#[copy] inh`, `#[fold] syn` and `chain` can find further symbols";
            return Err(syn::Error::new_spanned(rest, message));
        }
        (symbols, is_inferred) = (items.into_iter().flatten().collect_vec(), rest.is_some());
    }
    let direction = match keyword {
        "chain" => None,
        "inh" => Some(Direction::Inherited),
        _ => Some(Direction::Synthesized),
    };
    let is_collection = keyword == "collection";
    Ok(AttributeDeclaration {
        markers,
        direction,
        is_collection,
        names,
        parameters,
        ty,
        symbols,
        is_inferred,
    })
}
