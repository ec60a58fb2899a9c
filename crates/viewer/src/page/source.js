// The source pane. A file starts as plain text, and each chunk gets its tokens when it comes near the screen.

import { byId, el, field } from "./dom.js";
import { lineOf, lineStarts, partitionPoint, program } from "./program.js";

const CHUNK_LINES = 60;

/** @typedef {"selected" | "related" | "pointed" | "wrong" | "doubtful"} Mark */

export class SourcePane {
    file = -1;
    element = byId("source");
    /** @type {HTMLElement[]} */
    #chunks = [];
    /** @type {Map<Element, Place>} */
    #pieces = new Map();
    /** @type {Map<Mark, Place[]>} */
    #marks = new Map();
    #observer = new IntersectionObserver(
        (entries) => {
            const near = entries.filter((entry) => entry.isIntersecting);
            near.forEach(({ target }) => this.#paint(this.#chunks.findIndex((chunk) => chunk === target)));
        },
        { root: this.element, rootMargin: "600px" },
    );

    /** @param {number} file */
    open(file) {
        if (file === this.file) return;
        this.file = file;
        field("file").value = String(file);
        this.#observer.disconnect();
        this.#pieces.clear();
        const [starts, { text }] = [lineStarts(file), program.files[file]];
        this.#chunks = Array.from({ length: Math.ceil(starts.length / CHUNK_LINES) }, (_, chunk) =>
            el("div.unpainted", text.slice(starts[chunk * CHUNK_LINES], starts[(chunk + 1) * CHUNK_LINES])),
        );
        this.element.replaceChildren(...this.#chunks);
        this.element.scrollTop = 0;
        this.#chunks.forEach((chunk) => this.#observer.observe(chunk));
    }

    /** @param {Mark} mark @param {Place[]} places */
    mark(mark, places) {
        this.#marks.set(mark, places);
        this.#apply(mark, this.#pieces);
    }

    /** @param {Place} place */
    reveal(place) {
        this.open(place[0]);
        const line = lineOf(place) - 1;
        const chunk = Math.floor(line / CHUNK_LINES);
        // Painting can change a chunk's height, so the neighbours go first.
        [chunk - 1, chunk + 1, chunk].forEach((near) => this.#paint(near));
        const row = this.#chunks[chunk].children[line % CHUNK_LINES].getBoundingClientRect();
        const pane = this.element.getBoundingClientRect();
        if (row.top >= pane.top && row.bottom <= pane.bottom) return;
        this.element.scrollTop += row.top - pane.top - pane.height / 3;
    }

    /** @param {EventTarget | null | undefined} target */
    placeOf(target) {
        const element = target instanceof Text ? target.parentElement : target;
        return element instanceof Element ? this.#pieces.get(element) : undefined;
    }

    /** @param {Mark} mark @param {Map<Element, Place>} pieces */
    #apply(mark, pieces) {
        const places = (this.#marks.get(mark) ?? []).filter(([file]) => file === this.file);
        for (const [piece, [, start, end]] of pieces) {
            // An empty place, such as that of a missing token, marks what it touches.
            const covers = (/** @type {Place} */ [, from, to]) =>
                from === to ? start <= from && from <= end : from < end && start < to;
            piece.classList.toggle(mark, places.some(covers));
        }
    }

    /** @param {number} number */
    #paint(number) {
        const chunk = this.#chunks[number];
        if (!chunk?.classList.contains("unpainted")) return;
        const [starts, { text, tokens }] = [lineStarts(this.file), program.files[this.file]];
        /** @type {Map<Element, Place>} */
        const pieces = new Map();
        const rows = starts.slice(number * CHUNK_LINES, (number + 1) * CHUNK_LINES).map((start, offset) => {
            const line = number * CHUNK_LINES + offset;
            const end = start + text.slice(start, starts[line + 1]).replace(/[\r\n]+$/, "").length;
            const row = el("div.line");
            row.dataset.line = String(line + 1);
            let at = start;
            const take = (/** @type {number} */ to, style = "") => {
                if (to <= at) return;
                const piece = row.appendChild(el(style ? `span.${style}` : "span", text.slice(at, to)));
                pieces.set(piece, [this.file, at, to]);
                at = to;
            };
            let next = partitionPoint(tokens.length, (token) => tokens[token][1] <= start);
            for (; next < tokens.length && tokens[next][0] < end; next++) {
                take(tokens[next][0], at === start ? "indent" : "");
                take(Math.min(tokens[next][1], end), tokens[next][2]);
            }
            take(end);
            return row;
        });
        for (const mark of this.#marks.keys()) this.#apply(mark, pieces);
        pieces.forEach((place, piece) => this.#pieces.set(piece, place));
        chunk.replaceChildren(...rows);
        chunk.classList.remove("unpainted");
        this.#observer.unobserve(chunk);
    }
}
