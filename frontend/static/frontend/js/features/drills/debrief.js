import { sentence } from "../../core/i18n.js";

for (const node of document.querySelectorAll("[data-sentence]")) node.textContent = sentence(node.textContent);
document.getElementById("print").addEventListener("click", () => print());
