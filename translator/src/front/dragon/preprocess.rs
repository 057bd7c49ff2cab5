//! What happens to the text before it is parsed: `#include`, `#define`, and two spellings of the textbook.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use sdd_runtime::Token;

use super::{headers, tokens};
use crate::source::{Diagnostic, Source};
use crate::tac::Program;

/// The most text that all uses of defined names may stand for together.
const MAX_EXPANSION: usize = 16 << 20;

/// The text to parse. It has the lines of the original, with the directives as comments.
pub struct Preprocessed<'a> {
    pub source: Cow<'a, Source>,
    /// What is left out of the language, and what is wrong. Their spans count in the original.
    pub errors: Vec<Diagnostic>,
    edits: Vec<Edit>,
}

struct Edit {
    old: Range<usize>,
    new: Range<usize>,
}

struct Definition<'a> {
    /// Where it is named. One from a header has no such place.
    name: Option<Range<usize>>,
    body: Vec<&'a str>,
}

#[derive(Default)]
struct Preprocessor<'a> {
    text: &'a str,
    out: String,
    edits: Vec<Edit>,
    errors: Vec<Diagnostic>,
    definitions: FxHashMap<&'a str, Definition<'a>>,
    expanded: usize,
}

pub fn preprocess(source: &Source) -> Preprocessed<'_> {
    let text = source.text();
    let mut pass = Preprocessor { text, ..Preprocessor::default() };
    if text.contains('#') || text.contains(":=") || text.contains("record") {
        pass.run();
    }
    let source = match pass.edits.last() {
        Some(last) => Cow::Owned(source.with_text(pass.out + &text[last.old.end..])),
        None => Cow::Borrowed(source),
    };
    Preprocessed { source, errors: pass.errors, edits: pass.edits }
}

impl Preprocessed<'_> {
    /// The place in the original. All that a name stands for is at that name.
    fn original(&self, offset: usize) -> Range<usize> {
        match self.edits[..self.edits.partition_point(|edit| edit.new.start <= offset)].last() {
            Some(edit) if offset < edit.new.end => edit.old.clone(),
            Some(edit) => edit.old.end + offset - edit.new.end..edit.old.end + offset - edit.new.end + 1,
            None => offset..offset + 1,
        }
    }

    pub fn locate_error(&self, error: Diagnostic) -> Diagnostic {
        error.moved(|span| {
            let start = self.original(span.start).start;
            start..if span.is_empty() { start } else { self.original(span.end - 1).end }
        })
    }

    pub fn locate_code(&self, program: &mut Program) {
        if !self.edits.is_empty() {
            for instr in program.bodies_mut().flat_map(|function| &mut function.code) {
                instr.pos.0 = self.original(instr.pos.0 as usize).start as u32;
            }
        }
    }
}

impl<'a> Preprocessor<'a> {
    fn run(&mut self) {
        let (mut tokens, mut previous) = (tokens(self.text).flatten().peekable(), "");
        while let Some(token) = tokens.next() {
            let span = token.span().range();
            match (token.lexeme(), tokens.peek().map(|next| next.lexeme())) {
                (text, _) if token.name() == "directive" => {
                    self.directive(span.clone());
                    self.replace(span, &format!("// {}", text.replace('\n', "\n// ")));
                }
                (name, _) if self.definitions.contains_key(name) => {
                    let text = self.expand(name, span.clone());
                    self.replace(span, &text);
                }
                (":", Some("=")) if self.text[span.end..].starts_with('=') => {
                    self.replace(span.start..span.end + 1, "=")
                }
                ("record", Some("{")) if previous != "struct" => self.replace(span, "struct"),
                _ => {}
            }
            previous = token.lexeme();
        }
    }

    fn replace(&mut self, old: Range<usize>, text: &str) {
        self.out.push_str(&self.text[self.edits.last().map_or(0, |last| last.old.end)..old.start]);
        self.edits.push(Edit { old, new: self.out.len()..self.out.len() + text.len() });
        self.out.push_str(text);
    }

