import assert from "node:assert/strict";
import { assertFitsNarrowWindow, onPage, shown, text, texts, token } from "./browser.js";

/** @param {import("./browser.js").Page} page */
const rule = (page) => text(page, 'section[aria-label="Rule"] .badge');

onPage("pointing previews a term, and a click keeps it", "dedup.html", async (page) => {
    assert.match(await text(page, "#summary"), /^verified 14 items, \d+ obligations proved/);
    assert.match(await text(page, "#guide"), /^\s*No checked function here can allocate one name twice.*Click any code/s);
    const thunk = await token(page, "let rest = thunk", "thunk");
    assert.equal(await thunk.getAttribute("class").then((classes) => classes?.split(" ")[0]), "keyword");
    await thunk.hover();
    assert.equal(await rule(page), "thunk");
    await page.hover("header");
    assert.equal(await rule(page), "");
    await thunk.click();
    await page.hover("header");
    assert.equal(await text(page, ".selected"), "thunk[@dd.x] { dedup(ys, tx) }");
    assert.match((await shown(page, "Type"))[0], /^Thk\[here\(@dd\.X1'\)\]/);
    // The body's writes are in the type, and do not happen here.
    assert.deepEqual(await shown(page, "Effects"), ["writes here(@dd.X1')"]);
    assert.deepEqual(await shown(page, "Scope"), ["here"]);
    assert((await shown(page, "Variables")).includes("x: Nm[X1']"));
    assert((await shown(page, "Indices")).includes("X2: NmSet"));
    assert((await shown(page, "Facts")).includes("X1 ^ X2"));
    await (await token(page, "scope[@t] { insert", "insert")).click();
    assert.deepEqual(await shown(page, "Scope"), ["fn(x) => here(@t.x)"]);
});

onPage("index terms have rules, sorts and contexts", "dedup.html", async (page) => {
    await (await token(page, "writes X1.Gte(m)", "m")).click();
    assert.equal(await rule(page), "sort-variable");
    assert.deepEqual(await shown(page, "Sort"), ["Nm"]);
    assert.deepEqual(await shown(page, "Indices"), ["X1: NmSet", "X2: NmSet", "m: Nm"]);
    assert.deepEqual(await shown(page, "Facts"), ["injective(here)", "X1 ^ X2"]);
    const walk = [
        ["ArrowLeft", "sort-definition", "Gte"],
        ["ArrowUp", "sort-apply", "Gte(m)"],
        ["ArrowUp", "sort-product", "X1.Gte(m)"],
        ["ArrowDown", "sort-variable", "X1"],
        ["ArrowRight", "sort-apply", "Gte(m)"],
    ];
    for (const [key, ...expected] of walk) {
        await page.keyboard.press(key);
        assert.deepEqual([await rule(page), await text(page, ".selected")], expected);
    }
    await page.keyboard.press("ArrowUp");
    await page.click('section[aria-label^="Part of"] button');
    assert.equal(await rule(page), "function");
});

onPage("obligations are filtered, and lead to their source, normal form and query", "dedup.html", async (page) => {
    await page.keyboard.press("/");
    await page.keyboard.type("insrec write-set");
    const rows = await texts(page, "#matching .row");
    assert(rows.length > 0 && rows.every((row) => row.startsWith("proved insrec · write-set")), String(rows));
    await page.selectOption("#outcome", "refuted");
    assert.match(await text(page, "#matches"), /^0 of \d+ obligations/);
    await page.selectOption("#outcome", "");
    await page.click("#matching .row");
    assert.equal(await text(page, ".selected"), "ref[x.ni](Leaf(x, y))");
    assert.match((await shown(page, "Goal"))[0], /Gte\(m\)/);
    assert.match((await shown(page, "Normal form"))[0], /^(?!.*Gte).*\*/);
    await page.getByText("Query 1: unsat").click();
    assert.match(await page.innerText("details[open] pre"), /\(assert [^]*\(check-sat\)/);
});

onPage("a rejected program opens at its error, with the name marked on both sides", "clash.html", async (page) => {
    assert.match(await text(page, "#problems h2"), /^name-clash/);
    assert.match(await text(page, ".selected"), /^ref\[@r\.x\]/);
    assert.equal(await text(page, ".related"), "thunk[@r.x]");
    const box = await page.locator(".selected").first().boundingBox();
    assert(box && box.y > 0 && box.y < 800, "the error is in view");
    const marked = await texts(page, ".sides .culprit figcaption");
    assert.equal(marked.length, 2);
    assert.equal(marked[0], marked[1]);
    assert.match(marked[0], /^@r\./);
    assert.equal(await page.locator(".sides .culprit svg").first().locator("text").first().textContent(), "@r");
    await page.getByText("Show the obligation").click();
    assert.match(await text(page, "#obligation h2"), /^refuted Two allocations/);
    assert.match(await text(page, 'section[aria-label="SMT queries"] summary'), /Query 1: sat/);
});

onPage("errors of every stage leave the rest usable", "mistakes.html", async (page) => {
    const codes = [];
    for (let count = 0; count < 5; count++) {
        codes.push(await text(page, "#problems h2 .badge"));
        assert.equal((await texts(page, ".sides .culprit")).length, codes.at(-1) === "not-apart" ? 2 : 0);
        await page.keyboard.press("n");
    }
    assert.deepEqual(codes.slice(0, 4), ["type", "sort", "not-apart", "syntax"]);
    await page.keyboard.press("p");
    assert.equal(await text(page, "#problems h2 .badge"), codes[4]);
    assert.equal(await page.locator("#file option:checked").textContent(), "binary.fgi");
    await page.selectOption("#file", "mistakes.fgi");
    await (await token(page, "let y: Nm", "|")).click();
    assert.equal(await rule(page), "sort-union");
    assert.deepEqual(await shown(page, "Variables"), ["x: Nm[X]"]);
    await (await token(page, "fn missorted", "X")).click();
    assert.deepEqual(await shown(page, "Sort"), ["NmSet"]);
    await page.keyboard.press("ArrowUp");
    assert.equal(await rule(page), "sort-error");
});

onPage("`writes _` shows its clause", "inferred.html", async (page) => {
    await (await token(page, "writes _", "_")).click();
    assert.equal(await rule(page), "function");
    assert.deepEqual(await shown(page, "Inferred clause"), ["writes Dedup(X1)"]);
});

onPage("undecided does not look like success", "undecided.html", async (page) => {
    assert.equal(await text(page, "#summary .badge"), "undecided");
    assert.match(await text(page, "#meaning"), /neither proved nor refuted/);
    await page.getByText("Show the obligation").click();
    assert.match(await text(page, "#obligation"), /Neither proved nor refuted/);
});

onPage("it follows the theme, and fits a narrow window", "clash.html", async (page) => {
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await background();
    await page.emulateMedia({ colorScheme: "dark" });
    assert.notEqual(await background(), light);
    await page.click("#theme");
    assert.equal(await background(), light);
    await assertFitsNarrowWindow(page);
});
