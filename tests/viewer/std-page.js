import assert from "node:assert/strict";
import { elementCount, onPage, shown, text, texts } from "./browser.js";

onPage("every file and obligation is in reach of a small document", "std.html", async (page) => {
    const total = Number((await text(page, "#summary")).match(/(\d+) obligations/)?.[1]);
    assert(total > 500);
    await page.keyboard.press("/");
    assert.match(await text(page, "#matches"), new RegExp(`^${total} of`));
    assert.equal((await texts(page, "#matching .row")).length, 40);
    await page.getByText("Show more").click();
    assert.equal((await texts(page, "#matching .row")).length, 80);
    await page.fill("#filter", "trie.fgi name-clash");
    await page.click("#matching .row");
    assert.match((await page.locator("#file option:checked").textContent()) ?? "", /trie\.fgi$/);
    assert.notEqual(await text(page, ".selected"), "");
    assert.match((await shown(page, "Goal"))[0], /\^/);
    assert((await elementCount(page)) < 10_000);
});
