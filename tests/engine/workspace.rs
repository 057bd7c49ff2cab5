//! Workspaces, against a fresh `repair` of each text.

#[path = "../lsp_client/typist.rs"]
mod typist;

use std::collections::BTreeSet;
use std::fmt::Debug;

use pretty_assertions::assert_eq;
use sdd_runtime::{Code, EditError, Span, Token, Workspace, code, sdd};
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

sdd! { grammar plain; with everything; }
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

sdd! {
    grammar sums;

    start All, File;
    error String;
    skip r"\s+";
    token id = "[a-z]+";
    token num: u32 = "[0-9]+";
    #[fold(0, |a, b| a + b)] syn sum: u32;
    #[fold(code![], |a, b| a + b)] syn spans: Code<Span>;
    #[fold(code![], |a, b| a + b)] syn offsets: Code<usize>;

    All -> File {}
    #[no_parser] All::Files -> File* {}
    File -> Item* {}
    Item::Number -> num  { Item.sum = if num.val == 13 { Err("unlucky".to_owned())? } else { num.val }; }
    Item::Name -> id     { Item.spans += code![id.span]; }
    Item::Here -> "!"    { Item.offsets += code![Item.span.start()]; }
    Item::Group -> "(" Item1* ")" {}
}
use sums::symbols::Item;

type Sums = Workspace<sums::Language>;

#[test]
fn files_stand_in_the_order_of_their_names_and_spans_know_theirs() {
    let mut workspace = Sums::new();
    let [c, a, b] =
        [("c", "4 z"), ("a", "x 1"), ("b", "2\n y )")].map(|(name, text)| workspace.set(name, text).unwrap());
    let output = |workspace: &mut Sums| workspace.read(c, |document, _| document.output()).unwrap();
    let places =
        |spans: Code<Span>| Vec::from_iter(spans.iter().map(|span| (span.file().unwrap(), span.range())));
    let spans = output(&mut workspace).unwrap().spans;
    assert_eq!(places(spans.clone()), [(a, 0..1), (b, 3..4), (c, 2..3)]);
    assert!(spans.iter().is_sorted());
    let error = &workspace.errors(b)[0];
    assert_eq!((error.file(), error.to_string()), (Some(b), "2:4: expected `(` here".into()));

    workspace.edit(b, 0..0, "\n\n13 ").unwrap();
    assert_eq!(places(spans), [(a, 0..1), (b, 8..9), (c, 2..3)]);
    let error = output(&mut workspace).unwrap_err();
    assert_eq!((error.file(), error.to_string()), (Some(b), "3:1: unlucky".into()));

    assert!(workspace.remove(b) && !workspace.remove(b));
    assert_eq!(output(&mut workspace).unwrap().sum, 5);
    assert_eq!(Vec::from_iter(workspace.files()), [a, c]);
    assert_eq!(workspace.read(b, |_, _| ()), None);
}

#[test]
fn an_edit_that_does_not_fit_changes_nothing() {
    let mut workspace = Sums::new();
    let (file, other) = (workspace.set("a", "1 é").unwrap(), Sums::new().set("a", "").unwrap());
    assert_eq!(workspace.edit(file, 2..3, "x"), Err(EditError::Range(2..3)));
    assert_eq!(workspace.edit(file, 0..9, "x"), Err(EditError::Range(0..9)));
    assert_eq!(workspace.edit(other, 0..0, "x"), Err(EditError::File));
    assert_eq!(workspace.text(file), Some("1 é"));
}

#[test]
fn a_key_runs_only_the_rules_that_it_must() {
    let mut workspace = Sums::new();
    let group = format!("({})", "(1 x 2 y) ".repeat(100));
    let text = format!("! ({group} 5 {group}) !");
    let file = workspace.set("a", &text).unwrap();
    let state = |workspace: &mut Sums| {
        workspace
            .read(file, |document, _| {
                (document.output().unwrap(), document.rules_run(), document.all::<Item>())
            })
            .unwrap()
    };
    let (_, loaded, nodes) = state(&mut workspace);

    let five = text.find('5').unwrap();
    workspace.edit(file, five..five, "7").unwrap();
    let (output, rules, same) = state(&mut workspace);
    assert_eq!((output.sum, output.offsets.into_vec()), (675, vec![0, text.len()]));
    assert_eq!(output.spans.iter().last().unwrap().start(), text.rfind('y').unwrap() + 1);
    assert_eq!(same, nodes);
    assert!(loaded > 1000 && rules - loaded < 15, "{} of {loaded} rules ran again", rules - loaded);

    // A broken text is no different.
    workspace.edit(file, five..five, "?").unwrap();
    let (_, later, same) = state(&mut workspace);
    assert_eq!((same, workspace.errors(file).len()), (nodes, 1));
    assert!(later - rules < 15, "{} rules ran again", later - rules);
}

