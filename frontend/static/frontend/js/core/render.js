// For panels whose whole shape follows the state: describe them with `h`, and `render` changes only what differs.
// Nodes are kept, and with them the focus and whatever has been typed. Text only ever goes in as text.

import { KeyedList, setAttributes } from "./dom.js";

/** Attributes named on… are handlers, and `key` tells a node from its siblings. A child may be a list, or false for nothing. */
export const h = (tag, attributes = {}, ...children) => ({ tag, attributes, children });

const lists = new WeakMap();
const given = new WeakMap();

function* flatten(children, path = "") {
  for (const [i, child] of children.entries()) {
    if (Array.isArray(child)) yield* flatten(child, `${path}${i}.`);
    else if (child?.tag) yield { ...child, key: `${path}${child.attributes.key === undefined ? i : `=${child.attributes.key}`} ${child.tag}` };
    else if (child) yield { key: `${path}${i}`, text: String(child) };
  }
}

const create = ({ tag }) => (tag ? document.createElement(tag) : document.createTextNode(""));

function update(node, { tag, text, attributes, children }) {
  if (!tag) {
    if (node.data !== text) node.data = text;
    return;
  }
  for (const [name, value] of Object.entries({ ...given.get(node), ...attributes })) {
    if (name.startsWith("on") || name === "checked") node[name] = value;
    else if (name !== "key") setAttributes(node, { [name]: value });
  }
  given.set(node, Object.fromEntries(Object.keys(attributes).map((name) => [name, null])));
  render(node, children);
}

export function render(parent, children) {
  if (!lists.has(parent)) lists.set(parent, new KeyedList(parent, create, update));
  lists.get(parent).show([...flatten(children)]);
}
