import { part } from "../../core/dom.js";
import { sentence } from "../../core/i18n.js";

for (const node of document.querySelectorAll("[data-sentence]")) node.textContent = sentence(node.textContent);
part("print").addEventListener("click", () => print());
