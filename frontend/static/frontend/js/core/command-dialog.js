// Confirms a command, sends it, and shows the twin's answer.

import { html, setText, valuesOf } from "./dom.js";
import * as format from "./format.js";
import { said, t } from "./i18n.js";
import { send } from "./requests.js";

/** @param {Field} field */
function control({ name, label, options, words, number, value }) {
  const input = options
    ? html("select", { name, required: "" }, html("option", { value: "" }, t("Choose…")), ...options.map((value) => html("option", { value }, words?.[value] ?? value)))
    : html("input", { name, required: "", autocomplete: "off", ...(number ? { type: "number", ...number } : { pattern: ".*\\S.*", maxlength: 200 }) });
  if (value != null) input.value = String(value);
  return html("label", {}, label, input);
}

export class CommandDialog {
  /** @type {Command} */
  #command = null;
  #reason = "";
  #sending = false;
  #enabled = false;

  /** @param {HTMLDialogElement} dialog @param {string} area */
  constructor(dialog, area) {
    this.dialog = dialog;
    this.area = area;
    this.form = /** @type {Form} */ (dialog.querySelector("form"));
    this.confirm = dialog.querySelector("button[type=submit]");
    this.refusal = dialog.querySelector("[role=alert]");
    this.cancel = dialog.querySelector("button.cancel");
    this.cancel.addEventListener("click", () => dialog.close());
    // Once sent it cannot be called back, so the dialog stays for the answer.
    dialog.addEventListener("cancel", (event) => this.#sending && event.preventDefault());
    document.addEventListener("on-duty", () => this.#reason === "not_on_duty" && (this.refusal.hidden = true));
    this.form.addEventListener("input", () => this.#review());
    this.form.addEventListener("submit", (event) => {
      event.preventDefault();
      if (!this.confirm.disabled) this.#send();
    });
  }

  /** @param {boolean} enabled */
  set enabled(enabled) {
    this.#enabled = enabled;
    this.confirm.disabled = !enabled || this.#sending;
    this.cancel.disabled = this.#sending;
  }

  /** @param {Command} command */
  open(command) {
    this.#command = command;
    setText(this.dialog.querySelector("h2"), command.title);
    setText(this.dialog.querySelector(".explanation"), command.explanation);
    setText(this.confirm, command.confirm);
    setText(this.cancel, command.dismiss ?? t("Cancel"));
    this.dialog.querySelector(".fields").replaceChildren(...command.fields.map(control));
    this.#review();
    this.refusal.hidden = true;
    this.dialog.showModal();
    if (!command.fields.length) this.confirm.focus();
  }

  get #values() {
    return valuesOf(this.form);
  }

  /** Hides the fields that the others make needless, and warns of what the values will do. */
  #review() {
    for (const { name, needed } of this.#command.fields.filter((field) => field.needed)) {
      const input = this.form.elements[name];
      input.parentElement.hidden = input.disabled = !needed(this.#values);
    }
    const caution = this.dialog.querySelector(".caution");
    setText(caution, this.#command.warning?.(this.#values) || "");
    caution.hidden = !caution.textContent;
  }

  async #send() {
    this.#sending = this.refusal.hidden = true;
    this.enabled = this.#enabled;
    const answer = await send(this.area, this.#command.event(this.#values), this.#command.route);
    this.#sending = false;
    this.enabled = this.#enabled;
    if (answer.ok) {
      this.dialog.close();
      return this.#command.done?.();
    }
    setText(this.refusal, answer.reason ? `${t("Refused.")} ${format.capitalised(said(answer))}` : answer.detail);
    [this.#reason, this.refusal.hidden] = [answer.reason, false];
    if (!this.dialog.open) this.dialog.showModal();
  }
}
