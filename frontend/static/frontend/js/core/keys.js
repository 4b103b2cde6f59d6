// Keys that work anywhere on a page. None of them sends a command.

const TYPING = "input:not([type=checkbox], [type=radio], [type=range]), select, textarea";

/** @param {string} key @param {() => unknown} act */
export function onKey(key, act) {
  document.addEventListener("keydown", (event) => {
    // AltGr, which some keyboards need for "/" or "?", arrives as Ctrl and Alt together.
    if (event.key !== key || event.metaKey || event.ctrlKey !== event.altKey) return;
    if (event.target.matches(TYPING) || document.querySelector("dialog[open]")) return;
    event.preventDefault();
    act();
  });
}

/** A dialog that only shows or finds things: a click beside it closes it, and its Esc closes nothing behind it. @param {HTMLDialogElement} dialog */
export function dismissible(dialog) {
  dialog.addEventListener("click", ({ target }) => target === dialog && dialog.close());
  dialog.addEventListener("keydown", (event) => event.key === "Escape" && event.stopPropagation());
}
