//! Attribute declarations.

use proc_macro2::{Ident, Span};

use super::code::lone_function;
use super::demand::{collections, parameters};
use super::errors::Errors;
use super::inference::{Inferred, Mentions, Travel};
use super::productions::Sources;
use super::symbols::Symbols;
use super::text;
use crate::diagnostic::Diagnostic;
use crate::grammar::{
    Attribute, AttributeId, DeclarationId, Direction, FoldId, FunctionId, Grammar, NonterminalId,
    ProductionId, Purity, Symbol, TypeId,
};
use crate::index::IdVec;
use crate::iter::IteratorExt;
use crate::notation::{AttributeDeclaration, Declaration, Marker, Part, attribute_name, declarations};
use crate::rust::{Declared, Fold, Rust, RustType};

/// The rule that a declaration gives where none is written.
#[derive(Clone, Copy)]
pub struct Supply {
    pub allows_gaps: bool,
    /// It has a `for` list, which may leave a gap.
    pub is_listed: bool,
    pub copy: bool,
    pub fold: Option<FoldId>,
    pub default: Option<(FunctionId, Purity)>,
}

pub type Supplies = IdVec<DeclarationId, Supply>;

type Owner = Result<NonterminalId, Diagnostic>;

/// Gives the nonterminals their attributes.
pub fn declare(
    parts: &[Part],
    sources: &Sources,
    grammar: &mut Grammar,
    rust: &mut Rust,
    symbols: &Symbols,
    errors: &Errors,
) -> Supplies {
    Attributes { grammar, rust, symbols, errors }.declare_all(parts, sources)
}

struct Attributes<'l> {
    grammar: &'l mut Grammar,
    rust: &'l mut Rust,
    symbols: &'l Symbols<'l>,
    errors: &'l Errors,
}

