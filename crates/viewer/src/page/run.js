// The `run` page: which demand and node are shown, and what the mouse and keys do.

import { button, byId, counted, el, field, fill, pagedList, section, startPage } from "./dom.js";
import { Drawing } from "./drawing.js";
import { Folding } from "./folding.js";
import { Graph, run } from "./graph.js";
import { MEANINGS, nodeDetails, nodeLink } from "./node-details.js";

class DemandView {
    /** @type {number | null} */
    selected = null;

    /** @param {number} position among the steps */
    constructor(position) {
        this.position = position;
        this.graph = new Graph(position);
        this.folding = new Folding(this.graph);
    }

    /** @param {number | null} id */
    select = (id) => {
        this.selected = id;
        if (id !== null) this.folding.reveal(id);
        field("find").value = "";
        this.#redraw(id);
        this.describe();
    };

    /** @param {number[]} ids */
    #open = (ids) => {
        this.folding.openSome(ids);
        this.#redraw(ids[0]);
    };

    /** @param {number | null} focused */
    #redraw(focused) {
        this.draw();
        const shape = byId("graph").querySelector(`[data-node="${focused}"]`);
        if (shape instanceof SVGElement) shape.focus();
    }

    draw() {
        const drawing = new Drawing(this.folding, this.selected, { select: this.select, open: this.#open });
        fill(byId("graph"), drawing.picture(byId("graph").clientWidth - 20));
    }

    describe() {
        const { graph, selected, select } = this;
        const list = (/** @type {number[]} */ ids) => pagedList(ids, (id) => nodeLink(graph, id, select), 12);
        const wanted = field("find").value.trim();
        byId("legend").hidden = wanted !== "" || selected !== null;
        if (wanted) {
            const found = [...graph.owner.keys()].filter((id) => graph.nameOf(id).includes(wanted));
            found.sort((a, b) => graph.nameOf(a).length - graph.nameOf(b).length);
            fill(byId("details"), section(`${counted(found.length, "name")} found`, list(found)));
        } else if (selected !== null) {
            const back = button("link", () => select(null), "← This demand");
            fill(byId("details"), back, nodeDetails(graph, selected, select));
        } else {
            const [edited, rerun] = ["edited", "re-run"].map((status) =>
                graph.demand.touched.filter((id) => graph.statusOf(id) === status),
            );
            fill(
                byId("details"),
                edited.length > 0 && section("Edited", list(edited)),
                rerun.length > 0 && section("Re-run", list(rerun)),
            );
        }
    }

    summarize() {
        const { demand } = this.graph;
        const edits = demand.touched.filter((id) => this.graph.nodes[id].input).length;
        const skipped = demand.number - (run.steps[this.position - 1]?.number ?? 0) - 1;
        const counts = [
            `${counted(edits, "input")} edited`,
            `${counted(demand.thunksRun, "thunk")} run`,
            `${demand.thunksReused.toLocaleString("en")} reused`,
            `${counted(demand.cellsChanged, "cell")} new or changed`,
        ];
        const cut = `Left out: the ${counted(demand.leftOut, "node")} furthest from the root.`;
        const gap = `Left out: the ${counted(skipped, "demand")} before this one. Earlier values are from before them.`;
        fill(
            byId("work"),
            el("p", demand.succeeded ? counts.join(", ") : "This demand failed, and a failed run leaves no graph."),
            skipped > 0 && el("p.note", gap),
            demand.leftOut > 0 && el("p.note", cut),
        );
    }
}

/** @type {DemandView | undefined} */
let view;

/** @param {number} position */
function showDemand(position) {
    if (!run.steps[position]) return;
    const selected = view?.selected ?? null;
    view = new DemandView(position);
    if (selected !== null && view.graph.owner.has(selected)) {
        view.selected = selected;
        view.folding.reveal(selected);
    }
    field("demand").value = String(position);
    field("previous").disabled = position === 0;
    field("next").disabled = position === run.steps.length - 1;
    view.summarize();
    view.draw();
    view.describe();
}

function startRunPage() {
    const { file, failure, demands, steps } = run;
    const move = (/** @type {number} */ by) => () => showDemand((view?.position ?? 0) + by);
    document.title = `${file}: run`;
    const badge = failure === null ? el("span.badge.verified", "finished") : el("span.badge.rejected", "failed");
    const shown = steps.length < demands && `, of which the first ${steps.length - 1} and the last are shown`;
    fill(byId("summary"), badge, ` ${file}: ${counted(demands, "demand")}`, shown);
    fill(byId("failure"), failure).hidden = failure === null;
    for (const [status, meaning] of Object.entries(MEANINGS)) {
        byId("statuses").append(el("dt", el(`span.badge.${status}`, status)), el("dd", meaning));
    }
    steps.forEach((step, position) => {
        const target = step.thunk === null ? step.root : `${step.thunk} in ${step.root}`;
        const label = `Demand ${step.number}: force ${target}, a call of ${step.function}`;
        byId("demand").append(new Option(label, String(position)));
    });
    byId("demand").addEventListener("change", () => showDemand(Number(field("demand").value)));
    byId("previous").addEventListener("click", move(-1));
    byId("next").addEventListener("click", move(1));
    byId("find").addEventListener("input", () => view?.describe());
    addEventListener("resize", () => view?.draw());
    byId("stepper").hidden = steps.length === 0;
    if (steps.length === 0 && failure === null) {
        fill(byId("work"), el("p", "The program forced no root, so there is no graph."));
    }
    showDemand(0);
    startPage({
        ArrowLeft: move(-1),
        ArrowRight: move(1),
        Escape: () => view?.select(null),
        "/": () => byId("find").focus(),
    });
}

startRunPage();
