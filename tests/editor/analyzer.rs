//! rust-analyzer, asked as an editor asks it. A `|` in a text marks the cursor.

use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::{env, fs};

use serde_json::{Value, json};

use crate::lsp_client::Client;

/// The protocol's errors for a request that a change has overtaken.
const OVERTAKEN: [i64; 2] = [-32801, -32802];

/// The one that `RUST_ANALYZER` names, or else the one on the `PATH`. rustup puts a stub there even
/// if it has none. That of Rust 1.88 completes in no macro that is called outside a function.
pub fn find() -> Option<PathBuf> {
    let program = PathBuf::from(env::var_os("RUST_ANALYZER").unwrap_or("rust-analyzer".into()));
    let output = Command::new(&program).arg("--version").output().ok()?;
    (output.status.success() && !output.stdout.starts_with(b"rust-analyzer 1.88.")).then_some(program)
}

pub struct Analyzer {
    process: Child,
    client: Client,
    root: PathBuf,
    version: u32,
}

impl Drop for Analyzer {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

impl Analyzer {
    /// Loads a package, and opens some of its files.
    pub fn start(program: &Path, root: &Path, target: &Path, files: &[&str]) -> Self {
        let mut command = Command::new(program);
        // The tools beside it come first.
        let path = env::var_os("PATH").unwrap_or_default();
        let beside = program.parent().filter(|folder| folder.is_dir()).map(Path::to_owned);
        command.env("PATH", env::join_paths(beside.into_iter().chain(env::split_paths(&path))).unwrap());
        command.env("CARGO_TARGET_DIR", target);
        command.env_remove("RUSTUP_TOOLCHAIN").env_remove("CARGO");
        let parameters = json!({
            "rootUri": uri(root),
            "capabilities": { "experimental": { "serverStatusNotification": true } },
            "initializationOptions": {
                "checkOnSave": false,
                "cachePriming": { "enable": false },
                "diagnostics": { "experimental": { "enable": true } },
            },
        });
        command.current_dir(root).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut process = command.spawn().unwrap();
        let mut client = Client::new(process.stdout.take().unwrap(), process.stdin.take().unwrap());
        client.request("initialize", parameters).unwrap();
        client.notify("initialized", json!({}));
        let status = client.wait_for(|message| message["params"]["quiescent"] == true);
        assert_eq!(status["params"]["health"], "ok", "it needs `rust-src` and its dependencies: {status}");
        for file in files.iter().map(|file| root.join(file)) {
            let text = fs::read_to_string(&file).unwrap();
            let document = json!({ "uri": uri(&file), "languageId": "rust", "version": 0, "text": text });
            client.notify("textDocument/didOpen", json!({ "textDocument": document }));
        }
        Analyzer { process, client, root: root.to_owned(), version: 0 }
    }

    fn change(&mut self, file: &Path, text: &str) {
        self.version += 1;
        let document = json!({ "uri": uri(file), "version": self.version });
        let change = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        self.client.notify("textDocument/didChange", change);
    }

    fn ask(&mut self, method: &str, parameters: &Value) -> Value {
        loop {
            match self.client.request(&format!("textDocument/{method}"), parameters.clone()) {
                Err(error) if OVERTAKEN.iter().any(|&code| error["code"] == code) => {}
                answer => return answer.unwrap(),
            }
        }
    }

    /// Asks about the file on disk, with its first `old` replaced.
    fn ask_after_typing(&mut self, method: &str, file: &str, old: &str, marked: &str) -> Value {
        let file = self.root.join(file);
        let text = fs::read_to_string(&file).unwrap();
        let (start, end) = text.split_once(old).unwrap_or_else(|| panic!("there is no `{old}`"));
        let (before, after) = marked.split_once('|').unwrap();
        self.change(&file, &[start, before, after, end].concat());
        let answer = self.ask(method, &place_after(&file, &[start, before].concat()));
        self.change(&file, &text);
        answer
    }

    /// The names that are offered when `marked` is typed in place of `old`.
    pub fn completions(&mut self, file: &str, old: &str, marked: &str) -> Vec<String> {
        let answer = self.ask_after_typing("completion", file, old, marked);
        let labels =
            answer["items"].as_array().into_iter().flatten().filter_map(|item| item["label"].as_str());
        labels.filter_map(|label| label.split('(').next()).map(String::from).collect()
    }

    pub fn hover(&mut self, file: &str, marked: &str) -> String {
        let answer = self.ask_after_typing("hover", file, &marked.replacen('|', "", 1), marked);
        answer["contents"]["value"].as_str().unwrap_or_default().into()
    }

    /// The lines that go-to-definition leads to.
    pub fn definitions(&mut self, file: &str, marked: &str) -> Vec<String> {
        let answer = self.ask_after_typing("definition", file, &marked.replacen('|', "", 1), marked);
        let lines = answer.as_array().into_iter().flatten().map(|place| {
            let inside =
                place["uri"].as_str().unwrap().strip_prefix(&uri(&self.root)).expect("outside the package");
            let text = fs::read_to_string(self.root.join(&inside[1..])).unwrap();
            text.lines()
                .nth(place["range"]["start"]["line"].as_u64().unwrap() as usize)
                .unwrap()
                .trim()
                .into()
        });
        lines.collect()
    }

    /// What the editor underlines by itself, without the compiler.
    pub fn complaints(&mut self, file: &str) -> Vec<String> {
        let answer =
            self.ask("diagnostic", &json!({ "textDocument": { "uri": uri(&self.root.join(file)) } }));
        let items = answer["items"].as_array().unwrap().iter();
        items.map(|item| format!("{}: {}", item["range"]["start"], item["message"])).collect()
    }
}

fn uri(path: &Path) -> String {
    let escaped = path.as_os_str().as_encoded_bytes().iter().map(|&byte| match byte {
        b'/' | b'-' | b'.' | b'_' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    });
    format!("file://{}", String::from_iter(escaped))
}

/// The parameters that name the place in a file just after this start of its text.
fn place_after(file: &Path, before: &str) -> Value {
    let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
    let position = json!({ "line": before.matches('\n').count(), "character": column });
    json!({ "textDocument": { "uri": uri(file) }, "position": position })
}
