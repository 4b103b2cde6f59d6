// A dialog makes the rest of the page deaf. What must always answer goes into the topmost one, and stays where it was on screen.

/** Each needs `position: fixed` inside a dialog. @param {HTMLElement} button @param {HTMLElement} banner */
export function keepAboveDialogs(button, banner) {
  const gap = /** @type {HTMLElement} */ (button.cloneNode(true));
  gap.removeAttribute("id");
  gap.style.visibility = "hidden";
  const home = banner.previousElementSibling;
  /** @type {Element[]} */
  let open = [];

  const align = () => {
    const { top, left } = gap.getBoundingClientRect();
    Object.assign(button.style, { top: `${top}px`, left: `${left}px` });
  };
  new MutationObserver((changes) => {
    open = [...open, ...changes.map(({ target }) => /** @type {Element} */ (target))].filter((each) => each.matches("dialog:modal"));
    if (open.length) {
      if (!gap.isConnected) button.before(gap);
      if (button.parentElement !== open.at(-1)) open.at(-1).append(button, banner);
      align();
    } else if (gap.isConnected) {
      gap.replaceWith(button);
      home.after(banner);
    }
  }).observe(document.body, { subtree: true, attributeFilter: ["open"] });
  new ResizeObserver(align).observe(button.parentElement);
}
