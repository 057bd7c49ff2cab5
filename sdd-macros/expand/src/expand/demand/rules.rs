//! A function for each rule: it asks for the inputs, and calls the user's code.
//!
//! In all of them `cx` is the evaluator, `node` has the rule's production, and `access` says whether
//! the value has other readers. `__ONCE` is true in the copy that `run` and `eval` get.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::items::Items;
use super::layout::{Column, Definition, Kind, Layout, Signature, Subject};
use super::policy::{Policies, Policy, Value, root};
use crate::expand::frame::{self, Frame, call, collect, fold_functions};
use crate::expand::names::{alias, clone_function, number, plain};
use crate::expand::values::{getter, leaf_type};
use crate::grammar::{
    AttributeId, Child, CollectionId, Direction, FunctionId, Grammar, Intrinsic, LocalId, NonterminalId,
    Passing, Production, Rule, RuleKind, Slot, Symbol, TypeId,
};
use crate::index::Id;
use crate::iter::IteratorExt;
use crate::map::IndexMap;
use crate::rust::Rust;

pub fn access_parameter() -> TokenStream {
    quote!(access: rt::Access)
}

/// A function that answers calls, with its number among those of its signature.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Answering {
    pub number: u32,
    pub name: Ident,
}

/// A node's record has room for fewer links.
const BEYOND_NEAR: usize = 3;

/// What a node's record has of its body.
enum Near {
    /// One link, and a token's bounds in the text.
    Spelt { token: Child, linked: Child },
    /// The links of the first symbols but for the literals.
    Links(Vec<Child>),
}

/// Writes the functions for one production.
pub struct Rules<'a, 'g> {
    grammar: &'g Grammar,
    rust: &'g Rust,
    layout: &'a Layout<'g>,
    items: &'a mut Items,
    production: &'g Production,
    pub policies: Policies<'a>,
    /// The number of its first computed tree.
    first_tree: usize,
    locals: IndexMap<LocalId, TokenStream>,
}

