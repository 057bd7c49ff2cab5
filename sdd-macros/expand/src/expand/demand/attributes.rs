//! The functions for a family of attributes. `define` finds the rule for a node and applies it, and
//! `get` stores the value as that rule's policy says.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::items::Items;
use super::layout::{Definition, Family, FamilyId, Kind, Layout, Signature, Subject};
use super::policy::{Policy, Value};
use super::rules::{Answering, Rules, access_parameter, apply, owned};
use crate::expand::names::{alias, plain};
use crate::grammar::{
    AttributeId, Direction, Grammar, NonterminalId, Production, ProductionId, Rule, RuleKind, Slot,
};
use crate::index::{Id, IdVec};
use crate::iter::IteratorExt;
use crate::map::IndexMap;
use crate::rust::Rust;

/// How an attribute is defined in some productions, or at some sites.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Arm {
    Rule {
        function: Ident,
        policy: Policy,
        /// The function also takes the node's index in its list.
        is_per_element: bool,
        /// The value has readers that the one who asks cannot know of.
        is_shared: bool,
        /// It copies the parent's attribute of the same family.
        climbs: bool,
        callee: Option<Answering>,
    },
    /// By the site where this computed tree, which this function gives, has put the node.
    Hosted(usize, Ident),
}

#[derive(Default)]
struct Arms {
    /// Each with its productions or sites.
    all: Vec<(Arm, Vec<usize>)>,
    numbers: IndexMap<Arm, usize>,
    /// The sites whose nodes a computed tree may share, so that two parents read them.
    sharing: Vec<(NonterminalId, usize)>,
}

impl Arms {
    fn add(&mut self, arm: Arm, pattern: usize) {
        let number = *self.numbers.get_or_insert_with(arm, |arm| {
            self.all.push((arm.clone(), Vec::new()));
            self.all.len() - 1
        });
        self.all[number].1.push(pattern);
    }
}

/// The number of a production, of its first site, and of the site of its first computed tree.
#[derive(Clone, Copy)]
pub struct Numbers {
    pub production: usize,
    pub first_site: usize,
    pub first_tree_site: usize,
}

pub struct Attributes<'a, 'g> {
    grammar: &'g Grammar,
    rust: &'g Rust,
    layout: &'a Layout<'g>,
    arms: IdVec<FamilyId, Arms>,
}

impl<'a, 'g> Attributes<'a, 'g> {
    pub fn new(grammar: &'g Grammar, rust: &'g Rust, layout: &'a Layout<'g>) -> Self {
        Attributes { grammar, rust, layout, arms: layout.families.iter().map(|_| Arms::default()).collect() }
    }

    pub fn add_production(&mut self, production: &Production, numbers: Numbers, rules: &mut Rules) {
        let site_of = |child| numbers.first_site + production.subtrees_before(child);
        for rule in production.rules.iter() {
            let Some(defined) = production.owner(rule.target) else { continue };
            let pattern = match rule.target {
                Slot::Child(child, _) => site_of(child),
                _ => numbers.production,
            };
            self.add_rule(rules, (rule, Value::Slot(rule.target)), defined, pattern);
        }
        for (site, tree) in (numbers.first_tree_site..).zip(&production.trees) {
            for &(attribute, local) in &tree.inherited {
                let rule = rules.policies.rule_for(Slot::Local(local));
                self.add_rule(
                    rules,
                    (rule, Value::Root(tree.local, attribute)),
                    (tree.symbol, attribute),
                    site,
                );
            }
            for (child, symbol) in production.subtrees().filter(|(child, _)| tree.shares.contains(child)) {
                for attribute in self.grammar.nonterminals[symbol].attributes.ids() {
                    self.arms[self.layout.family(symbol, attribute)].sharing.push((symbol, site_of(child)));
                }
            }
        }
    }

    fn add_rule(
        &mut self,
        rules: &mut Rules,
        (rule, value): (&Rule, Value),
        defined: (NonterminalId, AttributeId),
        pattern: usize,
    ) {
        let family = self.layout.family(defined.0, defined.1);
        let attribute = self.layout.families[family].attribute;
        let arm = match (rule.kind, rule.inputs.first().map(|input| input.slot)) {
            (RuleKind::Shared, Some(slot @ Slot::Local(tree))) => {
                Arm::Hosted(rules.tree_number(slot).expect("the input is a tree"), rules.local(tree))
            }
            _ => Arm::Rule {
                function: rules.function(rule),
                policy: rules.policies.of_attribute(rule, defined),
                is_per_element: self.rust.needs_element(rule),
                climbs: attribute.direction == Direction::Inherited
                    && rules
                        .copied_from_head(rule)
                        .is_some_and(|(head, source)| self.layout.family(head, source) == family),
                callee: rules.known_callee(rule),
                is_shared: rules.policies.is_read(value) || self.layout.followed.contains(&defined),
            },
        };
        self.arms[family].add(arm, pattern);
    }

