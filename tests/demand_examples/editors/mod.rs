//! The language servers of Oberon-0 and PicoJava, as an editor meets them.

#[path = "../../lsp_client/editor.rs"]
mod editor;
mod features;
#[path = "../../lsp_client/mod.rs"]
mod lsp_client;
mod own;
mod protocol;
mod typing;
#[path = "../../lsp_client/typist.rs"]
mod typist;

use editor::Editor;
use serde_json::{Value, json};

use crate::examples::picojava::editor::server as picojava;
use crate::oberon::example::editor::server as oberon;

/// A folder with files, and the start of their URIs. Its name needs escapes.
fn folder(files: &[(&str, &str)]) -> (tempfile::TempDir, String) {
    let folder = tempfile::Builder::new().prefix("a é%").tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let uri = format!("file://{}", folder.path().display()).replace("a é%", "a%20%C3%A9%25");
    (folder, uri)
}

fn in_folder(uri: &str) -> Value {
    json!({ "capabilities": {}, "workspaceFolders": [{ "uri": uri, "name": "all" }] })
}

fn labels(items: Value) -> Vec<String> {
    let mut labels: Vec<_> =
        items.as_array().unwrap().iter().map(|item| item["label"].as_str().unwrap().to_owned()).collect();
    labels.sort();
    labels
}

/// The ranges of a list of locations or edits, each after the name of its file if it has one.
fn places(all: &Value) -> Vec<String> {
    let file = |own: &Value| {
        own["uri"].as_str().map_or(String::new(), |uri| format!("{} ", uri.rsplit('/').next().unwrap()))
    };
    let each = all.as_array().map_or(std::slice::from_ref(all), Vec::as_slice).iter();
    each.map(|own| file(own) + &editor::range(&own["range"])).collect()
}
