//! The life of a server: from `initialize` to `exit`, with the notifications in between.

use std::io;

use gen_lsp_types::{
    DidChangeWatchedFilesParams, DidChangeWorkspaceFoldersParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, Range, VersionedTextDocumentIdentifier,
};
use line_index::WideEncoding;
use lsp_server::{ErrorCode, Message, Notification, Request};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::diagnostics::Published;
use super::files::Files;
use super::lines::Encoding;
use super::syntax::Colour;
use super::transport::Transport;
use super::uri::name_of;
use super::{Answer, Failure, Server};
use crate::workspace::Language;

const ENCODINGS: [(&str, Encoding); 3] =
    [("utf-16", Some(WideEncoding::Utf16)), ("utf-8", None), ("utf-32", Some(WideEncoding::Utf32))];

pub(super) struct Session<'s, L: Language> {
    pub server: &'s Server<L>,
    pub files: Files<L>,
    /// The editor's. They stay untyped, so that an odd one does no harm.
    pub capabilities: Value,
    published: Published,
}

/// The protocol's own type takes a change with a malformed range for a whole new text.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Changes {
    text_document: VersionedTextDocumentIdentifier,
    content_changes: Vec<Change>,
}

#[derive(Deserialize)]
struct Change {
    range: Option<Range>,
    text: String,
}

pub(super) fn parse<T: DeserializeOwned>(parameters: Value) -> Answer<T> {
    serde_json::from_value(parameters).map_err(|error| Failure::new(ErrorCode::InvalidParams, error))
}

