// Texts in the page's language, from Django's catalogue (docs/languages.md). An English page has none.

/**
 * A sentence as twin/kernel/texts.py sends it.
 * @typedef {{template: string, values: Record<string, any>, plural?: string, context?: string, joint?: string, change?: "capital" | "small" | "unstopped"}} Said
 */

const page = /** @type {any} */ (globalThis);
const django = page.django?.catalog ? page.django : null;

/** For Intl. */
export const LOCALE = Intl.getCanonicalLocales(page.document?.documentElement.lang || "en-GB")[0];

/** The decimal mark, and then that between thousands. */
export const MARKS = django ? `${django.get_format("DECIMAL_SEPARATOR")}${django.get_format("THOUSAND_SEPARATOR")}` : ".,";

/** A blank with no value is left as it is. @param {string} text @param {Record<string, unknown>} [blanks] */
export const fill = (text, blanks) =>
  blanks ? text.replace(/\{\{|\}\}|\{(\w+)\}/g, (whole, name) => (name ? (name in blanks ? `${blanks[name]}` : whole) : whole[0])) : text;

/** @param {string} text @param {string} [context] @returns {string} */
const translated = (text, context) => (context ? django?.pgettext(context, text) : django?.gettext(text)) ?? text;

/** @param {string} one @param {string} many @param {number} n @returns {string} */
const inflected = (one, many, n) => django?.ngettext(one, many, n) ?? (n === 1 ? one : many);

/** @param {string} text @param {Record<string, unknown>} [blanks] */
export const t = (text, blanks) => fill(translated(text), blanks);

/** For an English word that has several translations. @param {string} context @param {string} text @param {Record<string, unknown>} [blanks] */
export const tx = (context, text, blanks) => fill(translated(text, context), blanks);

/** The number fills the blank {n}. @param {string} one @param {string} many @param {number} n @param {Record<string, unknown>} [blanks] */
export const tn = (one, many, n, blanks) => fill(inflected(one, many, n), { n, ...blanks });

/** A translated text as a list, with things or nodes in its blanks. @param {string} text @param {Record<string, any>} blanks @returns {any[]} */
export const weave = (text, blanks) => text.split(/\{(\w+)\}/).flatMap((piece, i) => (i % 2 ? blanks[piece] : piece)).filter(Boolean);

/** @type {Record<string, (text: string) => string>} */
const CHANGES = {
  capital: (text) => text.charAt(0).toUpperCase() + text.slice(1),
  small: (text) => (/^\p{Lu}{2}/u.test(text) ? text : text.charAt(0).toLowerCase() + text.slice(1)),
  unstopped: (text) => text.replace(/\.$/, ""),
};

/** @param {Said | {number: string} | string | number} value @returns {string} */
function filled(value) {
  if (typeof value !== "object") return `${value}`;
  if ("number" in value) return value.number.replace(/[.,]/g, (mark) => MARKS.charAt(mark === "." ? 0 : 1));
  const { template, values, plural, context, joint, change } = value;
  const form = plural ? inflected(template, plural, Number(values.n.number?.replaceAll(",", "") ?? values.n)) : translated(template, context);
  const blanks = Object.entries(values).map(([name, each]) => [name, Array.isArray(each) ? each.map(filled).join(joint) : filled(each)]);
  const text = fill(form, Object.fromEntries(blanks));
  return change ? CHANGES[change](text) : text;
}

/** @param {Said | string | null | undefined} text @returns {string} */
export const sentence = (text) => filled(text ?? "");

/** The sentence that an entry or an answer has under this key. @param {any} entry @param {string} [key] */
export const said = (entry, key = "detail") => sentence(entry?.screen?.[key] ?? entry?.[key]);

/**
 * What is said on the radio follows the area's wording, and not the page's language.
 * @param {string} language @param {"emergency" | "roll_call" | "arrival" | "read_back"} phrase @param {Record<string, unknown>} [blanks]
 */
export function spoken(language, phrase, blanks = {}) {
  const phrases = JSON.parse(page.document.getElementById("spoken").textContent);
  return fill((phrases[language] ?? phrases.en)[phrase], blanks);
}
