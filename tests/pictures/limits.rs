//! Deep trees, large values and files that cannot be written.

use std::{fs, thread};

use sdd_runtime::draw::{Diagram, Error, Format};
use serde_json::Value;

use crate::grammars::{calc, growing};

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

fn nested(depth: usize) -> String {
    format!("{}1{}", "(".repeat(depth), ")".repeat(depth))
}

#[test]
fn a_deep_tree_needs_no_stack_and_its_text_stays_linear() {
    on_a_small_stack(|| {
        let text = nested(5000);
        let tree = calc::parse(&text).unwrap();
        let annotated = tree.annotate().unwrap();
        let nodes = annotated.nodes().count();
        for format in [Format::Text, Format::Dot, Format::Json] {
            assert!((nodes..400 * nodes).contains(&annotated.draw().dependencies(format).unwrap().len()));
        }
        let ends = annotated.draw().only(["digit.val"]).skip_unit_chains().tree(Format::Text).unwrap();
        assert!(ends.contains("(5001 deep) └─ digit  val = 1\n"));

        let error = annotated.draw().tree(Format::Svg).unwrap_err();
        assert_eq!(
            error.to_string(),
            "the picture needs more than 5000 labels; draw a smaller part of the input"
        );
        let part = annotated.draw().within(4400..5601).dependencies(Format::Svg).unwrap();
        assert_eq!(part.matches(">(<").count(), 600);
    });
}

#[test]
fn a_deep_and_tangled_diagram_is_drawn() {
    on_a_small_stack(|| {
        let mut diagram = Diagram::new();
        let vertices: Vec<_> = (0..5000).map(|_| diagram.block("B", ["x"])).collect();
        vertices.windows(2).for_each(|pair| diagram.edge(pair[0], pair[1]));
        (0..5000).for_each(|from| diagram.edge(vertices[from], vertices[from * 7 % 5000]));
        assert_eq!(diagram.svg().unwrap().matches("marker-end").count(), 9999);
    });
}

#[test]
fn quadratic_values_are_cut_off_but_the_result_is_whole() {
    let text = "an item;".repeat(2000);
    let tree = growing::parse(&text).unwrap();
    let json = tree.annotate().unwrap().draw().only(["items"]).tree(Format::Json).unwrap();
    assert!(json.len() < 21 << 20, "all values would take 26 MiB");

    let graph: Value = serde_json::from_str(&json).unwrap();
    let [root, lower] = [0, 1500].map(|index| &graph["instances"][index]);
    assert_eq!(root["value"].as_str().unwrap().matches("an item;").count(), 2000);
    assert!(root["shortened"].is_null() && lower["shortened"] == true);
}

#[test]
fn saving_replaces_a_page_or_leaves_it_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("page.html");
    let save =
        |text: &str, path: &_| calc::parse(text).unwrap().annotate().unwrap().draw().explorer().save(path);
    save("1+2", &path).unwrap();
    save("3+4", &path).unwrap();

    let error = save(&nested(20_000), &path).unwrap_err();
    assert!(matches!(error, Error::TooLarge { what: "nodes", limit: 100_000, .. }), "{error}");
    for bad in [folder.path().join("missing/page.html"), folder.path().to_owned()] {
        let message = save("5", &bad).unwrap_err().to_string();
        assert!(message.starts_with(&format!("cannot write {}: ", bad.display())), "{message}");
    }
    assert!(fs::read_to_string(&path).unwrap().contains(r#""source":"3+4""#));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
