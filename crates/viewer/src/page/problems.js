// Errors and warnings.

import { button, el, prose, section } from "./dom.js";
import { counterexampleSection } from "./name-trees.js";
import { program, stepAt, textOf, whereIs } from "./program.js";

/** @param {Problem} problem */
export function problemHeading({ isWarning, code, message }) {
    return [el(isWarning ? "span.badge.undecided" : "span.badge.refuted", code), " ", ...prose(message)];
}

/** @param {Problem} problem @param {Navigation} go */
export function problemDetails(problem, go) {
    const { labels, help, obligation, witness } = problem;
    const link = (/** @type {Label} */ label) => {
        const others = labels.filter((other) => other !== label).map((other) => other.place);
        const where = el("span.link", whereIs(label.place));
        return button("row", () => go.places(label.place, others), where, " ", ...prose(label.text));
    };
    const step = stepAt(labels[0].place);
    const failed = obligation === null ? undefined : program.obligations[obligation];
    return el(
        "article",
        el("h2", ...problemHeading(problem)),
        ...labels.map(link),
        help && el("p.help", el("b", "Help: "), ...prose(help)),
        el(
            "p.links",
            step !== null && button("link", () => go.step(step), "Show the derivation"),
            obligation !== null && button("link", () => go.obligation(obligation), "Show the obligation"),
        ),
        failed?.counterexample && counterexampleSection(failed.counterexample, textOf(failed.stated.goal)),
        witness && section("An input that clashes", el("pre", witness)),
    );
}
