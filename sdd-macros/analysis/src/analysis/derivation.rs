//! What the nonterminals derive: whether they are reached, and their smallest trees.

use std::rc::Rc;

use crate::diagnostic::{Diagnostic, listed};
use crate::grammar::{Child, Grammar, NonterminalId, Production, ProductionId, Repeat, Symbol, TerminalKind};
use crate::index::{IdSet, IdVec};
use crate::iter::{IteratorExt, VecExt};
use crate::sort::sort_by_key;

pub fn reachable(grammar: &Grammar, from: &[NonterminalId]) -> IdSet<NonterminalId> {
    let (mut reached, mut pending) = (IdSet::from_iter(from.iter().copied()), from.to_vec());
    while let Some(head) = pending.pop() {
        for &production in &grammar.nonterminals[head].productions {
            pending.push_all(
                grammar.productions[production]
                    .subtrees()
                    .map(|subtree| subtree.1)
                    .filter(|&child| reached.insert(child)),
            );
        }
    }
    reached
}

/// Tokens, then nodes: the order in which examples are compared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Size {
    pub tokens: usize,
    pub nodes: usize,
}

impl std::ops::Add for Size {
    type Output = Size;

    fn add(self, other: Size) -> Size {
        Size {
            tokens: self.tokens.saturating_add(other.tokens),
            nodes: self.nodes.saturating_add(other.nodes),
        }
    }
}

/// A parse tree. Its lists of tokens are as short as they can be.
pub struct Example {
    pub production: ProductionId,
    /// The subtrees at each place in the body.
    pub children: IdVec<Child, Vec<Rc<Example>>>,
    pub size: Size,
}

impl Example {
    pub fn new(
        grammar: &Grammar,
        production: ProductionId,
        children: IdVec<Child, Vec<Rc<Example>>>,
    ) -> Rc<Self> {
        let body = grammar.productions[production].body.iter();
        let size =
            body.zip(children.iter()).fold(Size { tokens: 0, nodes: 1 }, |size, (occurrence, subtrees)| {
                let is_token = occurrence.symbol.nonterminal().is_none() && !occurrence.repeat.may_be_empty();
                size + Size { tokens: is_token.into(), nodes: 0 } + list_size(occurrence.repeat, subtrees)
            });
        Rc::new(Example { production, children, size })
    }

    /// Its tokens, with each node in brackets if `bracketed`.
    pub fn write(&self, grammar: &Grammar, bracketed: bool, words: &mut Vec<String>) {
        let production = &grammar.productions[self.production];
        if bracketed {
            words.push(format!("[{}", grammar.nonterminals[production.head].name));
        }
        for (occurrence, subtrees) in production.body.iter().zip(self.children.iter()) {
            if let (Symbol::Terminal(terminal), false) = (occurrence.symbol, occurrence.repeat.may_be_empty())
            {
                let example = match &grammar.terminals[terminal].kind {
                    TerminalKind::Class(members) => members[0],
                    _ => terminal,
                };
                words.push(grammar.terminals[example].name.clone());
            }
            for (index, subtree) in subtrees.iter().enumerate() {
                if let (Some(separator), 1..) = (occurrence.repeat.separator(), index) {
                    words.push(grammar.terminals[separator].name.clone());
                }
                subtree.write(grammar, bracketed, words);
            }
        }
        if let Some(last) = words.last_mut().filter(|_| bracketed) {
            last.push(']');
        }
    }
}

pub fn list_size(repeat: Repeat, elements: &[Rc<Example>]) -> Size {
    let separators = if repeat.separator().is_some() { elements.len().saturating_sub(1) } else { 0 };
    elements.iter().fold(Size { tokens: separators, nodes: 0 }, |size, element| size + element.size)
}

/// Each nonterminal's smallest tree, if it has any.
pub struct Shortest(IdVec<NonterminalId, Option<Rc<Example>>>);