    /// As in C, a name inside its own expansion stands for itself.
    fn expand(&mut self, name: &'a str, span: Range<usize>) -> String {
        let (mut text, mut open) = (String::from(" "), FxHashSet::from_iter([name]));
        let mut stack = vec![(name, self.definitions[name].body.iter())];
        while let Some((name, body)) = stack.last_mut().filter(|_| self.expanded <= MAX_EXPANSION) {
            let Some(&word) = body.next() else {
                open.remove(name);
                stack.pop();
                continue;
            };
            self.expanded += word.len() + 1;
            match self.definitions.get(word) {
                Some(inner) if open.insert(word) => stack.push((word, inner.body.iter())),
                _ => text.extend([word, " "]),
            }
            if self.expanded > MAX_EXPANSION {
                let message = format!("the defined names stand for more than {MAX_EXPANSION} bytes of text");
                self.errors.push(Diagnostic::new(message, span.clone()));
            }
        }
        text
    }

    fn directive(&mut self, span: Range<usize>) {
        let (start, line) = (span.start + 1, &self.text[span.start + 1..span.end]);
        let before = self.text[..span.start].trim_end_matches([' ', '\t']);
        let mut words = tokens(line).filter(|word| {
            word.as_ref().err().is_none_or(|stray| !line[stray.span().start()..].starts_with("\\\n"))
        });
        let Some(Ok(command)) = words.next() else { return };
        let verdict = match command.lexeme() {
            _ if !(before.is_empty() || before.ends_with('\n') || before.ends_with("*/")) => {
                Err("a directive must start its line".into())
            }
            "include" => self.include(line[command.span().end()..].trim_start()),
            "define" => match words.collect::<Result<Vec<_>, _>>() {
                Ok(words) => self.define(start, &words),
                Err(_) => Err("this definition has text that is no token of the language".into()),
            },
            // The start of the conditional has been reported.
            "else" | "elif" | "endif" if !self.errors.is_empty() => Ok(()),
            name @ ("if" | "ifdef" | "ifndef" | "else" | "elif" | "endif") => Err(format!(
                "`#{name}` is not in the language: keep only the lines that you want, or use `if`"
            )),
            name => Err(format!(
                "`#{name}` is not in the language, which has only `#include` and `#define`: leave it out"
            )),
        };
        self.errors.extend(verdict.err().map(|message| Diagnostic::new(message, span)));
    }

    fn include(&mut self, rest: &str) -> Result<(), String> {
        let name = rest.strip_prefix(['<', '"']).and_then(|rest| rest.split_once(['>', '"']));
        let (name, _) = name.ok_or("`#include` takes a header, as in `#include <stdio.h>`")?;
        let missing =
            || format!("`{name}` is no standard header, and other files are not read: copy its text here");
        for (name, body) in headers::constants(name).ok_or_else(missing)? {
            let body = tokens(body).flatten().map(|token| token.lexeme()).collect();
            self.definitions.entry(name).or_insert(Definition { name: None, body });
        }
        Ok(())
    }

    /// The spans of the words count from `start`.
    fn define(&mut self, start: usize, words: &[Token<'a>]) -> Result<(), String> {
        let is_word = |name: &Token| name.lexeme().starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
        let (name, body) = words
            .split_first()
            .filter(|(name, _)| is_word(name))
            .ok_or("`#define` takes a name, as in `#define N 10`")?;
        let span = start + name.span().start()..start + name.span().end();
        if self.text[span.end..].starts_with('(') {
            return Err("a macro with parameters is not in the language: write a function".into());
        }
        if body.iter().any(|word| word.name() == "directive") {
            return Err("`#` and `##` are not in the language: write the text out".into());
        }
        let new =
            Definition { name: Some(span.clone()), body: body.iter().map(|word| word.lexeme()).collect() };
        if let Some(Definition { name: Some(first), body }) = self.definitions.get(name.lexeme())
            && *body != new.body
        {
            let message = format!("`{}` is defined twice", name.lexeme());
            self.errors.push(Diagnostic::new(message, span).and("the first is here", first.clone()));
        }
        self.definitions.insert(name.lexeme(), new);
        Ok(())
    }
}
