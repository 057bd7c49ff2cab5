//! Continuation-passing style for a small, first-order Scheme. An expression inherits `k`, what
//! happens after it, and wraps its own code around that. So code flows from right to left, against
//! the names of the values: the definition is not L-attributed, and the macro plans the visits.

#[path = "../helpers/runner.rs"]
mod runner;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt;
use std::rc::Rc;

use sdd_runtime::{Code, Error, code, sdd};

/// A parenthesised list of words and other lists.
macro_rules! list {
    ($($part:expr),+) => { code![Word::Open, $($part,)+ Word::Close] };
}

sdd! {
    #[strongly_non_circular]
    pub grammar cps;

    error &'static str;
    skip r"\s+";
    token id = "[a-z][a-z0-9-]*|[-+*/<=>]";
    token num = "-?[0-9]+";

    inh k: Continuation<'src> for E;
    inh rest: Text<'src> for Args;
    syn value: Word<'src> for E;
    syn values: Text<'src> for Args;
    syn code: Text<'src> for P, Def, E, Args;
    // How many values have been named, in the order of evaluation.
    chain named: u32 for E, Args;

    syn signature: (&'src str, usize) for Def;
    #[copy] inh arities: Rc<HashMap<&'src str, usize>>;
    #[copy] inh params: Rc<HashSet<&'src str>> for E, Args;
    #[fold(code![], |a, b| a + b)] syn called: Code<&'src str>;

    P -> Def+ {
        let arities: Rc<HashMap<&'src str, usize>> = Rc::new(arities_of(&Def.signature)?);
        Def.arities = arities;
        P.code = code![Def.code, primitives(&P.called)];
    }

    Def -> "(" "define" "(" name:id param:id* ")" E ")" {
        Def.signature = (name.lexeme, param.lexeme.len());
        E.params = Rc::new(distinct(&param.lexeme)?);
        E.named_in = 0;
        E.k = Continuation::Named(Word::K);
        Def.code = define(name.lexeme, &param.lexeme, E.code);
    }

    E -> num { E.value = Word::Plain(num.lexeme); E.code = (E.k).receive(E.value); }
       | id {
           if !E.params.contains(id.lexeme) { return Err("this name is no parameter"); }
           E.value = Word::Variable(id.lexeme);
           E.code = (E.k).receive(E.value);
       }
       | "(" id Args ")" {
           match E.arities.get(id.lexeme) {
               _ if E.params.contains(id.lexeme) => return Err("a parameter cannot be called"),
               None => return Err("this function is not defined"),
               Some(&arity) if arity != Args.values.len() => return Err("the number of arguments is wrong"),
               Some(_) => {}
           }
           E.called += code![id.lexeme];
           E.named_out = Args.named_out + 1;
           E.value = Word::Value(E.named_out);
           Args.rest = list![Word::Function(id.lexeme), Args.values, (E.k).procedure(E.value)];
           E.code = Args.code;
       }
       | "(" "if" E1 E2 E3 ")" {
           E.named_out = E3.named_out + 1;
           E.value = Word::Value(E.named_out);
           // Both branches go on in the same way. A name for it keeps the code from doubling.
           let join: Word<'src> = Word::Join(E.named_out);
           E2.k = E3.k = Continuation::Named(join);
           E1.k = Continuation::Code(list![Word::Plain("if"), E1.value, E2.code, E3.code]);
           let binding: Text<'src> = list![join, (E.k).procedure(E.value)];
           E.code = list![Word::Plain("let"), list![binding], Word::Break, E1.code];
       }

    Args -> E Args1 {
           Args.values = code![E.value, Args1.values];
           Args1.rest = Args.rest;
           E.k = Continuation::Code(Args1.code);
           Args.code = E.code;
       }
       | { Args.values = code![]; Args.code = Args.rest; }
}

#[derive(Clone)]
enum Continuation<'src> {
    /// A procedure to call with the value.
    Named(Word<'src>),
    /// Code that uses the value by its name.
    Code(Text<'src>),
}

impl<'src> Continuation<'src> {
    /// Goes on with a value that is at hand.
    fn receive(self, value: Word<'src>) -> Text<'src> {
        match self {
            Continuation::Named(k) => list![k, value],
            Continuation::Code(rest) => rest,
        }
    }

    /// The continuation as an argument, for a function to call.
    fn procedure(self, value: Word<'src>) -> Text<'src> {
        match self {
            Continuation::Named(k) => code![k],
            Continuation::Code(rest) => list![Word::Plain("lambda"), list![value], Word::Break, rest],
        }
    }
}

const PRIMITIVES: [(&str, &[&str]); 8] = {
    let two: &[&str] = &["x", "y"];
    [("*", two), ("/", two), ("+", two), ("-", two), ("<", two), ("=", two), (">", two), ("sqrt", &["x"])]
};

fn arities_of<'src>(defined: &[(&'src str, usize)]) -> Result<HashMap<&'src str, usize>, &'static str> {
    let built_in = PRIMITIVES.map(|(name, params)| (name, params.len()));
    let all: HashMap<_, _> = built_in.iter().chain(defined).copied().collect();
    if all.len() == built_in.len() + defined.len() { Ok(all) } else { Err("a function is defined twice") }
}

fn distinct<'src>(params: &[&'src str]) -> Result<HashSet<&'src str>, &'static str> {
    let set: HashSet<_> = params.iter().copied().collect();
    if set.len() == params.len() { Ok(set) } else { Err("two parameters have one name") }
}

