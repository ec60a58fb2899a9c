// The dependency graph after one demand, rebuilt from the differences that the page stores.

import { pageData } from "./dom.js";

export const run = /** @type {RunData} */ (pageData());

export class Graph {
    /** @type {GraphNode[]} By id. It also holds nodes that the root no longer reaches. */
    nodes = [];
    /** @type {GraphNode[]} The same, before this demand. */
    earlier = [];
    /** @type {number[]} The root's own thunks, each before those that it runs. */
    thunks = [];
    /** @type {Map<number, number>} For each node, the thunk that it is drawn with. */
    owner = new Map();
    /** @type {Map<number, number[]>} For each thunk, the inputs and cells that are drawn with it. */
    attached = new Map();

    /** @param {number} position among the steps */
    constructor(position) {
        this.demand = run.steps[position];
        for (const step of run.steps.slice(0, position)) step.nodes.forEach((node) => (this.earlier[node.id] = node));
        this.nodes = this.earlier.slice();
        this.demand.nodes.forEach((node) => (this.nodes[node.id] = node));
        this.touched = new Set(this.demand.touched);
        if (this.demand.rootNode !== null) this.#arrange(this.demand.rootNode);
    }

    /** @param {number} id */
    nameOf = (id) => run.texts[this.nodes[id].name];

    /** @param {number} id */
    isOwnThunk = (id) => this.nodes[id].kind === "thunk" && !this.nodes[id].input;

    /** @param {number} id @returns {Status} */
    statusOf(id) {
        const [{ input, kind, value }, earlier] = [this.nodes[id], this.earlier[id]];
        if (input) return this.touched.has(id) ? "edited" : "input";
        if (kind === "cell") return this.touched.has(id) ? (earlier ? "changed" : "new") : "unchanged";
        if (this.touched.has(id)) return earlier && earlier.value !== null ? "re-run" : "new";
        return value === null ? "unforced" : "reused";
    }

    /**
     * A thunk goes under the first that forces it, or else under the one that made it.
     * @param {number} root
     */
    #arrange(root) {
        const [reached, forced] = [new Set([root]), new Set()];
        /** @type {Map<number, number>} */
        const writers = new Map();
        for (const id of reached) {
            for (const [verb, target] of this.nodes[id].accesses) {
                reached.add(target);
                if (verb === "forces") forced.add(target);
                if (verb === "writes") writers.set(target, id);
            }
        }
        const waiting = [[root, root]];
        for (let next = waiting.pop(); next; next = waiting.pop()) {
            const [id, parent] = next;
            if (this.owner.has(id)) continue;
            this.owner.set(id, parent);
            this.thunks.push(id);
            const [below, attached] = [/** @type {number[]} */ ([]), /** @type {number[]} */ ([])];
            for (const [verb, target] of this.nodes[id].accesses) {
                if (this.isOwnThunk(target)) {
                    if (verb === "forces" || !forced.has(target)) below.push(target);
                } else if (!this.owner.has(target) && (writers.get(target) ?? id) === id) {
                    this.owner.set(target, id);
                    attached.push(target);
                }
            }
            this.attached.set(id, attached);
            for (const target of below.reverse()) waiting.push([target, id]);
        }
    }
}
