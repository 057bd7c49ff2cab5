//! `grammar g<'a>`, and contexts that are trait objects.

use std::cell::{Cell, OnceCell};
use std::fmt::Write;

use pretty_assertions::assert_eq;
use sdd_runtime::sdd;

use crate::agreed;

sdd! {
    grammar indexed<'a>;

    context table: &'a [String];
    error &'a str;
    token num: usize = "[0-9]+";
    syn names: Vec<&'a str> for L;

    L -> num % "," {
        let found: Option<Vec<&'a String>> = num.val.iter().map(|&index| table.get(index)).collect();
        L.names = found.ok_or(table[0].as_str())?.into_iter().map(String::as_str).collect();
    }
}

fn names<'a>(
    indices: &[usize],
    mut table: &'a [String],
) -> Result<indexed::Output<'a>, sdd_runtime::Error<&'a str>> {
    let text = indices.iter().map(usize::to_string).collect::<Vec<_>>().join(",");
    indexed::run(&text, &mut table)
}

#[test]
fn outputs_and_errors_outlive_the_text() {
    let table = ["none", "one", "two"].map(String::from);
    assert_eq!(names(&[2, 1], &table).unwrap().names, ["two", "one"]);
    assert_eq!(names(&[3], &table).unwrap_err().message(), "none");
    let (output, _) = agreed!(indexed, "1", &table[..]);
    assert_eq!(output.names, ["one"]);
}

#[derive(Debug, PartialEq)]
struct Link<'a, 'src> {
    word: &'src str,
    next: Option<&'a Link<'a, 'src>>,
}

struct Arena<'a, 'src>(std::slice::Iter<'a, OnceCell<Link<'a, 'src>>>);

impl<'a, 'src> Arena<'a, 'src> {
    fn link(&mut self, word: &'src str, next: Option<&'a Link<'a, 'src>>) -> &'a Link<'a, 'src> {
        self.0.next().unwrap().get_or_init(|| Link { word, next })
    }
}

sdd! {
    aspect counted;
    L::Word { counter.1.set(counter.1.get() + 1); }
}

// The names are those that generated code is likely to want for itself. It needs two visits.
sdd! {
    grammar linked<'a, 'b, 't>;

    with counted;
    start P, Word;
    context counter: (Arena<'a, 'src>, &'b Cell<u32>, &'t str);
    skip " ";
    token id = "[a-z]+";
    inh before: Option<&'a Link<'a, 'src>> for L;
    syn first, word: &'src str for L;
    syn last: Option<&'a Link<'a, 'src>> for L, P;
    syn title: &'t str for Word;

    P -> L { L.before = Some(counter.0.link(L.first, None)); P.last = L.last; }
    L::Word -> id L1 {
        L.first = L.word = id.lexeme;
        L1.before = Some(counter.0.link(L.word, L.before));
        L.last = L1.last.filter(|_| L1.first.len() + L1.word.len() < 9);
    }
    L -> Word { L.first = L.word = ""; L.last = L.before.filter(|_| !Word.title.is_empty()); }
    Word -> "." { Word.title = counter.2; }
}

#[test]
fn an_arena_holds_parts_of_the_text() {
    let (text, count) = (String::from("a b ."), Cell::new(0));
    let cells: [_; 9] = Default::default();
    let mut context = (Arena(cells.iter()), &count, "title");
    let tree = linked::parse(&text).unwrap();
    let annotated = tree.annotate(&mut context).unwrap();
    assert_eq!(linked::symbols::P::last(annotated.root()), Some(&annotated.output().last));
    for output in
        [annotated.output(), tree.eval(&mut context).unwrap(), linked::run(&text, &mut context).unwrap()]
    {
        let words: Vec<_> =
            std::iter::successors(output.last, |link| link.next).map(|link| link.word).collect();
        assert_eq!(words, ["b", "a", "a"]);
    }
    assert_eq!(count.get(), 6);
    assert_eq!(linked::from::Word::run(".", &mut context).unwrap().title, "title");
}

sdd! {
    grammar named<'a, 'b>;
    error &'b str;
    syn name: &'a str for S;
    S -> "x" { S.name = "ex"; } | "y" { S.name = Err("why")?; }
}

sdd! {
    grammar asked<'d>;
    syn name(loud: bool): Cell<&'d str> for X;
    syn name: &'d str for S;
    S -> X { let cell: Cell<&'d str> = X->name(true); S.name = cell.get(); }
    X -> "x" { X.name(loud) = Cell::new(if loud { "EX" } else { "ex" }); }
}

sdd! {
    grammar bounded<'a> where 'src: 'a;
    token id = "[a-z]+";
    syn name: &'a str for S, X;
    S -> X { S.name = X->name; }
    X -> id { X.name = id.lexeme; }
}

#[test]
fn documents_work_too() {
    let text = String::from("x");
    let names = [
        agreed!(named, &text).name,
        named::parse(&text).unwrap().document().output().unwrap().name,
        agreed!(asked, &text).name,
    ];
    let document = bounded::parse(&text).unwrap().document();
    assert_eq!(*document.at(document.root()).name().unwrap(), "x");
    drop(document);
    drop(text);
    assert_eq!(names, ["ex", "ex", "EX"]);
}

sdd! {
    grammar printing;
    context out: dyn Write + Send;
    inh depth: usize for N;
    P -> N { N.depth = 0; }
    N -> "(" N1 ")" { N1.depth = N.depth + 1; } | "x" { write!(out, "{N.depth}").unwrap(); }
}

#[test]
fn a_context_can_be_a_trait_object_that_borrows() {
    struct Into<'s>(&'s mut String);
    impl Write for Into<'_> {
        fn write_str(&mut self, text: &str) -> std::fmt::Result {
            self.0.write_str(text)
        }
    }
    let (mut printed, tree) = (String::new(), printing::parse("(x)").unwrap());
    printing::run("((x))", &mut Into(&mut printed)).unwrap();
    printing::run("x", &mut printed).unwrap();
    tree.eval(&mut Into(&mut printed)).unwrap();
    tree.annotate(&mut Into(&mut printed)).unwrap();
    drop(tree);
    assert_eq!(printed, "2011");
}
