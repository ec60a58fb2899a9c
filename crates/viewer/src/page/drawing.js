// Draws a folded graph in three columns: inputs, thunks, and the cells that they allocate.

import { clipped, svg } from "./dom.js";
/** @import { Column, Folding } from "./folding.js" */

const ROW = 30;
const BOX = 22;
const INDENT = 14;
const MOST_INDENTS = 8;
const LETTER = 7.6;

/** @typedef {{ x: number, y: number, width: number }} Box `y` is its middle. */
/** @typedef {{ select: (id: number) => void, open: (ids: number[]) => void }} Actions */

/** Names differ at either end, so the middle goes. @param {string} name @param {number} most */
const abridged = (name, most) =>
    name.length > most ? `${name.slice(0, most >> 1)}…${name.slice(name.length - ((most - 1) >> 1))}` : name;

export class Drawing {
    /** @type {Map<number, Box>} */
    #boxes = new Map();
    /** @type {Element[]} */
    #shapes = [];
    /** @type {Element[]} */
    #edges = [];

    /**
     * @param {Folding} folding
     * @param {number | null} selected
     * @param {Actions} actions
     */
    constructor(folding, selected, actions) {
        this.folding = folding;
        this.graph = folding.graph;
        this.selected = selected;
        this.actions = actions;
    }

    /** @param {number} room in pixels */
    picture(room) {
        const width = Math.min(Math.max(room, 360), 980);
        const [inputs, thunks, cells] = [[0.01, 0.17], [0.24, 0.33], [0.66, 0.335]].map(([x, share]) => ({
            x: x * width,
            width: share * width,
        }));
        const indent = Math.min(INDENT, thunks.width / 3 / MOST_INDENTS);
        const rows = this.folding.rows();
        /** @type {Map<number | null, number>} */
        const depths = new Map();
        /** @type {Map<number | null, number>} */
        const childCounts = new Map();
        for (const row of rows) if ("thunk" in row) childCounts.set(row.above, (childCounts.get(row.above) ?? 0) + 1);
        let y = ROW * 1.5;
        for (const row of rows) {
            if ("folded" in row) {
                const label = `+ ${this.#tally(row.folded)}`;
                const x = thunks.x + MOST_INDENTS * indent + 14;
                this.#fold(row.folded, label, { x, y, width: Math.min(width - x - 4, label.length * LETTER + 20) });
                y += ROW * 1.3;
                continue;
            }
            // An only child stays in line, so that a long chain does not drift off the page.
            const step = row.above !== null && childCounts.get(row.above) !== 1 ? 1 : 0;
            const depth = Math.min((depths.get(row.above) ?? 0) + step, MOST_INDENTS);
            depths.set(row.thunk, depth);
            this.#node(row.thunk, { x: thunks.x + depth * indent, y, width: thunks.width - depth * indent });
            if (row.above !== null) this.#branch(row.above, row.thunk, step === 0);
            const heights = [this.#column(row.inputs, { ...inputs, y }), this.#column(row.cells, { ...cells, y })];
            y += Math.max(1, ...heights) * ROW + 10;
        }
        for (const id of this.#boxes.keys()) this.#accesses(id);
        const titles = /** @type {const} */ ([["Inputs", inputs], ["Thunks", thunks], ["Cells written", cells]]);
        const headings = titles.map(([title, { x }]) => svg("text", { x, y: 18, class: "heading" }, title));
        const size = { markerWidth: 7, markerHeight: 6, refX: 7, refY: 3, markerUnits: "userSpaceOnUse" };
        const arrow = svg("marker", { id: "arrow", orient: "auto", ...size }, svg("path", { d: "M0 0L7 3L0 6z" }));
        return svg("svg", { width, height: y }, arrow, ...headings, ...this.#edges, ...this.#shapes);
    }

    /** @param {number[]} ids */
    #tally(ids) {
        const counts = new Map();
        const statuses = ids.map((id) => this.graph.statusOf(id));
        for (const status of statuses) counts.set(status, (counts.get(status) ?? 0) + 1);
        const word = (/** @type {Status} */ status) => (status === "input" ? "not edited" : status);
        return [...counts].map(([status, count]) => `${count.toLocaleString("en")} ${word(status)}`).join(", ");
    }

    /** @param {Column} column @param {Box} first */
    #column({ shown, hidden }, first) {
        shown.forEach((id, at) => this.#node(id, { ...first, y: first.y + at * ROW }));
        if (hidden.length === 0) return shown.length;
        this.#fold(hidden, `+ ${this.#tally(hidden)}`, { ...first, y: first.y + shown.length * ROW });
        return shown.length + 1;
    }

    /**
     * @param {Box} box
     * @param {{ style: string, label: string, radius: number, action: () => void }} look
     * @param {(Element | false)[]} texts
     */
    #control({ x, y, width }, { style, label, radius, action }, ...texts) {
        const outline = svg("rect", { x, y: y - BOX / 2, width, height: BOX, rx: radius });
        const attributes = { class: style, role: "button", tabindex: 0, "aria-label": label };
        const group = svg("g", attributes, svg("title", {}, label), outline, ...texts);
        group.addEventListener("click", action);
        group.addEventListener("keydown", (event) => {
            if (event.key !== "Enter" && event.key !== " ") return;
            event.preventDefault();
            action();
        });
        this.#shapes.push(group);
        return group;
    }

    /** @param {number[]} ids @param {string} label @param {Box} box */
    #fold(ids, label, box) {
        const text = svg("text", { x: box.x + 8, y: box.y + 4 }, clipped(label, Math.floor((box.width - 10) / LETTER)));
        this.#control(box, { style: "fold", label, radius: 3, action: () => this.actions.open(ids) }, text);
    }

