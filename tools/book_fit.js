// Keeps results in sight on a narrow screen. Maths that is too wide wraps, or failing that shrinks,
// and such a table is set out row by row. book.css does the rest.
/* exported typeset */
/* global MathJax */

// MathJax 3 cannot break lines. It draws each character with a class: these are = ≈ + −.
const [EQUALS, SIGNS] = [".mjx-c3D, .mjx-c2248", ".mjx-c2B, .mjx-c2212"];

/** Gather children into runs that each start at one of `signs`. A line breaks between runs first. */
function gather(parent, signs) {
  const runs = [];
  for (const child of [...parent.children]) {
    if (!runs.length || (child.matches("mjx-mo") && child.querySelector(signs))) {
      runs.push(parent.insertBefore(document.createElement("asp-run"), child));
    }
    runs.at(-1).append(child);
  }
  return runs;
}

function wrap(maths) {
  maths.classList.add("asp-wrapped");
  for (const line of [maths, ...maths.querySelectorAll("mjx-mstyle, mjx-mtd, :is(mjx-num, mjx-dbox) mjx-mrow")]) {
    for (const side of gather(line, EQUALS)) gather(side, SIGNS);
  }
}

function stack(table) {
  table.classList.add("asp-stacked");
  const headings = table.tHead?.rows[0].cells ?? [];
  for (const cell of table.querySelectorAll("tbody tr > *")) {
    const heading = headings[cell.cellIndex];
    if (!heading?.textContent.trim() || !cell.textContent.trim()) continue;
    const label = Object.assign(document.createElement("small"), { innerHTML: heading.innerHTML });
    cell.prepend(label);
  }
}

/** The share of `node` for which the block round it has room. */
function share(node) {
  const { left, width } = node.getBoundingClientRect();
  return (node.parentNode.closest("p, div, section").getBoundingClientRect().right - left + 1) / width;
}

function fitAll() {
  const tooWide = (selector) =>
    [...document.querySelectorAll(`main ${selector}`)].filter((node) => node.offsetWidth && share(node) < 1);
  tooWide("table:not(.asp-stacked)").forEach(stack);
  // A matrix, which stands between brackets, would lose its meaning if it wrapped.
  tooWide("mjx-math:not(.asp-wrapped, :has(mjx-mrow mjx-mtable))").forEach(wrap);
  for (const maths of tooWide("mjx-math")) {
    maths.style.fontSize = `${0.97 * share(maths) * parseFloat(getComputedStyle(maths).fontSize)}px`;
  }
}

/** Typeset the maths in some new `nodes`, once the page's own is done, and fit it all. */
async function typeset(nodes) {
  await MathJax.startup.promise;
  await MathJax.typesetPromise(nodes);
  await document.fonts.ready;
  fitAll();
}

addEventListener("load", async () => {
  await typeset([]);
  addEventListener("resize", fitAll);
  addEventListener("toggle", fitAll, { capture: true });
});
