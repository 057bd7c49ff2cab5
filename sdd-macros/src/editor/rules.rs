//! The rules of one alternative as Rust statements, in which each occurrence is a variable.
//!
//! The user's tokens stay as they are wherever they can, and nothing is parsed, so that
//! rust-analyzer's own parser deals with what is half typed.

use proc_macro2::{Delimiter, Group, Ident, Spacing, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::symbols::{Shape, Symbol, Symbols};
use crate::iter::IteratorExt;
use crate::notation::{
    Macro, ends_expression, ends_in_dot, escape_keyword, is_punct, is_word, macro_name, regrouped,
};

/// An occurrence, or a computed tree.
pub struct Variable<'s> {
    pub name: Ident,
    pub symbol: Option<&'s Symbol<'s>>,
    pub shape: Shape,
}

impl Variable<'_> {
    pub fn declaration(&self, shape: Shape) -> TokenStream {
        // An aspect alone does not know the symbols of others. Nothing is said about an unknown type.
        let ty = self.symbol.map_or(quote!(__sdd::Unknown), |symbol| {
            let (symbol, shape) = (symbol.unplaced_name(), shape.trait_name());
            quote!(<__sdd::symbols::#symbol as __sdd::#shape>::Struct)
        });
        // With `mut`, a unit struct of that name is not taken for a pattern.
        let name = &self.name;
        quote!(let mut #name: #ty;)
    }
}

pub struct Rules<'s> {
    pub symbols: &'s Symbols<'s>,
    pub variables: Vec<Variable<'s>>,
    /// The declarations of locals, which can be used before their `let`.
    pub locals: TokenStream,
    pub statements: TokenStream,
    pub has_arrows: bool,
}

/// `X.a =`, `X.a(name) =` or `X.a +=`. The attribute may still be missing.
struct Target<'t> {
    owner: &'t Ident,
    /// From the dot to the attribute.
    member: &'t [TokenTree],
    parameters: Option<&'t Group>,
    rest: &'t [TokenTree],
}

