// Placing a train by hand. The form lies beside the diagram, which stays live, takes clicks and shows the preview.

import { html, setText } from "../../core/dom.js";
import * as format from "../../core/format.js";
import { said, t } from "../../core/i18n.js";
import { spot } from "../../core/things.js";
import { circle } from "../track/geometry.js";
import { heading, lookUp, placeName, towardsName } from "../track/places.js";
import { uncoupled } from "../trains/vehicles.js";
import { placeTrain } from "./commands.js";
import { HEAD, TAG } from "./marks.js";

const RING = circle(8);
/** @type {Direction[]} */
const DIRECTIONS = ["down", "up"];

/** @param {string} name @param {string | number} value @param {...Element | string} words */
const radio = (name, value, ...words) => html("label", {}, html("input", { type: "radio", name, value, required: "" }), html("span", {}, ...words));
/** @param {string[][]} pairs */
const options = (pairs) => pairs.map(([value, text]) => html("option", { value }, text));

/** `form` is the one in placer.html, the diagram needs a layer "placing", and `order` confirms and sends a command. */
export class Placer {
  /** @type {Place[]} */
  #places = []; // what the click or the typing may mean
  #asked = 0; // only the answer to the last question counts
  /** @type {() => unknown} */
  #done = null;
  /** @type {Placing} */
  #given = {};
  /** @type {HTMLElement} */
  #opener = null;

