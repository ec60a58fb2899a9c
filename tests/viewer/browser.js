// Opens the pages in the folder that the Rust test names.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import path from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

const onPath = (process.env.PATH ?? "").split(path.delimiter).map((folder) => path.join(folder, "chromium"));
const executablePath = process.env.CHROMIUM || onPath.find((file) => existsSync(file));
assert(executablePath, "Chromium is missing; run `scripts/install-missing browser`, or set CHROMIUM");

const browser = await chromium.launch({
    executablePath,
    chromiumSandbox: process.getuid?.() !== 0,
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
});
after(() => browser.close());

/**
 * A test of one page, which also fails if the page has an error or asks for anything else.
 * @param {string} title
 * @param {string} file
 * @param {(page: Page) => Promise<void>} body
 */
export function onPage(title, file, body) {
    test(title, async () => {
        const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, offline: true });
        const address = pathToFileURL(path.join(process.argv[2], file)).href;
        /** @type {string[]} */
        const complaints = [];
        page.setDefaultTimeout(120_000);
        page.on("pageerror", (error) => complaints.push(error.message));
        page.on("console", (message) => complaints.push(message.text()));
        page.on("request", (request) => request.url() === address || complaints.push(request.url()));
        await page.goto(address);
        assert.deepEqual(complaints, []);
        await body(page);
        assert.deepEqual(complaints, []);
        await page.close();
    });
}

/** @param {Page} page @param {string} selector */
export const texts = (page, selector) => page.locator(`${selector} >> visible=true`).allTextContents();

/** @param {Page} page @param {string} selector */
export const text = async (page, selector) => (await texts(page, selector)).join("");

/** The code in a section of the side panel. @param {Page} page @param {string} title */
export const shown = (page, title) => texts(page, `section[aria-label="${title}"] code`);

/**
 * The last token with this spelling, in the line that holds `line`.
 * @param {Page} page @param {string} line @param {string} spelling
 */
export async function token(page, line, spelling) {
    // Lines exist only near the screen.
    await page.locator("#source > div", { hasText: line }).first().scrollIntoViewIfNeeded();
    return page.locator(".line", { hasText: line }).first().getByText(spelling, { exact: true }).last();
}

/** The label of each drawn node. @param {Page} page */
export const nodes = (page) => page.locator("#graph .node title").allTextContents();

/** @param {Page} page */
export const elementCount = (page) => page.locator("*").count();

/** @param {Page} page */
export async function assertFitsNarrowWindow(page) {
    await page.setViewportSize({ width: 400, height: 800 });
    const [first, second] = await Promise.all([0, 1].map((at) => page.locator(".pane").nth(at).boundingBox()));
    assert(first && second && first.y + first.height <= second.y + 1 && second.height > 150, "the panes are stacked");
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 400);
}
