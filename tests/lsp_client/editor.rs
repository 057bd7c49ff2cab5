//! Plays an editor for one of our servers, which runs on a thread.
#![allow(dead_code)] // No test needs all of it.

use std::collections::BTreeMap;
use std::io::{BufReader, pipe};
use std::process::ExitCode;
use std::thread::JoinHandle;

use sdd_runtime::Language;
use sdd_runtime::lsp::Server;
use serde_json::{Value, json};

use super::lsp_client::Client;

pub struct Editor {
    pub client: Client,
    server: JoinHandle<ExitCode>,
    version: i32,
    /// By URI, the latest list that was not empty.
    shown: BTreeMap<String, Vec<String>>,
}

impl Editor {
    pub fn connect<L: Language>(server: fn() -> Server<L>) -> Self {
        let ((input, to_server), (from_server, output)) = (pipe().unwrap(), pipe().unwrap());
        let server = std::thread::spawn(move || server().serve(BufReader::new(input), output));
        Editor { client: Client::new(from_server, to_server), server, version: 0, shown: BTreeMap::new() }
    }

    /// Also initializes it.
    pub fn start<L: Language>(server: fn() -> Server<L>, params: Value) -> Self {
        let mut editor = Editor::connect(server);
        editor.client.request("initialize", params).unwrap();
        editor.client.notify("initialized", json!({}));
        editor
    }

    pub fn open(&mut self, uri: &str, text: &str) -> Vec<String> {
        self.version += 1;
        let document = json!({ "uri": uri, "languageId": "any", "version": self.version, "text": text });
        self.client.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.published(uri)
    }

    /// Replaces the text between two positions.
    pub fn change(&mut self, uri: &str, [start, end]: [(usize, usize); 2], text: &str) -> Vec<String> {
        self.change_all(
            uri,
            json!([{ "range": { "start": position(start), "end": position(end) }, "text": text }]),
        )
    }

    pub fn change_all(&mut self, uri: &str, changes: Value) -> Vec<String> {
        self.version += 1;
        let document = json!({ "uri": uri, "version": self.version });
        self.client
            .notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
        self.published(uri)
    }

    /// Waits for the diagnostics of the latest version.
    fn published(&mut self, uri: &str) -> Vec<String> {
        loop {
            let list = self.client.wait_for(is_published);
            let shown = self.show(&list);
            if list["params"]["uri"] == uri && list["params"]["version"] == self.version {
                return shown;
            }
        }
    }

    fn show(&mut self, list: &Value) -> Vec<String> {
        let each = list["params"]["diagnostics"].as_array().unwrap().iter();
        let all: Vec<_> = each
            .map(|own| format!("{} {}", range(&own["range"]), own["message"].as_str().unwrap()))
            .collect();
        self.shown.insert(list["params"]["uri"].as_str().unwrap().into(), all.clone());
        self.shown.retain(|_, all| !all.is_empty());
        all
    }

    /// The diagnostics of all files, once the server has dealt with all that was sent.
    pub fn diagnostics(&mut self) -> &BTreeMap<String, Vec<String>> {
        self.client.request("$/anything", Value::Null).unwrap_err();
        while self.client.passed.iter().any(is_published) {
            let list = self.client.wait_for(is_published);
            self.show(&list);
        }
        &self.shown
    }

    /// A request of `textDocument/` at a position, with further parameters.
    pub fn try_ask(
        &mut self,
        method: &str,
        uri: &str,
        at: (usize, usize),
        mut more: Value,
    ) -> Result<Value, Value> {
        (more["textDocument"], more["position"]) = (json!({ "uri": uri }), position(at));
        self.client.request(&format!("textDocument/{method}"), more)
    }

    pub fn ask(&mut self, method: &str, uri: &str, at: (usize, usize)) -> Value {
        self.try_ask(method, uri, at, json!({ "context": { "includeDeclaration": true } })).unwrap()
    }

    pub fn exit(mut self) -> ExitCode {
        self.client.notify("exit", Value::Null);
        self.server.join().unwrap()
    }
}

fn is_published(message: &Value) -> bool {
    message["method"] == "textDocument/publishDiagnostics"
}

pub fn position((line, character): (usize, usize)) -> Value {
    json!({ "line": line, "character": character })
}

/// As `line:character-line:character`.
pub fn range(range: &Value) -> String {
    ["start", "end"].map(|end| format!("{}:{}", range[end]["line"], range[end]["character"])).join("-")
}
