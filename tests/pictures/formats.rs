//! What the pictures say, in text, JSON and DOT.

use pretty_assertions::assert_eq;
use sdd_runtime::draw::{Diagram, Drawing, Error, Format};
use serde_json::{Value, json};

use crate::AWKWARD;
use crate::grammars::{arrays, calc, declarations, top_down, undecided, words};
use crate::tools::graphviz;

/// The expected text starts with a line break, and is indented by eight spaces.
#[track_caller]
fn check(text: Result<String, Error>, expected: &str) {
    assert_eq!(text.unwrap().trim_end(), expected.replace("\n        ", "\n").trim());
}

fn json(drawing: &Drawing) -> Value {
    serde_json::from_str(&drawing.dependencies(Format::Json).unwrap()).unwrap()
}

#[test]
fn the_annotated_tree_has_every_attribute() {
    check(
        arrays::parse("int[2]").unwrap().annotate().unwrap().draw().tree(Format::Text),
        "
        T  t = array(2, integer)
        ├─ B  t = integer
        │  └─ int
        └─ C  b = integer, t = array(2, integer)
           ├─ [
           ├─ num  val = 2
           ├─ ]
           └─ C  b = integer, t = integer
              └─ ε",
    );
}

#[test]
fn the_graph_is_numbered_in_order_with_inherited_attributes_on_the_left() {
    check(
        top_down::parse("3*5").unwrap().annotate().unwrap().draw().dependencies(Format::Text),
        "
        T [9 val]
        ├─ F [2 val]
        │  └─ digit [1 val]
        └─ [3 inh] R [8 syn]
           ├─ *
           ├─ F [5 val]
           │  └─ digit [4 val]
           └─ [6 inh] R [7 syn]
              └─ ε

        1  digit.val = 3
        2  F.val = 3      ← 1
        3  R.inh = 3      ← 2
        4  digit.val = 5
        5  F.val = 5      ← 4
        6  R.inh = 15     ← 3, 5
        7  R.syn = 15     ← 6
        8  R.syn = 15     ← 7
        9  T.val = 15     ← 8",
    );
}

#[test]
fn an_action_is_in_the_graph_and_not_in_the_tree() {
    let tree = declarations::parse("float id1").unwrap();
    let annotated = tree.annotate(&mut Vec::new()).unwrap();
    let graph = annotated.draw().dependencies(Format::Text).unwrap();
    assert!(graph.ends_with("4  cx.push((id.lexeme, L.inh))  ← 3, 2\n"), "{graph}");
    assert!(!annotated.draw().tree(Format::Text).unwrap().contains("push"));
}

#[test]
fn paths_through_hidden_attributes_become_edges() {
    let tree = top_down::parse("3*5").unwrap();
    check(
        tree.annotate().unwrap().draw().only(["digit.val", "syn"]).dependencies(Format::Text),
        "
        T
        ├─ F
        │  └─ digit [1 val]
        └─ R [4 syn]
           ├─ *
           ├─ F
           │  └─ digit [2 val]
           └─ R [3 syn]
              └─ ε

        1  digit.val = 3
        2  digit.val = 5
        3  R.syn = 15     ← 1, 2
        4  R.syn = 15     ← 3",
    );
}

#[test]
fn a_misspelt_attribute_is_an_error() {
    let tree = top_down::parse("3").unwrap();
    let error = tree.annotate().unwrap().draw().only(["val", "va"]).tree(Format::Svg).unwrap_err();
    assert_eq!(error.to_string(), "this tree has no attribute `va`; it has inh, syn, val");
}