#[test]
fn references_and_spans_outlive_the_old_texts() {
    let mut workspace = Sums::new();
    let (file, other) = (workspace.set("a", "a (7 z)").unwrap(), workspace.set("b", "1 2").unwrap());
    let (seven, spans) = workspace
        .read(file, |document, top| {
            (document.find_in::<Item>(top, 3).unwrap(), document.output().unwrap().spans)
        })
        .unwrap();
    workspace.remove(other);
    for _ in 0..1000 {
        workspace.edit(file, 1..1, "b").unwrap();
    }
    let sum = workspace
        .read(file, |document, _| (*document.at(seven).sum().unwrap(), document.output().unwrap().sum));
    assert_eq!((sum, spans.iter().last().unwrap().range()), (Some((7, 7)), 1005..1006));
}

#[test]
fn a_kept_span_whose_end_is_deleted_is_still_a_range() {
    let mut workspace = Sums::new();
    let file = workspace.set("a", "1 two 3").unwrap();
    let two = workspace.read(file, |document, _| document.output().unwrap().spans.into_vec()[0]).unwrap();
    workspace.edit(file, 5..7, "").unwrap();
    workspace.edit(file, 0..0, "4 5 6 ").unwrap();
    assert!(workspace.text(file).unwrap().get(two.range()).is_some(), "{two:?}");
}

#[test]
fn a_copy_can_keep_its_spans() {
    let (first, second) =
        (sums::from::File::parse(" x ! ").unwrap(), sums::from::File::parse("(yy)").unwrap());
    let b = sums::Builder::new();
    let all = b.finish(b.all_files([first.subtree_with_spans(&b), second.subtree_with_spans(&b)])).unwrap();
    let output = all.eval().unwrap();
    assert_eq!(format!("{:?} {:?}", output.spans, output.offsets), "[1..2, 1..3] [3]");

    // Literals keep theirs too, and stay inserted through any number of edits.
    let repaired = plain::repair("  { pub let a = 1;").tree.unwrap();
    let mut document = plain::parse("").unwrap().document();
    for _ in 0..100 {
        document.replace(document.root(), |b| repaired.subtree_with_spans(b)).unwrap();
        assert_eq!(document.output().unwrap().notes, repaired.eval().unwrap().notes);
    }
}