impl Shortest {
    pub fn new(grammar: &Grammar) -> Self {
        let mut shortest = Shortest(grammar.nonterminals.map(|_| None));
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (id, production) in grammar.productions.entries().rev() {
                let Some(example) =
                    shortest.children(production).map(|children| Example::new(grammar, id, children))
                else {
                    continue;
                };
                if shortest.0[production.head].as_ref().is_none_or(|best| example.size < best.size) {
                    (shortest.0[production.head], changed) = (Some(example), true);
                }
            }
        }
        shortest
    }

    fn children(&self, production: &Production) -> Option<IdVec<Child, Vec<Rc<Example>>>> {
        let children = production.body.iter().map(|occurrence| match occurrence.symbol {
            Symbol::Nonterminal(child) if !occurrence.repeat.may_be_empty() => {
                Some(vec![self.0[child].clone()?])
            }
            _ => Some(Vec::new()),
        });
        Some(children.try_collect_vec()?.into())
    }

    /// The smallest tree from a start symbol that holds `inner`.
    pub(super) fn surround(&self, grammar: &Grammar, inner: Rc<Example>) -> Option<Rc<Example>> {
        let mut best = grammar.nonterminals.map(|_| None::<Rc<Example>>);
        let mut pending = vec![inner];
        while let Some(tree) = pending.pop() {
            let head = grammar.productions[tree.production].head;
            if best[head].as_ref().is_some_and(|known| known.size <= tree.size) {
                continue;
            }
            for (id, parent) in grammar.productions.entries() {
                for (child, _) in parent.subtrees().filter(|subtree| subtree.1 == head) {
                    let mut children = self.children(parent)?;
                    children[child] = vec![tree.clone()];
                    pending.push(Example::new(grammar, id, children));
                }
            }
            sort_by_key(&mut pending, |tree| std::cmp::Reverse(tree.size));
            best[head] = Some(tree);
        }
        grammar.starts.iter().filter_map(|&start| best[start].take()).min_by_key(|tree| tree.size)
    }
}

/// An error for each nonterminal that the parser needs, and that `#[no_parser]` has left without a text.
pub(super) fn unparsable(grammar: &Grammar) -> Vec<Diagnostic> {
    if !grammar.has_parser || grammar.productions.iter().all(|production| production.is_parsed) {
        return Vec::new();
    }
    let (parsed, mut parsable) = (|| grammar.productions.iter().filter(|own| own.is_parsed), IdSet::new());
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for production in parsed() {
            let mut needed =
                production.subtrees().filter(|(child, _)| !production.body[*child].repeat.may_be_empty());
            has_grown |=
                needed.all(|(_, symbol)| parsable.contains(symbol)) && parsable.insert(production.head);
        }
    }
    let used = parsed().flat_map(|production| production.subtrees().map(|subtree| subtree.1));
    // A start symbol may be the root of built trees alone, if another is parsed.
    let parses_some = grammar.starts.iter().any(|&start| !grammar.is_only_built(start));
    let starts = grammar.starts.iter().filter(|&&start| !(parses_some && grammar.is_only_built(start)));
    let used: IdSet<_> = used.chain(starts.copied()).collect();
    let at_fault = used.iter().filter(|&symbol| {
        let mut productions = grammar.nonterminals[symbol].productions.iter();
        !parsable.contains(symbol) && productions.any(|&id| !grammar.productions[id].is_parsed)
    });
    let explain = |symbol| {
        let crate::grammar::Nonterminal { name, site, .. } = &grammar.nonterminals[symbol];
        let otherwise = match !parses_some && grammar.starts.contains(&symbol) {
            true => format!("add a start symbol that has one: `start {name}, …;`"),
            false => "use it only in others with `#[no_parser]`".into(),
        };
        Diagnostic::new(*site, format!("`{name}` derives no text without its `#[no_parser]` productions"))
            .help(format!("give it a production that is parsed, or {otherwise}"))
    };
    at_fault.map(explain).collect_vec()
}

/// An error for each group of nonterminals that need each other for ever. Those that only need
/// such a group are not at fault.
pub(super) fn barren(grammar: &Grammar) -> Vec<Diagnostic> {
    let shortest = Shortest::new(grammar);
    let barren = grammar.nonterminals.ids().filter(|&id| shortest.0[id].is_none()).collect_vec();
    let needs: IdVec<NonterminalId, IdSet<NonterminalId>> = grammar
        .nonterminals
        .ids()
        .map(|from| {
            let (mut needed, mut pending) =
                (IdSet::new(), barren.contains(&from).then_some(from).into_iter().collect_vec());
            while let Some(head) = pending.pop() {
                for &production in &grammar.nonterminals[head].productions {
                    let required = grammar.productions[production]
                        .body
                        .iter()
                        .filter(|occurrence| !occurrence.repeat.may_be_empty());
                    let children = required.filter_map(|occurrence| occurrence.symbol.nonterminal());
                    pending.push_all(
                        children.filter(|&child| shortest.0[child].is_none() && needed.insert(child)),
                    );
                }
            }
            needed
        })
        .collect();
    let at_fault =
        barren.iter().filter(|&&id| needs[id].iter().all(|other| other >= id && needs[other].contains(id)));
    let explain = |&id: &NonterminalId| {
        let name = &grammar.nonterminals[id].name;
        let group = listed(needs[id].iter().map(|member| &grammar.nonterminals[member].name))
            .replace(" and ", " or ");
        Diagnostic::new(
            grammar.nonterminals[id].site,
            format!("`{name}` derives no text: each of its productions needs {group} again"),
        )
        .help(format!("add an alternative for `{name}` that ends the recursion"))
    };
    at_fault.map(explain).collect_vec()
}
