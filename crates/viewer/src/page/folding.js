// Chooses the few nodes of a graph to draw, and folds the rest.

/** @import { Graph } from "./graph.js" */

/** A graph with no more thunks than this is drawn whole. */
const SMALL_GRAPH = 40;
const MOST_TOUCHED = 24;
/** Of the inputs or cells beside one thunk. */
const MOST_TOUCHED_BESIDE = 6;
const MOST_UNTOUCHED_BESIDE = 2;
const OPENED_AT_ONCE = 20;

/**
 * @typedef {{ shown: number[], hidden: number[] }} Column
 * @typedef {{ thunk: number, above: number | null, inputs: Column, cells: Column }} ThunkRow
 * @typedef {{ folded: number[] }} FoldRow
 */

export class Folding {
    /** @type {Set<number>} */
    #opened = new Set();

    /** @param {Graph} graph */
    constructor(graph) {
        this.graph = graph;
        const { thunks, touched, nodes, owner } = graph;
        const ran = thunks.filter((id) => touched.has(id));
        const isEdited = (/** @type {number} */ id) => graph.statusOf(id) === "edited";
        const readers = ran.filter((id) => nodes[id].accesses.some(([, target]) => isEdited(target)));
        const wanted = [...new Set([...readers.slice(0, MOST_TOUCHED), ...ran.slice(0, MOST_TOUCHED)])];
        this.#opened = new Set(thunks.slice(0, thunks.length <= SMALL_GRAPH ? SMALL_GRAPH : 1));
        for (const id of wanted.slice(0, MOST_TOUCHED)) {
            // Its neighbours show where the change came from, and where it stopped.
            const forced = nodes[id].accesses.filter(([verb, to]) => verb === "forces" && graph.isOwnThunk(to));
            const neighbours = [owner.get(id) ?? id, ...forced.slice(0, 2).map(([, target]) => target)];
            [id, ...neighbours].forEach((near) => this.#opened.add(near));
        }
    }

    /** @param {number} id */
    reveal(id) {
        this.#opened.add(id);
        if (!this.graph.isOwnThunk(id)) this.#opened.add(this.graph.owner.get(id) ?? id);
    }

    /** @param {number[]} ids */
    openSome(ids) {
        ids.slice(0, OPENED_AT_ONCE).forEach((id) => this.#opened.add(id));
    }

    /** @param {number[]} ids @returns {Column} */
    #column(ids) {
        const { touched } = this.graph;
        const [active, quiet] = [true, false].map((wanted) => ids.filter((id) => touched.has(id) === wanted));
        const few = quiet.length > MOST_UNTOUCHED_BESIDE ? [] : quiet;
        const first = new Set([...active.slice(0, MOST_TOUCHED_BESIDE), ...few]);
        const isShown = (/** @type {number} */ id) => first.has(id) || this.#opened.has(id);
        return { shown: ids.filter(isShown), hidden: [...active, ...quiet].filter((id) => !isShown(id)) };
    }

    /** @returns {(ThunkRow | FoldRow)[]} */
    rows() {
        const { thunks, owner, attached, nodes } = this.graph;
        /** @type {(ThunkRow | FoldRow)[]} */
        const rows = [];
        /** @type {Map<number, number | null>} For each thunk, itself or the nearest one above it that is drawn. */
        const drawn = new Map();
        for (const thunk of thunks) {
            const [above, last] = [drawn.get(owner.get(thunk) ?? thunk) ?? null, rows.at(-1)];
            drawn.set(thunk, this.#opened.has(thunk) ? thunk : above);
            if (this.#opened.has(thunk)) {
                const side = (/** @type {boolean} */ isInput) =>
                    this.#column((attached.get(thunk) ?? []).filter((id) => nodes[id].input === isInput));
                rows.push({ thunk, above, inputs: side(true), cells: side(false) });
            } else if (last && "folded" in last) {
                last.folded.push(thunk);
            } else {
                rows.push({ folded: [thunk] });
            }
        }
        return rows;
    }
}
