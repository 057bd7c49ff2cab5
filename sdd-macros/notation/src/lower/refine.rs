//! `refine X.a = …;` takes the place of an earlier rule. That may be one which a shorthand supplies,
//! so the exchange waits until the production has all its other rules.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::code::Arguments;
use super::demand::tuple;
use super::errors::Errors;
use super::written::{Earlier, Refinement};
use crate::diagnostic::Diagnostic;
use crate::grammar::{
    FunctionId, Grammar, Input, Passing, Production, Purity, Rule, RuleId, RuleKind, Slot, TypeId,
};
use crate::iter::IteratorExt;
use crate::notation::escape_keyword;
use crate::rust::{Body, Function, RemoteReads, Rust, Types, clone_name, document, index, rule_name};

/// The name of the earlier rule's value.
pub const REFINED: &str = "refined";

/// Where the code names `refined`.
pub fn mention(tokens: TokenStream) -> Option<Span> {
    tokens.into_iter().find_map(|token| match token {
        TokenTree::Ident(name) => (name == REFINED).then(|| name.span()),
        TokenTree::Group(group) => mention(group.stream()),
        TokenTree::Literal(text) => text.to_string().contains(&format!("{{{REFINED}")).then(|| text.span()),
        TokenTree::Punct(_) => None,
    })
}