sdd! {
    /// The root answers all questions, so its table and its calls have many readers.
    grammar sheet;

    skip " +";
    token id = "[a-z]+";
    token num: u32 = "[0-9]+";
    #[copy] inh value(name: &'src str): u32;
    syn cell: (&'src str, Ref<E>) for Cell;
    #[fold(0, |a, b| a + b)] syn val: u32;

    P -> Cell* {
        let table: Vec<(&'src str, Ref<E>)> = Cell.cell;
        Cell.value(name) = table.iter().find(|own| own.0 == name).map(|own| own.1)->val.unwrap_or(0);
    }
    Cell -> id "=" E ";" { Cell.cell = (id.lexeme, E.ref); }
    E -> id { E.val = E.value(id.lexeme); } | num { E.val = num.val; }
}

#[test]
fn a_change_to_a_table_spares_those_who_get_the_same_answer_and_hides_no_cycle() {
    let mut workspace = Workspace::<sheet::Language>::new();
    let text = format!("a = z; b = a; one = 1; {}", "c = a; d = one; ".repeat(500));
    let file = workspace.set("a", &text).unwrap();
    let mut after = |range, new| {
        workspace.edit(file, range, new).unwrap();
        workspace
            .read(file, |document, _| (document.output().map(|output| output.val).ok(), document.rules_run()))
            .unwrap()
    };
    let (loaded, renamed) = (after(0..0, ""), after(7..8, "e"));
    assert_eq!((loaded.0, renamed.0), (Some(501), Some(501)));
    assert!(renamed.1 - loaded.1 < loaded.1 / 10, "{renamed:?} after {loaded:?}");
    // With these, `a` would come out as 0 again if nothing saw that it needs itself.
    assert_eq!([after(4..5, "c").0, after(4..5, "z").0, after(4..5, "e").0], [None, Some(501), None]);
    assert_eq!(after(4..5, "one").0, Some(1003));
}

#[test]
fn a_cycle_is_listed_with_lines_and_columns() {
    let mut workspace = Workspace::<sheet::Language>::new();
    let file = workspace.set("a", "a = a;").unwrap();
    workspace.edit(file, 0..0, "b = 1; ").unwrap();
    let in_workspace = workspace.read(file, |document, _| document.output().unwrap_err().to_string());
    assert_eq!(in_workspace.unwrap(), sheet::run("b = 1; a = a;").unwrap_err().to_string());
}

sdd! {
    grammar scaled;

    skip " +";
    token num: u32 = "[0-9]+";
    #[copy] inh factor: u32;
    #[fold(0, |a, b| a + b)] syn sum: u32;

    P -> Items { Items.factor = 1; }
    Items -> Item* {}
    Item -> num { Item.sum = num.val * Item.factor; }
          | "(" Items ")" {}
          | "[" Items "]" { Items.factor = 2 * Item.factor; }
}

#[test]
fn a_subtree_that_moves_is_computed_again_only_if_it_may_inherit_something_else() {
    let mut workspace = Workspace::<scaled::Language>::new();
    let file = workspace.set("a", &format!("7 {}", "(1 1 1 1 1 1 1 1 1 1) ".repeat(100))).unwrap();
    let mut after = |range, new| {
        workspace.edit(file, range, new).unwrap();
        workspace.read(file, |document, _| (document.output().unwrap().sum, document.rules_run())).unwrap()
    };
    let steps = [after(0..0, ""), after(1..1, " (7"), after(2..3, "["), after(2..3, "("), after(1..4, "")];
    // A repair closes the bracket where it can, which is at the end.
    assert_eq!(steps.map(|step| step.0), [1007, 1014, 2021, 1014, 1007]);
    let rules = [1, 2, 3, 4].map(|step| steps[step].1 - steps[step - 1].1);
    assert_eq!(rules.map(|rules| rules < 20), [true, false, false, true], "{rules:?}");
}

sdd! {
    /// Only a `?` looks out of its braces, by way of a local.
    grammar sealed;

    skip r"\s+";
    skip "#[^\n]*";
    #[copy] inh level: u32;
    #[copy] inh unit: u32;
    #[fold(0, |a, b| a + b)] syn sum: u32;

    P -> Item*                { Item.level = 1; Item.unit = 1; }
    Item::Up -> "[" Item1* "]" { Item1.level = Item.level + 1; }
    Item::Seal -> "{" Inner "}" { let outer: u32 = Item.level; Inner.level = outer; Inner.unit = 1; }
    Inner -> Item*            {}
    Item::One -> "1"          { Item.sum = Item.unit + 0; }
    Item::Level -> "?"        { Item.sum = Item.level + 0; }
}

#[test]
fn below_a_rule_that_is_no_copy_a_move_reaches_only_those_who_read_through_it() {
    let mut workspace = Workspace::<sealed::Language>::new();
    let text = format!("1 {}", format!("{{ {{ ? {} }} }} ", "1 ".repeat(100)).repeat(10));
    let file = workspace.set("a", &text).unwrap();
    let mut after = |range, new| {
        workspace.edit(file, range, new).unwrap();
        workspace.read(file, |document, _| (document.output().unwrap().sum, document.rules_run())).unwrap()
    };
    let steps = [after(0..0, ""), after(1..1, " [1"), after(1..4, "")];
    assert_eq!(steps.map(|step| step.0), [1011, 1022, 1011]);
    assert!(steps[2].1 - steps[0].1 < 300, "{steps:?}");
}

#[test]
fn what_a_comment_has_hidden_comes_back_with_its_values() {
    let mut workspace = Workspace::<sealed::Language>::new();
    let file =
        workspace.set("a", &format!("1 {}", format!("{{ ? {} }} ", "1 ".repeat(100)).repeat(10))).unwrap();
    let node = workspace.read(file, |document, _| document.all::<sealed::symbols::Item>()[500]).unwrap();
    let mut after = |range, new| {
        workspace.edit(file, range, new).unwrap();
        let state = workspace.read(file, |document, _| {
            (document.output().unwrap().sum, document.at(node).sum().is_ok(), document.rules_run())
        });
        state.unwrap()
    };
    let steps = [after(0..0, ""), after(1..1, " #"), after(3..3, "why"), after(6..6, "\n")];
    assert_eq!(steps.map(|step| (step.0, step.1)), [(1011, true), (1, false), (1, false), (1011, true)]);
    assert!(steps[3].2 - steps[0].2 < 100, "{steps:?}");
}

#[test]
fn a_span_that_is_handed_down_follows_a_token_that_is_replaced() {
    sdd! {
        grammar homes;
        skip " +";
        token id = "[a-z]+";
        inh home: Span for U;
        syn at: Option<Span> for P, U;
        P -> "=" id U { U.home = id.span; P.at = U.at; }
        U -> "." { U.at = Some(U.home); }
    }
    let mut workspace = Workspace::<homes::Language>::new();
    for (text, range) in [("=ab  .", 1..3), ("=abc .", 1..4), ("= b  .", 2..3)] {
        let file = workspace.set("a", text).unwrap();
        let at = workspace.read(file, |document, _| document.output().unwrap().at);
        assert_eq!(at.flatten().unwrap().range(), range);
    }
}

sdd! {
    grammar fragile;

    skip " +";
    token id: String = "[a-z]+" => |word: &str| if word == "boom" { panic!("as planned") } else { word.to_owned() };
    syn last: String for P;

    P -> id { P.last = id.val; }
}

#[test]
fn a_file_without_a_tree_has_an_error_and_gets_well() {
    let mut workspace = Workspace::<fragile::Language>::new();
    let [file, other] = [("a", "boo"), ("b", "fine")].map(|(name, text)| workspace.set(name, text).unwrap());
    let last = |workspace: &mut Workspace<fragile::Language>, file| {
        workspace.read(file, |document, _| document.output().unwrap().last)
    };
    workspace.edit(file, 3..3, "m").unwrap();
    assert_eq!((last(&mut workspace, file), workspace.errors(file).len()), (None, 1));
    workspace.edit(file, 4..4, "s").unwrap();
    assert_eq!([file, other].map(|file| last(&mut workspace, file).unwrap()), ["booms", "fine"]);
}
