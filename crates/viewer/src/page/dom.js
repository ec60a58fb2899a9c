// Building elements. Text only ever becomes text nodes, so nothing from a program is read as markup.

/** @typedef {Node | string | null | false | undefined} Child */

/**
 * @template {Element} E
 * @param {E} parent
 * @param {Child[]} children
 */
export function fill(parent, ...children) {
    parent.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
    return parent;
}

/**
 * @param {string} selector a tag and its classes, as in `p.note`
 * @param {Child[]} children
 */
export function el(selector, ...children) {
    const [tag, ...classes] = selector.split(".");
    const element = document.createElement(tag);
    element.classList.add(...classes);
    return fill(element, ...children);
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {Child[]} children
 */
export function svg(tag, attributes, ...children) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
    return fill(element, ...children);
}

/**
 * @param {string} style
 * @param {() => void} action
 * @param {Child[]} children
 */
export function button(style, action, ...children) {
    const element = el(`button.${style}`, ...children);
    element.addEventListener("click", action);
    return element;
}

/** @param {string} id */
export function byId(id) {
    const element = document.getElementById(id);
    if (!element) throw new Error(`the page has no #${id}`);
    return element;
}

/** @param {string} id */
export const field = (id) => /** @type {HTMLInputElement} */ (byId(id));

/** @returns {unknown} */
export const pageData = () => JSON.parse(byId("data").textContent ?? "");

/** @param {string} text with code in backquotes */
export const prose = (text) => text.split("`").map((part, at) => (at % 2 ? el("code", part) : part));

/** @param {number} amount @param {string} noun */
export const counted = (amount, noun) => `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;

/** @param {string} text @param {number} most */
export const clipped = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

/** @param {string} title @param {Child[]} children */
export function section(title, ...children) {
    const element = el("section", el("h3", title), ...children);
    element.ariaLabel = title;
    return element;
}

/**
 * A list that builds its rows a page at a time.
 * @template T
 * @param {T[]} entries
 * @param {(entry: T) => Child} row
 */
export function pagedList(entries, row, pageSize = 40) {
    const list = el("ul");
    const extend = (/** @type {number} */ from) => {
        const rows = entries.slice(from, from + pageSize).map((entry) => el("li", row(entry)));
        list.append(...rows);
        const left = entries.length - from - pageSize;
        const showMore = () => {
            list.lastElementChild?.remove();
            extend(from + pageSize)[0].querySelector("button")?.focus();
        };
        if (left > 0) list.append(el("li", button("link", showMore, `Show more (${left.toLocaleString("en")} left)`)));
        return rows;
    };
    extend(0);
    return list;
}

/** @param {string} title @param {() => Child} build runs when it is first opened */
export function disclosure(title, build) {
    const element = el("details", el("summary", title));
    element.addEventListener("toggle", () => element.append(build() || ""), { once: true });
    return element;
}

/**
 * Sets up the theme button, and keys that act unless a field has the focus.
 * @param {Record<string, () => void>} keys
 */
export function startPage(keys) {
    const root = document.documentElement;
    byId("theme").addEventListener("click", () => {
        const isDark = root.style.colorScheme
            ? root.style.colorScheme === "dark"
            : matchMedia("(prefers-color-scheme: dark)").matches;
        root.style.colorScheme = isDark ? "light" : "dark";
    });
    document.addEventListener("keydown", (event) => {
        const { target, key } = event;
        if (target instanceof HTMLInputElement || target instanceof HTMLSelectElement) {
            if (key === "Escape") target.blur();
        } else if (Object.hasOwn(keys, key) && !event.ctrlKey && !event.metaKey && !event.altKey) {
            event.preventDefault();
            keys[key]();
        }
    });
}
