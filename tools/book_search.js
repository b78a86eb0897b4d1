// Searches the places that book_search.py listed, and marks the words in a hit and on its page.
/* global Stemmer, element, loadData, stopwords, typeset */

const MOST_HITS = 50;

/** The beginnings of words, and the whole numbers, that a query asks for. */
function termsOf(query) {
  const words = query.toLowerCase().match(/\d+(?:[.,]\d+)*|\p{L}[\p{L}\p{N}_]*/gu) ?? [];
  // No heading says "section" or "chapter" before its number.
  const label = (word, index) => /^(section|chapter)$/.test(word) && /^\d/.test(words[index + 1]);
  const telling = words.filter((word, index) => ![...stopwords].includes(word) && !label(word, index));
  return (telling.length ? telling : words).map((word) => {
    let stem = /\d/.test(word) ? word : new Stemmer().stemWord(word);
    while (!word.startsWith(stem)) stem = stem.slice(0, -1); // "studies" has the stem "studi"
    return stem;
  });
}

/** 4.1 is not found in 4.12 or 14.1, nor "left" in TeX's \left. */
function patternOf(term) {
  const literal = term.replace(/[^\p{L}\p{N}_]/gu, "[.,]");
  if (/^\d/.test(term)) return `(?<!\\d|\\d[.,])${literal}(?![.,]?\\d)`;
  return `(?<![\\p{L}\\\\])${literal}${term.length > 2 ? "\\p{L}*" : "(?!\\p{L})"}`;
}

/** Each place that has every term, with its best passage. A title counts most, and then a phrase. */
function hitsFor(terms, places) {
  const patterns = terms.map((term) => new RegExp(patternOf(term), "iu"));
  const phrase = new RegExp(terms.map(patternOf).join(".{1,8}"), "iu");
  const score = ([, text]) => patterns.filter((pattern) => pattern.test(text)).length + phrase.test(text);
  return places
    .filter(({ passages }) => patterns.every((pattern) => passages.some(([, text]) => pattern.test(text))))
    .map((place) => {
      const [title, ...rest] = place.passages;
      const best = rest.toSorted((a, b) => score(b) - score(a))[0] ?? title;
      const named = patterns.every((pattern) => pattern.test(title[1]));
      const rank = named ? terms.length + 1 + score(title) : score(best);
      return { ...place, title: title[1], id: (named ? title : best)[0], excerpt: best[1], rank };
    })
    .sort((a, b) => b.rank - a.rank);
}

function mark(root, terms) {
  const pattern = new RegExp(`(${terms.map(patternOf).join("|")})`, "iu");
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  const texts = [];
  while (walker.nextNode()) texts.push(walker.currentNode);
  for (const text of texts) {
    if (!pattern.test(text.data) || text.parentNode.closest("mjx-container, .asp-explorer, style")) continue;
    const marked = (words) => Object.assign(document.createElement("mark"), { textContent: words });
    text.replaceWith(...text.data.split(pattern).map((piece, index) => (index % 2 ? marked(piece) : piece)));
  }
}

async function showHits(results, query) {
  document.querySelector(".bd-search-container input").value = query;
  const terms = termsOf(query);
  const status = element("p", "", results, "Searching…");
  let hits;
  try {
    hits = terms.length ? hitsFor(terms, await loadData("places.js")) : [];
  } catch {
    status.textContent = "The book's text could not be loaded. Check your connection, and search again.";
    return;
  }
  const found = ["Nothing in the book has all of those words.", "One place was found."][hits.length];
  const cut = hits.length > MOST_HITS ? ` These are the best ${MOST_HITS}.` : "";
  status.textContent = found ?? `${hits.length} places were found.${cut}`;
  const list = element("ul", "asp-hits", results);
  for (const hit of hits.slice(0, MOST_HITS)) {
    const item = element("li", "", list);
    element("a", "", item, hit.title).href = `${hit.page}?${new URLSearchParams({ mark: terms.join(" ") })}#${hit.id}`;
    element("small", "", item, hit.chapter);
    element("p", "", item, hit.excerpt);
  }
  await typeset([list]);
  mark(list, terms);
}

async function showPlace(terms) {
  const place = document.getElementById(location.hash.slice(1));
  place?.closest("details")?.setAttribute("open", "");
  await typeset([]);
  mark(document.querySelector("article"), terms);
  place?.scrollIntoView({ block: "center", behavior: "instant" });
}

addEventListener("load", () => {
  const asked = new URLSearchParams(location.search);
  const results = document.querySelector(".bd-search-container #search-results");
  if (results && asked.get("q")) showHits(results, asked.get("q"));
  if (asked.get("mark")?.trim()) showPlace(asked.get("mark").trim().split(/ +/));
});
