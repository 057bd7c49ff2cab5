//! The simplest evaluator of a [`Model`]: recursion on demand, over one tree.

use std::collections::HashMap;

use fastrand::Rng;

use super::random::{Model, Name, Production, Repeat, Rule, is_inherited};

pub fn mix(seed: u64, values: &[u64]) -> u64 {
    values.iter().fold(seed, |sum, value| (sum ^ value).wrapping_mul(0x0100_0000_01b3).rotate_left(7))
}

/// A random text of the language.
pub fn sentence(model: &Model, rng: &mut Rng, symbol: usize, depth: usize) -> Vec<String> {
    let alternatives: Vec<_> =
        (0..model.productions.len()).filter(|&index| model.productions[index].head == symbol).collect();
    let chosen = alternatives[if depth == 0 { 0 } else { rng.usize(..alternatives.len()) }];
    let mut words = vec![format!("p{chosen}")];
    for &(child, repeat) in &model.productions[chosen].body {
        let count = [1..2, 0..2, 0..4, 1..4][repeat as usize].clone();
        let elements: Vec<_> =
            (0..rng.usize(count)).map(|_| sentence(model, rng, child, depth.saturating_sub(1))).collect();
        words.extend(if repeat == Repeat::Separated {
            elements.join(&",".to_owned())
        } else {
            elements.concat()
        });
        words.extend((repeat != Repeat::Once).then(|| ";".into()));
    }
    words
}

struct Node<'m> {
    production: &'m Production,
    children: Vec<Vec<usize>>,
    /// The parent, the place in its body, and the place in the list.
    parent: (usize, usize, usize),
}

#[derive(Debug)]
pub struct Cycle;

pub struct Interpreter<'m> {
    model: &'m Model,
    nodes: Vec<Node<'m>>,
    /// `None` while it is being computed.
    values: HashMap<(usize, Name), Option<u64>>,
    /// Each effect's rule and value, in no particular order.
    pub effects: Vec<(u64, u64)>,
}

impl<'m> Interpreter<'m> {
    pub fn new(model: &'m Model, text: &str) -> Self {
        let mut interpreter =
            Interpreter { model, nodes: Vec::new(), values: HashMap::new(), effects: Vec::new() };
        interpreter.parse(&mut text.split(' ').filter(|&word| word != ",").peekable(), (0, 0, 0));
        interpreter
    }

    fn parse<'t>(
        &mut self,
        words: &mut std::iter::Peekable<impl Iterator<Item = &'t str>>,
        parent: (usize, usize, usize),
    ) -> usize {
        let production = &self.model.productions[words.next().unwrap()[1..].parse::<usize>().unwrap()];
        let node = self.nodes.len();
        self.nodes.push(Node { production, children: Vec::new(), parent });
        for (child, &(_, repeat)) in production.body.iter().enumerate() {
            let mut elements = Vec::new();
            while if repeat == Repeat::Once { elements.is_empty() } else { words.next_if_eq(&";").is_none() }
            {
                elements.push(self.parse(words, (node, child, elements.len())));
            }
            self.nodes[node].children.push(elements);
        }
        node
    }

    /// Computes every instance, and returns the root's attributes.
    pub fn run(&mut self) -> Result<Vec<u64>, Cycle> {
        for node in 0..self.nodes.len() {
            let production = self.nodes[node].production;
            for name in self
                .model
                .names(production)
                .into_iter()
                .chain(production.rules.iter().map(|rule| rule.target))
            {
                match name {
                    // A list's chain gets its first value even if the list is empty.
                    Name::Child(_, "c_in") | Name::Head(_) | Name::Local(_) | Name::Action => {
                        self.value(node, name)?
                    }
                    Name::Child(..) => continue,
                };
            }
        }
        self.model.attributes[0].iter().map(|&attribute| self.value(0, Name::Head(attribute))).collect()
    }

    /// `Child(_, "c_in")` is what the parent hands to that place in its body.
    fn value(&mut self, node: usize, name: Name) -> Result<u64, Cycle> {
        if let Some(known) = self.values.get(&(node, name)) {
            return known.ok_or(Cycle);
        }
        self.values.insert((node, name), None);
        let value = match (name, self.written(node, name)) {
            (Name::Head(attribute), _) if is_inherited(name) => self.inherit(node, attribute)?,
            (_, Some(rule)) => self.apply(node, rule, 0)?,
            (Name::Child(child, _), _) => self.chain_before(node, child)?,
            (Name::Head("c_out"), _) => self.chain_before(node, self.nodes[node].children.len())?,
            _ => {
                let mut sum = 7;
                for child in self.nodes[node].children.concat() {
                    if self.model.has(self.nodes[child].production.head, "f") {
                        sum = mix(1, &[sum, self.value(child, name)?]);
                    }
                }
                sum
            }
        };
        self.values.insert((node, name), Some(value));
        Ok(value)
    }

    fn written(&self, node: usize, name: Name) -> Option<&'m Rule> {
        self.nodes[node].production.rules.iter().find(|rule| rule.target == name)
    }

    fn inherit(&mut self, node: usize, attribute: &'static str) -> Result<u64, Cycle> {
        let (parent, child, element) = self.nodes[node].parent;
        match (attribute, self.written(parent, Name::Child(child, attribute))) {
            ("c_in", _) if element > 0 => {
                self.value(self.nodes[parent].children[child][element - 1], Name::Head("c_out"))
            }
            ("c_in", _) => self.value(parent, Name::Child(child, attribute)),
            (_, Some(rule)) => self.apply(parent, rule, element),
            (_, None) => self.value(parent, Name::Head(attribute)),
        }
    }

    fn chain_before(&mut self, node: usize, place: usize) -> Result<u64, Cycle> {
        let body = &self.nodes[node].production.body;
        match (0..place)
            .rfind(|&left| self.model.has(body[left].0, "c_in"))
            .map(|left| (left, self.nodes[node].children[left].last()))
        {
            Some((_, Some(&last))) => self.value(last, Name::Head("c_out")),
            Some((left, None)) => self.value(node, Name::Child(left, "c_in")),
            None => self.value(node, Name::Head("c_in")),
        }
    }

    fn apply(&mut self, node: usize, rule: &Rule, element: usize) -> Result<u64, Cycle> {
        let mut inputs = Vec::new();
        for &(name, _) in &rule.inputs {
            inputs.push(match name {
                Name::Child(child, attribute) => {
                    let elements = self.nodes[node].children[child].clone().into_iter();
                    let values = elements
                        .map(|element| self.value(element, Name::Head(attribute)))
                        .collect::<Result<Vec<_>, _>>()?;
                    if self.nodes[node].production.body[child].1 == Repeat::Once {
                        values[0]
                    } else {
                        mix(2, &values)
                    }
                }
                _ => self.value(node, name)?,
            });
        }
        inputs.extend(rule.reads_index.then_some(element as u64));
        let value = mix(rule.number, &inputs);
        self.effects.extend(rule.has_effect.then_some((rule.number, value)));
        Ok(value)
    }
}
