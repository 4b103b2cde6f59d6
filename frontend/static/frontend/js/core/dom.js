// Building and updating the page. Text only ever goes in as text.

/** @template {string} Id @param {Id} id */
export const part = (id) => /** @type {Part<Id>} */ (document.getElementById(id));

/** The value that a template wrote with `json_script`. @param {string} id */
export const embedded = (id) => JSON.parse(part(id).textContent);

/** @template {Element} Made @param {Made} node @param {Attributes} attributes @param {(Node | string)[]} children */
function fill(node, attributes, children) {
  setAttributes(node, attributes);
  node.append(...children);
  return node;
}

/** @template {keyof HTMLElementTagNameMap} Tag @param {Tag} tag @param {Attributes} attributes @param {...(Node | string)} children */
export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

/** @param {keyof SVGElementTagNameMap} tag @param {Attributes} attributes @param {...SVGElement} children */
export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Touches only what differs. A null or undefined value removes the attribute. @param {Element} node @param {Attributes} attributes */
export function setAttributes(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value == null) node.removeAttribute(name);
    else if (name === "style") /** @type {HTMLElement} */ (node).style.cssText = String(value); // the content security policy forbids the attribute
    else if (node.getAttribute(name) !== String(value)) node.setAttribute(name, String(value));
  }
}

/** @param {Element} node @param {string} text @param {Tone} [tone] */
export function setText(node, text, tone) {
  // Changing a text node costs the browser less than replacing it.
  const only = text && node.firstChild === node.lastChild && node.firstChild instanceof Text ? node.firstChild : null;
  if (only && only.data !== text) only.data = text;
  else if (!only && node.textContent !== text) node.textContent = text;
  setAttributes(node, { "data-tone": tone });
}

/**
 * Keeps a parent's children in step with a list of items that each have a `key`. Nodes are kept between updates,
 * so that focus, a half-made click and the scroll position survive.
 * @template {{key: Key}} Item
 * @template {ChildNode} [Made=HTMLElement]
 */
export class KeyedList {
  /** @type {Map<Key, Made>} */
  #nodes = new Map();

  /** @param {Element} parent @param {(item: Item) => Made} create @param {(node: Made, item: Item) => void} update */
  constructor(parent, create, update) {
    this.parent = parent;
    this.create = create;
    this.update = update;
  }

  /** @param {Item[]} items */
  show(items) {
    const wanted = new Map(items.map((item) => [item.key, item]));
    for (const [key, node] of this.#nodes) {
      if (wanted.has(key)) continue;
      node.remove();
      this.#nodes.delete(key);
    }
    let next = this.parent.firstChild;
    for (const [key, item] of wanted) {
      if (!this.#nodes.has(key)) this.#nodes.set(key, this.create(item));
      const node = this.#nodes.get(key);
      this.update(node, item);
      // Moving a node would take the focus from it, so the others move round it.
      if (node === next || node.contains(document.activeElement)) next = node.nextSibling;
      else this.parent.insertBefore(node, next);
    }
  }
}

/** @param {Cell} cell @returns {Toned} */
export const toned = (cell) => (typeof cell === "string" ? { text: cell } : cell);

/** @param {HTMLFormElement} form @param {HTMLElement} [submitter] */
export const valuesOf = (form, submitter) => /** @type {Values} */ (Object.fromEntries(new FormData(form, submitter)));