#[test]
fn a_chain_of_unit_productions_becomes_one_node() {
    let tree = calc::parse("3+4").unwrap();
    let annotated = tree.annotate().unwrap();
    check(
        annotated.draw().skip_unit_chains().dependencies(Format::Text),
        "
        E [5 val]
        ├─ E [2 val]
        │  └─ digit [1 val]
        ├─ +
        └─ T [4 val]
           └─ digit [3 val]

        1  digit.val = 3
        2  E.val = 3      ← 1
        3  digit.val = 4
        4  T.val = 4      ← 3
        5  E.val = 7      ← 2, 4",
    );
    check(
        annotated.draw().skip_unit_chains().only(["F.val"]).tree(Format::Text),
        "
        E
        ├─ F  val = 3
        │  └─ digit 3
        ├─ +
        └─ F  val = 4
           └─ digit 4",
    );
}

#[test]
fn a_span_chooses_a_subtree() {
    let tree = calc::parse("1+3*5+4").unwrap();
    let annotated = tree.annotate().unwrap();
    let top =
        |span| annotated.draw().within(span).tree(Format::Text).unwrap().lines().next().unwrap().to_owned();
    assert_eq!([top(2..4), top(4..5), top(90..99)], ["T  val = 15", "F  val = 5", "E  val = 20"]);
    assert_eq!(json(&annotated.draw().within(2..5))["edges"].as_array().unwrap().len(), 5);
}

#[test]
fn long_values_are_shortened_and_a_type_without_debug_has_a_placeholder() {
    let tree = words::parse("a long word|漢字漢字漢字").unwrap();
    let annotated = tree.annotate().unwrap();
    check(
        annotated.draw().only(["secret", "raw"]).value_width(8).tree(Format::Text),
        "
        P  secret = …
        ├─ W  raw = a long …
        │  └─ word a long …
        ├─ |
        └─ W  raw = 漢字漢…
           └─ word 漢字漢…",
    );
}

#[test]
fn the_user_can_write_the_values() {
    let tree = calc::parse("3*5").unwrap();
    let annotated = tree.annotate().unwrap();
    let drawing = annotated.draw_with(|instance, out| write!(out, "<{}>", instance.node().text()));
    assert!(drawing.tree(Format::Text).unwrap().starts_with("E  val = <3*5>\n"));
}

#[test]
fn a_built_tree_is_drawn_without_text() {
    let b = calc::Builder::new();
    let root = b.e_2(b.t_2(b.f_2(7)));
    let tree = b.finish(root).unwrap();
    let graph = json(&tree.annotate().unwrap().draw());
    assert_eq!((&graph["source"], &graph["instances"][0]["value"]), (&Value::Null, &json!("7")));
}

