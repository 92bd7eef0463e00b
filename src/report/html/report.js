// @ts-check
"use strict";

/** A search opens operators until this many rows are in view, so that a common word does not lay out the whole page. */
const MOST_ROWS_OPENED = 200;

/**
 * @param {string} id
 * @returns {HTMLInputElement}
 */
function control(id) {
  return /** @type {HTMLInputElement} */ (document.getElementById(id));
}

/** @type {WeakMap<Element, Promise<void>>} */
const unpackings = new WeakMap();

/**
 * Puts the HTML that a template of a large page holds compressed in its place.
 * @param {Element} template
 * @returns {Promise<void>}
 */
function unpack(template) {
  const inflate = async () => {
    const text = atob(template.innerHTML);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; ++i) bytes[i] = text.charCodeAt(i);
    const inflater = new (Reflect.get(window, "DecompressionStream"))("deflate");
    const packed = /** @type {ReadableStream} */ (new Response(bytes).body);
    template.insertAdjacentHTML("afterend", await new Response(packed.pipeThrough(inflater)).text());
    template.remove();
  };
  const unpacking = unpackings.get(template) || inflate();
  unpackings.set(template, unpacking);
  return unpacking;
}

/** @param {string} selector */
async function unpackAll(selector) {
  await Promise.all(Array.from(document.querySelectorAll(selector), unpack));
}

/** @type {{row: HTMLElement, operator: HTMLDetailsElement | null, text: string}[] | undefined} */
let index;

/** @param {Element} row */
function entryFor(row) {
  const operator = row.closest("details");
  const name = operator ? operator.querySelector("code") : null;
  const words = Array.from(row.children, (cell) => `${cell.textContent} ${cell.getAttribute("title") || ""}`);
  const text = `${words.join(" ")} ${name ? name.textContent : ""}`.toLowerCase();
  return { row: /** @type {HTMLElement} */ (row), operator, text };
}

/** Shows only the rows that have every word searched for, and the chosen verdict. */
async function filter() {
  if (document.querySelector("#list template")) {
    control("shown").textContent = "searching";
    await unpackAll("#list template");
  }
  index = index || Array.from(document.querySelectorAll("#list .row"), entryFor);
  const words = control("search").value.toLowerCase().split(/\s+/).filter((word) => word !== "");
  const verdict = control("verdict").value;
  /** @type {Set<Element | null>} */
  const withRows = new Set();
  /** @type {Set<Element | null>} */
  const toOpen = new Set();
  let shown = 0;
  for (const { row, operator, text } of index) {
    const wanted = (verdict === "" || row.classList.contains(verdict)) && words.every((word) => text.includes(word));
    if (row.hidden === wanted) row.hidden = !wanted;
    if (!wanted) continue;
    withRows.add(row.parentElement).add(operator);
    if (shown++ < MOST_ROWS_OPENED) toOpen.add(operator);
  }
  for (const part of document.querySelectorAll("#list .chunk, #list .operator")) part.toggleAttribute("hidden", !withRows.has(part));
  const operators = document.querySelectorAll("#list .operator");
  const isSearch = words.length > 0 || verdict !== "" || operators.length === 1;
  for (const operator of operators) operator.toggleAttribute("open", isSearch && toOpen.has(operator));
  control("shown").textContent = `${shown} of ${index.length}`;
}

/** Brings a link's target into view, even if it is packed, folded away or filtered out. */
async function reveal() {
  const id = location.hash.slice(1);
  if (id === "") return;
  if (!document.getElementById(id)) await unpackAll(`template[data-ids~="${CSS.escape(id)}"]`);
  const target = document.getElementById(id);
  if (!target) return;
  if (target.closest("[hidden]")) {
    control("search").value = control("verdict").value = "";
    await filter();
  }
  for (let fold = target.closest("details"); fold; fold = fold.parentElement && fold.parentElement.closest("details")) fold.open = true;
  await unpackAll("details[open] > template");
  // The browser marks only a target that was there when the link was followed.
  for (const earlier of document.querySelectorAll(".target")) earlier.classList.remove("target");
  target.classList.add("target");
  target.scrollIntoView();
}

document.addEventListener("input", filter);
document.addEventListener("toggle", () => unpackAll("details[open] > template"), true);
window.addEventListener("hashchange", reveal);
window.addEventListener("beforeprint", () => {
  for (const part of document.querySelectorAll("section:not(#source) details")) {
    if (!part.querySelector("template")) part.setAttribute("open", "");
  }
});
unpackAll("details[open] > template").then(reveal);