impl<'a, 'g> Rules<'a, 'g> {
    pub fn new(
        grammar: &'g Grammar,
        rust: &'g Rust,
        (layout, items): (&'a Layout<'g>, &'a mut Items),
        production: &'g Production,
        first_tree: usize,
    ) -> Self {
        let policies = Policies::new(grammar, rust, &layout.followed, production);
        Rules { grammar, rust, layout, items, production, policies, first_tree, locals: IndexMap::new() }
    }

    fn ty(&self, slot: Slot) -> TypeId {
        self.grammar.slot_type(self.production, slot)
    }

    fn signature(&self, slot: Slot) -> Option<Signature> {
        let arguments = self.grammar.slot_parameters(self.production, slot)?;
        Some(Signature { arguments, answer: self.ty(slot) })
    }

    /// What stands for a slot's value. With parameters, that is the callee.
    fn kind(&self, slot: Slot) -> Kind {
        self.signature(slot).map_or(Kind::Value(self.ty(slot)), |_| Kind::Callee)
    }

    /// The function for a rule.
    pub fn function(&mut self, rule: &Rule) -> Ident {
        let mut body = match (self.signature(rule.target), rule.kind) {
            (Some(signature), RuleKind::Call(_) | RuleKind::Fold(_)) => self.callee(rule, signature),
            _ => self.value(rule),
        };
        // An edit of the list changes the element's index.
        let element = self.rust.needs_element(rule).then(|| {
            body = quote!(cx.watch(node); #body);
            quote!(element: usize,)
        });
        let (kind, access) = (self.kind(rule.target), access_parameter());
        match rule.kind {
            // It has too many callers for the compiler's own choice, and is mostly a few steps.
            RuleKind::Read(..) => {
                self.items.intern_with(quote!(#[inline(always)]), quote!(#element #access), kind, body)
            }
            _ => self.items.intern(quote!(#element #access), kind, body),
        }
    }

    /// The function that gives a local's value, and stores it as needed.
    pub fn local(&mut self, local: LocalId) -> Ident {
        let value = self.local_value(local);
        self.items.intern(access_parameter(), Kind::Value(self.ty(Slot::Local(local))), value)
    }

    fn local_value(&mut self, local: LocalId) -> TokenStream {
        if let Some(known) = self.locals.get(&local) {
            return known.clone();
        }
        let rule = self.policies.rule_for(Slot::Local(local));
        let (kind, function) = (self.kind(rule.target), self.function(rule));
        if kind == Kind::Callee {
            return quote!(#function(cx, node, access));
        }
        let subject =
            self.tree_number(rule.target).map_or(Subject::Slot(rule.target), |_| Subject::Tree(local));
        let source = Definition { subject, rule: function.clone(), bottom: None };
        let column = self.items.tables.column(kind, source);
        let (stored, storage) = (column.stored(), kind.storage());
        let direct = quote!({ #function(cx, node, access) } else { #stored });
        let body = match self.policies.of_local(rule) {
            Policy::Direct => quote!(if !cx.is_traced() #direct),
            Policy::Token => quote!(if <#storage as rt::Storage>::IS_CHEAP && !cx.is_traced() #direct),
            Policy::Moved if !self.policies.is_read_often(local) => {
                match (rule.kind, rule.inputs.first().map(|input| input.slot)) {
                    (RuleKind::Gather, Some(Slot::Child(child, _))) => {
                        let count = self.count(child);
                        quote!(if cx.moves_list(access, || #count) #direct)
                    }
                    _ => quote!(if cx.moves(access) #direct),
                }
            }
            Policy::Moved | Policy::Copied | Policy::Stored => column.cached(),
        };
        self.locals.insert(local, body.clone());
        body
    }

    /// The attribute of the head that a rule copies.
    pub fn copied_from_head(&self, rule: &Rule) -> Option<(NonterminalId, AttributeId)> {
        match (rule.kind, rule.inputs.first()?.slot) {
            (RuleKind::Copy, Slot::Head(attribute)) => Some((self.production.head, attribute)),
            _ => None,
        }
    }

    /// The number in the grammar of the computed tree that a local holds.
    pub fn tree_number(&self, slot: Slot) -> Option<usize> {
        let own = self.production.trees.iter().position(|tree| Slot::Local(tree.local) == slot)?;
        Some(self.first_tree + own)
    }

    /// The root of the computed tree in a slot.
    pub fn root_of(&mut self, tree: Slot) -> TokenStream {
        let tree = self.get(tree, &quote!(rt::Access::SHARED));
        quote!(cx.root_of(&*#tree?))
    }

    /// Asks for a value. `sole` is the access if nothing else reads it.
    fn ask(&mut self, slot: Slot, sole: TokenStream) -> TokenStream {
        self.ask_by(slot, sole, Column::cached)
    }

    fn ask_by(&mut self, slot: Slot, sole: TokenStream, look_up: fn(Column) -> TokenStream) -> TokenStream {
        let shared = self.production.owner(slot).filter(|_| !self.policies.has_one_reader(Value::Slot(slot)));
        if let Some(column) = shared.and_then(|owner| self.column_if_shared(slot, owner)) {
            let (node, cached) = (self.node_of(slot), look_up(column));
            return quote!({ let node = #node; #cached });
        }
        self.get(slot, &self.access(Value::Slot(slot), sole))
    }

    /// As the layout's, or where this production has the rule and stores its value.
    fn column_if_shared(&self, slot: Slot, owner: (NonterminalId, AttributeId)) -> Option<Column> {
        let rule = self.production.rule_for(slot).filter(|_| matches!(slot, Slot::Head(_)));
        match rule.is_some_and(|rule| self.is_moved(&self.production.rules[rule])) {
            true => Some(self.layout.families[self.layout.family(owner.0, owner.1)].column),
            false => self.layout.column_if_shared(owner.0, owner.1),
        }
    }

    fn is_moved(&self, rule: &Rule) -> bool {
        let defined = self.production.owner(rule.target);
        defined.is_some_and(|defined| self.policies.of_attribute(rule, defined) == Policy::Moved)
    }

    fn access(&self, value: Value, sole: TokenStream) -> TokenStream {
        match self.policies.has_one_reader(value) {
            true => sole,
            false => quote!(#sole.shared()),
        }
    }

    /// In a list, for the `element`.
    fn get(&mut self, slot: Slot, access: &TokenStream) -> TokenStream {
        if let Slot::Local(local) = slot {
            let rule = self.policies.rule_for(slot);
            if self.policies.is_fixed(rule) {
                return self.value(rule);
            }
            let value = self.local_value(local);
            return quote!({ let access = #access; #value });
        }
        let node = self.node_of(slot);
        let (symbol, attribute) = self.production.owner(slot).expect("it is an attribute");
        let getter = self.layout.getter(symbol, attribute);
        quote!(#getter(cx, #node, #access))
    }

    fn node_of(&self, slot: Slot) -> TokenStream {
        if let Slot::Child(child, _) = slot { self.child(child) } else { quote!(node) }
    }

    fn child(&self, child: Child) -> TokenStream {
        let element =
            if self.production.body[child].is_list() { quote!(rt::Some(element)) } else { quote!(rt::None) };
        let place = self.place(child);
        quote!(cx.child(node, #place, #element))
    }

    fn count(&self, child: Child) -> TokenStream {
        let place = self.place(child);
        quote!(cx.count(node, #place))
    }

    /// Where a symbol stands in the body, and among the links in its node's record.
    fn place(&self, child: Child) -> TokenStream {
        let near = match self.near() {
            Near::Spelt { linked, .. } => {
                if child == linked {
                    0
                } else {
                    BEYOND_NEAR
                }
            }
            Near::Links(operands) => operands.iter().take_while(|&&own| own != child).count(),
        };
        let (place, near) = (number(child), plain(near));
        quote!((#place, #near))
    }

    /// As the runtime's `NearOperands`.
    fn near(&self) -> Near {
        let body = &self.production.body;
        let is_subtree = |child: Child| body[child].symbol.nonterminal().is_some();
        let is_token = |child: Child| !is_subtree(child) && !body[child].is_list();
        let is_name = |child: Child| matches!(body[child].symbol, Symbol::Terminal(own) if self.grammar.terminals[own].value.is_none());
        let operands = body
            .ids()
            .filter(|&child| is_subtree(child) || self.leaf_type(child).is_some())
            .take(BEYOND_NEAR)
            .collect_vec();
        match operands[..] {
            [token] if is_token(token) => Near::Spelt { token, linked: token },
            [token, linked] | [linked, token] if is_token(token) && is_name(token) && is_subtree(linked) => {
                Near::Spelt { token, linked }
            }
            _ => Near::Links(operands),
        }
    }

    fn leaf_type(&self, child: Child) -> Option<TypeId> {
        let Symbol::Terminal(terminal) = self.production.body[child].symbol else { return None };
        leaf_type(self.grammar, terminal)
    }

    /// Children lie apart, so a rule that asks several lets the processor fetch them all at once.
    fn prefetches(&self, rule: &Rule) -> TokenStream {
        let children = rule.inputs.iter().filter_map(|input| match input.slot {
            Slot::Child(child, _) if !self.production.body[child].is_list() => Some(child),
            _ => None,
        });
        let places = children.sorted_unique().into_iter().skip(1).map(|child| self.place(child));
        quote!(#(cx.prefetch_child(node, #places);)*)
    }

    /// Asks for the input of a rule that computes something. An input with parameters gets the
    /// rule's own `arguments`.
    fn input(&mut self, slot: Slot) -> TokenStream {
        let is_followed = self.production.owner(slot).is_some_and(|own| self.layout.followed.contains(&own));
        let look_up = if is_followed { Column::input } else { Column::lent };
        let value = self.ask_by(slot, quote!(rt::Access::SOLE), look_up);
        let Some(signature) = self.signature(slot) else { return value };
        let (marker, clone) = (signature.marker(), clone_function(signature.arguments));
        quote!(cx.call::<#marker>(*#value?, #clone(&arguments)))
    }

    /// The value itself, for a rule that runs once.
    fn take(&mut self, slot: Slot) -> TokenStream {
        let (value, clone) = (self.input(slot), clone_function(self.ty(slot)));
        quote!(#value?.take(#clone))
    }

    fn callee(&mut self, rule: &Rule, signature: Signature) -> TokenStream {
        if self.rust.needs_element(rule) {
            return self.callee_at_element(rule, signature);
        }
        let function = self.answering(rule, signature).number;
        owned(quote!(rt::Callee::new(#function, node)))
    }

    /// The function that answers all calls to a rule's target, if one does so at the rule's node.
    pub fn known_callee(&mut self, rule: &Rule) -> Option<Answering> {
        let signature = self.signature(rule.target).filter(|_| !self.rust.needs_element(rule))?;
        match (rule.kind, rule.inputs.first().map(|input| input.slot)) {
            (RuleKind::Call(_) | RuleKind::Fold(_), _) => Some(self.answering(rule, signature)),
            (RuleKind::Copy, Some(local @ Slot::Local(_))) => {
                self.known_callee(self.policies.rule_for(local))
            }
            _ => None,
        }
    }

    fn answering(&mut self, rule: &Rule, signature: Signature) -> Answering {
        let (arguments, body) = (alias(signature.arguments), self.value(rule));
        let name = self.items.intern(quote!(arguments: #arguments), Kind::Value(signature.answer), body);
        let is_constant = rule.inputs.is_empty() && self.policies.is_trivial(rule);
        // The default for the elements of a list belongs to no one of them.
        let is_shared = self.production.is_per_element(rule.target);
        let subject = if is_shared { Subject::Callee } else { Subject::Slot(rule.target) };
        let source = Definition { subject, rule: name.clone(), bottom: None };
        Answering { number: self.items.tables.function(signature, source, is_constant), name }
    }

    /// A rule that reads `X.index` has other answers for each element, so its calls stand there.
    fn callee_at_element(&mut self, rule: &Rule, signature: Signature) -> TokenStream {
        let (symbol, attribute) = self.production.owner(rule.target).expect("it is a list's attribute");
        let family = self.layout.family(symbol, attribute);
        let (arguments, place, value) =
            (alias(signature.arguments), family.function("place"), self.value(rule));
        let body = quote!(let (node, element) = #place(cx, node)?; cx.watch(node); #value);
        let name = self.items.intern(quote!(arguments: #arguments), Kind::Value(signature.answer), body);
        let subject = Subject::Attribute(self.layout.families[family].attribute.name.clone());
        let function =
            self.items.tables.function(signature, Definition { subject, rule: name, bottom: None }, false);
        let element = self.node_of(rule.target);
        owned(quote!(rt::Callee::new(#function, #element)))
    }

    fn value(&mut self, rule: &Rule) -> TokenStream {
        let is_inherited = |slot| {
            let owner = self.production.owner(slot);
            owner.is_some_and(|(symbol, own)| {
                self.grammar.nonterminals[symbol].attributes[own].direction == Direction::Inherited
            })
        };
        // Whoever asks for the head's attribute watches the node already, and a workspace follows copies.
        let is_watched = match rule.target {
            Slot::Head(_) => true,
            Slot::Child(..) => self.copied_from_head(rule).is_some(),
            Slot::Local(_) => false,
        };
        let needs_watch = !is_watched && rule.inputs.iter().any(|input| is_inherited(input.slot));
        let value = self.unwatched_value(rule);
        if needs_watch { quote!({ cx.watch_ancestors(node); #value }) } else { value }
    }

    fn unwatched_value(&mut self, rule: &Rule) -> TokenStream {
        let (ty, input) = (self.ty(rule.target), || rule.inputs[0].slot);
        match rule.kind {
            RuleKind::Call(function) => self.call(rule, function),
            // It runs once, whoever asks.
            RuleKind::Copy if self.is_moved(rule) => self.ask(input(), quote!(rt::Access::SOLE)),
            RuleKind::Copy => self.ask(input(), quote!(access)),
            RuleKind::Read(child, intrinsic) => self.read(rule, child, intrinsic),
            RuleKind::Fold(fold) => {
                let (first, combine) = fold_functions(fold);
                let steps = rule.inputs.iter().map(|input| {
                    let value = self.take(input.slot);
                    self.for_each(input.slot, quote!(sum = #combine(sum, #value);))
                });
                let steps = steps.collect_tokens();
                let prefetches = self.prefetches(rule);
                owned(quote!({ #prefetches let mut sum = #first(); #steps sum }))
            }
            RuleKind::Gather => {
                let (Slot::Child(child, _), value) = (input(), self.take(input())) else {
                    unreachable!("only a child is a list")
                };
                owned(collect(alias(ty), self.count(child), value))
            }
            RuleKind::Previous { out, .. } => {
                let Slot::Child(child, _) = rule.target else { unreachable!("only a child is a list") };
                self.before(rule, child, out)
            }
            RuleKind::Last { child, out } => {
                let (count, before) = (self.count(child), self.before(rule, child, out));
                quote!(let element = #count; #before)
            }
            RuleKind::Computed(None) => {
                let root = self.root_of(input());
                owned(quote!(cx.reference(#root)))
            }
            RuleKind::Computed(Some(attribute)) => {
                let tree = self.production.trees.iter().find(|tree| Slot::Local(tree.local) == input());
                let getter = self.layout.getter(tree.expect("the input is a tree").symbol, attribute);
                let access = self.access(root(input(), attribute), quote!(access));
                let root = self.root_of(input());
                quote!(#getter(cx, #root, #access))
            }
            RuleKind::Collect(collection) => {
                let collect = collected(collection);
                quote!(#collect(cx, node, access))
            }
            RuleKind::Shared => unreachable!("the rule is that of another site"),
        }
    }

    fn for_each(&self, slot: Slot, statement: TokenStream) -> TokenStream {
        match slot {
            Slot::Child(child, _) if self.production.is_per_element(slot) => {
                let count = self.count(child);
                quote!(for element in 0..#count { #statement })
            }
            _ => statement,
        }
    }

    /// What a chain holds before the `element` of a list.
    fn before(&mut self, rule: &Rule, child: Child, out: AttributeId) -> TokenStream {
        let previous = self.ask(Slot::Child(child, out), quote!(access));
        let first = self.ask(rule.inputs[0].slot, quote!(access));
        quote!(match element.checked_sub(1) { rt::Some(element) => #previous, rt::None => #first })
    }

    fn read(&self, rule: &Rule, child: Option<Child>, intrinsic: Intrinsic) -> TokenStream {
        let ty = self.ty(rule.target);
        let value = match (intrinsic, child) {
            (Intrinsic::Ref, None) => quote!(cx.reference(node)),
            (Intrinsic::Ref, Some(child)) => {
                let node = self.child(child);
                let one = quote!(cx.reference(#node));
                if self.production.body[child].is_list() {
                    collect(alias(ty), self.count(child), one)
                } else {
                    one
                }
            }
            (Intrinsic::Lexeme | Intrinsic::Value, Some(child))
                if !self.production.body[child].is_list() && self.leaf_type(child).is_some() =>
            {
                let (place, getter) = (self.place(child), self.leaf_type(child).map(getter));
                let is_spelt = matches!(self.near(), Near::Spelt { token, .. } if token == child);
                match intrinsic {
                    Intrinsic::Lexeme => quote!({ cx.watch(node); cx.lexeme(node, #place, #is_spelt) }),
                    _ => quote!({ cx.watch(node); cx.token(node, #place).#getter() }),
                }
            }
            _ => {
                let read = Frame::new(self.grammar, self.rust, self.production, frame::ReadFrom::Tree)
                    .read(child, intrinsic, ty);
                let watch = (!self.policies.is_fixed(rule)).then(|| quote!(cx.watch(node);));
                let spans = matches!(intrinsic, Intrinsic::Span | Intrinsic::Kept(_))
                    .then(|| quote!(cx.watch_spans(node);));
                quote!({ #watch #spans cx.read(node, |node| #read) })
            }
        };
        let (ty, storage) = (alias(ty), Kind::Value(ty).storage());
        quote!(rt::owned::<#ty, #storage>(#value))
    }

    fn call(&mut self, rule: &Rule, function: FunctionId) -> TokenStream {
        let names = (0..rule.inputs.len()).map(|index| format_ident!("input_{index}")).collect_vec();
        let inputs = rule.inputs.iter().map(|input| self.input(input.slot)).collect_vec();
        let passed = rule.inputs.iter().zip(&names).map(|(input, name)| match input.passing {
            Passing::Borrowed => quote!(&*#name),
            Passing::Owned => {
                let clone = clone_function(self.ty(input.slot));
                quote!(#name.take(#clone))
            }
        });
        let own = self.rust.functions[function].arguments.as_ref().map(|_| quote!(arguments));
        let mut value = apply(self.rust, function, passed.chain(own));
        if let Some(tree) = self.tree_number(rule.target) {
            value = quote!(cx.graft(node, #tree, #value));
        } else {
            value = owned(value);
        }
        let prefetches = self.prefetches(rule);
        quote!(#prefetches #(let #names = #inputs?;)* #value)
    }
}

/// The value of the user's code.
pub fn apply(rust: &Rust, id: FunctionId, arguments: impl Iterator<Item = TokenStream>) -> TokenStream {
    let (remote, mut call) = (&rust.functions[id].remote, call(rust, id, arguments));
    if remote.awaits {
        call = quote!(rt::attempt(#call)?);
    }
    if remote.is_in_closure {
        call = quote!({ let value = #call; cx.proceed()?; value });
    }
    let check = rust.error.as_ref().map(|_| quote!(.map_err(|error| cx.fail(node, error))?));
    quote!(#call #check)
}

/// The name of the function that gives a collection's value.
pub fn collected(collection: CollectionId) -> Ident {
    format_ident!("collected_{}", collection.index())
}

pub fn owned(value: TokenStream) -> TokenStream {
    quote!(rt::owned(#value))
}
