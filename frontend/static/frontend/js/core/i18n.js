// Texts in the page's language (docs/languages.md). An English page has no catalogue.

const texts = new Map(Object.entries(globalThis.catalogue?.texts ?? {}));

/** For Intl. */
export const LOCALE = document.documentElement.lang.startsWith("es") ? "es-ES" : "en-GB";

/** A blank with no value is left as it is. */
export const fill = (text, blanks) => (blanks ? text.replace(/\{(\w+)\}/g, (whole, name) => (name in blanks ? blanks[name] : whole)) : text);

export const t = (text, blanks) => fill(texts.get(text) ?? text, blanks);

/** For an English word that has several translations. */
export const tx = (context, text, blanks) => fill(texts.get(`${context}\x04${text}`) ?? text, blanks);

/** The number fills the blank {n}. */
export const tn = (one, many, n, blanks) => fill((texts.get(one) ?? [one, many])[n === 1 ? 0 : 1], { n, ...blanks });

/** A translated text as a list, with things or nodes in its blanks. */
export const weave = (text, blanks) => text.split(/\{(\w+)\}/).flatMap((piece, i) => (i % 2 ? blanks[piece] : piece)).filter(Boolean);

export { sentence } from "./sentences.js";
