//! Attribute declarations.

use proc_macro2::{Ident, TokenStream};

use super::{Lowering, declarations, text};
use crate::diagnostic::Diagnostic;
use crate::grammar::{
    Attribute, AttributeId, Direction, FoldId, FunctionId, NonterminalId, Purity, Symbol, TypeId,
};
use crate::notation::{AttributeDeclaration, Declaration, Part, RustCode, attribute_name};
use crate::rust::{Fold, RustType};

/// What a declaration gives to rules: a type, and the rule where none is written.
#[derive(Clone)]
pub struct Supply {
    pub declared_type: TokenStream,
    pub copy: bool,
    pub fold: Option<FoldId>,
    pub default: Option<(FunctionId, Purity)>,
}

impl Lowering<'_> {
    pub fn declare_attributes(&mut self, parts: &[Part]) {
        for declaration in declarations(parts) {
            if let Declaration::Attributes(declaration) = declaration {
                self.declare(declaration);
            }
        }
    }

    fn declare(&mut self, declaration: &AttributeDeclaration) {
        let ty = self.rust.types.of(&declaration.ty);
        let supply = self.supply_of(declaration, ty);
        let (parameters, bottom) = (self.parameters_of(declaration), self.bottom_of(declaration));
        let collections: Vec<_> =
            declaration.names.iter().map(|name| self.collection_of(declaration, name)).collect();
        for symbol in &declaration.symbols {
            let owner = self.owner(symbol, declaration);
            for (name, &collection) in declaration.names.iter().zip(&collections) {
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
                        site: name.span().into(),
                    };
                    match owner.clone().and_then(|owner| self.add_attribute(owner, attribute)) {
                        Ok(key) => {
                            self.rust
                                .docs
                                .insert(format!("{symbol}.{text}"), declaration.markers.docs.clone());
                            let named = declaration.parameters.iter().flatten();
                            let named = named.map(|(name, ty)| (name.clone(), RustType::new(ty).tokens));
                            self.rust.parameters.insert(format!("{symbol}.{text}"), named.collect());
                            self.supplies.insert(key, supply.clone());
                            added.push(key);
                        }
                        Err(error) => drop(self.doubtful.insert(text, error)),
                    }
                }
                if let [(owner, chain_in), (_, chain_out)] = added[..] {
                    self.grammar.nonterminals[owner].attributes[chain_in].chain_out = Some(chain_out);
                }
            }
        }
    }

    fn supply_of(&mut self, declaration: &AttributeDeclaration, ty: TypeId) -> Supply {
        let markers = &declaration.markers;
        if let (Some(other), true) = (markers.get("copy").or(markers.get("default")), markers.has("fold")) {
            self.report(Diagnostic::new(
                other.span(),
                format!("`#[fold]` supplies every rule, so `#[{other}]` has nothing to do"),
            ));
        }
        let declared_type = RustType::new(&declaration.ty).tokens;
        Supply {
            copy: markers.has("copy"),
            fold: markers
                .fold
                .clone()
                .map(|(first, combine)| self.rust.folds.push(Fold { ty, first, combine })),
            default: markers
                .default
                .clone()
                .map(|value| self.lone_function(RustCode::Parsed(value), declared_type.clone())),
            declared_type,
        }
    }

    fn owner(
        &mut self,
        symbol: &Ident,
        declaration: &AttributeDeclaration,
    ) -> Result<NonterminalId, Diagnostic> {
        let error = match self.symbols.get(&text(symbol)) {
            Some(&Symbol::Nonterminal(owner)) if self.grammar.starts.first() != Some(&owner) => {
                return Ok(owner);
            }
            Some(&Symbol::Nonterminal(owner)) if declaration.direction == Some(Direction::Synthesized) => {
                return Ok(owner);
            }
            Some(Symbol::Nonterminal(_)) => {
                let suffix = if declaration.direction.is_none() { "_in" } else { "" };
                let name = format!("{}{suffix}", attribute_name(&declaration.names[0]));
                let message = format!(
                    "the start symbol `{symbol}` cannot inherit `{name}`: no production above it defines that"
                );
                let help = format!(
                    "put a production in front, such as `Start -> {symbol} {{ {symbol}.{name} = …; }}`"
                );
                Diagnostic::new(symbol.span(), message).help(help)
            }
            Some(Symbol::Terminal(_)) => Diagnostic::new(
                symbol.span(),
                format!("`{symbol}` is a token, so it cannot be given attributes"),
            )
            .help(format!(
                "it has `lexeme` and `span`, and `val` if it has a type: `token {symbol}: Type = …;`"
            )),
            None => return Err(self.unknown_symbol(symbol)),
        };
        Err(self.report(error))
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
        Err(self.report(
            Diagnostic::new(attribute.site, message).help("remove this one, or give it another name"),
        ))
    }
}