    pub fn finish(self, items: &mut Items) {
        for ((id, family), arms) in self.layout.families.entries().zip(self.arms.iter()) {
            let (kind, attribute) = (family.column.kind, family.attribute);
            items.add(&id.function("define"), access_parameter(), kind, define(family, arms));
            items.tokens.extend(place(id, family, arms));
            let Some(bottom) = attribute.bottom else {
                self.add_getters(family, arms, items);
                continue;
            };
            let first = owned(apply(self.rust, bottom, std::iter::empty()));
            items.add(&id.function("bottom"), TokenStream::new(), Kind::Value(attribute.ty), first);
            match Signature::of(attribute) {
                Some(signature) => {
                    circular_calls(id, &attribute.name, signature, items);
                    self.add_caller(family, family.members[0], &Arms::default(), items);
                }
                None => items.add(&id.function("get"), access_parameter(), kind, family.column.stored()),
            }
        }
    }

    fn add_getters(&self, family: &Family, arms: &Arms, items: &mut Items) {
        let mut add = |member @ (symbol, attribute), arms: &Arms, only| {
            let body = get(family, arms, only);
            items.add(&self.layout.getter(symbol, attribute), access_parameter(), family.column.kind, body);
            self.add_caller(family, member, arms, items);
        };
        if !family.is_split {
            return add(family.members[0], arms, None);
        }
        let mut by_head: IndexMap<_, Arms> = IndexMap::new();
        for (arm, productions) in &arms.all {
            for &production in productions {
                let head = self.grammar.productions[ProductionId(production)].head;
                by_head.get_or_insert_default(head).add(arm.clone(), production);
            }
        }
        arms.sharing.iter().for_each(|&own| by_head.get_or_insert_default(own.0).sharing.push(own));
        for &member in &family.members {
            let own = by_head.get_or_insert_default(member.0);
            let only = match self.grammar.nonterminals[member.0].productions[..] {
                [only] => Some(only),
                _ => None,
            };
            add(member, own, only);
        }
    }

