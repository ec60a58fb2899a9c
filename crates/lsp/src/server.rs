//! The protocol's life cycle, and which feature answers which message.

use std::io::{self, BufRead};
use std::sync::Arc;
use std::sync::mpsc::Sender;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId};
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument, DidSaveTextDocument, Exit,
    Initialized, Notification as _,
};
use lsp_types::request::{
    CodeActionRequest, Completion, DocumentSymbolRequest, Formatting, GotoDefinition, HoverRequest, Initialize,
    InlayHintRequest, RegisterCapability, Request as _, Shutdown,
};
use lsp_types::{DidCloseTextDocumentParams, DidOpenTextDocumentParams, Registration, RegistrationParams};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::features::{completion, definition, fixes, formatting, hover, inferred, symbols};
use super::guarded;
use super::snapshot::Snapshot;
use super::transport::{self, Client, Refusal};

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

pub struct Server {
    client: Client,
    phase: Phase,
    can_watch_files: bool,
    snapshot: Arc<Snapshot>,
    to_check: Sender<Arc<Snapshot>>,
}

impl Server {
    pub fn new(client: Client, to_check: Sender<Arc<Snapshot>>) -> Server {
        Server { client, phase: Phase::Starting, can_watch_files: false, snapshot: Arc::default(), to_check }
    }

    /// Says whether the client asked for a shutdown before it left.
    pub fn run(mut self, input: &mut impl BufRead) -> io::Result<bool> {
        while let Some(body) = transport::read_frame(input)? {
            match transport::parse(&body) {
                Ok(Message::Request(Request { id, method, params })) => {
                    self.respond(id, |server| server.request(&method, params));
                }
                Ok(Message::Notification(notification)) if notification.method == Exit::METHOD => break,
                Ok(Message::Notification(Notification { method, params })) if self.phase == Phase::Serving => {
                    if let Err(why) = guarded(|| self.notification(&method, params)).and_then(|outcome| outcome) {
                        self.client.show_error(format!("{method}: {why}"));
                    }
                }
                Ok(_) => {}
                Err((id, refusal)) => self.client.respond(id, Err(refusal)),
            }
        }
        Ok(self.phase == Phase::ShutDown)
    }

    fn respond(&mut self, id: RequestId, answer: impl FnOnce(&mut Server) -> Result<Value, Refusal>) {
        let result = guarded(|| answer(self)).unwrap_or_else(|bug| Err(Refusal::new(ErrorCode::InternalError, bug)));
        self.client.respond(Some(id), result);
    }

    fn request(&mut self, method: &str, params: Value) -> Result<Value, Refusal> {
        match (self.phase, method) {
            (Phase::Starting, Initialize::METHOD) => Ok(self.initialize(&params)),
            (Phase::Starting, _) => Err(Refusal::new(ErrorCode::ServerNotInitialized, "send `initialize` first")),
            (Phase::ShutDown, _) => Err(Refusal::new(ErrorCode::InvalidRequest, "the server is shut down")),
            (_, Initialize::METHOD) => Err(Refusal::new(ErrorCode::InvalidRequest, "the server is initialized")),
            (_, Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                self.snapshot.cancel();
                Ok(Value::Null)
            }
            (_, HoverRequest::METHOD) => self.answer::<HoverRequest>(params, hover::answer),
            (_, GotoDefinition::METHOD) => self.answer::<GotoDefinition>(params, definition::answer),
            (_, Completion::METHOD) => self.answer::<Completion>(params, completion::answer),
            (_, DocumentSymbolRequest::METHOD) => self.answer::<DocumentSymbolRequest>(params, symbols::answer),
            (_, Formatting::METHOD) => self.answer::<Formatting>(params, formatting::answer),
            (_, InlayHintRequest::METHOD) => self.answer::<InlayHintRequest>(params, inferred::hints),
            (_, CodeActionRequest::METHOD) => self.answer::<CodeActionRequest>(params, fixes::answer),
            _ => Err(Refusal::new(ErrorCode::MethodNotFound, format!("`{method}` is not supported"))),
        }
    }

    fn answer<R: lsp_types::request::Request>(
        &self,
        params: Value,
        feature: fn(&Snapshot, R::Params) -> Result<R::Result, String>,
    ) -> Result<Value, Refusal> {
        let result = read(params).and_then(|params| feature(&self.snapshot, params));
        result.map(|result| json!(result)).map_err(Refusal::bad_params)
    }

    fn initialize(&mut self, params: &Value) -> Value {
        self.phase = Phase::Serving;
        self.can_watch_files =
            params["capabilities"]["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true;
        json!({
            "serverInfo": { "name": "fungi-verify", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": "utf-16",
                "textDocumentSync": {
                    "openClose": true,
                    "change": lsp_types::TextDocumentSyncKind::INCREMENTAL,
                    "save": true,
                },
                "hoverProvider": true,
                "definitionProvider": true,
                "completionProvider": { "triggerCharacters": [":"] },
                "documentSymbolProvider": true,
                "documentFormattingProvider": true,
                "inlayHintProvider": true,
                "codeActionProvider": {
                    "codeActionKinds": [lsp_types::CodeActionKind::QUICKFIX, lsp_types::CodeActionKind::REFACTOR_REWRITE],
                },
            },
        })
    }

    fn notification(&mut self, method: &str, params: Value) -> Result<(), String> {
        let mut documents = self.snapshot.documents.clone();
        match method {
            DidOpenTextDocument::METHOD => documents.open(read::<DidOpenTextDocumentParams>(params)?.text_document),
            DidChangeTextDocument::METHOD => documents.change(read(params)?)?,
            DidCloseTextDocument::METHOD => {
                documents.0.remove(read::<DidCloseTextDocumentParams>(params)?.text_document.uri.as_str());
            }
            // A new snapshot reads the imported files again.
            DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => {}
            Initialized::METHOD if self.can_watch_files => {
                self.watch_files();
                return Ok(());
            }
            _ => return Ok(()),
        }
        let next = Arc::new(self.snapshot.succeeded_by(documents));
        // The check starts before the old snapshot is freed, which takes a while.
        let sent = self.to_check.send(next.clone());
        self.snapshot = next;
        sent.map_err(|_| "checking has stopped; restart the server".to_owned())
    }

    fn watch_files(&self) {
        let registration = Registration {
            id: "sources".to_owned(),
            method: DidChangeWatchedFiles::METHOD.to_owned(),
            register_options: Some(json!({ "watchers": [{ "globPattern": "**/*.fgi" }] })),
        };
        self.client.ask::<RegisterCapability>(RegistrationParams { registrations: vec![registration] });
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.snapshot.cancel();
    }
}

fn read<T: DeserializeOwned>(params: Value) -> Result<T, String> {
    serde_json::from_value(params).map_err(|error| format!("malformed parameters: {error}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_fails_only_its_own_request() {
        let (client, outbox) = Client::new();
        let mut server = Server::new(client, std::sync::mpsc::channel().0);
        server.respond(1.into(), |_| panic!("out of bounds"));
        server.respond(2.into(), |server| server.request(Initialize::METHOD, json!({})));
        let answers: Vec<Value> = outbox.try_iter().collect();
        assert_eq!(answers[0]["error"]["message"], "fungi-verify hit a bug of its own: out of bounds");
        assert_eq!(answers[1]["result"]["serverInfo"]["name"], "fungi-verify");
    }
}
