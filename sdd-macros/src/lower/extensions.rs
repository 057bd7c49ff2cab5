//! What needs evaluation on demand: parameters, circular attributes, collections and computed trees.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::{Expr, GenericArgument, PathArguments, Type, parse_quote};

use super::scope::{Meaning, Scope};
use super::supply::Written;
use super::{Lowering, text};
use crate::diagnostic::{Diagnostic, Site, listed};
use crate::grammar::{
    ADDED, Attribute, CollectionId, ComputedTree, Contribution, Direction, FunctionId, Intrinsic,
    NonterminalId, ProductionId, Purity, RuleKind, Slot, Symbol, TypeId,
};
use crate::notation::{
    AttributeDeclaration, Reference, RustCode, Statement, Target, TreeRule, attribute_name, escape_keyword,
};
use crate::rust::{Collection, RustType, document, readable};

/// How a rule binds its attribute's parameters.
pub struct Arguments {
    pub names: Vec<String>,
    pub pattern: TokenStream,
    pub ty: TypeId,
}

/// One of something stands alone, and any other number as a tuple.
fn tuple(parts: &[impl quote::ToTokens]) -> TokenStream {
    match parts {
        [only] => quote!(#only),
        _ => quote!((#(#parts),*)),
    }
}

/// `T` for `Vec<T>`, and `(K, V)` for a map.
fn element_type(collection: &Type) -> Option<Type> {
    let Type::Path(path) = collection else { return None };
    let PathArguments::AngleBracketed(generics) = &path.path.segments.last()?.arguments else { return None };
    let types: Vec<_> =
        generics.args.iter().filter(|argument| matches!(argument, GenericArgument::Type(_))).collect();
    syn::parse2(tuple(&types)).ok().filter(|_| !types.is_empty())
}

impl Lowering<'_> {
    pub fn needs_demand(&mut self, cause: &'static str, site: Site) {
        self.grammar.on_demand.get_or_insert((cause, site));
    }

    pub fn parameters_of(&mut self, declaration: &AttributeDeclaration) -> Option<TypeId> {
        let types: Vec<_> = declaration.parameters.as_ref()?.iter().map(|parameter| &parameter.1).collect();
        self.needs_demand("an attribute with parameters", declaration.names[0].span().into());
        if let Some(fold) = declaration.markers.get("fold") {
            let error = Diagnostic::new(fold.span(), "an attribute with parameters cannot be a fold");
            self.report(error.help("write the rules, or let `#[copy]` and `#[default]` supply them"));
        }
        let types = tuple(&types);
        Some(self.rust.types.of(&parse_quote!(#types)))
    }

    pub fn bottom_of(&mut self, declaration: &AttributeDeclaration) -> Option<FunctionId> {
        let (bottom, ty) = (declaration.markers.circular.clone()?, RustType::new(&declaration.ty).tokens);
        self.needs_demand("a circular attribute", declaration.names[0].span().into());
        self.rust.compared.push(ty.clone());
        Some(self.lone_function(RustCode::Parsed(bottom), ty).0)
    }

    /// A contribution knows only the collection's name, so that must settle its type.
    pub fn collection_of(
        &mut self,
        declaration: &AttributeDeclaration,
        name: &Ident,
    ) -> Option<CollectionId> {
        declaration.is_collection.then_some(())?;
        self.needs_demand("a collection", name.span().into());
        let (name, ty, site) =
            (attribute_name(name), self.rust.types.of(&declaration.ty), Site::of(&declaration.ty));
        let error =
            match (self.rust.collections.find(|known| known.name == name), element_type(&declaration.ty)) {
                (Some(known), _) if self.rust.collections[known].ty == ty => return Some(known),
                (Some(_), _) => {
                    Diagnostic::new(site, format!("the collection `{name}` has another type already"))
                        .help("give this one another name")
                }
                (None, Some(element)) => {
                    let element = self.rust.types.of(&element);
                    return Some(self.rust.collections.push(Collection { name, ty, element }));
                }
                (None, None) => {
                    Diagnostic::new(site, "a collection's type must show the type of its elements")
                        .help("write one such as `Vec<T>`, `BTreeSet<T>` or `BTreeMap<K, V>`")
                }
            };
        let error = self.report(error);
        self.doubtful.insert(name, error);
        None
    }

    pub fn remote_attribute(&mut self, attribute: &Ident) -> Result<(), Diagnostic> {
        self.needs_demand("`->`", attribute.span().into());
        let name = attribute_name(attribute);
        let all = self.grammar.nonterminals.iter().flat_map(|symbol| symbol.attributes.iter());
        let known: Vec<_> = all.map(|known| known.name.as_str()).chain(["span"]).collect();
        if known.contains(&name.as_str()) {
            return Ok(());
        }
        let error = Diagnostic::new(attribute.span(), format!("no symbol has an attribute `{name}`"));
        let error = error.suggest(&name, known, "`->` reads an attribute of the node that a `Ref` refers to");
        Err(self.doubtful.get(&name).cloned().unwrap_or_else(|| self.report(error)))
    }

    /// The rules that come before any shorthand: a collection's, a placed child's, and a forward's.
    pub fn supply_on_demand(&mut self, id: ProductionId, slot: Slot, written: &Written) -> bool {
        let production = &self.grammar.productions[id];
        let collection = self.grammar.attribute(production, slot).and_then(|attribute| attribute.collection);
        let mut trees = production.trees.iter();
        let found = match (slot, collection) {
            (_, Some(collection)) => Some((RuleKind::Collect(collection), None)),
            (Slot::Child(child, _), _) => {
                trees.find(|tree| tree.shares.contains(&child)).map(|tree| (RuleKind::Shared, Some(tree)))
            }
            (Slot::Head(attribute), _) if written.contributions.iter().all(|added| added.0 != slot) => trees
                .find(|tree| tree.is_forward)
                .map(|tree| (RuleKind::Computed(Some(attribute)), Some(tree))),
            _ => None,
        };
        let Some((kind, tree)) = found else { return false };
        let (input, site) =
            (tree.map(|tree| Slot::Local(tree.local)), tree.map_or(production.site, |tree| tree.site));
        self.grammar.productions[id].supply(slot, kind, input, site);
        true
    }

    /// Gives the roots of computed trees the inherited attributes that no rule is written for.
    pub fn supply_trees(&mut self, id: ProductionId, written: &Written) {
        for index in 0..self.grammar.productions[id].trees.len() {
            let production = &self.grammar.productions[id];
            let ComputedTree { symbol, ref inherited, is_forward, site, .. } = production.trees[index];
            let (head, mut missing) = (production.head, Vec::new());
            for (attribute, local) in inherited.clone() {
                let (slot, mut supply) = (Slot::Local(local), self.supplies[&(symbol, attribute)].clone());
                let own = &self.grammar.nonterminals[symbol].attributes[attribute];
                let alike = self.grammar.nonterminals[head].attributes.find(|other| other.is_like(own));
                supply.copy |= is_forward;
                if !written.targets.contains(&slot)
                    && !self.supply_from(id, slot, &supply, Vec::from_iter(alike.map(Slot::Head)), written)
                {
                    missing.push(self.grammar.slot_name(&self.grammar.productions[id], slot));
                }
            }
            if let Some(first) = missing.first() {
                let message =
                    format!("`{}` has no rule for {}", self.grammar.productions[id].text, listed(&missing));
                self.report(
                    Diagnostic::new(site, message)
                        .help(format!("a computed tree inherits as a child does: add `{first} = …;`")),
                );
            }
        }
    }

    /// On demand a rule runs late, never or again, so none may have an effect.
    pub fn refuse_effects(&mut self) {
        let Some((cause, _)) = self.grammar.on_demand else { return };
        let mut rules = self.grammar.productions.iter().flat_map(|production| production.rules.iter());
        let (what, site) = match (&self.rust.context, rules.find(|rule| rule.purity == Purity::Effect)) {
            (Some((name, _)), _) => ("a context", name.span().into()),
            (None, Some(action)) => ("an action", action.site),
            (None, None) => return,
        };
        let error = Diagnostic::new(site, format!("{what} cannot be combined with {cause}"))
            .line("note: such a grammar is evaluated on demand, where a rule runs late, never or again");
        self.report(
            error
                .help("carry the state in a `chain`, or gather what is produced with a fold or a collection"),
        );
    }
}

impl Scope<'_, '_> {
    /// A tree can be used before its rule, and its name decides how other statements are read.
    pub fn declare_trees(&mut self) {
        let blocks = self.source.alternative.blocks.iter().filter(|block| block.may_compute_trees());
        for statement in blocks.flat_map(|block| block.statements(&|_| false)) {
            if let Statement::Tree(rule) = statement {
                let (name, site) = tree_name(&rule);
                let tree = self.declare_tree(&rule).map_err(|error| self.lowering.report(error));
                self.lowering.needs_demand("a computed tree", site);
                self.damaged |= tree.is_err();
                self.trees.insert(name, tree);
            }
        }
    }

    fn declare_tree(&mut self, rule: &TreeRule) -> Result<usize, Diagnostic> {
        let ((name, site), is_forward) = (tree_name(rule), rule.declared.is_none());
        if is_forward && self.production().trees.iter().any(|tree| tree.is_forward) {
            return Err(Diagnostic::new(site, format!("`{}` forwards twice", self.production().text))
                .help("choose between the trees inside one rule"));
        } else if self.is_occurrence(&name) {
            return Err(Diagnostic::new(
                site,
                format!("`{name}` stands in `{}` already", self.production().text),
            )
            .help("give the tree a name of its own"));
        }
        let symbol = match &rule.declared {
            None => self.production().head,
            Some((_, symbol)) => self.tree_symbol(symbol)?,
        };
        let (grammar, nodes) = (&mut self.lowering.grammar, self.lowering.rust.types.nodes());
        let (production, root) = (&mut grammar.productions[self.production], &grammar.nonterminals[symbol]);
        let local = production.add_local(name.clone(), nodes);
        let inherited = root.attributes_going(Direction::Inherited).map(|id| {
            (id, production.add_local(format!("{name}.{}", root.attributes[id].name), root.attributes[id].ty))
        });
        let inherited = inherited.collect();
        production.trees.push(ComputedTree {
            symbol,
            local,
            inherited,
            shares: Vec::new(),
            is_forward,
            site,
        });
        Ok(production.trees.len() - 1)
    }

    fn tree_symbol(&self, name: &Ident) -> Result<NonterminalId, Diagnostic> {
        self.lowering.symbols.get(&text(name)).and_then(|symbol| symbol.nonterminal()).ok_or_else(|| {
            let known = self.lowering.grammar.nonterminals.iter().map(|symbol| symbol.name.as_str());
            Diagnostic::new(name.span(), format!("`{name}` is not a nonterminal")).suggest(
                &text(name),
                known,
                "name the symbol of the tree's root",
            )
        })
    }

    pub fn lower_tree(&mut self, rule: &TreeRule) {
        let (name, site) = tree_name(rule);
        let Some(&Ok(index)) = self.trees.get(&name) else { return };
        let ComputedTree { symbol, local, .. } = self.production().trees[index];
        let symbol =
            escape_keyword(Ident::new(&self.lowering.grammar.nonterminals[symbol].name, site.first()));
        let (module, runtime, document) = (&self.lowering.rust.name, &self.lowering.rust.runtime, document());
        let (builder, root) = (&rule.closure.inputs[0], &rule.closure.body);
        let code = parse_quote!({
            let __builder = #module::Builder::new();
            let #builder = &__builder;
            let __root: #runtime::Subtree<'_, #module::symbols::#symbol> = #root;
            #document.graft(&__builder.0, __root)
        });
        self.add_rule(Slot::Local(local), RustCode::Parsed(code), None, site);
        self.retitle(readable(&rule.closure));

        let production = &mut self.lowering.grammar.productions[self.production];
        let inputs = production.rules.last().into_iter().flat_map(|rule| &rule.inputs);
        let mentioned =
            inputs.filter_map(|input| match production.rules[production.rule_for(input.slot)?].kind {
                RuleKind::Read(child, Intrinsic::Ref) => child,
                _ => None,
            });
        let shares = mentioned
            .filter(|child| production.trees.iter().all(|tree| !tree.shares.contains(child)))
            .collect();
        production.trees[index].shares = shares;
    }

    /// Shows the latest rule as the user wrote it, and not as it was wrapped.
    fn retitle(&mut self, written: String) {
        if let Some(rule) = self.lowering.grammar.productions[self.production].rules.last_mut() {
            rule.text = Some(written);
        }
    }

    pub fn attribute_of_tree(&mut self, tree: usize, reference: &Reference) -> Result<Meaning, Diagnostic> {
        let (symbol, name) = (self.production().trees[tree].symbol, attribute_name(&reference.attribute));
        let root = &self.lowering.grammar.nonterminals[symbol];
        match (name.as_str(), root.attributes.find(|known| known.name == name)) {
            ("span", _) => Ok(Meaning::Intrinsic(None, Intrinsic::Span, crate::rust::Types::SPAN)),
            ("ref", attribute) | (_, attribute @ Some(_)) => Ok(Meaning::Computed(tree, attribute)),
            _ => Err(self.unknown_attribute(Symbol::Nonterminal(symbol), &root.name.clone(), reference)),
        }
    }

    pub fn lower_collected(&mut self, targets: Expr, name: &Ident, value: RustCode) {
        let (plain, site) = (attribute_name(name), Site::of(&targets).to(name.span().into()));
        if self.lowering.remote_attribute(name).is_err() || self.lowering.doubtful.contains_key(&plain) {
            return;
        }
        let Some(collection) = self.lowering.rust.collections.find(|known| known.name == plain) else {
            let error =
                Diagnostic::new(site, format!("`{plain}` is no collection, so nothing can be added to it"));
            return drop(
                self.lowering
                    .report(error.help(format!("declare it with `collection {plain}: Vec<…> for …;`"))),
            );
        };
        let (nodes, written) = (self.lowering.rust.types.nodes(), readable(&targets));
        let production = &mut self.lowering.grammar.productions[self.production];
        let left = production.add_local(format!("targets of {plain}"), nodes);
        let right = production.add_local(
            format!("{ADDED}{written}->{plain}"),
            self.lowering.rust.collections[collection].element,
        );
        production.contributions.push(Contribution { collection, targets: left, value: right });
        let (runtime, number) = (&self.lowering.rust.runtime, collection.0 as u16);
        let code = parse_quote!(#runtime::targets::<#number, _>(#targets));
        self.add_rule(Slot::Local(left), RustCode::Parsed(code), None, site);
        self.retitle(written);
        self.add_rule(Slot::Local(right), value, None, site);
    }

    /// The attribute that a rule for this slot defines.
    fn defined(&self, slot: Slot) -> Option<(NonterminalId, &Attribute)> {
        let inherited = |tree: &ComputedTree| {
            tree.inherited
                .iter()
                .find(|known| Slot::Local(known.1) == slot)
                .map(|known| (tree.symbol, known.0))
        };
        let (symbol, attribute) = self
            .lowering
            .owner_of(self.production, slot)
            .or_else(|| self.production().trees.iter().find_map(inherited))?;
        Some((symbol, &self.lowering.grammar.nonterminals[symbol].attributes[attribute]))
    }

    /// Checks a rule's left side against the parameters that its attribute has.
    pub fn arguments(
        &self,
        Target { reference, parameters }: &Target,
        slot: Slot,
    ) -> Result<Option<Arguments>, Diagnostic> {
        let error = |message: String| Diagnostic::new(reference.site(), message);
        let name = reference.text();
        let declared = self.defined(slot).and_then(|(symbol, attribute)| {
            let key = format!("{}.{}", self.lowering.grammar.nonterminals[symbol].name, attribute.name);
            Some((attribute.parameters?, self.lowering.rust.parameters.get(&key)?))
        });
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
        match written
            .and_then(|written| Some((written.iter().map(binding).collect::<Option<_>>()?, tuple(written))))
        {
            Some((names, pattern)) => Ok(Some(Arguments { names, pattern, ty })),
            None => {
                let names: Vec<_> = declared.iter().map(|parameter| text(&parameter.0)).collect();
                Err(error(format!("a rule for `{name}` must name its parameters"))
                    .help(format!("write `{name}({}) = …;`", names.join(", "))))
            }
        }
    }

    pub fn refuse_without_arguments(&mut self, reference: &Reference) -> Result<(), Diagnostic> {
        let (name, owner, attribute) = (reference.text(), &reference.owner, text(&reference.attribute));
        let error = match self.parameterised(reference) {
            None => return Ok(()),
            Some(true) => Diagnostic::new(reference.site(), format!("`{name}` needs its arguments"))
                .help(format!("write `{name}(…)`")),
            Some(false) => {
                Diagnostic::new(reference.site(), format!("`{name}` has parameters, and `{owner}` is a list"))
                    .help(format!("ask each element: `{owner}.ref.iter().map(|each| each->{attribute}(…))`"))
            }
        };
        Err(self.lowering.report(error))
    }
}

fn tree_name(rule: &TreeRule) -> (String, Site) {
    rule.declared
        .as_ref()
        .map_or(("forward".into(), rule.keyword.into()), |(name, _)| (text(name), name.span().into()))
}
