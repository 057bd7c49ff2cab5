//! Finds the rule that defines an instance, and applies it.

use std::hash::{BuildHasher, Hasher};
use std::rc::Rc;

use foldhash::HashMap;

use super::memo::{Owner, What};
use super::nodes::{Parent, absent};
use super::tables::Definers;
use super::{Definition, Document, Outcome, State};
use crate::eval::planned;
use crate::graph::{Arguments, Input, InstanceId, predecessor};
use crate::schema::{How, Rule, Slot, Symbol};
use crate::tree::NodeId;

/// A rule at a node, for one element of a list.
#[derive(Clone, Copy)]
pub(super) struct Application {
    pub node: NodeId,
    pub rule: &'static Rule,
    element: u32,
}

impl<'src, G: Definition<'src>> Document<'src, G> {
    #[inline]
    pub(super) fn apply(&self, instance: InstanceId) -> Outcome<'src, G, Rc<G::Value>> {
        let mut state = self.state.borrow_mut();
        let (defined, arguments) = match state.memo[instance].what {
            What::Survey(collection) => {
                drop(state);
                return self.survey(collection);
            }
            _ if state.memo[instance].is_marker => return Ok(state.memo.unit.clone()),
            What::Call(call) => {
                let (attribute, arguments) = state.memo.calls[call as usize].clone();
                (attribute, Some(arguments))
            }
            _ => (instance, None),
        };
        state.work.rules_run += 1;
        let owner = state.memo.owner(defined);
        drop(state);
        let application = self.application(owner)?;
        if arguments.is_some() {
            self.watch_rule(owner, application)?;
        }
        match application.rule.how {
            How::Call(function) => self.call(application, function, arguments),
            How::Read(reader) | How::Fixed(reader) => {
                Ok(Rc::new(G::read(reader, self.state.borrow().forest.tree.at(application.node))))
            }
            How::Collect(collection, function) => self.collect(application.node, collection, function),
            _ => self.demand_with(self.source(application)?, arguments.as_deref()),
        }
    }

    #[inline]
    pub(super) fn application(&self, (node, what): Owner) -> Outcome<'src, G, Application> {
        let state = self.state.borrow();
        if !state.forest.is_present(node) {
            return Err(absent());
        }
        let (own, attribute) = match what {
            What::Local(local) => (state.definers(node).locals[usize::from(local)], 0),
            What::Attribute(attribute) => (state.definers(node).head[usize::from(attribute)], attribute),
            _ => return Err(absent()),
        };
        if let Some(rule) = own {
            return Ok(Application { node, rule, element: 0 });
        }
        let mut application = state.inherited(state.forest[node].parent, attribute);
        drop(state);
        while let How::Shared = application.rule.how {
            application = self.hosted(node, attribute, application)?;
        }
        Ok(application)
    }

    /// The rule for a child's attribute at the place where a computed tree has put that child.
    #[inline(never)]
    fn hosted(&self, node: NodeId, attribute: u16, shared: Application) -> Outcome<'src, G, Application> {
        let root = self.computed_root(shared)?;
        let mut state = self.state.borrow_mut();
        let Some(host) = state.forest.hosts.get(&(root, node)) else {
            let instance = state.instance_of((node, What::Attribute(attribute)));
            let (label, production) =
                (state.locate(instance).0, state.forest.tree.shape.production(shared.node).text);
            let message = format!(
                "{label} has no value: the tree that `{production}` computes has left this child out"
            );
            return Err(state.forest.error(node, message));
        };
        Ok(state.inherited(*host, attribute))
    }

    fn computed_root(&self, Application { node, rule, .. }: Application) -> Outcome<'src, G, NodeId> {
        let tree = self.state.borrow_mut().instance(node, rule.inputs[0], 0);
        Ok(G::nodes(&*self.demand(tree)?)[0])
    }

    /// What a copying rule takes its value from.
    #[inline]
    fn source(
        &self,
        application @ Application { node, rule, element }: Application,
    ) -> Outcome<'src, G, Owner> {
        if let How::Computed(attribute) = rule.how {
            return Ok((self.computed_root(application)?, What::Attribute(attribute)));
        }
        let state = self.state.borrow();
        let before = predecessor(&state.forest.tree.shape, node, rule, element as usize);
        let (slot, element) = before.unwrap_or_else(|| (rule.inputs[0], 0));
        Ok(state.owner(node, slot, element))
    }

    fn call(
        &self,
        Application { node, rule, .. }: Application,
        function: u32,
        arguments: Option<Rc<G::Value>>,
    ) -> Outcome<'src, G, Rc<G::Value>> {
        let mut inputs = self.state.borrow_mut().work.buffers.pop().unwrap_or_default();
        for &slot in rule.inputs {
            let state = self.state.borrow();
            if let Slot::Local(local) = slot
                && let Some(&Rule { how: How::Fixed(reader), .. }) =
                    state.definers(node).locals[usize::from(local)]
            {
                inputs.push(Input::Read(G::read(reader, state.forest.tree.at(node))));
                continue;
            }
            let count = state.count(node, slot);
            drop(state);
            for element in 0..count {
                let input = self.state.borrow_mut().instance(node, slot, element);
                inputs.push(Input::Remembered(self.demand(input)?));
            }
        }
        inputs.extend(arguments.map(Input::Remembered));
        self.run(node, function, inputs)
    }

    #[inline]
    fn run(
        &self,
        node: NodeId,
        function: u32,
        mut inputs: Vec<Input<G::Value>>,
    ) -> Outcome<'src, G, Rc<G::Value>> {
        let value = G::call(function, &Arguments::Shared(&inputs), self);
        inputs.clear();
        let mut state = self.state.borrow_mut();
        state.work.buffers.push(inputs);
        value.map(Rc::new).map_err(|error| state.forest.tree.shape.fail(node, error))
    }

    /// An attribute's value, for these arguments if it has parameters.
    #[inline]
    pub(super) fn demand_with(
        &self,
        owner: Owner,
        arguments: Option<&G::Value>,
    ) -> Outcome<'src, G, Rc<G::Value>> {
        let instance = match arguments {
            Some(arguments) => self.call_of(owner, arguments)?,
            None => self.state.borrow_mut().instance_of(owner),
        };
        self.demand(instance)
    }

    /// A call passes through copying rules, and is remembered only where a rule answers it.
    #[inline(never)]
    fn call_of(&self, mut owner: Owner, arguments: &G::Value) -> Outcome<'src, G, InstanceId> {
        loop {
            owner = self.state.borrow().climb(owner);
            let application = self.application(owner)?;
            if matches!(application.rule.how, How::Call(_)) || self.state.borrow().bottom_of(owner).is_some()
            {
                return Ok(self.state.borrow_mut().call_instance(owner, arguments));
            }
            self.watch_rule(owner, application)?;
            owner = self.source(application)?;
        }
    }

    /// Makes a call depend on its rule, if that can change: a replaced node gets other rules for its
    /// synthesized attributes.
    #[inline]
    fn watch_rule(&self, owner: Owner, application: Application) -> Outcome<'src, G, ()> {
        if let Slot::Head(_) = application.rule.target {
            let marker = self.state.borrow_mut().instance_of(owner);
            self.state.borrow_mut().memo[marker].is_marker = true;
            self.demand(marker)?;
        }
        Ok(())
    }

    /// Finds every contribution to a collection in the document's own tree.
    #[inline(never)]
    fn survey(&self, collection: u16) -> Outcome<'src, G, Rc<G::Value>> {
        let shape = self.state.borrow_mut().memo.marker(None, None);
        let unit = self.demand(shape)?;
        let (contributions, mut found) =
            (self.state.borrow().contributions(collection), HashMap::<_, Vec<_>>::default());
        for (node, targets, value) in contributions {
            let targets = self.state.borrow_mut().instance(node, Slot::Local(targets), 0);
            for &target in G::nodes(&*self.demand(targets)?) {
                found.entry(target).or_default().push((node, value));
            }
        }
        self.state.borrow_mut().memo.surveys.insert(collection, found);
        Ok(unit)
    }

    #[inline(never)]
    fn collect(&self, node: NodeId, collection: u16, function: u32) -> Outcome<'src, G, Rc<G::Value>> {
        let survey = self.state.borrow_mut().memo.marker(None, Some(collection));
        self.demand(survey)?;
        let contributors = self.state.borrow().memo.surveys[&collection].get(&node).cloned();
        let mut values = self.state.borrow_mut().work.buffers.pop().unwrap_or_default();
        for (contributor, local) in contributors.unwrap_or_default() {
            let value = self.state.borrow_mut().instance(contributor, Slot::Local(local), 0);
            values.push(Input::Remembered(self.demand(value)?));
        }
        self.run(node, function, values)
    }
}