/// Adds `refined` to what a rule binds.
pub fn with_refined(arguments: Option<Arguments>, at: Span, ty: TypeId, types: &mut Types) -> Arguments {
    let (refined, mut names) = (Ident::new(REFINED, at), vec![REFINED.to_owned()]);
    let Some(Arguments { names: own, pattern, ty: own_type }) = arguments else {
        return Arguments { names, pattern: quote!(#refined), ty };
    };
    names.extend(own);
    let [own_type, ty] = [own_type, ty].map(|ty| &types.all[ty].tokens);
    let both = syn::parse_quote!((#own_type, #ty));
    Arguments { names, pattern: quote!((#pattern, #refined)), ty: types.of(&both) }
}

/// For a rule that is lowered [`with_refined`]. The earlier rule may need a parameter that this one ignores.
pub fn passed(arguments: &Option<Arguments>) -> Earlier {
    let variable = |(place, name): (usize, &String)| match name.as_str() {
        "_" => format_ident!("_{place}"),
        name => escape_keyword(Ident::new(name, Span::call_site())),
    };
    let variables = |own: &Arguments| tuple(&own.names.iter().enumerate().map(variable).collect_vec());
    Earlier::Argument(arguments.as_ref().map(|own| (variables(own), own.ty)))
}

pub fn refine(
    production: &mut Production,
    refinement: Refinement,
    grammar: &Grammar,
    rust: &mut Rust,
    errors: &Errors,
) {
    let old = match refined_rule(production, &refinement) {
        Ok(old) => old,
        Err(_) if refinement.has_failed.replace(true) => return,
        Err(error) => return drop(errors.report(error)),
    };
    let mut new = refinement.rule;
    match refinement.earlier {
        Earlier::Unnamed => {}
        Earlier::Local(local) => {
            production.rules[old].target = Slot::Local(local);
            production.rules.push(new);
            return;
        }
        Earlier::Argument(arguments) => {
            let old = &production.rules[old];
            let slots = old.inputs.iter().chain(&new.inputs).map(|input| input.slot).sorted_unique();
            let function =
                composed([old, &new], &slots, arguments, |slot| grammar.slot_type(production, slot), rust);
            new.purity = [Purity::Effect, Purity::Fallible]
                .into_iter()
                .find(|own| [old.purity, new.purity].contains(own))
                .unwrap_or(Purity::Pure);
            new.inputs =
                slots.into_iter().map(|slot| Input { slot, passing: Passing::Borrowed }).collect_vec();
            new.kind = RuleKind::Call(rust.functions.push(function));
        }
    }
    production.rules[old] = new;
}

fn refined_rule(production: &Production, refinement: &Refinement) -> Result<RuleId, Diagnostic> {
    let Refinement { rule, earlier, name, .. } = refinement;
    let error = |message: String| Diagnostic::new(rule.site, message);
    Err(match production.rule_for(rule.target).map(|old| (old, &production.rules[old])) {
        None => error(format!("`{name}` has no rule to refine in `{}`", production.text))
            .help(format!("write `{name} = …;` without `refine`")),
        Some((_, old)) if old.part >= rule.part => {
            error(format!("the rule for `{name}` does not come from an earlier aspect"))
                .help("change that rule, or name its aspect in this one's `with`")
        }
        Some((_, Rule { kind: RuleKind::Previous { .. }, .. })) => {
            error(format!("`{name}` comes from a chain, and no rule starts that here"))
                .help(format!("start it with `{name} = …;`"))
        }
        Some((_, Rule { kind: RuleKind::Shared, .. })) if !matches!(earlier, Earlier::Unnamed) => {
            error(format!("the earlier value of `{name}` comes from its place in a computed tree"))
                .help("write the whole rule, without `refined`")
        }
        Some((old, _)) => return Ok(old),
    })
}

/// A function that borrows the inputs of two rules, and passes the first one's value to the second.
fn composed(
    rules: [&Rule; 2],
    slots: &[Slot],
    arguments: Option<(TokenStream, TypeId)>,
    ty: impl Fn(Slot) -> TypeId,
    rust: &Rust,
) -> Function {
    let name = |slot| format_ident!("__input_{}", slots.partition_point(|&other| other < slot));
    let passed = |input: &Input| match (input.passing, name(input.slot), clone_name(ty(input.slot))) {
        (Passing::Borrowed, name, _) => quote!(#name),
        (Passing::Owned, name, clone) => quote!(Self::#clone(#name)),
    };
    let function = |rule: &Rule| if let RuleKind::Call(function) = rule.kind { Some(function) } else { None };
    let context = format_ident!("__context");
    let call = |id: FunctionId, rule: &Rule, last: Option<TokenStream>| {
        let (own, name) = (&rust.functions[id], rule_name(id));
        let leading = [
            own.remote.is_any().then(document),
            own.context.as_ref().map(|_| context.clone()),
            own.takes_index.then(index),
        ];
        let (leading, inputs) = (leading.into_iter().flatten(), rule.inputs.iter().map(passed));
        let (awaited, checked) =
            (own.remote.awaits.then(|| quote!(.await)), rust.error.as_ref().map(|_| quote!(?)));
        quote!(Self::#name(#(#leading,)* #(#inputs,)* #last) #awaited #checked)
    };
    let [old, new] = rules;
    let (for_old, for_new) = match &arguments {
        None => (None, quote!(__earlier)),
        Some((_, ty)) => {
            let clone = clone_name(*ty);
            (Some(quote!(Self::#clone(&__arguments))), quote!((__arguments, __earlier)))
        }
    };
    let earlier = function(old).map_or_else(
        || passed(&old.inputs[0]),
        |own| call(own, old, for_old.filter(|_| rust.functions[own].arguments.is_some())),
    );
    let variables = arguments.as_ref().map(|own| own.0.clone()).into_iter().collect_vec();
    let last = function(new).expect("a rule with an argument is a function");
    let any = |has: fn(&Function) -> bool| {
        rules.into_iter().filter_map(function).any(|own| has(&rust.functions[own]))
    };
    Function {
        context: any(|own| own.context.is_some()).then(|| context.clone()),
        parameters: slots.iter().map(|&slot| (name(slot), ty(slot), Passing::Borrowed)).collect_vec(),
        iterated: None,
        arguments,
        result: rust.functions[last].result.clone(),
        body: Body {
            prologue: quote!(#(let __arguments = #variables;)* let __earlier = #earlier;),
            value: call(last, new, Some(for_new)),
        },
        remote: RemoteReads {
            awaits: any(|own| own.remote.awaits),
            is_in_closure: any(|own| own.remote.is_in_closure),
        },
        takes_index: any(|own| own.takes_index),
        is_trivial: false,
    }
}
