// The `check` page: what is selected, and what the mouse and keys do.

import { button, byId, el, field, fill, pagedList, section, startPage } from "./dom.js";
import { obligationDetails, showMatchingObligations } from "./obligations.js";
import { problemDetails, problemHeading } from "./problems.js";
import { itemsOf, premises, program, stepAt, whereIs } from "./program.js";
import { SourcePane } from "./source.js";
import { stepDetails, stepSummary } from "./term.js";

const TABS = ["term", "problems", "obligations", "help"];

/** @type {Record<string, string>} */
const MEANINGS = {
    verified: "No checked function here can allocate one name twice, on any input of its declared types.",
    undecided: "Some claims were neither proved nor refuted, so nothing is promised. The Problems tab has each one.",
    rejected: "This program has errors, so nothing is promised. The Problems tab explains each one.",
};

const source = new SourcePane();
const welcome = [...byId("term").children];
/** @type {number | null} */
let selectedStep = null;
/** @type {number | null} */
let pointedStep = null;
let currentProblem = 0;

/** @param {string} name */
function showTab(name) {
    for (const tab of TABS) {
        byId(tab).hidden = tab !== name;
        byId(`${tab}-tab`).ariaPressed = String(tab === name);
    }
}

/** @param {string} name */
function enterTab(name) {
    showTab(name);
    byId(name).scrollTop = 0;
    // The button that was pressed may be gone, and the keyboard should not have to start over.
    if (document.activeElement !== source.element) byId(name).focus();
}

function drawStep() {
    const id = pointedStep ?? selectedStep;
    fill(byId("term"), ...(id === null ? welcome : [stepDetails(id, navigation)]));
    fill(byId("status"), ...(id === null ? ["Point at the code to see its type."] : stepSummary(id)));
}

/** @param {number | null} id */
function point(id) {
    if (id === pointedStep) return;
    pointedStep = id;
    source.mark("pointed", id === null ? [] : [program.nodes[id].place]);
    drawStep();
}

/** @param {Node | null} details */
function showObligationOrList(details) {
    byId("obligation-list").hidden = details !== null;
    fill(byId("obligation"), details && button("link", showObligations, "← All obligations"), details);
    enterTab("obligations");
}

const showObligations = () => showObligationOrList(null);

/** @type {Navigation} */
const navigation = {
    places(main, related = []) {
        source.reveal(main);
        source.mark("selected", [main]);
        source.mark("related", related);
    },
    step(id) {
        [selectedStep, pointedStep] = [id, null];
        source.mark("pointed", []);
        navigation.places(program.nodes[id].place);
        drawStep();
        enterTab("term");
    },
    obligation(id) {
        const { place, related } = program.obligations[id];
        navigation.places(place, related.map((label) => label.place));
        showObligationOrList(obligationDetails(id, navigation));
    },
};

/** @param {number} number */
function showProblem(number) {
    const { problems } = program;
    if (problems.length === 0) return;
    currentProblem = (number + problems.length) % problems.length;
    const [main, ...related] = problems[currentProblem].labels.map((label) => label.place);
    navigation.places(main, related);
    selectedStep = stepAt(main);
    drawStep();
    const row = (/** @type {number} */ other) => {
        const where = el("span.note", `${whereIs(problems[other].labels[0].place)} `);
        return button("row.brief", () => showProblem(other), where, ...problemHeading(problems[other]));
    };
    const pager = el(
        "p.links",
        el("span.note", `${currentProblem + 1} of ${problems.length}`),
        button("link", () => showProblem(currentProblem - 1), "← Previous"),
        button("link", () => showProblem(currentProblem + 1), "Next →"),
    );
    const all = problems.length > 1 && section("All problems", pagedList([...problems.keys()], row));
    fill(byId("problems"), all && pager, problemDetails(problems[currentProblem], navigation), all);
    enterTab("problems");
}

/** @param {string} key */
function neighbour(key) {
    const items = itemsOf(source.file);
    if (selectedStep === null || program.nodes[selectedStep].place[0] !== source.file) return items[0];
    const { parent } = program.nodes[selectedStep];
    const siblings = parent === null ? items : premises[parent];
    const at = siblings.indexOf(selectedStep);
    if (key === "ArrowUp") return parent ?? undefined;
    if (key === "ArrowDown") return premises[selectedStep][0];
    return siblings[key === "ArrowLeft" ? at - 1 : at + 1];
}

function listenToSource() {
    source.element.addEventListener("mousemove", (event) => {
        const place = source.placeOf(event.target);
        point(place ? stepAt(place) : null);
    });
    source.element.addEventListener("mouseleave", () => point(null));
    source.element.addEventListener("click", (event) => {
        const dragged = getSelection();
        const ends = dragged && !dragged.isCollapsed ? [dragged.anchorNode, dragged.focusNode] : [event.target];
        const places = ends.map((end) => source.placeOf(end)).filter((place) => place !== undefined);
        if (places.length === 0) return;
        const [starts, stops] = [places.map((place) => place[1]), places.map((place) => place[2])];
        const id = stepAt([source.file, Math.min(...starts), Math.max(...stops)]);
        if (id === null) return;
        // A long term may start off the screen, and the text should stay under the pointer.
        const { scrollTop } = source.element;
        navigation.step(id);
        source.element.scrollTop = scrollTop;
    });
    source.element.addEventListener("keydown", (event) => {
        if (!event.key.startsWith("Arrow") || event.altKey || event.metaKey) return;
        event.preventDefault();
        const next = neighbour(event.key);
        if (next !== undefined) navigation.step(next);
    });
}

function startCheckPage() {
    const { files, problems, obligations, verdict, summary } = program;
    document.title = `${files[0].name}: ${verdict}`;
    fill(byId("summary"), el(`span.badge.${verdict}`, verdict), " ", summary.replace(/^\w+: /, ""));
    fill(byId("meaning"), MEANINGS[verdict]);
    files.forEach((file, number) => byId("file").append(new Option(file.name, String(number))));
    byId("file").addEventListener("change", () => source.open(Number(field("file").value)));
    byId("problems-tab").append(` (${problems.length})`);
    byId("obligations-tab").append(` (${obligations.length.toLocaleString("en")})`);
    TABS.forEach((tab) => byId(`${tab}-tab`).addEventListener("click", () => showTab(tab)));
    byId("obligation-list").addEventListener("input", () => showMatchingObligations(navigation));
    const placesOf = (/** @type {boolean} */ isWarning) =>
        problems.filter((problem) => problem.isWarning === isWarning).map((problem) => problem.labels[0].place);
    source.mark("wrong", placesOf(false));
    source.mark("doubtful", placesOf(true));
    source.open(0);
    source.element.focus();
    listenToSource();
    showMatchingObligations(navigation);
    drawStep();
    showTab("term");
    showProblem(Math.max(0, problems.findIndex((problem) => !problem.isWarning)));
    startPage({
        n: () => showProblem(currentProblem + 1),
        p: () => showProblem(currentProblem - 1),
        s: () => source.element.focus(),
        "/": () => {
            showObligations();
            byId("filter").focus();
        },
    });
}

startCheckPage();
