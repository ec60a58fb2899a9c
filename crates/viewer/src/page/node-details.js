// One cell or thunk in full.

import { button, el, pagedList, section } from "./dom.js";
import { run } from "./graph.js";
/** @import { Graph } from "./graph.js" */

/** @type {Record<Status, string>} */
export const MEANINGS = {
    edited: "an input that changed since the demand before",
    "re-run": "a thunk that ran again",
    changed: "a cell that now holds another value",
    new: "a new cell, or a thunk's first run",
    reused: "a thunk whose earlier result was kept",
    unchanged: "a cell that holds what it held",
    input: "an input that was not edited",
    unforced: "a thunk that has no result yet",
};

/** @param {Graph} graph @param {number} id @param {(id: number) => void} select */
export function nodeLink(graph, id, select, verb = "") {
    const status = graph.statusOf(id);
    const badge = el(`span.badge.${status}`, status);
    return button("row.brief", () => select(id), verb && `${verb} `, el("code", graph.nameOf(id)), " ", badge);
}

/** @param {Graph} graph @param {number} id @param {(id: number) => void} select */
export function nodeDetails(graph, id, select) {
    const [{ kind, value, site, accesses }, status] = [graph.nodes[id], graph.statusOf(id)];
    const before = graph.earlier[id]?.value ?? null;
    const uses = graph.thunks.flatMap((user) =>
        graph.nodes[user].accesses.filter(([, target]) => target === id).map(([verb]) => ({ user, verb })),
    );
    const passive = { reads: "read by", writes: "written by", forces: "forced by" };
    const does = pagedList(accesses, ([verb, target]) => nodeLink(graph, target, select, verb));
    const usedBy = pagedList(uses, ({ user, verb }) => nodeLink(graph, user, select, passive[verb]));
    return el(
        "article",
        el("h2", `${kind} `, el("code", graph.nameOf(id))),
        el("p", el(`span.badge.${status}`, status), ` ${MEANINGS[status]}`),
        value !== null && section(kind === "cell" ? "Holds" : "Result", el("code", run.texts[value])),
        before !== null && before !== value && section("Before", el("code", run.texts[before])),
        site !== null && section("Made at", el("p.note", run.sites[site][0]), el("code", run.sites[site][1])),
        accesses.length > 0 && section("What it does, in order", does),
        uses.length > 0 && section("Used", usedBy),
    );
}
