// Translates a finished English sentence from the twin or the server, by matching it against the catalogue's patterns.

const BLANK = /\{(\w+)\}/g;
const REMEMBERED = 2000;
const known = new Map();
let patterns;

function compile([english, translation]) {
  const parts = english.split(BLANK);
  const source = parts.map((part, index) => (index % 2 ? "(.+?)" : part.replace(/[.*+?^${}()|[\]\\]/g, "\\$&"))).join("");
  return { shape: new RegExp(`^${source}$`, "s"), names: parts.filter((_, index) => index % 2), translation, weight: english.replace(BLANK, "").length };
}

function translate(text) {
  // The pattern with the most words of its own is the most specific.
  patterns ??= globalThis.catalogue.sentences.map(compile).sort((a, b) => b.weight - a.weight);
  for (const { shape, names, translation } of patterns) {
    const found = shape.exec(text);
    if (found) return translation.replace(BLANK, (_, name) => found[names.indexOf(name) + 1]);
  }
  return text;
}

/** What matches no pattern stays in English. */
export function sentence(text) {
  if (!text || !globalThis.catalogue) return text;
  if (known.size > REMEMBERED) known.clear();
  if (!known.has(text)) known.set(text, translate(text));
  return known.get(text);
}