#[test]
fn a_production_is_drawn_with_its_occurrences() {
    check(
        top_down::GRAMMAR.draw(r#"R -> "*" F R1"#).unwrap().dependencies(Format::Text),
        "
        [1 inh] R [2 syn]
        ├─ *
        ├─ F [3 val]
        └─ [4 inh] R1 [5 syn]

        1  R.inh
        2  R.syn   ← 5
        3  F.val
        4  R1.inh  ← 1, 3
        5  R1.syn",
    );
    assert!(top_down::GRAMMAR.draw("R -> F").is_none());
}

#[test]
fn every_production_can_be_drawn() {
    for grammar in [
        calc::GRAMMAR,
        top_down::GRAMMAR,
        declarations::GRAMMAR,
        words::GRAMMAR,
        crate::grammars::growing::GRAMMAR,
    ] {
        for (production, rules) in grammar.productions() {
            let graph = json(&grammar.draw(production).unwrap());
            assert_eq!(graph["rules"].as_array().unwrap().len(), rules.count());
            for node in graph["nodes"].as_array().unwrap() {
                let symbol = node["symbol"].as_str().unwrap();
                assert!(!symbol.is_empty() && production.contains(symbol), "{symbol} in {production}");
            }
        }
    }
}

#[test]
fn a_cycle_is_marked_in_the_subtree_that_holds_it() {
    check(
        undecided::parse("(z!)").unwrap().cycle().unwrap().draw().only(["i", "s"]).dependencies(Format::Text),
        "
        A
        ├─ [4 i] Z [3 s]
        │  └─ [1 i] W [2 s]
        │     └─ z
        └─ !

        1  W.i  ← 4  (on the cycle)
        2  W.s  ← 1  (on the cycle)
        3  Z.s  ← 2  (on the cycle)
        4  Z.i  ← 3  (on the cycle)",
    );
}

#[test]
fn json_has_the_nodes_instances_edges_and_rules() {
    let graph = json(&top_down::parse("3").unwrap().annotate().unwrap().draw());
    assert_eq!(
        graph["nodes"][2],
        json!({ "symbol": "digit", "kind": "token", "parent": 1, "span": [0, 1], "lexeme": "3" })
    );
    assert_eq!(
        graph["instances"][3],
        json!({ "node": 3, "name": "inh", "kind": "inherited", "step": 3, "value": "3", "rule": 3, "applied_at": 0 })
    );
    assert!(graph["edges"].as_array().unwrap().contains(&json!({ "from": 1, "to": 3 })));
    assert_eq!([&graph["rules"][3]["production"], &graph["rules"][3]["text"]], ["T -> F R", "R.inh = F.val"]);
}

#[test]
fn awkward_text_stays_text_in_json_and_on_a_terminal() {
    let text = AWKWARD.join("|");
    let tree = words::parse(&text).unwrap();
    let annotated = tree.annotate().unwrap();
    let drawing = annotated.draw().only(["raw"]);

    let graph = json(&drawing);
    let values: Vec<_> = graph["instances"].as_array().unwrap().iter().map(|each| &each["value"]).collect();
    assert_eq!(values, AWKWARD);
    assert_eq!(graph["source"], text);

    let lines = drawing.tree(Format::Text).unwrap();
    assert_eq!(lines.lines().count(), graph["nodes"].as_array().unwrap().len());
    assert!(!lines.contains(|c: char| c.is_control() && c != '\n'));
}

#[test]
fn graphviz_takes_the_dot_and_shows_awkward_text_as_it_is() {
    let text = AWKWARD.join("|");
    let tree = words::parse(&text).unwrap();
    let annotated = tree.annotate().unwrap();
    let drawing = annotated.draw().value_width(80);
    let mut diagram = Diagram::new();
    let (block, empty) = (diagram.block(AWKWARD[1], AWKWARD), diagram.label(""));
    diagram.edge(block, empty);

    for dot in [drawing.tree(Format::Dot), drawing.dependencies(Format::Dot), diagram.dot()] {
        let Some(laid_out) = graphviz(&dot.unwrap(), "json") else { return };
        let laid_out: Value = serde_json::from_str(&laid_out).unwrap();
        let marks =
            laid_out["objects"].as_array().unwrap().iter().filter_map(|node| node["_ldraw_"].as_array());
        let texts: Vec<_> = marks.flatten().filter_map(|mark| mark["text"].as_str()).collect();
        for word in AWKWARD[..4].iter().chain(&[r"two\nlines\r\n\tand a tab", "é 漢字"]) {
            assert!(texts.iter().any(|text| text.contains(word)), "{word} in {texts:#?}");
        }
    }
}

#[test]
fn graphviz_draws_the_tree_dotted_and_the_dependencies_solid() {
    let dot = top_down::parse("3*5").unwrap().annotate().unwrap().draw().dependencies(Format::Dot).unwrap();
    let Some(plain) = graphviz(&dot, "plain") else { return };
    let edges = |style| plain.lines().filter(|line| line.starts_with("edge") && line.contains(style)).count();
    assert_eq!((edges(" dotted "), edges(" solid ")), (8, 8));
}

#[test]
fn a_vertex_of_another_diagram_is_an_error() {
    let (foreign, mut diagram) = (Diagram::new().label("a"), Diagram::new());
    diagram.edge(foreign, foreign);
    assert!(matches!([diagram.svg(), diagram.dot()], [Err(Error::UnknownVertex), Err(Error::UnknownVertex)]));
}
