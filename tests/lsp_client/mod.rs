//! A small client of the Language Server Protocol, on any pair of streams.
#![allow(dead_code)] // No test needs all of it.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

/// Only a server that hangs takes so long.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Client {
    to_server: Box<dyn Write>,
    from_server: Receiver<Value>,
    /// What has come while it waited for something else.
    pub passed: VecDeque<Value>,
    requests: u64,
}

impl Client {
    pub fn new(from_server: impl Read + Send + 'static, to_server: impl Write + 'static) -> Self {
        let (sender, receiver) = channel();
        let mut input = BufReader::new(from_server);
        std::thread::spawn(
            move || while read(&mut input).is_some_and(|message| sender.send(message).is_ok()) {},
        );
        Client { to_server: Box::new(to_server), from_server: receiver, passed: VecDeque::new(), requests: 0 }
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.to_server
            .write_all(bytes)
            .and_then(|()| self.to_server.flush())
            .expect("the server reads its input");
    }

    pub fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        self.send_bytes(framed(&message.to_string()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "method": method, "params": params }));
    }

    /// Gives the result, or the error.
    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        self.requests += 1;
        let id = json!(self.requests);
        self.send(json!({ "id": id, "method": method, "params": params }));
        self.response(&id)
    }

    pub fn response(&mut self, id: &Value) -> Result<Value, Value> {
        let response =
            self.wait_for(|message| message.get("id") == Some(id) && message.get("method").is_none());
        response.get("result").cloned().ok_or_else(|| response["error"].clone())
    }

    /// The first message of the server that passes a test, and that nobody has taken yet.
    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.passed.iter().position(&is_wanted) {
            return self.passed.remove(index).unwrap();
        }
        loop {
            let message = self.from_server.recv_timeout(PATIENCE).expect("the server sends a message");
            if is_wanted(&message) {
                return message;
            }
            self.passed.push_back(message);
        }
    }
}

pub fn framed(body: &str) -> String {
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

fn read(input: &mut impl BufRead) -> Option<Value> {
    let headers: Vec<_> = input.lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let length = headers.iter().find_map(|header| header.strip_prefix("Content-Length: "))?;
    let mut body = vec![0; length.parse().ok()?];
    input.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