    /// Goes from a node straight to the rule that answers a call, where the arms tell which that is.
    fn add_caller(
        &self,
        family: &Family,
        (symbol, attribute): (NonterminalId, AttributeId),
        arms: &Arms,
        items: &mut Items,
    ) {
        let is_called = self.rust.remote.contains(&family.attribute.name);
        let Some(signature) = Signature::of(family.attribute).filter(|_| is_called) else { return };
        let (marker, getter) = (signature.marker(), self.layout.getter(symbol, attribute));
        let (start, subject, watches, at) = match is_inherited(family) {
            true => (Some(climb(arms)), quote!(parent.site), false, quote!(parent.node)),
            false => (None, quote!(cx.production(node)), true, quote!(node)),
        };
        let known = arms.all.iter().filter_map(|(arm, patterns)| {
            let Arm::Rule { callee: Some(Answering { number, name }), .. } = arm else { return None };
            let patterns = any_of(patterns);
            Some(quote!(#patterns => cx.call_rule::<#marker, #watches>(rt::Callee::new(#number, #at), arguments, #name),))
        });
        let body = quote! {
            let access = rt::Access::SHARED;
            #start
            match #subject { #(#known)* _ => cx.call_found::<#marker>(#getter, node, access, arguments) }
        };
        let (name, arguments) = (self.layout.caller(symbol, attribute), alias(signature.arguments));
        items.add(&name, quote!(arguments: #arguments), Kind::Value(signature.answer), body);
    }
}

/// A circular attribute answers each call itself, even where its rule is a copy.
fn circular_calls(id: FamilyId, name: &str, signature: Signature, items: &mut Items) {
    let (rule, define, marker) = (id.function("answer"), id.function("define"), signature.marker());
    let arguments = alias(signature.arguments);
    let body = quote!(cx.delegated::<#marker>(*#define(cx, node, rt::Access::SHARED)?, arguments));
    items.add(&rule, quote!(arguments: #arguments), Kind::Value(signature.answer), body);
    let source =
        Definition { subject: Subject::Attribute(name.into()), rule, bottom: Some(id.function("bottom")) };
    let function = items.tables.function(signature, source, false);
    let callee = owned(quote!(rt::Callee::new(#function, node)));
    items.add(&id.function("get"), access_parameter(), Kind::Callee, callee);
}

fn any_of(numbers: &[usize]) -> TokenStream {
    let numbers = numbers.iter().copied().map(plain);
    quote!(#(#numbers)|*)
}

fn is_inherited(family: &Family) -> bool {
    family.attribute.direction == Direction::Inherited
}

fn application(family: &Family, function: &Ident, is_per_element: bool) -> TokenStream {
    let element = is_per_element.then(|| quote!(parent.element as usize,));
    match is_inherited(family) {
        true => quote!(#function(cx, parent.node, #element access)),
        false => quote!(#function(cx, node, access)),
    }
}

/// The arm that goes on from a shared child's site to its place in the computed tree.
fn to_host(family: &Family, (arm, sites): &(Arm, Vec<usize>)) -> Option<TokenStream> {
    let Arm::Hosted(tree, function) = arm else { return None };
    let (name, sites) = (&family.attribute.name, any_of(sites));
    Some(quote! {
        #sites => {
            cx.root_of(&*#function(cx, parent.node, rt::Access::SHARED)?);
            parent = cx.host(parent.node, #tree, node, #name)?;
            continue;
        }
    })
}

/// Finds the parent whose rule answers an element's calls, and the element's index there.
fn place(id: FamilyId, family: &Family, arms: &Arms) -> Option<TokenStream> {
    let is_indexed = arms.all.iter().any(|arm| matches!(arm.0, Arm::Rule { is_per_element: true, .. }));
    let (name, hosted) = (id.function("place"), arms.all.iter().filter_map(|arm| to_host(family, arm)));
    (is_indexed && family.column.kind == Kind::Callee).then(|| quote! {
        fn #name<'src, const __ONCE: bool>(cx: &Reader<'src, __ONCE>, node: rt::NodeId) -> rt::Result<(rt::NodeId, usize), rt::Stop> {
            let mut parent = cx.parent(node);
            loop { return match parent.site { #(#hosted)* _ => rt::Ok((parent.node, parent.element as usize)) } }
        }
    })
}

fn define(family: &Family, arms: &Arms) -> TokenStream {
    let bodies = arms.all.iter().map(|arm| match &arm.0 {
        Arm::Rule { function, is_per_element, .. } => {
            let (patterns, value) = (any_of(&arm.1), application(family, function, *is_per_element));
            Some(quote!(#patterns => #value,))
        }
        Arm::Hosted(..) => to_host(family, arm),
    });
    let bodies = quote!({ #(#bodies)* _ => rt::Err(cx.absent()) });
    match is_inherited(family) {
        true => quote!(let mut parent = cx.parent(node); loop { return match parent.site #bodies }),
        false => quote!(match cx.production(node) #bodies),
    }
}

/// `only` is the production of all nodes that it is for, if they have just one.
fn get(family: &Family, arms: &Arms, only: Option<ProductionId>) -> TokenStream {
    let (marker, column, stored) = (family.column.kind.marker(), family.column.index, family.column.stored());
    // A replaced node has other rules for what it synthesizes. What it inherits stays.
    let watch = (!is_inherited(family)).then(|| quote!(cx.watch(node);));
    let (mut bodies, mut is_often_stored) = (TokenStream::new(), false);
    for (arm, patterns) in &arms.all {
        let &Arm::Rule { ref function, policy, is_per_element, is_shared, .. } = arm else { continue };
        let (patterns, value) = (any_of(patterns), application(family, function, is_per_element));
        let share = is_shared.then(|| quote!(let access = access.shared();));
        match policy {
            Policy::Direct => bodies.extend(quote!(#patterns => { #watch #share #value })),
            Policy::Copied => bodies.extend(quote!(#patterns => {
                #share
                match cx.passes::<#marker>(#column, node, access) { rt::Some(access) => { #watch #value } rt::None => #stored }
            })),
            Policy::Moved if !is_shared => bodies.extend(quote!(#patterns if cx.moves(access) => #value,)),
            Policy::Moved => is_often_stored = true,
            Policy::Token | Policy::Stored => {}
        }
    }
    let otherwise = if is_often_stored { family.column.cached() } else { stored.clone() };
    if bodies.is_empty() {
        return otherwise;
    }
    // A trace moves nothing, so those rules need no test for it.
    let has_unstored =
        arms.all.iter().any(|arm| matches!(arm.0, Arm::Rule { policy: Policy::Direct | Policy::Copied, .. }));
    let trace = (has_unstored && family.column.kind != Kind::Callee)
        .then(|| quote!(if cx.is_traced() { return #stored; }));
    let share = (!arms.sharing.is_empty()).then(|| {
        let sites = any_of(&arms.sharing.iter().map(|own| own.1).collect_vec());
        quote!(let access = match cx.parent(node).site { #sites => access.shared(), _ => access };)
    });
    let (climb, subject) = match is_inherited(family) {
        true => (Some(climb(arms)), quote!(parent.site)),
        false => {
            (None, only.map_or(quote!(cx.production(node)), |only| plain(only.index()).into_token_stream()))
        }
    };
    quote!(#trace #share #climb match #subject { #bodies _ => #otherwise })
}

/// Most inherited values are copies of the parent's, and a loop passes those fastest.
fn climb(arms: &Arms) -> TokenStream {
    let copies = arms.all.iter().filter(|arm| {
        matches!(arm.0, Arm::Rule { climbs: true, policy: Policy::Direct | Policy::Copied, .. })
    });
    let sites = copies.flat_map(|arm| arm.1.iter().copied()).collect_vec();
    let (Some(lowest), Some(highest)) = (sites.iter().min(), sites.iter().max()) else {
        return quote!(let parent = cx.parent(node););
    };
    let (first, mut words) = (lowest / 64, vec![0u64; highest / 64 - lowest / 64 + 1]);
    sites.iter().for_each(|site| words[site / 64 - first] |= 1 << (site % 64));
    quote! {
        let (mut node, mut access, mut parent) = (node, access, cx.parent(node));
        while let rt::Some(next) = access.passed().filter(|_| parent.is_among(#first, &[#(#words),*])) {
            (node, access, parent) = (parent.node, next, cx.parent(parent.node));
        }
    }
}