impl<'src, G: Definition<'src>> State<'src, G> {
    #[inline]
    pub(super) fn definers(&self, node: NodeId) -> &Definers {
        &self.tables.productions[self.forest.tree.shape.production_index(node)]
    }

    #[inline]
    fn inherited(&self, parent: Parent, attribute: u16) -> Application {
        let (node, rules, element) = match parent {
            Parent::Child { node, child, element } => {
                (node, &self.definers(node).children[usize::from(child)], element)
            }
            Parent::Computed { owner, tree } => {
                (owner, &self.definers(owner).trees[usize::from(tree)].inherited, 0)
            }
            Parent::None | Parent::Removed => unreachable!("a root inherits nothing"),
        };
        Application { node, rule: planned(rules[usize::from(attribute)]), element }
    }

    /// Goes up for as long as an inherited attribute is a copy of the parent's, as most are.
    #[inline]
    fn climb(&self, mut owner: Owner) -> Owner {
        while let (What::Attribute(attribute), Parent::Child { node, child, .. }) =
            (owner.1, self.forest[owner.0].parent)
            && let Some(rules) = self.definers(node).children.get(usize::from(child))
            && let Some(&Some(&Rule { how: How::Copy, inputs: &[from], .. })) =
                rules.get(usize::from(attribute))
            && self.bottom_of(owner).is_none()
        {
            owner = self.owner(node, from, 0);
        }
        owner
    }

    /// How many instances a slot stands for.
    #[inline]
    pub(super) fn count(&self, node: NodeId, slot: Slot) -> usize {
        match slot {
            Slot::Child(child, _) => self.forest.tree.shape.elements(node, child.into()).len(),
            _ => 1,
        }
    }

    #[inline]
    fn owner(&self, node: NodeId, slot: Slot, element: usize) -> Owner {
        match slot {
            Slot::Head(attribute) => (node, What::Attribute(attribute)),
            Slot::Local(local) => (node, What::Local(local)),
            Slot::Child(child, attribute) => (
                NodeId(self.forest.tree.shape.elements(node, child.into())[element]),
                What::Attribute(attribute),
            ),
        }
    }

    #[inline]
    pub(super) fn instance(&mut self, node: NodeId, slot: Slot, element: usize) -> InstanceId {
        self.instance_of(self.owner(node, slot, element))
    }

    #[inline]
    fn instance_of(&mut self, (node, what): Owner) -> InstanceId {
        let definers = &self.tables.productions[self.forest.tree.shape.production_index(node)];
        let (listing, count, index) = match what {
            What::Attribute(attribute) => (&mut self.forest[node].attributes, definers.head.len(), attribute),
            What::Local(local) => (&mut self.forest[node].locals, definers.locals.len(), local),
            _ => unreachable!("only attributes and locals have a place at a node"),
        };
        let listing = *listing.get_or_insert_with(|| self.memo.listing(count));
        self.memo.listed(listing, index, (node, what))
    }

    fn call_instance(&mut self, owner: Owner, arguments: &G::Value) -> InstanceId {
        let attribute = self.instance_of(owner);
        let memo = &mut self.memo;
        let mut hasher = memo.calls_by_hash.hasher().build_hasher();
        G::hash(arguments, &mut hasher);
        let mut key = (attribute, hasher.finish());
        while let Some(&known) = memo.calls_by_hash.get(&key) {
            if matches!(memo[known].what, What::Call(call) if G::equal(&memo.calls[call as usize].1, arguments))
            {
                return known;
            }
            key.1 = key.1.wrapping_add(1);
        }
        let call = memo.add(memo[attribute].node, What::Call(memo.calls.len() as u32));
        memo.calls.push((attribute, Rc::new(arguments.clone())));
        memo.calls_by_hash.insert(key, call);
        call
    }

    /// Each contribution's node and two locals, in source order. A node counts as standing just
    /// after the first symbol of its body, which suits left and right recursion alike.
    fn contributions(&self, collection: u16) -> Vec<(NodeId, u16, u16)> {
        let shape = &self.forest.tree.shape;
        let (mut found, mut pending) = (Vec::new(), vec![(shape.root, false)]);
        while let Some((node, is_due)) = pending.pop() {
            let own = self.definers(node).contributions.iter().filter(|own| own.collection == collection);
            if is_due {
                found.extend(own.map(|own| (node, own.targets, own.value)));
                continue;
            }
            let mut due = own.map(|_| (node, true)).next();
            for (child, occurrence) in shape.production(node).body.iter().enumerate().rev() {
                pending.extend(due.take_if(|_| child == 0));
                if let Symbol::Nonterminal(_) = occurrence.0 {
                    pending
                        .extend(shape.elements(node, child).iter().rev().map(|&link| (NodeId(link), false)));
                }
            }
            pending.extend(due);
        }
        found
    }
}
