//! The annotated tree and its dependency graph.

use pretty_assertions::assert_eq;
use sdd_runtime::{InstanceKind, sdd};

sdd! {
    /// Figure 5.4 of the Dragon Book.
    grammar term;

    token digit: u32 = "[0-9]";
    syn val: u32 for T, F;
    inh inh: u32 for R;
    syn syn: u32 for R;

    T -> F R      { R.inh = F.val; T.val = R.syn; }
    R -> "*" F R1 { R1.inh = R.inh * F.val; R.syn = R1.syn; }
       |          { R.syn = R.inh; }
    F -> digit    { F.val = digit.val; }
}

#[test]
fn the_graph_for_three_times_five_is_the_textbooks() {
    let tree = term::parse("3*5").unwrap();
    let annotated = tree.annotate().unwrap();
    let order: Vec<_> = annotated.order().collect();
    let printed: Vec<_> = order.iter().map(ToString::to_string).collect();
    let expected = "digit.val = 3, F.val = 3, R.inh = 3, digit.val = 5, F.val = 5, R.inh = 15, R.syn = 15, R.syn = 15, T.val = 15";
    assert_eq!(printed.join(", "), expected);

    let place = |wanted| order.iter().position(|&instance| instance == wanted).unwrap();
    let edges: Vec<_> = annotated.edges().map(|(from, to)| (place(from), place(to))).collect();
    assert_eq!(edges, [(0, 1), (1, 2), (3, 4), (2, 5), (4, 5), (5, 6), (6, 7), (7, 8)]);
}

#[test]
fn nodes_give_their_symbols_text_and_values() {
    let tree = term::parse("3*5").unwrap();
    let annotated = tree.annotate().unwrap();
    let nodes: Vec<_> = annotated.nodes().map(|node| format!("{}:{}", node.symbol(), node.text())).collect();
    assert_eq!(nodes, ["T:3*5", "F:3", "digit:3", "R:*5", "*:*", "F:5", "digit:5", "R:"]);

    let rest = annotated.root().children().nth(1).unwrap();
    assert_eq!(rest.production(), Some(r#"R -> "*" F R1"#));
    assert_eq!((term::symbols::R::inh(rest), term::symbols::F::val(rest)), (Some(&3), None));
    assert_eq!(rest.attribute("inh").unwrap().kind(), InstanceKind::Inherited);
    assert_eq!(rest.attribute("syn").unwrap().node(), rest);
    assert_eq!(
        annotated.nodes().nth(2).unwrap().instances().map(|own| own.to_string()).collect::<Vec<_>>(),
        ["digit.val = 3"]
    );
}

#[derive(Clone)]
struct Secret;

sdd! {
    grammar others;

    context count: u8;
    syn secret: Secret for P;

    P -> "x" % "," { let step: u8 = 2; *count += step; P.secret = Secret; }
}

#[test]
fn locals_and_actions_are_instances_and_debug_is_optional() {
    let tree = others::parse("x,x").unwrap();
    let annotated = tree.annotate(&mut 0).unwrap();
    assert_eq!(format!("{annotated:?}"), "[step = 2, *count += step, P.secret = …]");
    assert_eq!(format!("{:?}", annotated.output()), "Output { secret: … }");
    assert_eq!(
        annotated.root().children().map(|child| child.span().range()).collect::<Vec<_>>(),
        [0..1, 1..2, 2..3]
    );
}
