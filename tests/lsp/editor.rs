//! A client that plays the editor against the real server process.
#![allow(dead_code, reason = "the benchmark uses only a part")]

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

/// Only so that a hang ends as a failure.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Editor {
    server: Child,
    inbox: Receiver<Value>,
    /// What arrived while something else was awaited.
    pub unread: Vec<Value>,
    folder: tempfile::TempDir,
    versions: HashMap<String, i64>,
    last_id: i64,
}

impl Editor {
    pub fn start() -> Editor {
        Editor::launch(&[]).initialized(json!({}))
    }

    pub fn launch(args: &[&str]) -> Editor {
        // The space and the accent must survive the trip through a URI.
        let folder = tempfile::TempDir::with_prefix("my café").expect("a temporary folder");
        let mut command = Command::new(env!("CARGO_BIN_EXE_fungi-verify"));
        command.arg("lsp").args(args).env("TMPDIR", folder.path()).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().expect("the server starts");
        let mut output = BufReader::new(server.stdout.take().expect("its output is piped"));
        let (sender, inbox) = mpsc::channel();
        std::thread::spawn(move || std::iter::from_fn(|| read(&mut output)).try_for_each(|it| sender.send(it)));
        Editor { server, inbox, unread: Vec::new(), folder, versions: HashMap::new(), last_id: 0 }
    }

    pub fn initialized(mut self, capabilities: Value) -> Editor {
        self.result("initialize", json!({ "capabilities": capabilities }));
        self.notify("initialized", json!({}));
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// A name with a colon is a URI already.
    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            return name.to_owned();
        }
        format!("file://{}", self.path(name).display()).replace(' ', "%20").replace('é', "%C3%A9")
    }

    pub fn write_to_disk(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).expect("the folder is writable");
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().expect("its input is open").write_all(bytes).expect("the server reads");
    }

    pub fn send(&mut self, body: impl AsRef<[u8]>) {
        let body = body.as_ref();
        self.send_bytes(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// The oldest message that `is_wanted`.
    pub fn receive(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(at) = self.unread.iter().position(&is_wanted) {
                return self.unread.remove(at);
            }
            let next = self.inbox.recv_timeout(PATIENCE);
            self.unread.push(next.unwrap_or_else(|error| panic!("{error}, after {:#?}", self.unread)));
        }
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        let id = self.last_id;
        self.send(json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }).to_string());
        self.receive(|message| message["id"] == id)
    }

    pub fn result(&mut self, method: &str, params: Value) -> Value {
        let response = self.request(method, params);
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    /// A `textDocument/…` request about a file.
    pub fn ask(&mut self, method: &str, name: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": self.uri(name) });
        self.result(&format!("textDocument/{method}"), params)
    }

    pub fn open(&mut self, name: &str, text: &str) {
        let (uri, version) = (self.uri(name), self.next_version(name));
        let document = json!({ "uri": uri, "languageId": "fungi", "version": version, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// A null `range` is the whole file.
    pub fn edit(&mut self, name: &str, range: Value, text: &str) {
        let document = json!({ "uri": self.uri(name), "version": self.next_version(name) });
        let changes = json!([{ "range": range, "text": text }]);
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
    }

    pub fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    pub fn next_version(&mut self, name: &str) -> i64 {
        *self.versions.entry(name.to_owned()).and_modify(|version| *version += 1).or_insert(1)
    }

    /// The next diagnostics for the file's latest version.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        let (uri, version) = (self.uri(name), self.versions[name]);
        let mut message = self.receive(|it| it["params"]["uri"] == uri && it["params"]["version"] == version);
        std::mem::take(message["params"]["diagnostics"].as_array_mut().expect("a list"))
    }

    pub fn codes(&mut self, name: &str) -> Vec<String> {
        each(&self.diagnostics(name).into(), "code")
    }

    /// Closes the server's input, and waits for it to end.
    pub fn exit_status(&mut self) -> Option<i32> {
        self.server.wait().expect("the server ends").code()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn read(output: &mut impl BufRead) -> Option<Value> {
    let header = output.lines().next()?.ok()?;
    let length: usize = header.strip_prefix("Content-Length: ").and_then(|it| it.parse().ok()).expect("a header");
    // The blank line after the header is white space to JSON.
    let mut body = vec![0; length + 2];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

/// One field of each object in a list.
pub fn each(list: &Value, field: &str) -> Vec<String> {
    let objects = list.as_array().unwrap_or_else(|| panic!("{list} is no list"));
    objects.iter().map(|object| object[field].as_str().unwrap_or_default().to_owned()).collect()
}

fn position(before: &str) -> Value {
    let line = before.rsplit('\n').next().unwrap_or_default();
    json!({ "line": before.matches('\n').count(), "character": line.encode_utf16().count() })
}

/// The range of `marked` in `text`, where `‹` and `›` narrow it to a part. A lone `‹` marks a point.
pub fn range_of(text: &str, marked: &str) -> Value {
    let plain = marked.replace(['‹', '›'], "");
    let at = text.find(&plain).unwrap_or_else(|| panic!("no {plain:?} in the text"));
    let (start, end) = match marked.split_once('‹') {
        Some((before, rest)) => (before.len(), before.len() + rest.find('›').unwrap_or(0)),
        None => (0, plain.len()),
    };
    json!({ "start": position(&text[..at + start]), "end": position(&text[..at + end]) })
}

/// The parameters of a request at the start of [`range_of`].
pub fn at(text: &str, marked: &str) -> Value {
    json!({ "position": range_of(text, marked)["start"] })
}
