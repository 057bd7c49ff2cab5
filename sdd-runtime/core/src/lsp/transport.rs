//! Messages on a pair of streams. lsp-server's own reader ends at the first one that is malformed.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{Receiver, channel};

use lsp_server::{ErrorCode, Message, Notification, RequestId, Response};
use serde::Serialize;
use serde_json::{Value, json};

use super::{Answer, Failure};

/// What is no message. It has the `id` that the error must carry.
pub(super) struct Malformed(Value, Failure);

pub(super) struct Transport<'o> {
    /// A thread reads ahead, so that a cancellation can overtake its request.
    incoming: Receiver<Result<Message, Malformed>>,
    waiting: VecDeque<Result<Message, Malformed>>,
    output: &'o mut dyn Write,
}

impl<'o> Transport<'o> {
    pub fn new(mut input: impl BufRead + Send + 'static, output: &'o mut dyn Write) -> Self {
        let (sender, incoming) = channel();
        std::thread::spawn(move || {
            while read_body(&mut input).is_some_and(|body| sender.send(decode(&body)).is_ok()) {}
        });
        Transport { incoming, waiting: VecDeque::new(), output }
    }

    /// The next message, unless the input has ended. What is malformed gets its error here.
    pub fn receive(&mut self) -> io::Result<Option<Message>> {
        loop {
            match self.waiting.pop_front().or_else(|| self.incoming.recv().ok()) {
                Some(Err(Malformed(id, Failure { code, message, .. }))) => {
                    // lsp-server has no response without an id.
                    let error = json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": message } });
                    let body = error.to_string();
                    write!(self.output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
                    self.output.flush()?;
                }
                next => return Ok(next.and_then(Result::ok)),
            }
        }
    }

    /// Whether a message that has come already takes a request back.
    pub fn is_cancelled(&mut self, id: &RequestId) -> bool {
        self.waiting.extend(self.incoming.try_iter());
        let id = json!(id);
        self.waiting.iter().any(|message| {
            matches!(message, Ok(Message::Notification(own)) if own.method == "$/cancelRequest" && own.params["id"] == id)
        })
    }

    pub fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        // In one piece, so that the editor wakes once.
        let mut bytes = Vec::new();
        message.into().write(&mut bytes)?;
        self.output.write_all(&bytes)?;
        self.output.flush()
    }

    pub fn notify(&mut self, method: &str, parameters: impl Serialize) -> io::Result<()> {
        self.send(Notification::new(method.into(), parameters))
    }

    pub fn respond(&mut self, id: RequestId, answer: Answer<Value>) -> io::Result<()> {
        self.send(match answer {
            Ok(result) => Response { id, response_result: Ok(result) },
            Err(failure) => Response::new_err(id, failure.code as i32, failure.message),
        })
    }
}

/// Gives `None` at the end of the input. After a wrong length it finds the next header, wherever in a
/// line that starts.
fn read_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let (mut length, mut bytes) = (None, Vec::new());
    loop {
        bytes.clear();
        input.read_until(b'\n', &mut bytes).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&bytes).to_ascii_lowercase();
        match (line.rsplit_once("content-length:"), length) {
            (Some((_, number)), _) => length = Some(number.trim().parse().unwrap_or(0)),
            (None, Some(length)) if line.trim().is_empty() => {
                bytes.clear();
                input.take(length).read_to_end(&mut bytes).ok()?;
                return Some(bytes);
            }
            (None, _) => {}
        }
    }
}

fn decode(body: &[u8]) -> Result<Message, Malformed> {
    let value: Value = serde_json::from_slice(body)
        .map_err(|error| Malformed(Value::Null, Failure::new(ErrorCode::ParseError, error)))?;
    let id = value.get("id").filter(|id| id.is_number() || id.is_string()).cloned();
    let message = match (value.get("method"), value.get("id")) {
        (Some(_), Some(_)) => serde_json::from_value(value).map(Message::Request),
        (Some(_), None) => serde_json::from_value(value).map(Message::Notification),
        (None, _) => serde_json::from_value(value).map(Message::Response),
    };
    let invalid = |error| Failure::new(ErrorCode::InvalidRequest, format!("this is no request: {error}"));
    message.map_err(|error| Malformed(id.unwrap_or_default(), invalid(error)))
}