  /** @param {Form} form @param {Dashboard} dashboard */
  constructor(form, { area, feed, diagram, order }) {
    this.form = form;
    this.area = area;
    this.feed = feed;
    this.diagram = diagram;
    this.order = order;
    this.fields = form.elements;
    this.#part(".cancel").addEventListener("click", () => this.close());
    this.#part(".find").addEventListener("click", () => this.#find());
    this.fields.point.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      this.#find();
    });
    // A place found earlier must not outlive the words that found it.
    for (const field of [this.fields.point, this.fields.along]) field.addEventListener("input", () => this.#offer([]));
    form.addEventListener("change", ({ target }) => (/** @type {HTMLInputElement} */ (target).name === "place" ? this.#offerDirections() : this.#preview()));
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#confirm();
    });
    feed.addEventListener("layout", () => {
      if (!this.isOpen) return;
      this.#listMileage();
      this.#offer([], t("The track data has changed. Give the place again."));
    });
  }

  get isOpen() {
    return !this.form.hidden;
  }

  /** @param {Placing} placing */
  async open(placing = {}) {
    const { train = "", front, direction, note = "", done } = (this.#given = placing);
    const { state, layout } = this.feed;
    const names = uncoupled(state, layout, [...state.offers.keys()]);
    /** @param {string} label @param {boolean} onLine */
    const group = (label, onLine) => html("optgroup", { label }, ...options(names.filter((name) => state.trains.has(name) === onLine).map((name) => [name, name])));
    this.form.reset();
    this.fields.train.replaceChildren(...options([["", t("Choose…")]]), ...[group(t("On the line"), true), group(t("Not on the line"), false)].filter((each) => each.children.length));
    this.fields.train.value = train;
    this.#listMileage();
    setText(this.#part(".note"), note);
    this.#done = done;
    this.#opener = document.activeElement;
    this.form.hidden = false;
    this.#offer([]);
    (train ? this.fields.point : this.fields.train).focus();
    if (!front || !(await this.#lookUp(front)) || !direction) return;
    this.fields.direction.value = direction;
    this.#preview();
    this.#part("[type=submit]").focus();
  }

  close() {
    this.form.hidden = true;
    this.#offer([]);
    this.#opener?.focus();
  }

  /** @param {Picked} picked */
  pick({ thing, location }) {
    if (thing?.kind === "place") {
      if (this.#places.length < 2) return;
      this.fields.place.value = thing.id;
      this.#offerDirections();
    } else if (location) {
      this.fields.point.value = "";
      setText(this.#part(".note"), "");
      this.#lookUp({ track: location.track, offset: Math.floor(location.offset) });
    }
  }

  /** @param {string} selector */
  #part(selector) {
    return this.form.querySelector(selector);
  }

  get #direction() {
    return /** @type {Direction} */ (this.fields.direction?.value);
  }

  get #chosen() {
    return this.#places.length > 1 ? this.#places.find((_, i) => String(i) === this.fields.place.value) : this.#places[0];
  }

  /** A track with no kilometres is reached by metres along it, so that the keyboard can get everywhere. */
  #listMileage() {
    const { tracks } = this.feed.layout;
    const marked = tracks.filter((track) => track.mileage.length);
    const lines = [...new Set(marked.map((track) => track.line).filter(Boolean))].sort(format.byName);
    const ways = [
      ...(marked.length ? [["{}", t("km, on any line")]] : []),
      ...(lines.length > 1 ? lines.map((line) => [JSON.stringify({ line }), t("km on line {line}", { line })]) : []),
      ...tracks.filter((track) => !track.mileage.length).map(({ id, name }) => [JSON.stringify({ track: id }), t("m along {track}", { track: name || id })]),
    ];
    this.fields.along.replaceChildren(...options(ways));
    this.fields.along.hidden = ways.length === 1 && marked.length > 0;
    this.fields.point.placeholder = marked.length ? "12+345" : "250";
  }

  async #find() {
    const [text, where] = [this.fields.point.value.trim(), JSON.parse(this.fields.along.value)];
    setText(this.#part(".note"), "");
    if (!text) return this.#offer([], t("Click the track, or type where the front of the train is."));
    if (where.track && !/^\d+([.,]\d{1,2})?$/.test(text)) return this.#offer([], t("Give the metres along the track as a number, such as 250."));
    const found = await this.#lookUp(where.track ? { ...where, offset: Number(text.replace(",", ".")) } : { ...where, km: text });
    if (found) this.#part("[type=radio]").focus();
  }

  /** Resolves to whether there is now something to choose. @param {object} location */
  async #lookUp(location) {
    this.#offer([]);
    const asked = this.#asked;
    const answer = await lookUp(this.area, this.feed.layout.revision, location);
    if (asked !== this.#asked) return false;
    this.#offer(answer.places ?? [], said(answer));
    this.diagram.focus(this.#places.flatMap(({ front }) => spot(front)));
    return this.#places.length > 0;
  }

  /** @param {Place[]} places */
  #offer(places, problem = "") {
    const { geometry } = this.diagram;
    this.#asked++;
    this.#places = places;
    setText(this.#part(".refusal"), problem);
    this.#part(".refusal").hidden = !problem;
    const choices = places.map(({ front }, i) => radio("place", i, html("strong", {}, `${i + 1} `), t("{place}, block {block}", { place: placeName(front, geometry), block: geometry.blockAt(front) })));
    this.#part(".places").hidden = places.length < 2;
    this.#part(".places div").replaceChildren(...(places.length < 2 ? [] : choices));
    this.#offerDirections();
  }

  /** The way is never carried over from another place, where "up" may point the other way. */
  #offerDirections() {
    const { geometry } = this.diagram;
    const place = this.#chosen;
    /** @param {Direction} direction */
    const across = (direction) => geometry.point(place.front, direction).dx;
    const choices = (place ? [...DIRECTIONS] : []).sort((a, b) => across(a) - across(b)).map((direction, i) =>
      radio("direction", direction, `${i ? "→" : "←"} ${t("towards {place}", { place: towardsName(place.towards[direction]) })} `, html("span", { class: "quiet" }, heading(place.front, direction, geometry))));
    this.#part(".directions").hidden = !place;
    this.#part(".directions div").replaceChildren(...choices);
    this.#preview();
  }

  #preview() {
    const { diagram, fields } = this;
    const [place, direction] = [this.#chosen, this.#direction];
    const shown = this.#places.map((each, i) => ({ ...each, key: `place ${i}`, chosen: each === place, thing: { kind: "place", id: String(i) } }));
    diagram.drawMarkers("placing", shown.map(({ key, front, chosen, thing }) => ({
      key, thing, location: front, direction: direction || "up", d: chosen && direction ? HEAD : RING, class: `placing ${chosen ? "chosen" : ""}`,
    })));
    diagram.drawLabels("placing", shown.map(({ key, front, chosen, thing }) => {
      const point = diagram.geometry.point(front, direction || "up");
      return {
        ...TAG, ...point, key, thing, class: `placing ${chosen ? "chosen" : ""}`, priority: 11, heading: chosen && direction ? Math.sign(point.dx) || 1 : 0,
        text: chosen ? fields.train.value || t("Train") : String(Number(thing.id) + 1), detail: chosen ? t("to be placed here") : "",
      };
    }));
    const asking = this.#places.length ? t("That fits {n} places. Choose one.", { n: this.#places.length }) : t("Click the track where its front is, or type the place.");
    setText(this.#part(".reading"), place ? t("Front at {place}.", { place: this.#words(place, direction) }) : asking);
  }

  /** @param {Place} place @param {Direction} direction */
  #words({ front, towards }, direction) {
    const { geometry } = this.diagram;
    const place = t("{place}, block {block}", { place: placeName(front, geometry), block: geometry.blockAt(front) });
    if (!direction) return place;
    return t("{place}, facing towards {towards} ({heading})", { place, towards: towardsName(towards[direction]), heading: heading(front, direction, geometry) });
  }

  #confirm() {
    const place = this.#chosen;
    if (!place) return this.#find();
    const [train, direction] = [this.fields.train.value, this.#direction];
    const before = this.feed.state.trains.get(train);
    const was = before && (before.front ? t("at {place}", { place: placeName(before.front, this.diagram.geometry) }) : t("in {blocks}", { blocks: format.names(before.blocks) }));
    const given = this.#given;
    const asGiven = given.train === train && given.direction === direction && given.front.track === place.front.track && Math.abs(given.front.offset - place.front.offset) < 1;
    const done = () => {
      this.close();
      this.#done?.();
    };
    this.order({ ...placeTrain(train, place.front, direction, this.#words(place, direction), was, asGiven ? given.observed : undefined), done });
  }
}
