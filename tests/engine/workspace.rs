//! A workspace's files, and the spans and references that come from it.

use pretty_assertions::assert_eq;
use sdd_runtime::{Code, EditError, Span, Workspace, code, sdd};

use crate::typing::plain;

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
