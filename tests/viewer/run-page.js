import assert from "node:assert/strict";
import { assertFitsNarrowWindow, nodes, onPage, shown, text } from "./browser.js";

/** @param {import("./browser.js").Page} page @param {string} status */
async function named(page, status) {
    const labels = (await nodes(page)).map((label) => label.split(": "));
    return labels.filter((label) => label[1] === status).map(([name]) => name);
}

onPage("an edit re-runs three thunks and reuses two", "incremental.html", async (page) => {
    assert.match(await text(page, "#work"), /0 inputs edited, 5 thunks run, 0 reused/);
    assert.deepEqual(await named(page, "re-run"), []);
    await page.keyboard.press("ArrowRight");
    assert.match(await text(page, "#work"), /1 input edited, 3 thunks run, 2 reused, 7 cells/);
    assert.deepEqual(await named(page, "edited"), ["@a1"]);
    assert.deepEqual(await named(page, "re-run"), ["@root", "@dd.@n1", "@dd.@n2"]);
    assert.deepEqual(await named(page, "reused"), ["@dd.@n3", "@dd.@n4"]);
    assert.equal(await page.locator("#graph .edge.forces").count(), 4);
    await page.getByLabel("@a1: edited").press("Enter");
    assert.deepEqual(await shown(page, "Holds"), ["Cons(@n1, 1, ref[@a2])"]);
    assert.deepEqual(await shown(page, "Before"), ["Cons(@n1, 3, ref[@a2])"]);
    assert.deepEqual(await shown(page, "Used"), ["@root"]);
    await page.click("#previous");
    assert.deepEqual(await shown(page, "Holds"), ["Cons(@n1, 3, ref[@a2])"]);
    await page.getByLabel("@dd.@n1: new").click();
    assert.match((await shown(page, "Made at"))[0], /^let rest = thunk\[@dd\.x\]/);
    await assertFitsNarrowWindow(page);
});

onPage("the reference engine reuses nothing", "reference.html", async (page) => {
    await page.click("#next");
    assert.deepEqual(await named(page, "edited"), ["@a1"]);
    assert.equal((await named(page, "re-run")).length, 5);
});

onPage("a root differs from a thunk of its name, and a failure is shown", "namesake.html", async (page) => {
    assert.match(await text(page, "#failure"), /error\[runtime\]/);
    await page.click("#next");
    assert.deepEqual(await nodes(page), ["@sum: re-run", "@b: edited", "@sum: reused", "@a: input"]);
    await page.click("#next");
    assert.match(await text(page, "#work"), /This demand failed/);
});

onPage("a rejected program's page says why it did not run", "rejected.html", async (page) => {
    assert.match(await text(page, "#failure"), /error\[name-clash\][^]*not run/);
});
