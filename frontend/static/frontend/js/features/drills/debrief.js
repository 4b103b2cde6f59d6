import { part } from "../../core/dom.js";

part("print").addEventListener("click", () => print());
