// The list of obligations, and one of them in full.

import { button, byId, counted, disclosure, el, field, fill, pagedList, prose, section } from "./dom.js";
import { counterexampleSection } from "./name-trees.js";
import { program, textOf, whereIs } from "./program.js";

const OUTCOME_ORDER = ["refuted", "undecided", "proved"];

/** @param {number[]} ids @param {Navigation} go */
export function obligationList(ids, go) {
    const rank = (/** @type {number} */ id) => OUTCOME_ORDER.indexOf(program.obligations[id].outcome);
    return pagedList(ids.toSorted((a, b) => rank(a) - rank(b)), (id) => {
        const { outcome, stated, item, code, place } = program.obligations[id];
        const where = el("span.note", ` ${textOf(item)} · ${code} · ${whereIs(place)}`);
        const goal = el("code.goal", textOf(stated.goal));
        return button("row", () => go.obligation(id), el(`span.badge.${outcome}`, outcome), where, goal);
    });
}

/** @param {Navigation} go */
export function showMatchingObligations(go) {
    const words = field("filter").value.toLowerCase().split(/\s+/);
    const wanted = field("outcome").value;
    const ids = program.obligations.flatMap(({ outcome, stated, item, code, place }, id) => {
        const text = `${textOf(item)} ${code} ${whereIs(place)} ${textOf(stated.goal)}`.toLowerCase();
        return (!wanted || outcome === wanted) && words.every((word) => text.includes(word)) ? [id] : [];
    });
    byId("matches").textContent = `${ids.length} of ${counted(program.obligations.length, "obligation")}`;
    fill(byId("matching"), obligationList(ids, go));
}

/** @param {Sequent} sequent */
function sequentFigure({ hypotheses, goal }) {
    const assumed = pagedList(hypotheses, (hypothesis) => el("code", textOf(hypothesis)));
    const above = hypotheses.length ? [el("p.note", "assuming"), assumed] : [];
    return el("div.sequent", el("code.goal", textOf(goal)), ...above);
}

/** @param {TextId[]} lines */
const listing = (lines) => el("pre", lines.map(textOf).join("\n"));

/** @param {number} id @param {Navigation} go */
export function obligationDetails(id, go) {
    const obligation = program.obligations[id];
    const { outcome, place, related, normal, rewriting, queries, counterexample, whyUndecided } = obligation;
    const places = [{ place, text: `in ${textOf(obligation.item)}` }, ...related];
    const link = (/** @type {Label} */ label) => {
        const others = places.filter((other) => other !== label).map((other) => other.place);
        return button("link", () => go.places(label.place, others), `${whereIs(label.place)} ${label.text}`);
    };
    const rule = button("link", () => go.step(obligation.node), "Show the derivation");
    return el(
        "article",
        el("h2", el(`span.badge.${outcome}`, outcome), " ", ...prose(textOf(obligation.reason))),
        whyUndecided && el("p", `Neither proved nor refuted: ${whyUndecided}.`),
        el("p.links", ...places.map(link), rule),
        section("Goal", sequentFigure(obligation.stated)),
        counterexample && counterexampleSection(counterexample, textOf(obligation.stated.goal)),
        section(
            "Normal form",
            normal ? sequentFigure(normal) : el("p.note", "It is too large to compute."),
            rewriting.length > 0 && disclosure("The rewrites that lead there", () => listing(rewriting)),
        ),
        section(
            "SMT queries",
            el("p.note", textOf(obligation.method), " Each asks for a counterexample, so unsat is a proof."),
            ...queries.map(([answer, lines], at) => disclosure(`Query ${at + 1}: ${answer}`, () => listing(lines))),
        ),
    );
}
