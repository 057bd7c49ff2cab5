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
