//! More than one start symbol.

use pretty_assertions::assert_eq;
use sdd_runtime::sdd;

sdd! {
    grammar sums;

    start List, Sum;
    token num: u32 = "[0-9]+";
    syn val: u32 for Sum;
    syn all: Vec<u32> for List;

    List -> "[" Sum % "," "]" { List.all = Sum.val; }
    Sum -> Sum1 "+" num       { Sum.val = Sum1.val + num.val; }
         | num                { Sum.val = num.val; }
}

#[test]
fn each_start_symbol_has_its_own_language_and_output() {
    use sums::from::Sum;
    assert_eq!(crate::agreed!(sums, "[1+2,4]").all, [3, 4]);
    assert_eq!(crate::agreed!(Sum, "1+2").val, 3);
    assert_eq!(sums::run("1").unwrap_err().to_string(), "1:1: expected `[`, found `1`");
    assert_eq!(Sum::run("1,2").unwrap_err().to_string(), "1:2: expected `+` or end of input, found `,`");
}

#[test]
fn a_tree_of_one_start_symbol_goes_into_another() {
    let b = sums::Builder::new();
    let parsed = sums::from::Sum::parse("1+2").unwrap();
    let sum = sums::from::Sum::Tree::new(&b, b.sum_1(parsed.subtree(&b), 4)).unwrap();
    assert_eq!(sum.eval().unwrap().val, 7);
    assert_eq!(
        b.finish(b.list_1([sum.subtree(&b), parsed.subtree(&b)])).unwrap().eval().unwrap().all,
        [7, 3]
    );
}

sdd! {
    grammar depths;

    start Inside;
    start Outside, N;
    context visits: u32;
    inh depth: u32 for N;
    syn deepest: u32 for Inside, Outside, N;

    Outside -> N    { N.depth = 100; Outside.deepest = N.deepest; }
    Inside -> N     { N.depth = 0; Inside.deepest = N.deepest; }
    N -> "(" N1 ")" { N1.depth = N.depth + 1; N.deepest = N1.deepest; *visits += 1; }
       | "x"        { N.deepest = N.depth; }
}

#[test]
fn each_start_symbol_has_its_own_plan() {
    use depths::from::Outside;
    let ((inside, visits), (outside, _)) =
        (crate::agreed!(depths, "((x))", 0), crate::agreed!(Outside, "(x)", 0));
    assert_eq!((inside.deepest, outside.deepest, visits), (2, 101, 2));
}

#[test]
fn a_start_symbol_that_inherits_is_parsed_to_become_part_of_a_tree() {
    let (b, part) = (depths::Builder::new(), depths::from::N::parse("(x)").unwrap());
    let tree = b.finish(b.inside_1(b.n_1(part.subtree(&b)))).unwrap();
    assert_eq!(tree.eval(&mut 0).unwrap().deepest, 2);
}
