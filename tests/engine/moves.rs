//! Edits of a workspace that change the nesting, so that old subtrees stand in other places.

use std::ops::Range;

use fastrand::Rng;
use pretty_assertions::assert_eq;
use sdd_runtime::{Workspace, sdd};

sdd! {
    /// Each leaf tells where it stands, in all the ways that it can learn that.
    grammar places;

    skip " +";
    skip "#[^;]*;";
    token id = "[a-z]";

    #[copy] inh path: String;
    #[copy] inh owner: Option<Ref<Item>>;
    #[copy] inh distance(name: &'src str): Option<usize>;
    #[default(9)] inh place: usize for Item, Mark;
    #[default("")] syn name: &'src str for Item;
    collection marks: Vec<String> for Item;
    #[fold(String::new(), |a, b| a + &b)] syn out: String;

    File -> Item* { Item.path = String::new(); Item.owner = None; Item.distance(_) = None; }
    Item::Named -> id "{" Item1* Mark* "}" {
        Item.name = id.lexeme;
        Item.out += format!("{:?}", Item.marks);
        Item1.path = format!("{}{}", Item.path, id.lexeme);
        Mark.path = format!("{}{}!", Item.path, id.lexeme);
        Mark.owner = Some(Item.ref);
        Mark.place = Mark.index;
        Item1.distance(name) = if name == id.lexeme { Some(0) } else { Item.distance(name).map(|steps| steps + 1) };
    }
    Item::Split -> "(" Item1* "|" Item2* ")" { Item2.path = format!("{}|", Item.path); Item2.place = Item2.index; }
    Item::Mixed -> "[" Item1? ":" Item2 Mark %% "," "]" { Item1.owner = Item2.owner = Some(Item.ref); }
    Item::Twice -> "*" Item1 { forward = |b| b.item_split([b.place(Item1.ref)], [b.place(Item1.ref)]); }
    Item::Leaf -> "." {
        Item.out += format!("<{} {} {:?} {:?}>", Item.path, Item.place, Item.owner->name, Item.distance("a"));
    }
    Mark -> "!" {
        Mark.out += format!("<{} {} {:?}>", Mark.path, Mark.place, Mark.distance("b"));
        Mark.owner->marks += Mark.path;
    }
}

fn item(rng: &mut Rng, depth: u32) -> String {
    let items = |rng: &mut Rng, most| String::from_iter((0..rng.u8(..=most)).map(|_| item(rng, depth - 1)));
    let marks = vec!["!"; rng.usize(..3)];
    match if depth == 0 { 0 } else { rng.u8(..9) } {
        0 => ".".into(),
        1..5 => format!("{}{{{}{}}}", rng.char('a'..='c'), items(rng, 2), marks.concat()),
        5 | 6 => format!("({}|{})", items(rng, 2), items(rng, 2)),
        7 => format!("[{}:{}{}]", items(rng, 1), item(rng, depth - 1), marks.join(",")),
        _ => format!("*{}", item(rng, depth - 1)),
    }
}

/// Most edits lead from one right text to another.
fn edit(rng: &mut Rng, text: &str) -> (Range<usize>, String) {
    let words = ["a{", "b{", "}", "}", "(", "|", ")", "[", ":", "]", "*", ".", "!", ",", "#", ";"];
    let attempts = if rng.u8(..4) == 0 { 1 } else { 500 };
    let edits = std::iter::repeat_with(|| {
        let start = rng.usize(..=text.len());
        let new = String::from_iter((0..rng.u8(..5)).map(|_| words[rng.usize(..words.len())]));
        (start..text.len().min(start + rng.usize(..5)), new)
    });
    let is_right = |(range, new): &(Range<usize>, String)| {
        let changes_nesting = new.contains(['}', ')', ']', '|', ':', '#']);
        changes_nesting && places::parse(&[&text[..range.start], new, &text[range.end..]].concat()).is_ok()
    };
    edits.zip(1..).find(|(edit, attempt)| *attempt == attempts || is_right(edit)).unwrap().0
}

fn out_after(workspace: &mut Workspace<places::Language>, range: Range<usize>, new: &str) -> String {
    let file = workspace.file("a").unwrap();
    workspace.edit(file, range, new).unwrap();
    workspace.read(file, |document, _| document.output().unwrap().out).unwrap()
}

#[test]
fn an_element_leaves_one_list_while_another_list_of_its_parent_changes() {
    let mut workspace = Workspace::new();
    workspace.set("a", "").unwrap();
    assert_eq!(out_after(&mut workspace, 0..0, "a{!}"), r#"<a! 0 None>["a!"]"#);
    assert_eq!(out_after(&mut workspace, 2..2, "b{}}c{"), r#"[][]<c! 0 None>["c!"]"#);
}

#[test]
fn any_change_of_the_nesting_gives_the_values_of_a_fresh_parse() {
    for seed in 0..25 {
        let (mut rng, mut workspace) = (Rng::with_seed(seed), Workspace::new());
        let mut text = item(&mut rng, 3) + &item(&mut rng, 2);
        workspace.set("a", &text).unwrap();
        let mut undo = None;
        for _ in 0..10 {
            let (range, new) = undo.take().unwrap_or_else(|| edit(&mut rng, &text));
            let old = text.clone();
            text.replace_range(range.clone(), &new);
            if places::parse(&old).is_ok() && places::parse(&text).is_err() {
                undo = Some((range.start..range.start + new.len(), old[range.clone()].to_owned()));
            }
            let expected = places::repair(&text).tree.unwrap().eval().unwrap().out;
            assert_eq!(out_after(&mut workspace, range, &new), expected, "seed {seed}: {old} to {text}");
        }
    }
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
