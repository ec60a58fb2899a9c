//! The protocol's life cycle, and which feature answers which message.

use std::io::{self, BufRead};
use std::sync::Arc;
use std::sync::mpsc::Sender;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId};
use lsp_types::{
    CodeActionKind, CodeActionRequest, CompletionRequest, DefinitionRequest, DocumentFormattingRequest,
    DocumentSymbolRequest, HoverRequest, InlayHintRefreshRequest, InlayHintRequest, LspNotificationMethod as Told,
    LspRequestMethod as Asked, Registration, RegistrationParams, RegistrationRequest, TextDocumentSyncKind,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::abilities::Abilities;
use super::documents::Documents;
use super::features::{completion, definition, fixes, formatting, hover, inferred, symbols};
use super::snapshot::Snapshot;
use super::transport::{self, Client, Refusal};
use super::{guarded, uris};

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

pub struct Server {
    client: Client,
    phase: Phase,
    snapshot: Arc<Snapshot>,
    to_check: Sender<Arc<Snapshot>>,
}

impl Server {
    pub fn new(client: Client, to_check: Sender<Arc<Snapshot>>) -> Server {
        Server { client, phase: Phase::Starting, snapshot: Arc::default(), to_check }
    }

    /// Says whether the client asked for a shutdown before it left.
    pub fn run(mut self, input: &mut impl BufRead) -> io::Result<bool> {
        while let Some(body) = transport::read_frame(input)? {
            match transport::parse(&body) {
                Ok(Some(Message::Request(Request { id, method, params }))) => {
                    self.respond(id, |server| server.request(&method, params));
                }
                Ok(Some(Message::Notification(notification))) if notification.method == Told::Exit.as_str() => break,
                Ok(Some(Message::Notification(Notification { method, params }))) if self.phase == Phase::Serving => {
                    if let Err(why) = guarded(|| self.notification(&method, &params)).and_then(|outcome| outcome) {
                        self.client.show_error(format!("{method}: {why}"));
                    }
                }
                Ok(_) => {}
                Err((id, refusal)) => self.refuse(&body, id, refusal),
            }
        }
        Ok(self.phase == Phase::ShutDown)
    }

    fn respond(&mut self, id: RequestId, answer: impl FnOnce(&mut Server) -> Result<Value, Refusal>) {
        let result = guarded(|| answer(self)).unwrap_or_else(|bug| Err(Refusal::new(ErrorCode::InternalError, bug)));
        self.client.respond(Some(id), result);
    }

    fn request(&mut self, method: &str, params: Value) -> Result<Value, Refusal> {
        match (self.phase, Asked::from(method)) {
            (Phase::Starting, Asked::Initialize) => Ok(self.initialize(&params)),
            (Phase::Starting, _) => Err(Refusal::new(ErrorCode::ServerNotInitialized, "send `initialize` first")),
            (Phase::ShutDown, _) => Err(Refusal::new(ErrorCode::InvalidRequest, "the server is shut down")),
            (_, Asked::Initialize) => Err(Refusal::new(ErrorCode::InvalidRequest, "the server is initialized")),
            (_, Asked::Shutdown) => {
                self.phase = Phase::ShutDown;
                self.snapshot.cancel();
                Ok(Value::Null)
            }
            (_, Asked::TextDocumentHover) => self.answer::<HoverRequest>(params, hover::answer),
            (_, Asked::TextDocumentDefinition) => self.answer::<DefinitionRequest>(params, definition::answer),
            (_, Asked::TextDocumentCompletion) => self.answer::<CompletionRequest>(params, completion::answer),
            (_, Asked::TextDocumentDocumentSymbol) => self.answer::<DocumentSymbolRequest>(params, symbols::answer),
            (_, Asked::TextDocumentFormatting) => self.answer::<DocumentFormattingRequest>(params, formatting::answer),
            (_, Asked::TextDocumentInlayHint) => self.answer::<InlayHintRequest>(params, inferred::hints),
            (_, Asked::TextDocumentCodeAction) => self.answer::<CodeActionRequest>(params, fixes::answer),
            _ => Err(Refusal::new(ErrorCode::MethodNotFound, format!("`{method}` is not supported"))),
        }
    }

    fn answer<R: lsp_types::Request>(
        &self,
        params: Value,
        feature: fn(&Snapshot, R::Params) -> Result<R::Result, String>,
    ) -> Result<Value, Refusal> {
        // Its diagnostic says why, and an error for each request would interrupt the user.
        if self.snapshot.documents.is_lost(&params) {
            return Ok(Value::Null);
        }
        let result = read(params).and_then(|params| feature(&self.snapshot, params));
        result.map(|result| json!(result)).map_err(Refusal::bad_params)
    }

    fn initialize(&mut self, params: &Value) -> Value {
        self.phase = Phase::Serving;
        let root = params["workspaceFolders"][0]["uri"].as_str().or(params["rootUri"].as_str()).and_then(uris::to_path);
        self.snapshot = Arc::new(Snapshot::first(Abilities::of(&params["capabilities"]), root.unwrap_or_default()));
        json!({
            "serverInfo": { "name": "fungi-verify", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": "utf-16",
                "textDocumentSync": {
                    "openClose": true,
                    "change": TextDocumentSyncKind::Incremental,
                    "save": { "includeText": true },
                },
                "hoverProvider": true,
                "definitionProvider": true,
                "completionProvider": { "triggerCharacters": [":"] },
                "documentSymbolProvider": true,
                "documentFormattingProvider": true,
                "inlayHintProvider": true,
                "codeActionProvider": {
                    "codeActionKinds": [CodeActionKind::QuickFix, CodeActionKind::RefactorRewrite],
                },
            },
        })
    }

    fn notification(&mut self, method: &str, params: &Value) -> Result<(), String> {
        let method = Told::from(method);
        let outcome = match method {
            Told::TextDocumentDidOpen => self.update(|documents| documents.did_open(params)),
            Told::TextDocumentDidChange => self.update(|documents| documents.did_change(params)),
            Told::TextDocumentDidSave => self.update(|documents| documents.did_save(params)),
            Told::TextDocumentDidClose => self.update(|documents| documents.did_close(params)),
            Told::WorkspaceDidChangeWatchedFiles => self.update(|_| Ok(())),
            Told::Initialized if self.snapshot.abilities.watches_files => {
                self.watch_files();
                Ok(())
            }
            _ => Ok(()),
        };
        // An editor asks for hints again only in the file that is edited, and others may import that one.
        if matches!(method, Told::TextDocumentDidSave | Told::WorkspaceDidChangeWatchedFiles)
            && self.snapshot.abilities.refreshes_hints
        {
            self.client.ask::<InlayHintRefreshRequest>(());
        }
        outcome
    }

    /// Checks a new snapshot, which also reads the imported files again. A `change` that fails may have lost some text.
    fn update(&mut self, change: impl FnOnce(&mut Documents) -> Result<(), String>) -> Result<(), String> {
        let mut documents = self.snapshot.documents.clone();
        let outcome = change(&mut documents);
        // The checking thread can retire the old one only once this thread has let go of it.
        self.snapshot = Arc::new(self.snapshot.succeeded_by(documents));
        let sent = self.to_check.send(self.snapshot.clone());
        sent.map_err(|_| "checking has stopped; restart the server".to_owned()).and(outcome)
    }

    fn refuse(&mut self, body: &[u8], id: Option<RequestId>, refusal: Refusal) {
        self.client.respond(id, Err(refusal));
        let body = String::from_utf8_lossy(body);
        if self.phase == Phase::Serving && ["didChange", "contentChanges"].iter().any(|word| body.contains(word)) {
            let lose_all = |documents: &mut Documents| {
                documents.lose_all();
                Ok(())
            };
            self.update(lose_all).unwrap_or_else(|why| self.client.show_error(why));
        }
    }

    fn watch_files(&self) {
        let registration = Registration {
            id: "sources".to_owned(),
            method: Told::WorkspaceDidChangeWatchedFiles.into(),
            register_options: Some(json!({ "watchers": [{ "globPattern": "**/*.fgi" }] })),
        };
        self.client.ask::<RegistrationRequest>(RegistrationParams { registrations: vec![registration] });
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.snapshot.cancel();
        // The process may end while a check still holds the snapshot.
        self.snapshot.copies.remove();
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
        server.respond(2.into(), |server| server.request("initialize", json!({})));
        let answers: Vec<Value> = outbox.try_iter().flatten().map(|text| text.parse().unwrap()).collect();
        assert_eq!(answers[0]["error"]["message"], "fungi-verify hit a bug of its own: out of bounds");
        assert_eq!(answers[1]["result"]["serverInfo"]["name"], "fungi-verify");
    }
}
