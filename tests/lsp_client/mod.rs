//! A client of the Language Server Protocol, over a child process's standard streams.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

/// Only a server that hangs is silent for so long.
const PATIENCE: Duration = Duration::from_secs(600);

pub struct Client {
    server: Child,
    input: ChildStdin,
    messages: Receiver<Value>,
    /// Numbers both the requests and the versions of documents.
    count: u64,
}

impl Client {
    /// Starts a server in a folder. `parameters` are those of `initialize`, but for the folder.
    pub fn start(command: &mut Command, root: &Path, mut parameters: Value) -> Self {
        let mut server =
            command.current_dir(root).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, mut output) =
            (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
        let (sender, messages) = channel();
        thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).all(|own| sender.send(own).is_ok())
        });
        let mut client = Client { server, input, messages, count: 0 };
        parameters["rootUri"] = uri(root).into();
        client.request("initialize", parameters).unwrap();
        client.notify("initialized", json!({}));
        client
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let text = message.to_string();
        write!(self.input, "Content-Length: {}\r\n\r\n{text}", text.len()).unwrap();
    }

    /// Skips messages up to the wanted one. The server's own requests get an empty answer.
    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message = self.messages.recv_timeout(PATIENCE).expect("the server has ended, or hangs");
            if let (Some(id), Some(_)) = (message.get("id"), message.get("method")) {
                self.send(json!({ "id": id, "result": null }));
            }
            if is_wanted(&message) {
                return message;
            }
        }
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.send(json!({ "method": method, "params": parameters }));
    }

    /// The answer's result, or its error.
    pub fn request(&mut self, method: &str, parameters: Value) -> Result<Value, Value> {
        self.count += 1;
        let id = self.count;
        self.send(json!({ "id": id, "method": method, "params": parameters }));
        let mut answer = self.wait_for(|message| message["id"] == id && message.get("method").is_none());
        answer.get("error").cloned().map_or_else(|| Ok(answer["result"].take()), Err)
    }

    pub fn open(&mut self, file: &Path, language: &str, text: &str) {
        let document =
            json!({ "uri": uri(file), "languageId": language, "version": self.count, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// Replaces the whole text of an open file.
    pub fn change(&mut self, file: &Path, text: &str) {
        self.count += 1;
        let document = json!({ "uri": uri(file), "version": self.count });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [{ "text": text }] }),
        );
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.server.kill().ok();
        self.server.wait().ok();
    }
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let headers = output.lines().map_while(Result::ok).take_while(|line| !line.is_empty());
    let lengths: Vec<_> =
        headers.filter_map(|line| line.strip_prefix("Content-Length: ")?.parse().ok()).collect();
    let mut body = vec![0; *lengths.first()?];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

pub fn uri(path: &Path) -> String {
    let escaped = path.as_os_str().as_encoded_bytes().iter().map(|&byte| match byte {
        b'/' | b'-' | b'.' | b'_' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    });
    format!("file://{}", String::from_iter(escaped))
}

/// The parameters that name the place in a file just after this start of its text.
pub fn place_after(file: &Path, before: &str) -> Value {
    let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
    let position = json!({ "line": before.matches('\n').count(), "character": column });
    json!({ "textDocument": { "uri": uri(file) }, "position": position })
}