impl<'s> Rules<'s> {
    pub fn new(symbols: &'s Symbols<'s>, variables: Vec<Variable<'s>>, blocks: &[Vec<TokenTree>]) -> Self {
        let (locals, statements) = (TokenStream::new(), TokenStream::new());
        let mut rules = Rules { symbols, variables, locals, statements, has_arrows: false };
        let statements = blocks.iter().flat_map(|block| split(block)).collect_vec();
        for statement in statements.iter() {
            rules.declare_tree(statement);
        }
        for statement in statements {
            let rust = rules.statement(statement);
            // What a rule returns is no business of the others.
            rules.statements.extend(match leaves_early(statement) {
                true => quote!(let _ = || { #rust; __sdd::any() };),
                false => quote!(#rust;),
            });
        }
        rules
    }

    fn variable(&self, name: &Ident) -> Option<&Variable<'s>> {
        self.variables.iter().find(|variable| variable.name == *name)
    }

    fn declare_tree(&mut self, statement: &[TokenTree]) {
        let (name, symbol) = match statement {
            [TokenTree::Ident(word), TokenTree::Ident(name), _, TokenTree::Ident(symbol), ..]
                if word == "tree" =>
            {
                (name, self.symbols.of(&symbol.to_string()))
            }
            [TokenTree::Ident(word), sign, ..] if word == "forward" && is_punct(sign, '=') => {
                (word, self.variables[0].symbol)
            }
            _ => return,
        };
        self.variables.push(Variable { name: name.clone(), symbol, shape: Shape::One });
    }

    fn statement(&mut self, tokens: &[TokenTree]) -> TokenStream {
        use TokenTree::Ident as Word;
        let (left, value) = tokens.split_at(assignment(tokens).unwrap_or(tokens.len()));
        match (left, value) {
            ([Word(word), Word(name), colon, ..], _)
                if word == "let" && name != "_" && is_punct(colon, ':') =>
            {
                let (declaration, value) = (self.rust(left, false), self.rust(value, false));
                self.locals.extend(quote!(#declaration;));
                quote!(#name #value)
            }
            ([Word(word), Word(_), _, symbol], [_, closure @ ..]) if word == "tree" => {
                let closure = self.rust(closure, false);
                quote!(let _: __sdd::symbols::#symbol; __sdd_build(#closure))
            }
            ([Word(word)], [_, closure @ ..]) if word == "forward" => {
                let closure = self.rust(closure, false);
                quote!(__sdd_build(#closure))
            }
            ([Word(word), Word(_), ..], _) if word == "refine" => {
                self.rule(&tokens[1..], &Ident::new("refined", word.span()))
            }
            _ => self.rule(tokens, &format_ident!("__sdd_value")),
        }
    }

    /// The value is assigned to a variable that has the type of the targets.
    fn rule(&mut self, mut tokens: &[TokenTree], variable: &Ident) -> TokenStream {
        let mut targets = TokenStream::new();
        while let Some(Target { owner, member, parameters, rest }) = target(tokens)
            && let Some(known) = self.variable(owner)
        {
            // On the left of a rule, a list stands for each of its elements.
            let element = (known.shape != Shape::One).then(|| known.declaration(Shape::One));
            let (mut names, mut arguments) = (TokenStream::new(), TokenStream::new());
            for token in parameters.iter().flat_map(|group| group.stream()) {
                match token {
                    TokenTree::Ident(name) if name == "_" => arguments.extend(quote!(__sdd::any())),
                    TokenTree::Ident(name) => {
                        names.extend(quote!(let #name;));
                        arguments.extend(quote!(#name));
                    }
                    other => arguments.extend([other]),
                }
            }
            let arguments = parameters.map(|_| quote!((#arguments)));
            let member = self.rust(member, false);
            targets.extend(quote!(#names let mut #variable = { #element #owner #member #arguments };));
            tokens = rest;
        }
        let value = self.rust(tokens, false);
        if targets.is_empty() { value } else { quote!({ #targets #variable = #value; }) }
    }

    /// Respells what is no Rust. In a foreign macro an arrow may be that macro's own.
    fn rust(&mut self, tokens: &[TokenTree], in_foreign_macro: bool) -> TokenStream {
        let (mut done, mut index) = (TokenStream::new(), 0);
        while let Some(token) = tokens.get(index) {
            let (before, after) = (&tokens[..index], &tokens[index + 1..]);
            index += 1;
            match token {
                _ if self.is_arrow(before, &tokens[index - 1..], in_foreign_macro) => {
                    self.has_arrows = true;
                    done.extend(self.owner(before).map(|_| quote!(.r#ref)));
                    let attribute = after.get(1).and_then(word).cloned().map(escape_keyword);
                    index += 1 + usize::from(attribute.is_some());
                    if let Some(element) = strip_sign(&tokens[index..], "+=") {
                        let element = self.rust(element, in_foreign_macro);
                        return quote!(#done.__sdd_targets().#attribute; let _ = #element);
                    }
                    done.extend(quote!(.__sdd_follow().#attribute));
                }
                TokenTree::Ident(name) if ends_in_dot(before) && name != "await" => {
                    let name = escape_keyword(name.clone());
                    let owner = self.owner(&before[..before.len() - 1]).and_then(|owner| owner.symbol);
                    let is_called =
                        after.first().is_some_and(|next| group(next, Delimiter::Parenthesis).is_some());
                    let field = (is_called && owner.is_some_and(|symbol| symbol.has_plain(&name)))
                        .then(|| quote!(.clone()));
                    done.extend(quote!(#name #field));
                }
                TokenTree::Group(group) => {
                    let is_foreign = macro_name(before)
                        .is_some_and(|name| matches!(Macro::named(name), Macro::Foreign | Macro::Stringify));
                    let inside = self.rust(&Vec::from_iter(group.stream()), in_foreign_macro || is_foreign);
                    done.extend([regrouped(group, inside)]);
                }
                _ => done.extend([token.clone()]),
            }
        }
        done
    }

    fn is_arrow(&self, before: &[TokenTree], rest: &[TokenTree], in_foreign_macro: bool) -> bool {
        strip_sign(rest, "->").is_some_and(|after| {
            let names_attribute = || {
                let name = after.first().and_then(word);
                name.is_some_and(|name| self.symbols.is_attribute(&escape_keyword(name.clone())))
            };
            ends_expression(before) && (!in_foreign_macro || names_attribute())
        })
    }

    /// The occurrence that some tokens end with.
    fn owner(&self, tokens: &[TokenTree]) -> Option<&Variable<'s>> {
        let (last, before) = tokens.split_last()?;
        let is_member = ends_in_dot(before) || before.last().is_some_and(|sign| is_punct(sign, '>'));
        self.variable(word(last).filter(|_| !is_member)?)
    }
}

fn word(token: &TokenTree) -> Option<&Ident> {
    if let TokenTree::Ident(name) = token { Some(name) } else { None }
}

fn group(token: &TokenTree, delimiter: Delimiter) -> Option<&Group> {
    match token {
        TokenTree::Group(group) if group.delimiter() == delimiter => Some(group),
        _ => None,
    }
}

/// The tokens after an operator, if they start with it.
fn strip_sign<'t>(tokens: &'t [TokenTree], sign: &str) -> Option<&'t [TokenTree]> {
    let (own, rest) = tokens.split_at_checked(sign.len())?;
    own.iter().zip(sign.chars()).all(|(token, wanted)| is_punct(token, wanted)).then_some(rest)
}

/// A statement ends at `;`, and an action such as `if c { … }` with its last block.
fn split(block: &[TokenTree]) -> Vec<&[TokenTree]> {
    let mut statements = Vec::new();
    for mut rest in block.split(|token| is_punct(token, ';')) {
        while let Some(first) = rest.first() {
            let keywords = ["if", "match", "for", "while", "loop", "unsafe"];
            let is_block = |token| group(token, Delimiter::Brace).is_some();
            let has_blocks = is_block(first) || is_word(first, &keywords);
            let ends = |pair: &[TokenTree]| {
                group(&pair[0], Delimiter::Brace).is_some()
                    && word(&pair[1]).is_some_and(|next| next != "else" && next != "in")
            };
            let length =
                rest.windows(2).position(ends).filter(|_| has_blocks).map_or(rest.len(), |last| last + 1);
            let (statement, after) = rest.split_at(length);
            statements.push(statement);
            rest = after;
        }
    }
    statements
}

/// Where the first `=` stands that is outside a type's angle brackets.
fn assignment(tokens: &[TokenTree]) -> Option<usize> {
    let mut depth = 0_usize;
    (0..tokens.len()).find(|&index| {
        let is_arrow = index > 0 && is_punct(&tokens[index - 1], '-');
        depth += usize::from(is_punct(&tokens[index], '<'));
        depth = depth.saturating_sub(usize::from(is_punct(&tokens[index], '>') && !is_arrow));
        depth == 0 && is_punct(&tokens[index], '=')
    })
}

fn target(tokens: &[TokenTree]) -> Option<Target<'_>> {
    let (owner, after) = tokens.split_first()?;
    let has_attribute = strip_sign(after, ".")?.first().and_then(word).is_some();
    let (member, rest) = after.split_at(1 + usize::from(has_attribute));
    let parameters = rest.first().and_then(|next| group(next, Delimiter::Parenthesis));
    let rest = &rest[usize::from(parameters.is_some())..];
    let compares = matches!(rest, [TokenTree::Punct(sign), next, ..] if sign.spacing() == Spacing::Joint && is_punct(next, '='));
    let rest = strip_sign(rest, "+=").or(strip_sign(rest, "=").filter(|_| !compares))?;
    Some(Target { owner: word(owner)?, member, parameters, rest })
}

fn leaves_early(tokens: &[TokenTree]) -> bool {
    tokens.iter().any(|token| match token {
        TokenTree::Ident(name) => name == "return",
        TokenTree::Group(group) => leaves_early(&Vec::from_iter(group.stream())),
        other => is_punct(other, '?'),
    })
}
