// @ts-check
"use strict";

/**
 * @param {string} id
 * @returns {HTMLInputElement}
 */
function control(id) {
  return /** @type {HTMLInputElement} */ (document.getElementById(id));
}

/** @type {{row: HTMLElement, text: string}[] | undefined} */
let index;

/** Shows only the rows that have every word searched for, and the chosen verdict. */
function filter() {
  index = index || Array.from(document.querySelectorAll("#list .row"), (row) => ({
    row: /** @type {HTMLElement} */ (row),
    text: Array.from(row.children, (cell) => cell.textContent).join(" ").toLowerCase(),
  }));
  const words = control("search").value.toLowerCase().split(/\s+/);
  const verdict = control("verdict").value;
  /** @type {Set<Element | null>} */
  const chunks = new Set();
  let shown = 0;
  for (const { row, text } of index) {
    const wanted = (verdict === "" || row.classList.contains(verdict)) && words.every((word) => text.includes(word));
    if (row.hidden === wanted) row.hidden = !wanted;
    if (wanted) chunks.add(row.parentElement);
    shown += Number(wanted);
  }
  for (const chunk of document.querySelectorAll("#list .chunk")) chunk.toggleAttribute("hidden", !chunks.has(chunk));
  control("shown").textContent = `${shown} of ${index.length}`;
}

/** Brings a link's target into view, even if it is folded away or filtered out. */
function reveal() {
  const target = document.getElementById(location.hash.slice(1));
  if (!target) return;
  if (target.hidden) {
    control("search").value = control("verdict").value = "";
    filter();
  }
  const fold = target.closest("details");
  if (fold) fold.open = true;
  target.scrollIntoView();
}

document.addEventListener("input", filter);
window.addEventListener("hashchange", reveal);
window.addEventListener("beforeprint", () => {
  for (const part of document.querySelectorAll("details.test, details.invariant, #environment details")) part.setAttribute("open", "");
});
reveal();
