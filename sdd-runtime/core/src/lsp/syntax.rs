//! What the tokens and the tree give without any attribute: colours, folds and selections.

use std::collections::BTreeMap;
use std::ops::Range;

use foldhash::HashMap;
use gen_lsp_types::{FoldingRange, FoldingRangeKind, SemanticToken, SemanticTokens};

use super::Kind;
use super::lines::Lines;
use crate::parser::is_invalid;
use crate::schema::{Symbol, Terminal};
use crate::tree::{Leaf, NodeId, Shape};
use crate::workspace::Language;

/// Editors refuse JSON that is nested much deeper.
pub(super) const MOST_NESTED: usize = 64;

pub(super) const QUOTES: [char; 3] = ['"', '\'', '`'];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Colour {
    Keyword,
    Operator,
    Comment,
    String,
    Number,
    Variable,
    Parameter,
    Property,
    Function,
    Type,
    Class,
    Namespace,
}

impl Colour {
    /// The protocol's, in the same order.
    pub const NAMES: [&str; 12] = [
        "keyword",
        "operator",
        "comment",
        "string",
        "number",
        "variable",
        "parameter",
        "property",
        "function",
        "type",
        "class",
        "namespace",
    ];

    /// A grammar does not say what its tokens mean, so this goes by their looks.
    fn of(terminal: &Terminal, lexeme: &str, kind: Option<Kind>) -> Option<Colour> {
        Some(match kind {
            Some(Kind::Variable | Kind::Constant) => Colour::Variable,
            Some(Kind::Parameter) => Colour::Parameter,
            Some(Kind::Field) => Colour::Property,
            Some(Kind::Function) => Colour::Function,
            Some(Kind::Type) => Colour::Type,
            Some(Kind::Class) => Colour::Class,
            Some(Kind::Module) => Colour::Namespace,
            None if is_keyword(terminal) => Colour::Keyword,
            None if terminal.is_literal && "()[]{},;.".contains(lexeme) => return None,
            None if terminal.is_literal => Colour::Operator,
            None => Colour::of_value(lexeme).unwrap_or(match lexeme.contains(char::is_alphabetic) {
                true => Colour::Variable,
                false => Colour::Operator,
            }),
        })
    }

    /// That of a token that looks like a number or a string.
    pub fn of_value(lexeme: &str) -> Option<Colour> {
        if lexeme.starts_with(|c: char| c.is_ascii_digit()) {
            Some(Colour::Number)
        } else if lexeme.ends_with(QUOTES) && lexeme.matches(QUOTES).count() > 1 {
            Some(Colour::String)
        } else {
            (lexeme.contains(char::is_numeric) && !lexeme.contains(char::is_alphabetic))
                .then_some(Colour::Number)
        }
    }
}

pub(super) fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub(super) fn is_keyword(terminal: &Terminal) -> bool {
    terminal.is_literal && terminal.name.contains(char::is_alphabetic)
}

/// A node and all below it, parents first.
pub(super) fn below(shape: &Shape<'_>, top: NodeId) -> impl Iterator<Item = NodeId> {
    let (mut pending, mut last) = (vec![top], None);
    std::iter::from_fn(move || {
        let first = pending.len();
        pending.extend(last.into_iter().flat_map(|node| shape.subtrees(node)).map(|subtree| subtree.2));
        pending[first..].reverse();
        last = pending.pop();
        last
    })
}

/// A node's own tokens, each with whether it is a literal.
pub(super) fn leaves<'src>(shape: &Shape<'src>, node: NodeId) -> impl Iterator<Item = (bool, Leaf<'src>)> {
    let body = shape
        .production(node)
        .body
        .iter()
        .enumerate()
        .filter(|own| !matches!(own.1.0, Symbol::Nonterminal(_)));
    body.flat_map(move |(child, own)| {
        shape
            .elements(node, child)
            .iter()
            .map(move |&link| (matches!(own.0, Symbol::Literal(_)), shape.leaf(node, own.0, link)))
    })
}

/// The nodes that hold an offset, from the top down.
pub(super) fn path(shape: &Shape<'_>, top: NodeId, offset: usize) -> Vec<NodeId> {
    let holds = |&node: &NodeId| shape.span(node).range().contains(&offset);
    let next = |&node: &NodeId| shape.subtrees(node).map(|subtree| subtree.2).find(holds);
    std::iter::successors(Some(top).filter(holds), next).collect()
}

