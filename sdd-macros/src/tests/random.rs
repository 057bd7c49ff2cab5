//! Random attribute grammars, as a model that shares nothing with the macro, and as notation.
//!
//! Each production starts with a token of its own and ends each list with `;`, so there are no
//! conflicts, and a text shows its tree.

use std::fmt::Write;

use fastrand::Rng;

/// `e` has `#[copy]`, `f` has `#[fold]`, and `c` is a chain.
pub const INHERITED: [&str; 4] = ["i", "j", "e", "c_in"];
pub const SYNTHESIZED: [&str; 4] = ["s", "t", "f", "c_out"];

/// By [`Repeat`].
const SUFFIXES: [&str; 4] = ["", "? \";\"", "* \";\"", " % \",\" \";\""];

pub struct Model {
    /// By nonterminal. The first is the start symbol.
    pub attributes: Vec<Vec<&'static str>>,
    pub productions: Vec<Production>,
    /// The rules of each `E::*`. The productions that do not override one have it too, spelt out.
    general: Vec<(usize, Rule)>,
}

pub struct Production {
    pub head: usize,
    pub body: Vec<(usize, Repeat)>,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Repeat {
    Once,
    Optional,
    Star,
    Separated,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Name {
    Head(&'static str),
    Child(usize, &'static str),
    Local(usize),
    Action,
}

#[derive(Clone)]
pub struct Rule {
    /// Different in every rule. It goes into the value and into the log of effects.
    pub number: u64,
    pub target: Name,
    /// Each is borrowed, or taken.
    pub inputs: Vec<(Name, bool)>,
    pub has_effect: bool,
    /// After its inputs, it reads the `X.index` of the list that it is for.
    pub reads_index: bool,
    /// How many children stand before its block.
    pub place: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Synthesized,
    LeftToRight,
    Free,
    /// Few attributes that often cross, which is where the strong test fails.
    Crossing,
}

impl Model {
    pub fn random(seed: u64) -> Model {
        let mut rng = Rng::with_seed(seed);
        let style = [
            Style::Synthesized,
            Style::LeftToRight,
            Style::Free,
            Style::Free,
            Style::Crossing,
            Style::Crossing,
        ][rng.usize(..6)];
        let symbols = if style == Style::Crossing { rng.usize(2..4) } else { rng.usize(2..5) };
        let attributes = (0..symbols).map(|symbol| {
            let mut names = vec!["s"];
            let mut add = |more: &[&'static str], percent| {
                names.extend(if rng.u8(..100) < percent { more } else { &[] })
            };
            let sure = if style == Style::Crossing { 100 } else { 50 };
            add(&["t"], sure);
            add(&["f"], 30);
            if symbol > 0 && style != Style::Synthesized {
                add(&["i"], sure);
                add(&["j"], sure);
                add(&["e"], 30);
                add(&["c_in", "c_out"], 40);
            }
            names
        });
        let mut model =
            Model { attributes: attributes.collect(), productions: Vec::new(), general: Vec::new() };
        for head in 0..symbols {
            for alternative in 0..if head == 0 { 1 } else { rng.usize(1..4) } {
                // The first alternative does not recurse, so every symbol derives some text.
                let children = if alternative == 0 { head + 1..symbols } else { 1..symbols };
                let count = if children.is_empty() {
                    0
                } else {
                    rng.usize(usize::from(head == 0)..if style == Style::Crossing { 2 } else { 4 })
                };
                let repeats = [Repeat::Optional, Repeat::Star, Repeat::Separated];
                let body = (0..count).map(|_| {
                    (rng.usize(children.clone()), *repeats.get(rng.usize(..10)).unwrap_or(&Repeat::Once))
                });
                model.productions.push(Production { head, body: body.collect(), rules: Vec::new() });
                model.add_rules(&mut rng, style);
            }
        }
        model
    }

    pub fn has(&self, symbol: usize, attribute: &str) -> bool {
        self.attributes[symbol].contains(&attribute)
    }

    /// The attributes of a production's head and children.
    pub fn names(&self, production: &Production) -> Vec<Name> {
        let head = self.attributes[production.head].iter().map(|&attribute| Name::Head(attribute));
        let children = production.body.iter().enumerate();
        head.chain(children.flat_map(|(child, &(symbol, _))| {
            self.attributes[symbol].iter().map(move |&attribute| Name::Child(child, attribute))
        }))
        .collect()
    }

    fn add_rules(&mut self, rng: &mut Rng, style: Style) {
        let production = self.productions.last().unwrap();
        let names = self.names(production);
        let is_supplied = |name| match name {
            Name::Head(attribute) => attribute == "f" || attribute == "c_out",
            Name::Child(_, "e") => self.has(production.head, "e"),
            Name::Child(child, "c_in") => {
                self.has(production.head, "c_in")
                    || production.body[..child].iter().any(|left| self.has(left.0, "c_in"))
            }
            _ => false,
        };
        let is_owed = |name| matches!(name, Name::Child(..)) == is_inherited(name);
        let mut targets: Vec<_> = names
            .iter()
            .copied()
            .filter(|&name| is_owed(name) && (!is_supplied(name) || rng.u8(..4) == 0))
            .collect();
        let locals: Vec<_> = (0..rng.usize(..3)).map(Name::Local).collect();
        targets.extend(locals.iter().copied().chain(rng.bool().then_some(Name::Action)));
        rng.shuffle(&mut targets);

        let (has_effects, has_blocks) = (rng.bool(), rng.u8(..4) == 0);
        let mut rules = Vec::new();
        for target in targets {
            let may_read = |&input: &Name| match (target, input) {
                (Name::Local(own), Name::Local(other)) => other < own,
                (Name::Action, _) => true,
                (Name::Head(own), Name::Head(other)) => is_inherited(input) || other < own,
                (_, Name::Head(_)) => is_inherited(input),
                (Name::Child(heir, _), Name::Child(other, _)) if style == Style::LeftToRight => other < heir,
                (Name::Local(_), Name::Child(..)) => style != Style::LeftToRight,
                _ => input != target,
            };
            let choices: Vec<_> = names.iter().chain(&locals).copied().filter(may_read).collect();
            let most = if matches!(target, Name::Head(_)) == (style == Style::Crossing) { 1 } else { 2 };
            let inputs = (0..rng.usize(..=most + usize::from(style == Style::LeftToRight)))
                .filter_map(|_| Some((rng.choice(&choices).copied()?, rng.bool())));
            let is_per_element = matches!(target, Name::Child(child, attribute)
                if attribute != "c_in" && production.body[child].1 != Repeat::Once);
            rules.push(Rule {
                reads_index: is_per_element && rules.len() % 2 == 0,
                number: (100 * self.productions.len() + rules.len()) as u64,
                target,
                inputs: inputs.collect(),
                has_effect: target == Name::Action || (has_effects && rng.bool()),
                place: if has_blocks { rng.usize(..=production.body.len()) } else { production.body.len() },
            });
        }
        self.productions.last_mut().unwrap().rules = rules;
    }

    /// Gives some synthesized attributes a rule for all productions, which some of those override.
    pub fn with_general_rules(mut self, seed: u64) -> Model {
        let (mut rng, has_context) = (Rng::with_seed(seed), self.has_context());
        for (head, attributes) in self.attributes.iter().enumerate() {
            for &attribute in attributes.iter().filter(|own| SYNTHESIZED.contains(own)) {
                if rng.bool() {
                    continue;
                }
                let inputs =
                    (0..rng.usize(..3)).map(|_| (attributes[rng.usize(..attributes.len())], rng.bool()));
                let inputs =
                    inputs.filter(|input| input.0 != attribute).map(|input| (Name::Head(input.0), input.1));
                let rule = Rule {
                    number: self.general.len() as u64 + 10,
                    target: Name::Head(attribute),
                    inputs: inputs.collect(),
                    has_effect: has_context && rng.bool(),
                    reads_index: false,
                    place: 0,
                };
                for production in self.productions.iter_mut().filter(|own| own.head == head) {
                    if production.rules.iter().all(|own| own.target != rule.target) || rng.bool() {
                        production.rules.retain(|own| own.target != rule.target);
                        production.rules.push(Rule { place: production.body.len(), ..rule.clone() });
                    }
                }
                self.general.push((head, rule));
            }
        }
        self
    }

    /// The definition, with `E::*` in place of the copies of its rules.
    pub fn notation_with_general_rules(&self, name: &str) -> String {
        let (mut text, mut blocks) = (self.notation(name), String::new());
        for (head, rule) in &self.general {
            let written = rule.notation(&Production { head: *head, body: Vec::new(), rules: Vec::new() });
            text = text.replace(&written, "");
            writeln!(blocks, "N{head}x::* {{{written} }}").unwrap();
        }
        text + &blocks
    }

    /// The definition. Its rules use `V`, `Log` and the functions of `compiled::PRELUDE`.
    pub fn notation(&self, name: &str) -> String {
        let mut text = format!("#[allow(unused, gaps)] grammar {name}; skip \" \";\n");
        if self.has_context() {
            text += "context cx: Log;\n";
        }
        let declarations = [
            ("s", "syn s"),
            ("t", "syn t"),
            ("f", "#[fold(V(7), |a, b| V(mix(1, &[a.0, b.0])))] syn f"),
            ("i", "inh i"),
            ("j", "inh j"),
            ("e", "#[copy] inh e"),
            ("c_in", "chain c"),
        ];
        for (attribute, declaration) in declarations {
            let owners: Vec<_> = (0..self.attributes.len())
                .filter(|&symbol| self.has(symbol, attribute))
                .map(|symbol| format!("N{symbol}x"))
                .collect();
            if !owners.is_empty() {
                writeln!(text, "{declaration}: V for {};", owners.join(", ")).unwrap();
            }
        }
        for (index, production) in self.productions.iter().enumerate() {
            write!(text, "N{}x -> \"p{index}\"", production.head).unwrap();
            for place in 0..=production.body.len() {
                let rules: String = production
                    .rules
                    .iter()
                    .filter(|rule| rule.place == place)
                    .map(|rule| rule.notation(production))
                    .collect();
                let Some(&(symbol, repeat)) = production.body.get(place) else {
                    writeln!(text, " {{{rules} }}").unwrap();
                    break;
                };
                let block = if rules.is_empty() { rules } else { format!(" {{{rules} }}") };
                let suffix = SUFFIXES[repeat as usize];
                write!(text, "{block} N{symbol}x{place}{suffix}").unwrap();
            }
        }
        text
    }

    /// The same definition without its effects, and with an attribute that needs evaluation on demand.
    pub fn notation_on_demand(mut self, name: &str) -> String {
        for production in &mut self.productions {
            production.rules.retain(|rule| rule.target != Name::Action);
            production.rules.iter_mut().for_each(|rule| rule.has_effect = false);
        }
        self.notation(name) + "#[default(0)] syn unasked(number: u8): u8 for N0x;\n"
    }

    /// The same definition as aspects have it. The first part has the syntax alone, the second adds
    /// the rules by name, each with a wrong value, and the third refines those.
    pub fn in_aspects(&self, name: &str) -> [String; 3] {
        let whole = self.notation(name);
        let declarations = &whole[..whole.find("N0x ->").unwrap()];
        let mut parts = [
            format!("{declarations} with {name}_second;"),
            format!("aspect {name}_first;"),
            format!("aspect {name}_second; with {name}_first;"),
        ];
        for (index, production) in self.productions.iter().enumerate() {
            let selector = format!("N{}x::P{index}", production.head);
            write!(parts[0], "{selector} -> \"p{index}\"").unwrap();
            for (place, &(symbol, repeat)) in production.body.iter().enumerate() {
                write!(parts[0], " N{symbol}x{place}{}", SUFFIXES[repeat as usize]).unwrap();
            }
            let (mut first, mut second) = (String::new(), String::new());
            for rule in &production.rules {
                let text = rule.notation(production);
                match text
                    .split_once(" = ")
                    .filter(|_| matches!(rule.target, Name::Head(_) | Name::Child(..)))
                {
                    Some((target, value)) => {
                        write!(first, "{target} = V({}.0 ^ 1);", value.trim_end_matches(';')).unwrap();
                        write!(second, " refine{target} = V(refined.0 ^ 1);").unwrap();
                    }
                    None => first += &text,
                }
            }
            parts[0] += " {}\n";
            writeln!(parts[1], "{selector} {{{first} }}").unwrap();
            writeln!(parts[2], "{selector} {{{second} }}").unwrap();
        }
        parts
    }

    pub fn has_context(&self) -> bool {
        let own = self.productions.iter().flat_map(|production| &production.rules);
        own.chain(self.general.iter().map(|general| &general.1)).any(|rule| rule.has_effect)
    }
}

pub fn is_inherited(name: Name) -> bool {
    matches!(name, Name::Head(attribute) | Name::Child(_, attribute) if INHERITED.contains(&attribute))
}

pub fn is_synthesized(name: Name) -> bool {
    matches!(name, Name::Head(attribute) | Name::Child(_, attribute) if SYNTHESIZED.contains(&attribute))
}

impl Rule {
    fn notation(&self, production: &Production) -> String {
        let written = |name| match name {
            Name::Head(attribute) => format!("N{}x.{attribute}", production.head),
            Name::Child(child, attribute) => format!("N{}x{child}.{attribute}", production.body[child].0),
            Name::Local(local) => format!("local{local}"),
            Name::Action => String::new(),
        };
        let mut inputs: Vec<_> = self
            .inputs
            .iter()
            .map(|&(name, is_borrowed)| {
                format!("{}{})", if is_borrowed { "look(&" } else { "take(" }, written(name))
            })
            .collect();
        if let (Name::Child(child, _), true) = (self.target, self.reads_index) {
            inputs.push(format!("{} as u64", written(Name::Child(child, "index"))));
        }
        let value = format!("V(mix({}, &[{}]))", self.number, inputs.join(", "));
        let value = if self.has_effect { format!("cx.note({}, {value})", self.number) } else { value };
        match self.target {
            Name::Action => format!(" {value};"),
            Name::Local(_) => format!(" let {}: V = {value};", written(self.target)),
            target => format!(" {} = {value};", written(target)),
        }
    }
}
