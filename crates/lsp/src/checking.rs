//! Verifies the newest snapshot, and publishes its diagnostics.

use std::sync::Arc;
use std::sync::mpsc::Receiver;

use fungi_driver::{Report, Verifier};
use fungi_frontend::parallel::discard;
use fungi_solver::Limits;
use lsp_types::{PublishDiagnosticsNotification, PublishDiagnosticsParams, Uri};

use super::features::fixes;
use super::snapshot::{Results, Snapshot};
use super::transport::Client;
use super::{diagnostics, guarded};

pub struct Checking {
    client: Client,
    verifier: Verifier,
    /// The URIs whose diagnostics the editor shows.
    published: Vec<String>,
}

impl Checking {
    pub fn new(client: Client, limits: Limits) -> Checking {
        Checking { client, verifier: Verifier::for_reports_only(limits), published: Vec::new() }
    }

    /// There is no delay to wait out typing: a check starts at once, and the next edit cancels it.
    pub fn run(mut self, snapshots: Receiver<Arc<Snapshot>>) {
        let mut last = None;
        // Made only after the first check, these would compete with the first edit.
        fungi_solver::prepare_contexts();
        for snapshot in snapshots.into_iter().filter(|snapshot| !snapshot.is_stale()) {
            // Another thread frees the last program while this one lexes the next.
            discard(last.replace(snapshot.clone()).and_then(Arc::into_inner).map(Snapshot::retire));
            if let Err(bug) = guarded(|| self.check(&snapshot)) {
                self.publish(&snapshot, |_| vec![diagnostics::not_checked(&bug)]);
            }
            fungi_solver::prepare_contexts();
        }
    }

    fn check(&mut self, snapshot: &Snapshot) {
        let Some(verification) = self.verifier.verify(snapshot.program(), &|| snapshot.is_stale()) else { return };
        let results = snapshot.results.get_or_init(|| {
            let report = Report::new(snapshot.loaded(), &verification);
            Results { fixes: fixes::find(snapshot, &verification, &report), report }
        });
        self.publish(snapshot, |uri| match snapshot.file(uri) {
            Ok(file) => diagnostics::of_file(snapshot, &results.report, file),
            Err(why) => vec![diagnostics::not_checked(&why)],
        });
        discard(verification);
    }

    fn publish(&mut self, snapshot: &Snapshot, diagnostics_of: impl Fn(&Uri) -> Vec<lsp_types::Diagnostic>) {
        if snapshot.is_stale() {
            return;
        }
        let open = &snapshot.documents.open;
        let closed = self.published.iter().filter(|uri| !open.contains_key(*uri));
        for uri in closed.chain(open.keys()) {
            let (document, uri) = (open.get(uri), Uri(uri.clone()));
            let diagnostics = if document.is_some() { diagnostics_of(&uri) } else { Vec::new() };
            let version = document.and_then(|document| document.version);
            self.client.notify::<PublishDiagnosticsNotification>(PublishDiagnosticsParams {
                uri,
                diagnostics,
                version,
            });
        }
        self.published = open.keys().cloned().collect();
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::documents::Documents;

    #[test]
    fn a_check_that_goes_stale_stops_and_publishes_nothing() {
        let mut documents = Documents::default();
        documents
            .did_open(&json!({ "textDocument": { "uri": "file:///a.fgi", "text": "lemma l[X]: X ^ X;" } }))
            .unwrap();
        let old = Snapshot::default().succeeded_by(documents.clone());
        let new = old.succeeded_by(documents);
        let (client, outbox) = Client::new();
        let mut checking = Checking::new(client, Limits::default());

        checking.check(&old);
        assert!(old.results.get().is_none());
        assert_eq!(outbox.try_iter().count(), 0);

        checking.check(&new);
        let published: serde_json::Value = outbox.try_recv().unwrap().unwrap().parse().unwrap();
        assert_eq!(published["params"]["diagnostics"][0]["code"], "lemma");
    }
}
