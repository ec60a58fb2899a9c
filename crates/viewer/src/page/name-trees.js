// Draws a counterexample: each name as the binary tree that it is.

import { el, section, svg } from "./dom.js";

const LEVEL_HEIGHT = 20;
const CHARACTER_WIDTH = 7.5;

/** @param {NameTree} name @param {string | undefined} culprit */
function nameFigure(name, culprit) {
    /** @type {Element[]} */
    const shapes = [];
    let [width, depth] = [0, 0];
    /** @type {(tree: NameTree, level: number) => number} */
    const draw = (tree, level) => {
        const y = 10 + level * LEVEL_HEIGHT;
        depth = Math.max(depth, level);
        if (tree.halves.length === 0) {
            const room = tree.text.length * CHARACTER_WIDTH + 10;
            width += room;
            shapes.push(svg("text", { x: width - room / 2, y: y + 4 }, tree.text));
            return width - room / 2;
        }
        const ends = tree.halves.map((half) => draw(half, level + 1));
        const x = (ends[0] + ends[1]) / 2;
        tree.halves.forEach((half, side) => {
            const y2 = y + LEVEL_HEIGHT - (half.halves.length ? 0 : 8);
            shapes.push(svg("line", { x1: x, y1: y, x2: ends[side], y2 }));
        });
        shapes.push(svg("circle", { cx: x, cy: y, r: 2.5 }));
        return x;
    };
    draw(name, 0);
    const size = { width, height: 20 + depth * LEVEL_HEIGHT };
    const picture = svg("svg", { ...size, role: "img", "aria-label": name.text }, ...shapes);
    const isCulprit = name.text === culprit;
    const caption = [depth > 0 && name.text, isCulprit && "✗"].filter(Boolean).join(" ");
    return el(isCulprit ? "figure.culprit" : "figure", picture, caption && el("figcaption", caption));
}

/** @param {NameRow} row @param {string | undefined} culprit */
function nameRow({ label, names, text }, culprit) {
    const value = text !== null && el("code", names.length ? `${text}, which holds` : text);
    const nothing = text === null && names.length === 0 && el("span.note", "no names");
    const figures = names.map((name) => nameFigure(name, culprit));
    return el("div.names", el("code.label", label), el("div.trees", value, nothing, ...figures));
}

/** @param {Counterexample} counterexample @param {string} goal */
export function counterexampleSection({ name, sides, bindings }, goal) {
    const culprit = name?.text;
    const blame = culprit ? [" because of the name ", el("code", culprit)] : [];
    return section(
        "Counterexample",
        el("p", el("code", goal), " is false", ...blame, sides.length ? ". Its sides are:" : "."),
        el("div.sides", ...sides.map((side) => nameRow(side, culprit))),
        bindings.length > 0 && el("p", "That happens with these values:"),
        ...bindings.map((binding) => nameRow(binding, culprit)),
    );
}
