// The checked program, and questions about it.

import { clipped, pageData } from "./dom.js";

export const program = /** @type {CheckData} */ (pageData());

/** @param {TextId} id */
export const textOf = (id) => program.texts[id];

/** @type {number[][]} */
export const premises = program.nodes.map(() => []);
/** @type {number[][]} */
const stepsByFile = program.files.map(() => []);
program.nodes.forEach((step, id) => {
    if (step.parent !== null) premises[step.parent].push(id);
    if (step.form !== "side") stepsByFile[step.place[0]].push(id);
});

/** @param {number} file */
export const itemsOf = (file) => stepsByFile[file].filter((id) => program.nodes[id].parent === null);

/** @param {Place} a @param {Place} b */
export const isSamePlace = (a, b) => a.every((part, at) => part === b[at]);

/**
 * The smallest step that covers a place, and of equals the innermost.
 * @param {Place} place
 */
export function stepAt([file, start, end]) {
    let [best, bestSize] = [/** @type {number | null} */ (null), Infinity];
    for (const id of stepsByFile[file]) {
        const [, from, to] = program.nodes[id].place;
        if (from <= start && end <= to && to - from <= bestSize) [best, bestSize] = [id, to - from];
    }
    return best;
}

/**
 * A step and those under it, in order.
 * @param {number} id
 * @param {(id: number) => number[]} below
 */
export function subtree(id, below = (id) => premises[id]) {
    const [found, waiting] = [/** @type {number[]} */ ([]), [id]];
    for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) {
        found.push(next);
        for (const premise of below(next).toReversed()) waiting.push(premise);
    }
    return found;
}

/** @param {number} id */
export function effectsOf(id) {
    // A thunk's first premise is its name. The rest is its body, which does not run now.
    const running = (/** @type {number} */ id) => {
        const { rule } = program.nodes[id];
        return rule === "closure" ? [] : premises[id].slice(0, rule === "thunk" ? 1 : undefined);
    };
    const own = (/** @type {number} */ step) =>
        (program.nodes[step].accesses ?? []).map(([verb, set]) => ({ step, verb, set: textOf(set) }));
    return subtree(id, running).flatMap(own);
}

/** @param {Step} step @param {string} kind */
export function contextOf(step, kind) {
    const entries = [];
    const newest = kind === "variable" ? step.variables : step.facts;
    for (let link = newest; link !== null; link = program.contexts[link][0]) {
        const [, itsKind, text] = program.contexts[link];
        if (itsKind === kind) entries.push(textOf(text));
    }
    return [...new Set(entries.reverse())];
}

/** @type {number[][]} */
const knownLineStarts = [];

/** @param {number} file */
export function lineStarts(file) {
    const endings = () => [...program.files[file].text.matchAll(/\r\n?|\n/g)];
    return (knownLineStarts[file] ??= [0, ...endings().map((ending) => ending.index + ending[0].length)]);
}

/**
 * The first position that fails a test which all before it pass.
 * @param {number} length
 * @param {(at: number) => boolean} test
 */
export function partitionPoint(length, test) {
    let [low, high] = [0, length];
    while (low < high) {
        const middle = (low + high) >> 1;
        if (test(middle)) low = middle + 1;
        else high = middle;
    }
    return low;
}

/** @param {Place} place */
export function lineOf([file, start]) {
    const starts = lineStarts(file);
    return partitionPoint(starts.length, (line) => starts[line] <= start);
}

/** @param {Place} place */
export const whereIs = (place) => `${program.files[place[0]].name.split(/[/\\]/).at(-1)}:${lineOf(place)}`;

/** @param {Place} place */
export const excerpt = ([file, start, end], most = 48) =>
    clipped(program.files[file].text.slice(start, Math.min(end, start + 8 * most)).replace(/\s+/g, " "), most);
