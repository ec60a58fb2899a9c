import assert from "node:assert/strict";
import { onPage, shown, text, texts, token } from "./browser.js";

const FILE = "</script><img>.fgi";

onPage("in source and file names", "check.html", async (page) => {
    await (await token(page, "fn main", "s")).click();
    // This selection is right only if places count wide characters and CRLF as the browser does.
    assert.equal(await text(page, ".selected"), "s");
    assert.deepEqual(await shown(page, "Type"), ["Str"]);
    assert.match((await texts(page, ".comment"))[0], /^\/\/ <\/script><img src=x .*<!-- <script> é 🍄$/);
    assert.deepEqual(await texts(page, ".literal"), ['"🍄</script><b>bold</b>"']);
    assert.equal(await page.title(), `${FILE}: verified`);
    assert.equal(await page.locator("img, b").count(), 0);
});

onPage("in values and sites", "run.html", async (page) => {
    await page.getByLabel("@a: new").click();
    assert.deepEqual(await shown(page, "Holds"), ['"🍄</script><b>bold</b>"']);
    assert((await text(page, "#summary")).includes(FILE));
    assert.equal(await page.locator("img, b").count(), 0);
});
