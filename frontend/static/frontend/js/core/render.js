// For panels whose whole shape follows the state: describe them with `h`, and `render` changes only what differs.
// Nodes are kept, and with them the focus and whatever has been typed. Text only ever goes in as text.

import { KeyedList, setAttributes } from "./dom.js";

/** @typedef {Partial<Described> & {key: string, text?: string}} Keyed */

/**
 * Attributes named on… are handlers, and `key` tells a node from its siblings. A child may be a list, or false for nothing.
 * @param {string} tag @param {Handlers} attributes @param {...Child} children @returns {Described}
 */
export const h = (tag, attributes = {}, ...children) => ({ tag, attributes, children });

/** @type {WeakMap<Element, KeyedList<Keyed, ChildNode>>} */
const lists = new WeakMap();
/** @type {WeakMap<Node, Attributes>} */
const given = new WeakMap();

/** @param {Child[]} children @returns {Generator<Keyed>} */
function* flatten(children, path = "") {
  for (const [i, child] of children.entries()) {
    if (Array.isArray(child)) yield* flatten(child, `${path}${i}.`);
    else if (child && typeof child === "object") yield { ...child, key: `${path}${child.attributes.key === undefined ? i : `=${child.attributes.key}`} ${child.tag}` };
    else if (child) yield { key: `${path}${i}`, text: String(child) };
  }
}

/** @param {Keyed} keyed @returns {ChildNode} */
const create = ({ tag }) => (tag ? document.createElement(tag) : document.createTextNode(""));

/** @param {ChildNode} node @param {Keyed} keyed */
function update(node, { text, attributes, children }) {
  if (!(node instanceof Element)) {
    if (node.nodeValue !== text) node.nodeValue = text;
    return;
  }
  for (const [name, value] of Object.entries({ ...given.get(node), ...attributes })) {
    if (name.startsWith("on") || name === "checked") Reflect.set(node, name, value);
    else if (name !== "key") setAttributes(node, /** @type {Attributes} */ ({ [name]: value }));
  }
  given.set(node, Object.fromEntries(Object.keys(attributes).map(/** @returns {[string, null]} */ (name) => [name, null])));
  render(node, children);
}

/** @param {Element} parent @param {Child[]} children */
export function render(parent, children) {
  if (!lists.has(parent)) lists.set(parent, new KeyedList(parent, create, update));
  lists.get(parent).show([...flatten(children)]);
}