impl Attributes<'_> {
    fn declare_all(&mut self, parts: &[Part], sources: &Sources) -> Supplies {
        let all: Vec<&AttributeDeclaration> = declarations(parts)
            .filter_map(
                |declaration| {
                    if let Declaration::Attributes(own) = declaration { Some(&**own) } else { None }
                },
            )
            .collect_vec();
        let mentions = all.iter().any(|own| own.is_inferred).then(|| Mentions::new(self.grammar, sources));
        let infer = |own: &AttributeDeclaration, name: &Ident| {
            let mentions = mentions.as_ref().filter(|_| own.is_inferred)?;
            let listed =
                all.iter().filter(|other| other.names.contains(name)).flat_map(|other| &other.symbols);
            let listed = listed.filter_map(|symbol| self.symbols.nonterminal(symbol)).collect_vec();
            Some((mentions.infer(&attribute_name(name), Travel::of(own.direction), &listed), listed))
        };
        let inferred: Vec<Vec<_>> =
            all.iter().map(|own| own.names.iter().map(|name| infer(own, name)).collect_vec()).collect_vec();
        let mut supplies = Supplies::default();
        for (declaration, inferred) in all.into_iter().zip(inferred) {
            let listed =
                declaration.symbols.iter().map(|symbol| self.owner(symbol, declaration)).collect_vec();
            let owners = declaration.names.iter().zip(inferred).map(|(name, inferred)| match inferred {
                Some((inferred, others)) => {
                    [listed.clone(), self.inferred_owners(declaration, name, &inferred, &others)].concat()
                }
                None => listed.clone(),
            });
            let owners = owners.collect_vec();
            supplies.push(self.declare(declaration, owners));
        }
        supplies
    }

    fn inferred_owners(
        &self,
        declaration: &AttributeDeclaration,
        name: &Ident,
        inferred: &Inferred,
        others: &[NonterminalId],
    ) -> Vec<Owner> {
        let start = self
            .grammar
            .starts
            .first()
            .copied()
            .filter(|_| declaration.direction != Some(Direction::Synthesized));
        let own = inferred.symbols.iter().filter(|symbol| !others.contains(symbol));
        let owners = own.filter_map(|symbol| {
            if Some(symbol) != start {
                return Some(Ok(symbol));
            }
            let path = inferred.path(symbol);
            // Below the start symbol, a default does as well as a rule.
            let has_default = declaration.markers.default.is_some() && !path.is_empty();
            (!has_default).then(|| Err(self.errors.report(self.undefined(declaration, name, symbol, &path))))
        });
        owners.collect_vec()
    }

    fn undefined(
        &self,
        declaration: &AttributeDeclaration,
        name: &Ident,
        start: NonterminalId,
        path: &[(ProductionId, NonterminalId)],
    ) -> Diagnostic {
        let Grammar { nonterminals, productions, .. } = &*self.grammar;
        let (Some(&(top, child)), Some(&(_, reader))) = (path.first(), path.last()) else {
            return cannot_inherit(&nonterminals[start].name, declaration, name, name.span());
        };
        let (site, name, reader) =
            (name.span(), inherited_name(declaration, name), &nonterminals[reader].name);
        let message = format!("`{reader}.{name}` has no value on this path from the start symbol:");
        let error = path.iter().fold(Diagnostic::new(site, message), |error, step| {
            error.line(format!("  `{}`", productions[step.0].text))
        });
        let occurrence = productions[top].body.iter().find(|own| own.symbol == Symbol::Nonterminal(child));
        let child = occurrence.map_or(&nonterminals[child].name, |own| &own.name);
        let parameters = if declaration.parameters.is_some() { "(…)" } else { "" };
        error.help(format!(
            "define it in one of these, as with `{child}.{name}{parameters} = …;` in the first"
        ))
    }

    /// `owners` has the symbols for each of its names.
    fn declare(&mut self, declaration: &AttributeDeclaration, owners: Vec<Vec<Owner>>) -> Supply {
        let ty = self.rust.types.of(&declaration.ty);
        let supply = self.supply_of(declaration, ty);
        let (parameters, named) = parameters::declare(declaration, self.grammar, &mut self.rust.types);
        let bottom = self.bottom_of(declaration);
        let id = self.rust.declarations.push(Declared {
            docs: declaration.markers.docs.clone(),
            parameters: named,
            ty: RustType::new(&declaration.ty).tokens,
        });
        for (name, owners) in declaration.names.iter().zip(owners) {
            let collection = collections::declare(declaration, name, self.grammar, self.rust, self.errors);
            for owner in owners {
                let plain = attribute_name(name);
                let ends = match declaration.direction {
                    Some(direction) => vec![(plain, direction)],
                    None => vec![
                        (format!("{plain}_in"), Direction::Inherited),
                        (format!("{plain}_out"), Direction::Synthesized),
                    ],
                };
                let mut added = Vec::new();
                for (text, direction) in ends {
                    let attribute = Attribute {
                        name: text.clone(),
                        direction,
                        ty,
                        chain_out: None,
                        parameters,
                        bottom,
                        collection,
                        declaration: id,
                        site: name.span().into(),
                    };
                    match owner.clone().and_then(|owner| self.add_attribute(owner, attribute)) {
                        Ok(key) => added.push(key),
                        Err(error) => self.errors.doubt(None, &text, error),
                    }
                }
                if let [(owner, chain_in), (_, chain_out)] = added[..] {
                    self.grammar.nonterminals[owner].attributes[chain_in].chain_out = Some(chain_out);
                }
            }
        }
        supply
    }

    fn supply_of(&mut self, declaration: &AttributeDeclaration, ty: TypeId) -> Supply {
        let markers = &declaration.markers;
        let other = markers.keyword(Marker::Copy).or(markers.keyword(Marker::Default));
        if let Some(other) = other.filter(|_| markers.fold.is_some()) {
            self.errors.report(Diagnostic::new(
                other.span(),
                format!("`#[fold]` supplies every rule, so `#[{other}]` has nothing to do"),
            ));
        }
        let fold =
            markers.fold.clone().map(|(first, combine)| self.rust.folds.push(Fold { ty, first, combine }));
        let default = markers
            .default
            .as_ref()
            .map(|value| lone_function(value, &declaration.ty, self.rust, self.errors));
        Supply {
            allows_gaps: markers.allows_gaps,
            is_listed: !declaration.is_inferred,
            copy: markers.copy,
            fold,
            default,
        }
    }

    fn bottom_of(&mut self, declaration: &AttributeDeclaration) -> Option<FunctionId> {
        let bottom = declaration.markers.circular.as_ref()?;
        self.grammar.needs_demand("a circular attribute", declaration.names[0].span());
        self.rust.compared.push(RustType::new(&declaration.ty).tokens);
        Some(lone_function(bottom, &declaration.ty, self.rust, self.errors).0)
    }

    fn owner(&self, symbol: &Ident, declaration: &AttributeDeclaration) -> Owner {
        let error = match self.symbols.get(symbol) {
            Some(Symbol::Nonterminal(owner)) if self.grammar.starts.first() != Some(&owner) => {
                return Ok(owner);
            }
            Some(Symbol::Nonterminal(owner)) if declaration.direction == Some(Direction::Synthesized) => {
                return Ok(owner);
            }
            Some(Symbol::Nonterminal(_)) => {
                cannot_inherit(&text(symbol), declaration, &declaration.names[0], symbol.span())
            }
            Some(Symbol::Terminal(_)) => Diagnostic::new(
                symbol.span(),
                format!("`{symbol}` is a token, so it cannot be given attributes"),
            )
            .help(format!(
                "it has `lexeme` and `span`, and `val` if it has a type: `token {symbol}: Type = …;`"
            )),
            None => return Err(self.symbols.unknown(symbol)),
        };
        Err(self.errors.report(error))
    }

    fn add_attribute(
        &mut self,
        owner: NonterminalId,
        attribute: Attribute,
    ) -> Result<(NonterminalId, AttributeId), Diagnostic> {
        let nonterminal = &mut self.grammar.nonterminals[owner];
        let message = if attribute.name == "span" || attribute.name == "ref" {
            format!("every nonterminal has a `{}` already", attribute.name)
        } else if nonterminal.attributes.iter().any(|known| known.name == attribute.name) {
            format!("`{}.{}` is declared twice", nonterminal.name, attribute.name)
        } else {
            return Ok((owner, nonterminal.attributes.push(attribute)));
        };
        Err(self.errors.report(
            Diagnostic::new(attribute.site, message).help("remove this one, or give it another name"),
        ))
    }
}

fn inherited_name(declaration: &AttributeDeclaration, name: &Ident) -> String {
    attribute_name(name) + if declaration.direction.is_none() { "_in" } else { "" }
}

fn cannot_inherit(start: &str, declaration: &AttributeDeclaration, name: &Ident, at: Span) -> Diagnostic {
    let name = inherited_name(declaration, name);
    Diagnostic::new(
        at,
        format!("the start symbol `{start}` cannot inherit `{name}`: no production above it defines that"),
    )
    .help(format!("put a production in front, such as `Start -> {start} {{ {start}.{name} = …; }}`"))
}