/// Returns whether the editor has asked for a shutdown.
pub(super) fn serve<L: Language>(server: &Server<L>, mut transport: Transport<'_>) -> io::Result<bool> {
    let (mut session, mut is_shut_down) = (None::<Session<'_, L>>, false);
    while let Some(message) = transport.receive()? {
        match message {
            Message::Request(Request { id, method, params }) => {
                let refuse = |code, why| Err(Failure::new(code, why));
                let answer = match (&mut session, method.as_str()) {
                    _ if is_shut_down => refuse(ErrorCode::InvalidRequest, "the server is shut down"),
                    (None, "initialize") => Ok(Session::initialize(server, params, &mut session)),
                    (None, _) => {
                        refuse(ErrorCode::ServerNotInitialized, "the first request must be `initialize`")
                    }
                    (Some(_), "initialize") => {
                        refuse(ErrorCode::InvalidRequest, "the server is initialized already")
                    }
                    (Some(_), "shutdown") => {
                        (session, is_shut_down) = (None, true);
                        Ok(Value::Null)
                    }
                    _ if transport.is_cancelled(&id) => {
                        refuse(ErrorCode::RequestCanceled, "the request was cancelled")
                    }
                    (Some(session), method) => Failure::catch(|| session.answer(method, params)),
                };
                transport.respond(id, answer)?;
            }
            Message::Notification(notification) if notification.method == "exit" => break,
            Message::Notification(notification) => {
                session.as_mut().map_or(Ok(()), |session| session.notice(notification, &mut transport))?;
            }
            Message::Response(_) => {}
        }
    }
    Ok(is_shut_down)
}

impl<'s, L: Language> Session<'s, L> {
    /// Starts the session, and returns the response.
    fn initialize(server: &'s Server<L>, parameters: Value, session: &mut Option<Self>) -> Value {
        let capabilities = parameters["capabilities"].clone();
        let mut offered = capabilities["general"]["positionEncodings"].as_array().into_iter().flatten();
        let agreed = offered.find_map(|name| ENCODINGS.into_iter().find(|known| name == known.0));
        let (encoding_name, encoding) = agreed.unwrap_or(ENCODINGS[0]);

        let mut files = Files::new(&server.extensions, encoding);
        let folders = parameters["workspaceFolders"].as_array().into_iter().flatten();
        files.folders.extend(folders.filter_map(|folder| folder["uri"].as_str()).map(name_of));
        if files.folders.is_empty() {
            files
                .folders
                .extend(parameters["rootUri"].as_str().or(parameters["rootPath"].as_str()).map(name_of));
        }

        let has_names = !server.name.0.is_empty();
        let has_uses = has_names && !server.declaration.0.is_empty();
        let can_prepare = capabilities["textDocument"]["rename"]["prepareSupport"] == true;
        let response = json!({ "capabilities": {
            "positionEncoding": encoding_name,
            "textDocumentSync": { "openClose": true, "change": 2 },
            "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
            "semanticTokensProvider": { "legend": { "tokenTypes": Colour::NAMES, "tokenModifiers": [] }, "full": true },
            "foldingRangeProvider": true,
            "selectionRangeProvider": true,
            "completionProvider": { "triggerCharacters": Self::trigger_characters(server) },
            "documentSymbolProvider": has_names,
            "definitionProvider": has_uses,
            "referencesProvider": has_uses,
            "documentHighlightProvider": has_uses,
            "renameProvider": if has_uses && can_prepare { json!({ "prepareProvider": true }) } else { json!(has_uses) },
            "hoverProvider": !server.hover.0.is_empty(),
        } });
        *session = Some(Session { server, files, capabilities, published: Published::default() });
        response
    }

    fn trigger_characters(server: &Server<L>) -> &'static [&'static str] {
        let has_dot = L::SYNTAX.terminals.iter().any(|terminal| terminal.is_literal && terminal.name == ".");
        if has_dot && !server.visible.0.is_empty() { &["."] } else { &[] }
    }

    fn notice(
        &mut self,
        Notification { method, params }: Notification,
        transport: &mut Transport<'_>,
    ) -> io::Result<()> {
        if method == "initialized" {
            self.watch_files(transport)?;
            for symbol in self.server.unnamed() {
                let message =
                    format!("the server finds declarations of `{symbol}`, but has no `name` for them");
                transport.notify("window/showMessage", json!({ "type": 1, "message": message }))?;
            }
        }
        // A notification has no response to carry an error.
        if let Err(failure) = Failure::catch(|| self.apply(&method, params)) {
            let message = format!("{method}: {}", failure.message);
            transport.notify("window/logMessage", json!({ "type": 1, "message": message }))?;
        }
        let lists = self.published.update(self.server, &mut self.files);
        lists.into_iter().try_for_each(|list| transport.notify("textDocument/publishDiagnostics", list))
    }

    fn watch_files(&self, transport: &mut Transport<'_>) -> io::Result<()> {
        const METHOD: &str = "workspace/didChangeWatchedFiles";
        let pattern = |extension| json!({ "globPattern": format!("**/*.{extension}") });
        let watchers: Vec<_> = self.files.extensions().iter().map(pattern).collect();
        if watchers.is_empty()
            || self.capabilities["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] != true
        {
            return Ok(());
        }
        let registration =
            json!({ "id": METHOD, "method": METHOD, "registerOptions": { "watchers": watchers } });
        transport.send(Request::new(
            0.into(),
            "client/registerCapability".into(),
            json!({ "registrations": [registration] }),
        ))
    }

    fn apply(&mut self, method: &str, parameters: Value) -> Answer<()> {
        let files = &mut self.files;
        match method {
            "initialized" => files.folders.clone().iter().try_for_each(|folder| files.load(folder)),
            "textDocument/didOpen" => {
                let opened = parse::<DidOpenTextDocumentParams>(parameters)?.text_document;
                files.open(opened.uri, opened.version, &opened.text)
            }
            "textDocument/didChange" => {
                let Changes { text_document, content_changes } = parse(parameters)?;
                let file = files.find(&text_document.text_document_identifier.uri)?;
                files.set_version(file, text_document.version);
                content_changes.iter().try_for_each(|change| files.edit(file, change.range, &change.text))
            }
            "textDocument/didClose" => {
                files.close(&parse::<DidCloseTextDocumentParams>(parameters)?.text_document.uri)
            }
            "workspace/didChangeWatchedFiles" => {
                let events = parse::<DidChangeWatchedFilesParams>(parameters)?.changes;
                events.iter().try_for_each(|event| files.load(&name_of(event.uri.as_ref())))
            }
            "workspace/didChangeWorkspaceFolders" => {
                let event = parse::<DidChangeWorkspaceFoldersParams>(parameters)?.event;
                let [removed, added] = [event.removed, event.added]
                    .map(|folders| Vec::from_iter(folders.iter().map(|folder| name_of(folder.uri.as_ref()))));
                files.folders.retain(|folder| !removed.contains(folder));
                files.folders.extend(added.clone());
                removed.iter().chain(&added).try_for_each(|folder| files.load(folder))
            }
            _ => Ok(()),
        }
    }
}
