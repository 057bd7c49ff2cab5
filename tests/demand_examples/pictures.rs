//! `why` and the explorer show the edges that were found on demand.

use std::collections::BTreeSet;
use std::ops::Range;

use pretty_assertions::assert_eq;
use serde_json::Value;

use crate::examples::desugar::extended;
use crate::examples::picojava::picojava;
use crate::examples::state_machine::machine;

/// An instance: its name, and the bytes of its node.
type Vertex = (String, u64, u64);

/// The edges in the data of an explorer page.
fn page_edges(page: &str) -> BTreeSet<(Vertex, Vertex)> {
    let (_, data) = page.split_once(r#"type="application/json">"#).unwrap();
    let data: Value = serde_json::from_str(data.split_once("</script>").unwrap().0).unwrap();
    let index = |number: &Value| number.as_u64().unwrap() as usize;
    let vertex = |number: &Value| {
        let instance = &data["instances"][index(number)];
        let span = &data["nodes"][index(&instance["node"])]["span"];
        (instance["name"].as_str().unwrap().into(), span[0].as_u64().unwrap(), span[1].as_u64().unwrap())
    };
    data["edges"]
        .as_array()
        .unwrap()
        .iter()
        .map(|edge| (vertex(&edge["from"]), vertex(&edge["to"])))
        .collect()
}

/// Asserts that `why` and the explorer both have each edge, given as `input on bytes => reader on bytes`.
macro_rules! assert_shows {
    ($document:expr, $($input:literal on $from:expr => $reader:literal on $to:expr;)+) => {{
        let annotated = $document.annotated();
        let vertex = |name: &str, bytes: Range<usize>| (name.to_owned(), bytes.start as u64, bytes.end as u64);
        let mut explained = BTreeSet::new();
        for reader in annotated.order() {
            for input in reader.why().inputs() {
                let [from, to] = [&input, &&reader].map(|end| vertex(end.name(), end.node().span().range()));
                explained.insert((from, to));
            }
        }
        $(assert!(explained.contains(&(vertex($input, $from), vertex($reader, $to))), "{explained:#?}");)+
        assert_eq!(page_edges(&annotated.draw().explorer().html().unwrap()), explained);
    }};
}

#[test]
fn references_and_calls_with_arguments() {
    let document = picojava::parse("class A { boolean b; } A a; a.b = true;").unwrap().document();
    document.at(document.find::<picojava::symbols::Use>(30).unwrap()).decl().unwrap();
    assert_shows! { document,
        "ty" on 23..27 => "ty" on 28..29;
        "table" on 10..20 => "member(\"b\")" on 0..22;
        "member(\"b\")" on 0..22 => "lookup(\"b\")" on 30..31;
        "lookup(\"b\")" on 30..31 => "decl" on 30..31;
    }
    assert!(document.annotated().order().all(|instance| instance.name() != "problems"));
}

#[test]
fn a_collection_and_a_fixed_point() {
    let document =
        machine::parse("states A, B, C; B -> C on x; C -> B on y; A -> B on z;").unwrap().document();
    assert!(*document.at(document.find::<machine::symbols::State>(13).unwrap()).reachable().unwrap());
    assert_shows! { document,
        "sources" on 10..11 => "reachable" on 10..11;
        "reachable" on 7..8 => "reachable" on 10..11;
        "reachable" on 10..11 => "reachable" on 13..14;
        "reachable" on 13..14 => "reachable" on 10..11;
    }
}

#[test]
fn a_computed_tree() {
    let document = extended::parse("{ for i in 0 .. 2 do print i; }").unwrap().document();
    document.output().unwrap();
    // The computed nodes have the bytes of the `for`.
    assert_shows! { document,
        "slot(\"i\")" on 2..29 => "place" on 27..28;
        "code" on 21..29 => "S1.code" on 2..29;
        "code" on 11..12 => "code" on 2..29;
    }
}
