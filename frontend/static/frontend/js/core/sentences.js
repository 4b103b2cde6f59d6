// @ts-nocheck
// Translates English that arrives without its template, by matching it against patterns, as ops/language/stored.py does.

const BLANK = /\{([*#]?\w+)\}/g;
const BETWEEN_SENTENCES = /((?<=[.?]) +|\n)/;
const BRACKETS = String.raw`\((?:[^()]|\([^()]*\))*\)`;
// A blank never ends inside brackets, and a name never runs on past a colon or into the next item of a list.
const FILLING = { "*": `((?:[^()]|${BRACKETS})+?)`, "#": String.raw`(-?\d[\d.,e+]*)`, "": `((?:[^();:]|[;:](?! )|${BRACKETS})+?)` };
const ITEM = new RegExp(`^${FILLING["*"]}(, | and | or )(.+)$`, "s");
const LONGEST = 3000; // characters of one sentence; matching takes more than linear time
const DEEPEST = 100; // items of one list
const REMEMBERED = 4000;
const known = new Map();
let patterns, translated;

const unstopped = (text) => text.replace(/\.$/, "");
const isUpper = (text) => text !== text.toLowerCase() && text === text.toUpperCase();
const begun = (text, upper) => (upper ? text[0].toUpperCase() : text[0].toLowerCase()) + text.slice(1);

function compile([english, context, isPart]) {
  const translation = translated(english.replace(/\{[*#]/g, "{"), context);
  const bits = unstopped(english).split(BLANK);
  const words = bits.filter((_, n) => n % 2 === 0);
  const source = bits.map((bit, n) => (n % 2 ? (FILLING[bit[0]] ?? FILLING[""]) : bit.replace(/[.*+?^${}()|[\]\\]/g, "\\$&"))).join("");
  return {
    shape: new RegExp(`^${source}$`), blanks: bits.filter((_, n) => n % 2), translation: unstopped(translation), isPart,
    clue: words.reduce((one, other) => (other.length > one.length ? other : one)), weight: words.join("").length,
  };
}

function match(text, inside) {
  // The pattern with the most words of its own is the most specific.
  patterns ??= globalThis.patterns.map(compile).sort((a, b) => b.weight - a.weight);
  for (const { shape, clue, blanks, translation, isPart } of patterns) {
    const found = text.includes(clue) && (inside || !isPart) && shape.exec(text);
    if (found) return translation.replace(BLANK, (_, name) => {
      const n = blanks.findIndex((blank) => blank.replace(/[*#]/, "") === name);
      return fill(blanks[n], found[n + 1]);
    });
  }
  return null;
}

function fill(blank, value) {
  if (blank[0] === "#") return value.replace(/[.,]/g, (mark) => globalThis.django.get_format(mark === "." ? "DECIMAL_SEPARATOR" : "THOUSAND_SEPARATOR"));
  return blank[0] === "*" ? value.split("; ").map(part).join("; ") : value;
}

/** A finding and its cases, or a place and what is wrong there. */
function heading(text, inside) {
  const [, head, rest] = /^(.*?): (.*)$/s.exec(text) ?? [];
  if (head === undefined) return null;
  if (phrase(head, inside)) return `${phrase(head, inside)}: ${part(rest)}`;
  return phrase(rest) && `${head}: ${phrase(rest)}`;
}

function findPhrase(text, inside) {
  const body = unstopped(text);
  if (!body || body.length > LONGEST) return null;
  let found = match(body, inside);
  if (found === null && (found = match(begun(body, !isUpper(body[0])), inside)) && !isUpper(found.slice(0, 2))) found = begun(found, isUpper(body[0]));
  found ??= heading(body, inside);
  return found && found + text.slice(body.length);
}

function phrase(text, inside = false) {
  const key = `${+inside}${text}`;
  if (known.has(key)) return known.get(key);
  if (known.size > REMEMBERED) known.clear();
  const found = findPhrase(text, inside);
  known.set(key, found);
  return found;
}

/** A phrase, or else a list of them. */
function part(text) {
  let done = "";
  for (let n = 0; n < DEEPEST; n++) {
    const whole = phrase(text, true);
    const item = !whole && ITEM.exec(text);
    if (!item) return done + (whole ?? text);
    done += (phrase(item[1], true) ?? item[1]) + translated(`{items}${item[2]}{last}`).replace(/\{\w+\}/g, "");
    text = item[3];
  }
  return done + text;
}

/** How many pieces the first sentence takes: a name such as St. Pölten has a full stop of its own. */
function span(pieces) {
  if (phrase(pieces[0]) && (pieces.length < 3 || phrase(pieces[2]))) return 1;
  return [3, 5, 7].find((size) => size <= pieces.length && phrase(pieces.slice(0, size).join(""))) ?? 1;
}

/** What matches no pattern stays in English. */
export function matched(text, lookUp) {
  if (!text || !globalThis.patterns) return text;
  translated = lookUp;
  const pieces = String(text).split(BETWEEN_SENTENCES);
  let done = "";
  while (pieces.length) {
    const whole = pieces.splice(0, span(pieces)).join("");
    done += (phrase(whole) ?? whole) + (pieces.shift() ?? "");
  }
  return done;
}
