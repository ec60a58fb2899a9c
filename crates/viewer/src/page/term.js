// One step of a derivation.

import { button, el, pagedList, prose, section } from "./dom.js";
import { obligationList } from "./obligations.js";
import { contextOf, effectsOf, excerpt, isSamePlace, premises, program, subtree, textOf, whereIs } from "./program.js";

/** @param {number} id */
export function stepSummary(id) {
    const { rule, form, place, judgement } = program.nodes[id];
    const claim = judgement === null ? "" : textOf(judgement);
    const text = form === "side" && claim ? claim : `${excerpt(place, 40)}${claim && ` : ${claim}`}`;
    return [el("span.badge", rule), " ", el("code", text)];
}

/** @param {string} title @param {string[]} entries */
function codeSection(title, entries) {
    return entries.length > 0 && section(title, pagedList(entries, (entry) => el("code", entry)));
}

/** @param {number} id @param {Navigation} go */
function effectsSection(id, go) {
    const effects = effectsOf(id);
    const rows = pagedList(effects, ({ step, verb, set }) => {
        const where = el("span.note", ` ${whereIs(program.nodes[step].place)}`);
        return button("row.brief", () => go.step(step), el("code", `${verb} ${set}`), where);
    });
    const nothing = "No writes, and no reads of pointers whose types name them.";
    return section("Effects", effects.length ? rows : el("p.note", nothing));
}

/** @param {number} id */
function obligationsUnder(id) {
    const [steps, { form, place }] = [new Set(subtree(id)), program.nodes[id]];
    // What an index claims is a premise of the term around it.
    return program.obligations.flatMap((obligation, number) =>
        steps.has(obligation.node) || (form === "index" && isSamePlace(obligation.place, place)) ? [number] : [],
    );
}

/** @param {Step} step */
function judgementTitle({ form, rule }) {
    if (form === "index") return rule === "kind-type" ? "Kind" : "Sort";
    return form === "side" ? "Subtyping" : "Type";
}

/** @param {number} id @param {Navigation} go */
export function stepDetails(id, go) {
    const step = program.nodes[id];
    const { parent, scope } = step;
    const link = (/** @type {number} */ other) => button("row.brief", () => go.step(other), ...stepSummary(other));
    const obligations = obligationsUnder(id);
    return el(
        "article",
        el("h2", el("code", excerpt(step.place, 120))),
        el(
            "p.links",
            parent !== null && button("link", () => go.step(parent), "↑ Enclosing step"),
            premises[id].length > 0 && button("link", () => go.step(premises[id][0]), "↓ First premise"),
        ),
        section("Rule", el("p", el("span.badge", step.rule), " ", ...prose(program.rules[step.rule]))),
        step.judgement !== null && section(judgementTitle(step), el("code", textOf(step.judgement))),
        step.inferred !== undefined && section("Inferred clause", el("code", textOf(step.inferred))),
        codeSection("Chosen arguments", (step.arguments ?? []).map(textOf)),
        step.form === "term" && effectsSection(id, go),
        scope !== null && section("Scope", el("code", textOf(scope)), el("span.note", " renames what is allocated")),
        codeSection("Variables", contextOf(step, "variable")),
        codeSection("Indices", contextOf(step, "index")),
        codeSection("Facts", contextOf(step, "fact")),
        parent !== null && section("Part of", link(parent)),
        premises[id].length > 0 && section("Premises", pagedList(premises[id], link)),
        obligations.length > 0 && section("Obligations within", obligationList(obligations, go)),
    );
}
