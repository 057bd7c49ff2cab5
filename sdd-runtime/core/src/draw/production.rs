//! The dependency graph of one production, from the grammar's tables.

use super::Drawing;
use super::model::{Edge, InstanceId, Kind, Model, Node, NodeId, NodeKind, RuleId, ShownRule};
use crate::schema::{Attribute, Grammar, How, Local, Occurrence, Production, Repeat, Rules, Slot, Symbol};

const HEAD: NodeId = NodeId(0);

impl Grammar {
    /// Starts a picture of one production, given as [`productions`](Self::productions) spells it.
    /// There is none for any other text.
    pub fn draw(self, production: &str) -> Option<Drawing<'static>> {
        let index = self.syntax.productions.iter().position(|each| each.text == production)?;
        Some(Drawing::new(self.model(&self.syntax.productions[index], &self.semantics.rules[index])))
    }

    fn model(self, production: &Production, rules: &Rules) -> Model {
        let mut model = Model::default();
        let head =
            Node::new(self.syntax.nonterminals[usize::from(production.head)], NodeKind::Nonterminal, None);
        model.nodes.push(Node { production: Some(production.text), ..head });
        // By node, its first instance. Its attributes come first.
        let mut firsts = vec![self.add_attributes(&mut model, HEAD, production.head)];
        let mut locals = vec![InstanceId(0); rules.0.len()];
        for (id, local) in locals.iter_mut().zip(rules.0) {
            match *local {
                Local::Named(name) => *id = model.add_instance(HEAD, name, Kind::Local),
                Local::Action(text) => *id = model.add_instance(HEAD, text, Kind::Action),
                Local::Token(..) => {}
            }
        }
        let body = production.body.iter().zip(occurrence_names(production));
        for (place, (&Occurrence(symbol, _), name)) in (0..).zip(body) {
            let node = NodeId(model.nodes.len());
            if let Symbol::Nonterminal(nonterminal) = symbol {
                model.nodes.push(Node::new(name, NodeKind::Nonterminal, Some(HEAD)));
                firsts.push(self.add_attributes(&mut model, node, nonterminal));
                continue;
            }
            model.nodes.push(Node::new(name, NodeKind::Token, Some(HEAD)));
            firsts.push(model.instances.len());
            for (id, local) in locals.iter_mut().zip(rules.0) {
                if let Local::Token(owner, name) = *local
                    && owner == place
                {
                    *id = model.add_instance(node, name, Kind::Synthesized);
                }
            }
        }
        if production.body.is_empty() {
            model.nodes.push(Node::new("ε", NodeKind::Empty, Some(HEAD)));
        }
        add_rules(&mut model, production, rules, |slot| match slot {
            Slot::Head(attribute) => InstanceId(firsts[0] + usize::from(attribute)),
            Slot::Child(child, attribute) => {
                InstanceId(firsts[1 + usize::from(child)] + usize::from(attribute))
            }
            Slot::Local(local) => locals[usize::from(local)],
        });
        model
    }

    /// Gives the index of the first.
    fn add_attributes(self, model: &mut Model, node: NodeId, nonterminal: u16) -> usize {
        let first = model.instances.len();
        for attribute in self.semantics.attributes[usize::from(nonterminal)] {
            match *attribute {
                Attribute::Synthesized(name) => model.add_instance(node, name, Kind::Synthesized),
                Attribute::Inherited(name) => model.add_instance(node, name, Kind::Inherited),
            };
        }
        first
    }
}

fn add_rules(
    model: &mut Model,
    production: &Production,
    rules: &Rules,
    instance: impl Fn(Slot) -> InstanceId,
) {
    for rule in rules.1 {
        let to = instance(rule.target);
        model.instances[to.0].rule = Some(RuleId(model.rules.len()));
        model.instances[to.0].applied_at = HEAD;
        model.rules.push(ShownRule::new(production.text, crate::Rule::of(rule)));
        let along_list = match (rule.how, rule.target) {
            (How::Previous(out), Slot::Child(child, _)) | (How::Last(child, out), _) => {
                Some(Slot::Child(child, out))
            }
            _ => None,
        };
        let inputs = rule.inputs.iter().copied().chain(along_list);
        model.edges.extend(inputs.map(|slot| Edge { from: instance(slot), to }));
    }
    model.edges.sort_by_key(|edge| edge.to);
}

/// The body's symbols as they are written, such as `E1` and `lhs:E`, but literals without quotes.
fn occurrence_names(production: &Production) -> Vec<String> {
    let mut words = words(production.text).into_iter().skip(2);
    let name = |&Occurrence(symbol, repeat): &Occurrence| match (symbol, repeat) {
        (_, Repeat::Separated { .. }) => words.by_ref().take(3).collect::<Vec<_>>().join(" "),
        (Symbol::Literal(_), Repeat::Once) => {
            let word = words.next().unwrap_or_default();
            word.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(word).to_owned()
        }
        _ => words.next().unwrap_or_default().to_owned(),
    };
    production.body.iter().map(name).collect()
}

/// Splits at the spaces outside literals.
fn words(text: &str) -> Vec<&str> {
    let (mut quoted, mut escaped) = (false, false);
    let separates = |c: char| {
        quoted ^= c == '"' && !escaped;
        escaped = c == '\\' && !escaped;
        c == ' ' && !quoted
    };
    text.split(separates).collect()
}
