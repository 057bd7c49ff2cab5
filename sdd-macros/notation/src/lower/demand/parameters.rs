//! Attributes with parameters.

use syn::{Expr, parse_quote};

use super::tuple;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Attribute, Grammar, LocalKind, Production, Rule, RuleKind, Slot, TypeId};
use crate::iter::IteratorExt;
use crate::lower::code::Arguments;
use crate::lower::scope::Scope;
use crate::lower::text;
use crate::notation::{AttributeDeclaration, Target};
use crate::rust::{DeclaredParameter, Rust, RustType, Types};

/// The type of all the parameters together, and each of them.
pub fn declare(
    declaration: &AttributeDeclaration,
    grammar: &mut Grammar,
    types: &mut Types,
) -> (Option<TypeId>, Vec<DeclaredParameter>) {
    let Some(parameters) = &declaration.parameters else { return (None, Vec::new()) };
    grammar.needs_demand("an attribute with parameters", declaration.names[0].span());
    let all = tuple(&parameters.iter().map(|parameter| &parameter.1).collect_vec());
    let each = parameters
        .iter()
        .map(|(name, ty)| DeclaredParameter { name: name.clone(), ty: RustType::new(ty).tokens });
    (Some(types.of(&parse_quote!(#all))), each.collect_vec())
}

/// The attribute that a rule for this slot defines.
fn defined<'s>(scope: &'s Scope, slot: Slot) -> Option<&'s Attribute> {
    scope.grammar.attribute(scope.production, slot).or_else(|| {
        scope.production.trees.iter().find_map(|tree| {
            let (attribute, _) = tree.inherited.iter().find(|known| Slot::Local(known.1) == slot)?;
            Some(&scope.grammar.nonterminals[tree.symbol].attributes[*attribute])
        })
    })
}

/// Checks a rule's left side against the parameters that its attribute has.
pub fn bind(scope: &Scope, target: &Target, slot: Slot) -> Result<Option<Arguments>, Diagnostic> {
    let (Target { reference, parameters }, name) = (target, target.reference.text());
    let error = |message: String| Diagnostic::new(reference.site(), message);
    let declared = defined(scope, slot)
        .and_then(|own| Some((own.parameters?, &scope.rust.declarations[own.declaration].parameters)));
    let Some((ty, declared)) = declared else {
        return match parameters {
            None => Ok(None),
            Some(_) => Err(error(format!("`{name}` has no parameters"))
                .help("declare them: `syn a(name: Type): Type for X;`")),
        };
    };
    let binding = |expr: &Expr| match expr {
        Expr::Infer(_) => Some("_".to_owned()),
        Expr::Path(path) => path.path.get_ident().map(text),
        _ => None,
    };
    let written = parameters.as_ref().filter(|written| written.len() == declared.len());
    match written.and_then(|written| Some((written.iter().map(binding).try_collect_vec()?, tuple(written)))) {
        Some((names, pattern)) => Ok(Some(Arguments { names, pattern, ty })),
        None => {
            let names = declared.iter().map(|parameter| text(&parameter.name)).collect_vec();
            Err(error(format!("a rule for `{name}` must name its parameters"))
                .help(format!("write `{name}({}) = …;`", names.join(", "))))
        }
    }
}

/// Where a list's elements all get the same function, a local of their parent remembers its answers.
pub fn share_among_elements(production: &mut Production, grammar: &Grammar, rust: &Rust) {
    for id in production.rules.ids() {
        let Rule { target, kind: RuleKind::Call(function), part: part @ Some(_), site, .. } =
            production.rules[id]
        else {
            continue;
        };
        let has_parameters = grammar.slot_parameters(production, target).is_some();
        if has_parameters && production.is_per_element(target) && !rust.functions[function].takes_index {
            let name = grammar.slot_name(production, target);
            let shared =
                Slot::Local(production.add_local_like(grammar, LocalKind::Intermediate, name, target));
            production.rules[id].target = shared;
            production.rules.push(Rule { part, ..Rule::supplied(target, RuleKind::Copy, [shared], site) });
        }
    }
}
