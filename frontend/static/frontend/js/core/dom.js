// Building and updating the page. Text only ever goes in as text.

function fill(node, attributes, children) {
  setAttributes(node, attributes);
  node.append(...children);
  return node;
}

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Touches only what differs. A null or undefined value removes the attribute. */
export function setAttributes(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value == null) node.removeAttribute(name);
    else if (name === "style") node.style.cssText = value; // the content security policy forbids the attribute
    else if (node.getAttribute(name) !== String(value)) node.setAttribute(name, value);
  }
}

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
 */
export class KeyedList {
  #nodes = new Map();

  constructor(parent, create, update) {
    Object.assign(this, { parent, create, update });
  }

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