    /** @param {number} id @param {Box} box */
    #node(id, box) {
        this.#boxes.set(id, box);
        const [name, status, letters] = [this.graph.nameOf(id), this.graph.statusOf(id), (box.width - 14) / LETTER];
        const hasRoom = name.length + status.length <= letters && status !== "input";
        const look = {
            style: `node ${status}${id === this.selected ? " chosen" : ""}`,
            label: `${name}: ${status}`,
            radius: this.graph.nodes[id].kind === "thunk" ? BOX / 2 : 1,
            action: () => this.actions.select(id),
        };
        const title = svg("text", { x: box.x + 8, y: box.y + 4 }, abridged(name, Math.floor(letters)));
        const remark = hasRoom && svg("text", { x: box.x + box.width - 8, y: box.y + 4, class: "status" }, status);
        this.#control(box, look, title, remark).dataset.node = String(id);
    }

    /** @param {string} style @param {number[]} ends @param {string} d */
    #edge(style, ends, d) {
        const emphasis = this.selected !== null && ends.includes(this.selected) ? " chosen" : "";
        this.#edges.push(svg("path", { class: `edge ${style}${emphasis}`, d, "marker-end": "url(#arrow)" }));
    }

    /** @param {number} above @param {number} thunk @param {boolean} isOnlyChild */
    #branch(above, thunk, isOnlyChild) {
        const [from, to] = [this.#boxes.get(above), this.#boxes.get(thunk)];
        if (!from || !to) return;
        const isForced = this.graph.nodes[above].accesses.some(([verb, id]) => verb === "forces" && id === thunk);
        const style = isForced ? "forces" : this.graph.owner.get(thunk) === above ? "writes" : "distant";
        const foot = `M${from.x + 6} ${from.y + BOX / 2 - 2}`;
        // Without room to indent, the arrow goes around, or siblings would look like a chain.
        const start = to.x > from.x + 8 ? foot : `M${from.x} ${from.y + 4}h-9`;
        this.#edge(style, [above, thunk], isOnlyChild ? `${foot}V${to.y - BOX / 2 + 1}` : `${start}V${to.y}H${to.x}`);
    }

    /** Arrows follow the data: from what is read, and to what is written. @param {number} id */
    #accesses(id) {
        const own = this.#boxes.get(id);
        const seen = new Set();
        for (const [verb, target] of this.graph.nodes[id].accesses) {
            const other = this.#boxes.get(target);
            if (!own || !other || seen.has(`${verb} ${target}`)) continue;
            seen.add(`${verb} ${target}`);
            const right = own.x + own.width;
            if (this.graph.isOwnThunk(target)) {
                if (verb !== "forces" || this.graph.owner.get(target) === id) continue;
                const curve = `M${right} ${own.y}C${right + 24} ${own.y} ${right + 24} ${other.y} ${right} ${other.y}`;
                this.#edge("forces", [id, target], curve);
                continue;
            }
            const [x1, y1, x2, y2] =
                other.x < own.x ? [other.x + other.width, other.y, own.x, own.y]
                : verb === "writes" ? [right, own.y - 3, other.x, other.y - 3]
                : [other.x, other.y + 4, right, own.y + 4];
            const middle = (x1 + x2) / 2;
            this.#edge(verb, [id, target], `M${x1} ${y1}C${middle} ${y1} ${middle} ${y2} ${x2} ${y2}`);
        }
    }
}