fn variables<'src>(names: &[&'src str]) -> Text<'src> {
    names.iter().copied().map(Word::Variable).collect()
}

fn define<'src>(name: &'src str, params: &[&'src str], body: Text<'src>) -> Text<'src> {
    let head: Text = list![Word::Function(name), variables(params), Word::K];
    code![list![Word::Plain("define"), head, Word::Break, body], Word::End]
}

/// Defines each primitive that is called, so that it takes a continuation too.
fn primitives<'src>(called: &Code<&'src str>) -> Text<'src> {
    let called: BTreeSet<_> = called.iter().collect();
    let wrap =
        |(name, params)| define(name, params, list![Word::K, list![Word::Plain(name), variables(params)]]);
    PRIMITIVES.into_iter().filter(|(name, _)| called.contains(name)).map(wrap).collect()
}

type Text<'src> = Code<Word<'src>>;

#[derive(Clone, Copy, PartialEq)]
pub enum Word<'src> {
    Open,
    Close,
    /// A new line within a definition.
    Break,
    /// The end of a definition.
    End,
    Plain(&'src str),
    Variable(&'src str),
    Function(&'src str),
    K,
    Join(u32),
    Value(u32),
}

impl fmt::Display for Word<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let reserved =
            |name: &str| matches!(name.trim_end_matches(char::is_numeric), "k" | "v" | "let" | "lambda");
        match self {
            Word::Open => f.write_str("("),
            Word::Close => f.write_str(")"),
            Word::Break => f.write_str("\n  "),
            Word::End => f.write_str("\n"),
            // No source name has a `%`, so this one cannot capture a name of the translation.
            Word::Variable(name) if reserved(name) => write!(f, "{name}%"),
            Word::Plain(text) | Word::Variable(text) => f.write_str(text),
            Word::Function(name) => write!(f, "{name}&"),
            Word::K => f.write_str("k"),
            Word::Join(number) => write!(f, "k{number}"),
            Word::Value(number) => write!(f, "v{number}"),
        }
    }
}

pub const TEXTBOOK: &str = "(define (pyth x y) (sqrt (+ (* x x) (* y y))))";

pub fn translate(input: &str) -> Result<String, Error<&'static str>> {
    let (mut listing, mut last) = (String::new(), Word::End);
    for word in cps::run(input)?.code {
        let tight = matches!(last, Word::Open | Word::Break | Word::End)
            || matches!(word, Word::Close | Word::Break | Word::End);
        listing += &format!("{}{word}", if tight { "" } else { " " });
        last = word;
    }
    Ok(listing)
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
