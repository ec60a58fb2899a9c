import assert from "node:assert/strict";
import { elementCount, nodes, onPage, shown, text, texts } from "./browser.js";

onPage("a large graph is folded around what ran", "wide.html", async (page) => {
    assert.match(await text(page, "#work"), /131,072 thunks run/);
    assert((await elementCount(page)) < 2_000);
    await page.click("#next");
    const drawn = await nodes(page);
    assert.equal(drawn.filter((label) => label.endsWith("re-run")).length, 18);
    assert(drawn.includes("@input: edited"));
    const folds = await page.locator("#graph .fold title").allTextContents();
    const folded = folds.reduce((sum, label) => sum + parseInt(label.replace(/\D/g, "")), 0);
    assert.equal(folded + drawn.length - 1, 131_072, "each thunk is drawn or counted");
    await page.locator("#graph .fold").first().click();
    assert.equal((await nodes(page)).length, drawn.length + 20);
    await page.fill("#find", "@r.".repeat(16));
    await page.click("#details .row");
    assert((await nodes(page)).includes(`${"@r.".repeat(16)}@top: reused`));
    assert((await elementCount(page)) < 2_000);
});

onPage("a long run keeps its first demands and its last", "long.html", async (page) => {
    assert.match(await text(page, "#summary"), /100,000 demands, of which the first 500 and the last are shown/);
    await page.selectOption("#demand", "500");
    assert.match((await texts(page, "#work .note"))[0], /the 99,499 demands before this one/);
    await page.getByLabel("@root: re-run").click();
    assert.deepEqual(await shown(page, "Result"), ["200000"]);
});
