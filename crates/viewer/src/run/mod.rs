//! The data of the `run` page.

mod history;

use fungi_driver::Report;
use fungi_frontend::FileId;
use fungi_runtime::{Demand, Session};
use serde::Serialize;

use super::html::Template;
use history::{Delta, History};

const TEMPLATE: Template = Template {
    body: include_str!("../page/run.html"),
    style: include_str!("../page/run.css"),
    modules: &[
        include_str!("../page/graph.js"),
        include_str!("../page/folding.js"),
        include_str!("../page/drawing.js"),
        include_str!("../page/node-details.js"),
        include_str!("../page/run.js"),
    ],
};

/// Past one of these, only the last demand is still recorded. Walking costs time, since each step
/// sees a whole graph however little has changed, and storing costs space in the page.
const MAX_STEPS: usize = 500;
const MAX_NODES_WALKED: usize = 2_000_000;
const MAX_NODES_STORED: usize = 300_000;

#[derive(Default)]
pub struct Recording {
    history: History,
    steps: Vec<Step>,
    demands: usize,
    nodes_walked: usize,
    nodes_stored: usize,
    /// The latest demand, if it has no step.
    unrecorded: Option<Demand>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Step {
    number: usize,
    root: String,
    thunk: Option<String>,
    function: String,
    succeeded: bool,
    thunks_run: usize,
    thunks_reused: usize,
    cells_changed: usize,
    #[serde(flatten)]
    delta: Delta,
}

#[derive(Serialize)]
struct Data<'a> {
    file: &'a str,
    failure: Option<&'a str>,
    demands: usize,
    steps: Vec<Step>,
    #[serde(flatten)]
    tables: history::Tables,
}

impl Recording {
    pub fn demanded(&mut self, session: &Session, demand: Demand) {
        self.demands += 1;
        if self.steps.len() < MAX_STEPS && self.nodes_walked < MAX_NODES_WALKED && self.nodes_stored < MAX_NODES_STORED
        {
            self.record(session, &demand);
        } else {
            self.unrecorded = Some(demand);
        }
    }

    fn record(&mut self, session: &Session, demand: &Demand) {
        let graph = session.graph_after(demand);
        let delta = self.history.advance(demand, &graph);
        self.nodes_walked += graph.nodes.len();
        self.nodes_stored += delta.size();
        self.steps.push(Step {
            number: self.demands,
            root: demand.root.abridged(),
            thunk: demand.thunk.as_ref().map(|thunk| thunk.abridged()),
            function: demand.function.to_string(),
            succeeded: demand.succeeded,
            thunks_run: demand.work.run.len(),
            thunks_reused: demand.work.reused,
            cells_changed: demand.work.changed.len(),
            delta,
        });
    }

    /// Call it when the run has ended.
    pub fn finish(&mut self, session: &Session) {
        if let Some(last) = self.unrecorded.take() {
            self.record(session, &last);
        }
    }

    /// `failure` is the error that ended the run, or kept it from starting.
    pub fn page(self, report: &Report, failure: Option<&str>) -> String {
        let file = &report.text(FileId(0)).name;
        let tables = self.history.into_tables(report);
        TEMPLATE.filled(&Data { file, failure, demands: self.demands, steps: self.steps, tables })
    }
}
