// Loaded before each file of tests: enough of a page for the scripts to be imported.

import { Window } from "happy-dom";

const window = new Window({ url: "http://localhost/areas/halt/" });
for (const name of ["document", "location", "localStorage", "Element", "Text"]) {
  Object.defineProperty(globalThis, name, { value: window[name], configurable: true });
}
globalThis.getComputedStyle = (element) => window.getComputedStyle(element);
// Every character is 6 pixels wide.
window.HTMLCanvasElement.prototype.getContext = () => ({ measureText: (text) => ({ width: 6 * text.length }) });
Object.assign(document.body.dataset, { area: "halt", driver: "ana", timezone: "Asia/Kathmandu" });
const spoken = { en: { read_back: "“Train {train}, limit {limit}”" } };
document.head.innerHTML = `<script id="spoken" type="application/json">${JSON.stringify(spoken)}</script>`;
