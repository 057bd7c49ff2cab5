//! Turns the statements of one alternative into rules.

use proc_macro2::Ident;
use quote::ToTokens;

use super::attributes::Supplies;
use super::code::Code;
use super::demand::{collections, parameters, trees};
use super::refine::{self, REFINED};
use super::scope::{Meaning, Scope};
use super::text;
use super::uses::Names;
use super::written::{Earlier, Refinement, Written};
use crate::diagnostic::{Diagnostic, Site};
use crate::grammar::{Direction, LocalKind, Slot};
use crate::iter::{IteratorExt, VecExt};
use crate::notation::{Reference, RustCode, Statement, Target};
use crate::rust::{RustType, Types, readable};

/// The variable for the value of `X.a = Y.b = value`.
const COMMON: &str = "__common";

pub struct Statements<'l> {
    pub scope: Scope<'l>,
    pub supplies: &'l Supplies,
    pub written: &'l mut Written,
    /// In `E::*`, `+=` adds to a rule with `=` too.
    pub may_mix: bool,
}

impl Statements<'_> {
    pub fn lower(mut self) {
        trees::declare(&mut self.scope);
        let (alternative, mut statements) = (self.scope.source.alternative, Vec::new());
        for block in &alternative.blocks {
            let place = Some(block.place).filter(|&place| place < alternative.body.len());
            let own = block.statements(&|reference| self.scope.claims(reference));
            statements.push_all(own.into_iter().map(|statement| (statement, place)));
        }
        // A local can be used before its `let`.
        let locals = statements.iter().map(|(statement, _)| self.declare_locals(statement)).collect_vec();
        for ((statement, place), local) in statements.into_iter().zip(locals) {
            self.scope.defining = local;
            self.statement(statement, place, local);
        }
        self.written.damaged |= self.scope.damaged;
    }

    /// Returns the slot, if the statement defines a local.
    fn declare_locals(&mut self, statement: &Statement) -> Option<Slot> {
        let scope = &mut self.scope;
        match statement {
            Statement::Local(name, ..) if scope.locals.contains_key(&text(name)) => {
                let error = Diagnostic::new(name.span(), format!("the local `{name}` is defined twice"));
                scope.errors.report(
                    error.help("rules run in the order of their dependencies, so one cannot shadow another"),
                );
            }
            Statement::Local(name, ty, _) => {
                let local =
                    scope.production.add_local(LocalKind::Declared, text(name), scope.rust.types.of(ty));
                scope.locals.insert(text(name), Ok(local));
                scope.declared_types.insert(Slot::Local(local), RustType::new(ty).tokens);
                return Some(Slot::Local(local));
            }
            Statement::Mistake(error, names) => {
                let error = scope.errors.report(error.clone());
                scope.damaged |= names.is_empty();
                scope.locals.extend(names.iter().map(|name| (text(name), Err(error.clone()))));
            }
            _ => {}
        }
        None
    }

    fn statement(&mut self, statement: Statement, place: Option<usize>, local: Option<Slot>) {
        match statement {
            Statement::Rule(targets, value) => self.rule(&targets, value, place),
            Statement::Contribution(target, value) => self.addition(&target, value, place),
            Statement::Refinement(target, value) => self.refinement(&target, value, place),
            Statement::Collected(targets, name, value) => {
                collections::contribute(&mut self.scope, *targets, &name, value)
            }
            Statement::Tree(rule) => trees::define(&mut self.scope, &rule),
            Statement::Local(name, _, value) => {
                if let Some(local) = local {
                    self.define(local, value, place, name.span().into());
                }
            }
            Statement::Action(code) => {
                if let Some(error) = self.mutation(&code) {
                    return drop(self.scope.errors.report(error));
                }
                let site = Site::of(&code);
                let local = self.scope.production.add_local(LocalKind::Action, readable(&code), Types::UNIT);
                self.define(Slot::Local(local), code, place, site);
            }
            Statement::Mistake(..) => {}
        }
    }

    fn define(&mut self, target: Slot, value: RustCode, place: Option<usize>, site: Site) {
        Code::new(&mut self.scope, value, None).define(&mut self.scope, target, place, site);
    }

    /// The error for an action such as `L.items.push(x)`, where rustc's would name our variable.
    fn mutation(&mut self, code: &RustCode) -> Option<Diagnostic> {
        let RustCode::Parsed(syn::Expr::MethodCall(call)) = code else { return None };
        let method = call.method.to_string();
        ["push", "push_str", "insert", "extend", "append"].contains(&method.as_str()).then_some(())?;
        let reference = Reference::of(&call.receiver)?;
        let (_, ty) = self.scope.attribute(&reference)?.ok()?;
        let outermost = self.scope.rust.types.all[ty].tokens.clone().into_iter().next()?.to_string();
        let collections = ["Vec", "String", "Code", "HashMap", "HashSet", "BTreeMap", "BTreeSet"];
        collections.contains(&outermost.as_str()).then(|| {
            let name = reference.text();
            Diagnostic::new(
                reference.site(),
                format!("`{name}` cannot be changed: an attribute has one value"),
            )
            .help(format!(
                "take it in the rule that needs the result: `{{ let mut v = {name}; v.{method}(…); v }}`"
            ))
        })
    }

    fn rule(&mut self, targets: &[Target], value: RustCode, place: Option<usize>) {
        let mut plain = Vec::new();
        for target @ Target { reference, .. } in targets {
            let Some(slot) = self.target(reference) else { continue };
            let defined = self.start_chain(slot, reference);
            match parameters::bind(&self.scope, target, slot) {
                Ok(None) => plain.push((defined, reference.site())),
                Ok(arguments) => {
                    let code = Code::new(&mut self.scope, value.clone(), arguments);
                    code.define(&mut self.scope, defined, place, reference.site());
                }
                Err(error) => drop(self.scope.errors.report(error)),
            }
        }
        let Some(&(last, site)) = plain.last() else {
            // Its mistakes are worth reporting, although it has no type to be checked against.
            if self.scope.damaged && targets.iter().all(|target| target.parameters.is_none()) {
                Code::new(&mut self.scope, value, None);
            }
            return;
        };
        if plain.len() == 1 {
            return self.define(last, value, place, site);
        }
        // A plain attribute is read again for each target, which gives the textbook's edges. And a
        // value that depends on the index is no one value that targets could share.
        let is_attribute = matches!(&value, RustCode::Parsed(expr) if Reference::of(expr).is_some_and(|read| self.scope.claims(&read)));
        let code = (!is_attribute).then(|| Code::new(&mut self.scope, value.clone(), None));
        let Some(code) = code.filter(|code| !code.uses_index()) else {
            return plain.into_iter().for_each(|(slot, site)| self.define(slot, value.clone(), place, site));
        };
        let shown = targets.iter().map(|target| target.reference.text()).collect_vec().join(" = ");
        let common = self.scope.add_local_like(LocalKind::Common, shown, last);
        code.define(&mut self.scope, Slot::Local(common), place, site);
        let name = Ident::new(COMMON, site.last());
        self.scope.with_local(COMMON, common, |scope| {
            for (slot, site) in plain {
                Code::new(scope, RustCode::Parsed(syn::parse_quote!(#name)), None)
                    .define(scope, slot, place, site);
            }
        });
    }

    /// The slot of `X.a`, if this production may define it and has not yet.
    fn target(&mut self, reference: &Reference) -> Option<Slot> {
        let slot = self.own_slot(reference)?;
        let error = if !self.may_mix && !self.written.added_to(slot).is_empty() {
            mixed_with_additions(reference)
        } else if self.written.targets.contains(&slot) {
            let message =
                format!("`{}` is defined twice in `{}`", reference.text(), self.scope.production.text);
            Diagnostic::new(reference.site(), message)
                .help("an attribute gets one value at each node, so remove one of the rules")
        } else {
            self.written.targets.push(slot);
            return Some(slot);
        };
        self.scope.errors.report(error);
        self.scope.damaged = true;
        None
    }

    /// The slot that a rule for this one defines: a list's chain only starts from the written value.
    fn start_chain(&mut self, slot: Slot, reference: &Reference) -> Slot {
        let attribute = self.scope.grammar.attribute(self.scope.production, slot);
        if attribute.is_none_or(|own| own.chain_out.is_none()) || !self.scope.production.is_per_element(slot)
        {
            return slot;
        }
        let first = Slot::Local(self.scope.add_local_like(LocalKind::Intermediate, reference.text(), slot));
        self.written.chain_starts.push((slot, first));
        first
    }

    fn own_slot(&mut self, reference: &Reference) -> Option<Slot> {
        let name = reference.text();
        let error = |message: String| Diagnostic::new(reference.site(), message);
        let error = match self.scope.meaning(reference).ok()? {
            Meaning::Intrinsic(..) => {
                error(format!("`{name}` comes from the input, so no rule can define it"))
            }
            Meaning::Computed(tree, attribute) => {
                let mut inherited = self.scope.production.trees[tree].inherited.iter();
                match inherited.find(|known| Some(known.0) == attribute) {
                    Some(&(_, local)) => return Some(Slot::Local(local)),
                    None => error(format!("`{name}` is not inherited, so it comes from the tree itself")),
                }
            }
            Meaning::Attribute(_, owner, attribute)
                if self.scope.grammar.nonterminals[owner].attributes[attribute].collection.is_some() =>
            {
                let (owner, plain) = (&reference.owner, text(&reference.attribute));
                error(format!("`{name}` is a collection, so no rule can define it"))
                    .help(format!("contribute to it through a reference: `{owner}.ref->{plain} += …;`"))
            }
            Meaning::Attribute(child, owner, attribute) => {
                let owner = &self.scope.grammar.nonterminals[owner];
                let (symbol, plain) = (&owner.name, &owner.attributes[attribute].name);
                match (child, owner.attributes[attribute].direction) {
                    (None, Direction::Synthesized) => return Some(Slot::Head(attribute)),
                    (Some(child), Direction::Inherited) => return Some(Slot::Child(child, attribute)),
                    (None, _) => error(format!(
                        "`{name}` is inherited, so a production of `{symbol}` cannot define it"
                    ))
                    .help(format!(
                        "define it where `{symbol}` stands in a body, or declare `{plain}` with `syn`"
                    )),
                    (Some(_), _) => error(format!(
                        "`{name}` is synthesized, so only the productions of `{symbol}` define it"
                    ))
                    .help(format!("to pass a value down to `{symbol}`, declare the attribute with `inh`")),
                }
            }
        };
        self.scope.damaged = true;
        self.scope.errors.report(error);
        None
    }

    fn addition(
        &mut self,
        target @ Target { reference, .. }: &Target,
        value: RustCode,
        place: Option<usize>,
    ) {
        let Some(slot) = self.own_slot(reference) else { return };
        let (scope, name, site) = (&mut self.scope, reference.text(), reference.site());
        let attribute =
            scope.grammar.attribute(scope.production, slot).filter(|_| matches!(slot, Slot::Head(_)));
        let arguments = if attribute.is_none_or(|own| self.supplies[own.declaration].fold.is_none()) {
            scope.damaged = true;
            Err(Diagnostic::new(site, format!("`+=` needs a `#[fold]` attribute, and `{name}` is none"))
                .help("an attribute gets one value: define it with `=`"))
        } else if !self.may_mix && self.written.targets.contains(&slot) {
            Err(mixed_with_additions(reference))
        } else {
            parameters::bind(scope, target, slot)
        };
        let Ok(arguments) = arguments.map_err(|error| scope.errors.report(error)) else { return };
        let added = Slot::Local(scope.add_local_like(LocalKind::Addition, name, slot));
        self.written.additions.push((slot, added));
        Code::new(scope, value, arguments).define(scope, added, place, site);
    }

    fn refinement(
        &mut self,
        target @ Target { reference, .. }: &Target,
        value: RustCode,
        place: Option<usize>,
    ) {
        let Some(slot) = self.own_slot(reference) else { return };
        let (scope, name) = (&mut self.scope, reference.text());
        let arguments = parameters::bind(scope, target, slot);
        let Ok(arguments) = arguments.map_err(|error| scope.errors.report(error)) else { return };
        // A list's chain is refined where it starts.
        let slot = self.written.chain_start(slot).unwrap_or(slot);
        let (code, earlier) = match refine::mention(value.to_token_stream()) {
            Some(span) if scope.production.is_per_element(slot) => {
                let (ty, earlier) =
                    (scope.grammar.slot_type(scope.production, slot), refine::passed(&arguments));
                let arguments = refine::with_refined(arguments, span, ty, &mut scope.rust.types);
                (Code::new(scope, value, Some(arguments)), earlier)
            }
            Some(_) => {
                let local =
                    scope.add_local_like(LocalKind::Intermediate, format!("{name} before `refine`"), slot);
                let code = scope.with_local(REFINED, local, |scope| Code::new(scope, value, arguments));
                (code, Earlier::Local(local))
            }
            None => (Code::new(scope, value, arguments), Earlier::Unnamed),
        };
        let rule = code.into_rule(scope, slot, place, reference.site());
        self.written.refinements.push(Refinement { rule, earlier, name, has_failed: Default::default() });
    }
}

fn mixed_with_additions(target: &Reference) -> Diagnostic {
    Diagnostic::new(target.site(), format!("`{}` has both a rule with `=` and one with `+=`", target.text()))
        .help("`=` replaces the fold that `+=` adds to, so use one kind")
}
