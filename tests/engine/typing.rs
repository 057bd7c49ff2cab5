//! Typing into a workspace, against a fresh `repair` of each text.

#[path = "../lsp_client/typist.rs"]
mod typist;

use std::collections::BTreeSet;
use std::fmt::Debug;

use pretty_assertions::assert_eq;
use sdd_runtime::{Code, Span, Token, Workspace, code, sdd};
use typist::Typist;

sdd! {
    /// Reads all that a text gives, in all the ways that a rule can.
    aspect everything;

    start P;
    skip r"\s+";
    skip r"/\*([^*]|\*+[^*/])*\*+/";
    skip doc = "#[^\n]*";
    token id = "[a-zé]+";
    token num: u8 = "[0-9]+";
    token text: &'src str = r#""[^"]*""# => |quoted: &'src str| quoted.trim_matches('"');
    left "+" "-";
    left "*" "/";

    #[fold(code![], |a, b| a + b)] syn notes: Code<(Span, String)>;
    #[default(None)] syn declares: Option<Ref<S>> for S;
    #[default("")] syn name: &'src str for S;
    #[copy] inh lookup(name: &'src str): Option<Ref<S>>;
    #[copy] inh scope: Span;
    #[default(0)] inh place: usize for S;
    #[fold(BTreeSet::new(), |a, b| &a | &b)] syn needs: BTreeSet<Ref<S>>;
    #[circular(BTreeSet::new())] #[default(BTreeSet::new())] syn reaches: BTreeSet<Ref<S>> for S;
    collection uses: Vec<Span> for S;

    P -> B { B.lookup(_) = None; B.scope = P.span; P.needs = BTreeSet::new(); }
    B -> S* {
        let table: Vec<(&'src str, Ref<S>)> = S.declares.iter().flatten().map(|&own| (own->name, own)).collect();
        S.lookup(name) = table.iter().find(|own| own.0 == name).map(|own| own.1).or_else(|| B.lookup(name));
        S.place = S.index;
    }
    S::Let -> public:"pub"? "let" id "=" E ";" {
        S.declares = Some(S.ref);
        S.name = id.lexeme;
        S.reaches = E.needs.iter().flat_map(|other| other->reaches).chain(E.needs.clone()).collect();
        S.notes += code![(id.span, format!("{:?} {:?} {}", S.doc, id.doc, id.inserted))];
        S.notes += code![public.span.map(|at| (at, format!("{} reaches {}", S.place, S.reaches.len())))];
    }
    S::Block -> "{" B close:"}" { B.scope = S.span; S.notes += code![(close.span, close.inserted.to_string())]; }
    S::Uses -> "uses" id %% "," ";" {
        S.notes += id.lexeme.iter().flat_map(|name| S.lookup(name)->uses).flatten().map(|at| (at, "use".into())).collect();
    }
    S::Twice -> "twice" S1 { S.notes += code![]; forward = |b| b.s_block(b.b_1([b.place(S1.ref), b.place(S1.ref)])); }
    S::Row -> "[" Left Right "]" {}
    S::Lost -> "try" error ";" { S.notes += code![(error.span, error.lexeme.into())]; }
    Left -> { Left.notes += code![(Left.span, "empty".into())]; } | Left1 E "," {}
    Right -> { Right.notes += code![(Right.span, "end".into())]; } | ":" E Right1 {}

    E::Sum -> E1 op:("+" | "-" | "*" | "/") E2 { E.notes += code![(E1.span.to(op.span), op.lexeme.into())]; }
    E::Group -> "(" E1 ")" { E.notes += code![(E.scope, "scope".into())]; }
    E::Number -> num { E.notes += code![(E.span, num.val.to_string())]; }
    E::Text -> text { E.notes += code![(E.span, format!("{} at {:?}", text.val, text.span))]; }
    E::Name -> id {
        let found: Option<Ref<S>> = E.lookup(id.lexeme);
        found->uses += id.span;
        E.needs = found.into_iter().collect();
        E.notes += code![found->span.map(|at| (at, format!("earlier: {}", at < id.span)))];
    }
}

fn without_bars<'src>(_: &'src str, mut tokens: Vec<Token<'src>>) -> Vec<Token<'src>> {
    tokens.retain(|token| token.lexeme() != "|");
    tokens
}

sdd! { pub grammar plain; with everything; }
sdd! { #[contextual] grammar contextual; with everything; }
sdd! { #[filter(without_bars)] grammar filtered; with everything; }

const TEXT: &str = r#"# one
pub let a = b + 1 * (c - 2); uses a, b; let b = "é" / a;
{ # two
  let c = a; /* x */ { pub let a = (a); [ 1, a + 2, : b : 3 ] } twice pub let d = c + d; uses c,; }
try 1 2; twice { [ ] let é = "t" + 255; } pub let c = é; "#;

const WORDS: &[&str] = &[
    "a",
    "b",
    "é",
    "1",
    "9",
    " ",
    "\n",
    "#",
    "/*",
    "*/",
    "\"",
    "|",
    "{",
    "}",
    "(",
    ")",
    "[",
    "]",
    ";",
    ",",
    ":",
    "+",
    "*",
    "pub",
    "let",
    "twice",
    "try",
    "let a = b;",
    "{ let b = 1; }",
    "+ a",
    "uses a;",
    "7,",
];

/// A span of a workspace equals no other, but it prints alike.
fn shown(all: impl IntoIterator<Item: Debug>) -> Vec<String> {
    all.into_iter().map(|each| format!("{each:?}")).collect()
}

macro_rules! types_as_a_fresh_parse {
    ($grammar:ident, $seeds:expr, $copies:expr) => {
        for seed in $seeds {
            let (mut workspace, mut text) = (Workspace::<$grammar::Language>::new(), TEXT.repeat($copies));
            let (file, mut typist) = (workspace.set("a", &text).unwrap(), Typist::new(seed, WORDS));
            for key in 0..60 {
                let (range, new) = typist.edit(&text);
                text.replace_range(range.clone(), &new);
                workspace.edit(file, range, &new).unwrap();
                if key % 7 == 3 {
                    continue;
                }
                let fresh = $grammar::repair(&text);
                assert_eq!(
                    shown(workspace.errors(file)),
                    shown(&fresh.errors),
                    "seed {seed}, key {key}: {text}"
                );
                let notes = workspace.read(file, |document, _| document.output().unwrap().notes).unwrap();
                let expected = fresh.tree.unwrap().eval().unwrap().notes;
                assert_eq!(shown(&notes), shown(&expected), "seed {seed}, key {key}: {text}");
            }
        }
    };
}

#[test]
fn any_typing_gives_the_errors_and_values_of_a_fresh_parse() {
    types_as_a_fresh_parse!(plain, 0..SEEDS, 1);
    types_as_a_fresh_parse!(plain, 100..100 + SEEDS / 4, 12);
}
const SEEDS: u64 = 4;

#[test]
fn so_it_does_while_a_comment_hides_the_rest() {
    for seed in 0..SEEDS {
        let mut text = TEXT.replace("/* x */", "").repeat(3) + "/**/";
        let (mut workspace, mut rng) = (Workspace::<plain::Language>::new(), fastrand::Rng::with_seed(seed));
        let file = workspace.set("a", &text).unwrap();
        for key in 0..48 {
            let opening = text.find("/* !");
            // Most keys come before what is hidden, since a later one makes it useless.
            let reach = opening.filter(|_| rng.u8(..8) > 0).unwrap_or(text.len());
            let blank = text.bytes().take(rng.usize(..=reach)).rposition(|byte| byte == b' ').unwrap_or(0);
            let (range, new) = match opening {
                None if key % 2 == 0 => (blank..blank, "/* !"),
                Some(at) if rng.u8(..3) == 0 => (at..at + 4, ""),
                _ => (
                    blank..blank,
                    *rng.choice(&[" {", " }", " let a = c;", " let c = 1;", " twice", " uses c;"]).unwrap(),
                ),
            };
            text.replace_range(range.clone(), new);
            workspace.edit(file, range, new).unwrap();
            let notes = workspace.read(file, |document, _| document.output().unwrap().notes).unwrap();
            let expected = plain::repair(&text).tree.unwrap().eval().unwrap().notes;
            assert_eq!(shown(&notes), shown(&expected), "seed {seed}, key {key}: {text}");
        }
    }
}

#[test]
fn and_when_the_file_goes_or_the_old_texts_are_freed_meanwhile() {
    let text = format!("let a = 1; {} /**/", TEXT.replace("/* x */", ""));
    let mut workspace = Workspace::<plain::Language>::new();
    let check = |workspace: &mut Workspace<plain::Language>, file| {
        let notes = workspace.read(file, |document, _| document.output().unwrap().notes).unwrap();
        let expected = plain::repair(workspace.text(file).unwrap()).tree.unwrap().eval().unwrap().notes;
        assert_eq!(shown(&notes), shown(&expected));
    };
    let [kept, gone] = ["a", "b"].map(|name| workspace.set(name, &text).unwrap());
    for file in [kept, gone] {
        check(&mut workspace, file);
        workspace.edit(file, 10..10, "/*").unwrap();
    }
    workspace.remove(gone);
    let again = workspace.set("b", &text).unwrap();
    // Each key leaves an old lexeme behind.
    let keys = 1000;
    (0..keys).for_each(|_| workspace.edit(kept, 4..4, "a").unwrap());
    workspace.edit(kept, keys + 10..keys + 12, "").unwrap();
    [kept, again].into_iter().for_each(|file| check(&mut workspace, file));
}

#[test]
fn so_it_does_with_tokens_in_context_or_from_a_filter() {
    types_as_a_fresh_parse!(contextual, 0..SEEDS / 4, 1);
    types_as_a_fresh_parse!(filtered, 0..SEEDS / 4, 1);
}
