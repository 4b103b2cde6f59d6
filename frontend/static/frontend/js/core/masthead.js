// The head of every page: what does not fit on its one line goes into the menu.

import { part } from "./dom.js";
import { dismissible, onKey } from "./keys.js";

const masthead = document.querySelector(".masthead");
const nav = masthead.querySelector("nav");
const menu = masthead.querySelector("details.menu");
const shortcuts = part("shortcuts");
const links = [...nav.children];
const account = masthead.querySelector(".account");

function fit() {
  const focused = document.activeElement;
  const crowded = () => nav.scrollWidth > nav.clientWidth;
  nav.append(...links);
  if (account) menu.before(account);
  if (account && crowded()) menu.lastElementChild.append(account);
  // The page that is open goes last, so that it still says where you are.
  /** @param {Element} link */
  const current = (link) => link.hasAttribute("aria-current");
  const moved = new Set();
  for (const link of links.toReversed().sort((a, b) => Number(current(a)) - Number(current(b)))) {
    if (!crowded()) break;
    link.remove();
    moved.add(link);
  }
  menu.querySelector(".pages").append(...links.filter((link) => moved.has(link)));
  if (masthead.contains(focused)) focused.focus();
}

const sizes = new ResizeObserver(() => requestAnimationFrame(fit));
for (const part of [masthead, ...masthead.querySelectorAll(".feed-state, .clock")]) sizes.observe(part);
fit();

for (const type of /** @type {const} */ (["pointerdown", "focusin"])) document.addEventListener(type, ({ target }) => menu.contains(target) || (menu.open = false));
menu.addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || !menu.open) return;
  event.stopPropagation();
  menu.open = false;
  menu.firstElementChild.focus();
});

dismissible(shortcuts);
onKey("?", () => shortcuts.showModal());
part("show-shortcuts").addEventListener("click", () => shortcuts.showModal());

// A page with a diagram of its own is not left for the live one.
const { area } = document.body.dataset;
if (area && !part("diagram")) onKey("/", () => location.assign(`/areas/${area}/?search`));

document.querySelector(".skip")?.addEventListener("click", (event) => {
  event.preventDefault(); // the address's fragment belongs to the page
  const main = document.querySelector("main");
  main.tabIndex = -1;
  main.focus();
});

// A table that scrolls sideways can be scrolled from the keyboard in every browser.
for (const table of document.querySelectorAll(".wide, #changelist .results")) table.tabIndex = 0;
