//! Messages on the wire.
//!
//! `lsp_server`'s own reader stops at the first malformed message and allocates whatever length a
//! header claims, so reading is done here.

use std::io::{self, BufRead, Read, Write};
use std::sync::atomic::{AtomicI32, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};

use lsp_server::{ErrorCode, Message, Request, RequestId};
use lsp_types::{MessageType, ShowMessageNotification, ShowMessageParams};
use serde_json::{Value, json};

use super::unicode;

const MAX_HEADER_BYTES: u64 = 4 << 10;

/// Enough for the largest source file, escaped.
const MAX_MESSAGE_BYTES: u64 = 512 << 20;

/// Why a message was not served.
#[derive(Debug)]
pub struct Refusal {
    pub code: ErrorCode,
    pub message: String,
}

impl Refusal {
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Refusal {
        Refusal { code, message: message.into() }
    }

    pub fn bad_params(message: impl ToString) -> Refusal {
        Refusal::new(ErrorCode::InvalidParams, message.to_string())
    }
}

/// The way to the editor. Sending never blocks. `None` hangs up.
#[derive(Clone)]
pub struct Client(Sender<Option<String>>);

impl Client {
    pub fn new() -> (Client, Receiver<Option<String>>) {
        let (sender, outbox) = mpsc::channel();
        (Client(sender), outbox)
    }

    fn send(&self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        self.send_text(message.to_string());
    }

    fn send_text(&self, message: String) {
        // If the editor is gone, the end of its input stops the server.
        let _ = self.0.send(Some(message));
    }

    /// `id` is missing for a message so malformed that it has none.
    pub fn respond(&self, id: Option<RequestId>, result: Result<Value, Refusal>) {
        self.send(match result {
            Ok(result) => json!({ "id": id, "result": result }),
            Err(Refusal { code, message }) => json!({ "id": id, "error": { "code": code as i32, "message": message } }),
        });
    }

    pub fn notify<N: lsp_types::Notification>(&self, params: N::Params) {
        // A thousand diagnostics take milliseconds to become a `Value`, so these go straight to text.
        let params = serde_json::to_string(&params).expect("the protocol's types are JSON");
        self.send_text(format!(r#"{{"jsonrpc":"2.0","method":{},"params":{params}}}"#, json!(N::METHOD.as_str())));
    }

    /// For a request whose answer does not matter.
    pub fn ask<R: lsp_types::Request>(&self, params: R::Params) {
        static NEXT_ID: AtomicI32 = AtomicI32::new(0);
        let id = format!("server-{}", NEXT_ID.fetch_add(1, Ordering::Relaxed));
        self.send(json!(Request::new(id.into(), R::METHOD.into(), params)));
    }

    /// Nothing that is sent after this is written.
    pub fn hang_up(&self) {
        let _ = self.0.send(None);
    }

    pub fn show_error(&self, message: String) {
        self.notify::<ShowMessageNotification>(ShowMessageParams { kind: MessageType::Error, message });
    }
}

/// Ends at [`Client::hang_up`], or when the editor stops listening.
pub fn write_all(outbox: Receiver<Option<String>>, output: &mut impl Write) -> io::Result<()> {
    outbox.into_iter().map_while(|body| body).try_for_each(|body| {
        output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
        output.flush()
    })
}

/// The next message's bytes, or `None` at the end. After an error there is no telling where the next one starts.
pub fn read_frame(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let malformed = |what: &str| io::Error::new(io::ErrorKind::InvalidData, format!("the editor's message {what}"));
    let mut length = None;
    loop {
        let mut header = String::new();
        if input.by_ref().take(MAX_HEADER_BYTES).read_line(&mut header)? == 0 {
            return Ok(None);
        }
        match header.split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("content-length") => length = value.trim().parse().ok(),
            Some(_) if header.ends_with('\n') => {}
            None if header.trim().is_empty() => break,
            _ => return Err(malformed("has a malformed header")),
        }
    }
    let length: u64 = length.ok_or_else(|| malformed("has no valid Content-Length"))?;
    if length > MAX_MESSAGE_BYTES {
        return Err(malformed("is too large"));
    }
    let mut body = Vec::new();
    if (input.by_ref().take(length).read_to_end(&mut body)? as u64) < length {
        return Err(malformed("is cut short"));
    }
    Ok(Some(body))
}

/// `None` for a response, which is never answered, even if it is malformed.
pub fn parse(body: &[u8]) -> Result<Option<Message>, (Option<RequestId>, Refusal)> {
    let value: Value = serde_json::from_slice(body)
        .or_else(|_| serde_json::from_str(&unicode::repaired(body)))
        .map_err(|error| (None, Refusal::new(ErrorCode::ParseError, format!("this is not JSON: {error}"))))?;
    if value.get("method").is_none() && value.get("result").or(value.get("error")).is_some() {
        return Ok(None);
    }
    let id = value.get("id").and_then(|id| serde_json::from_value(id.clone()).ok());
    let has_id = value.get("id").is_some();
    match serde_json::from_value(value) {
        // A request with a bad id reads as a notification, and its sender would wait for ever.
        Ok(message @ Message::Notification(_)) if !has_id => Ok(Some(message)),
        Ok(message @ Message::Request(_)) => Ok(Some(message)),
        _ => Err((id, Refusal::new(ErrorCode::InvalidRequest, "this is no request, response or notification"))),
    }
}