/// The ever smaller ranges around an offset, down to its token. Without one there, it takes the token
/// that ends there.
pub(super) fn around(shape: &Shape<'_>, top: NodeId, offset: usize) -> Vec<Range<usize>> {
    let at = |offset: usize| {
        let path = path(shape, top, offset);
        let mut tokens =
            path.last().into_iter().flat_map(|&node| leaves(shape, node)).map(|leaf| leaf.1.span.range());
        let token = tokens.find(|token| token.contains(&offset));
        (token.is_some(), Vec::from_iter(path.iter().map(|&node| shape.span(node).range()).chain(token)))
    };
    let mut ranges = match (at(offset), at(offset.saturating_sub(1))) {
        ((false, _), (true, before)) => before,
        ((_, here), _) => here,
    };
    ranges.dedup();
    ranges.split_off(ranges.len().saturating_sub(MOST_NESTED))
}

/// The tokens of a text, and between them what is skipped and not blank, which has no terminal.
fn pieces<L: Language>(text: &str) -> Vec<(Option<u16>, Range<usize>)> {
    let (mut pieces, mut end) = (Vec::new(), 0);
    let tokens = L::with_parser(text, |parser| parser.tokens()).into_iter();
    for (terminal, range) in
        tokens.map(|token| (Some(token.0), token.1.range())).chain([(None, text.len()..text.len())])
    {
        // A filter's tokens may stand anywhere.
        let Some(gap) = text.get(end..range.start).filter(|_| text.get(range.clone()).is_some()) else {
            continue;
        };
        let start = range.start - gap.trim_start().len();
        end = range.end;
        pieces.extend(
            [(None, start..start + gap.trim().len()), (terminal, range)]
                .into_iter()
                .filter(|own| !own.1.is_empty()),
        );
    }
    pieces
}

/// `kinds` has the names by their offsets.
pub(super) fn colours<L: Language>(lines: &Lines, kinds: &HashMap<usize, Kind>) -> SemanticTokens {
    let (mut data, mut last) = (Vec::new(), lines.position(0));
    for (terminal, range) in pieces::<L>(&lines.text) {
        let colour = terminal.map_or(Some(Colour::Comment), |terminal| {
            let terminal =
                L::SYNTAX.terminals.get(usize::from(terminal)).filter(|_| !is_invalid(terminal))?;
            Colour::of(terminal, &lines.text[range.clone()], kinds.get(&range.start).copied())
        });
        let Some(colour) = colour else { continue };
        // Not every editor takes a token of several lines.
        let whole = lines.range(range.clone());
        for line in (whole.start.line..=whole.end.line).filter_map(|line| lines.line(line)) {
            let part = lines.range(line.start.max(range.start)..line.end.min(range.end));
            if part.start < part.end {
                data.push(SemanticToken {
                    delta_line: part.start.line - last.line,
                    delta_start: part.start.character
                        - if part.start.line == last.line { last.character } else { 0 },
                    length: part.end.character - part.start.character,
                    token_type: colour as u32,
                    token_modifiers_bitset: 0,
                });
                last = part.start;
            }
        }
    }
    SemanticTokens { result_id: None, data }
}

/// A fold for each line on which a comment or a node of several lines starts. Among nodes that is the
/// outermost that starts with a token of its own, or else the innermost that has one on that line.
pub(super) fn folds<L: Language>(shape: &Shape<'_>, top: NodeId, lines: &Lines) -> Vec<FoldingRange> {
    let mut folds = BTreeMap::new();
    let mut add = |range: Range<usize>, is_final: bool, kind| {
        let [start_line, end_line] = [range.start, range.end].map(|offset| lines.position(offset).line);
        if start_line < end_line && !matches!(folds.get(&start_line), Some((true, _))) {
            folds.insert(
                start_line,
                (is_final, FoldingRange { start_line, end_line, kind, ..FoldingRange::default() }),
            );
        }
    };
    for node in below(shape, top) {
        let (range, first) =
            (shape.span(node).range(), leaves(shape, node).next().map(|leaf| leaf.1.span.start()));
        if first.is_some_and(|first| lines.position(first).line == lines.position(range.start).line) {
            add(range.clone(), first == Some(range.start), None);
        }
    }
    for (_, comment) in pieces::<L>(&lines.text).into_iter().filter(|piece| piece.0.is_none()) {
        add(comment, true, Some(FoldingRangeKind::Comment));
    }
    folds.into_values().map(|fold| fold.1).collect()
}
