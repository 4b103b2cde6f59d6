// The morning list, and each siding with its sensors and vehicles.

import * as format from "../../core/format.js";
import { said, t, tx } from "../../core/i18n.js";
import { h, render } from "../../core/render.js";
import * as words from "./words.js";

const KINDS = { radar: t("Radar"), ultrasonic: t("Ultrasonic"), infrared: t("Infrared"), optical: t("Optical") };

/** @param {Train} train */
const trackOf = (train) => train.front?.track ?? train.body[0]?.track;
/** @param {Layout} layout @param {string} id */
const trackName = (layout, id) => layout.tracks.find((track) => track.id === id)?.name || id;
/** @param {Yard} data @param {string} train */
const lastWatch = (data, train) => data.watches.find((watch) => watch.train === train);

/** @param {HTMLElement} element @param {Shown} feed @param {Yard} data */
export function showMorningList(element, { state, layout }, data) {
  const outlooks = format.inOrder(state.trains).map(([id, train]) => ({ id, train, outlook: words.outlook(train, lastWatch(data, id), state.at) }));
  for (const list of element.querySelectorAll("[data-list]")) {
    render(list.querySelector("ul"), outlooks.filter(({ outlook }) => outlook?.[0] === list.dataset.list).map(({ id, train, outlook }) =>
      h("li", { key: id }, h("strong", { "data-tone": train.moved ? "danger" : null }, id), h("span", {}, `${trackName(layout, trackOf(train))} · ${outlook[1]}`))));
  }
}

/** @param {Handlers} attributes @param {string} name @param {Toned} standing @param {string} facts @param {...Child} buttons */
const row = (attributes, name, { text, tone }, facts, ...buttons) =>
  h("li", { ...attributes, "data-id": attributes.key },
    h("p", {}, h("strong", {}, name), h("span", { "data-tone": tone }, text)), h("p", { class: "quiet" }, facts), h("div", { class: "buttons" }, buttons));

export class Sidings {
  /** @param {HTMLElement} element @param {Confirm} order @param {(watch: number) => void} choose */
  constructor(element, order, choose) {
    this.element = element;
    this.order = order;
    this.choose = choose;
  }

  /** A siding is a track with a sensor or a stabled train. Returns how many there are. @param {Shown} feed @param {Yard} data @param {number} chosen */
  show({ state, layout }, data, chosen) {
    const trains = format.inOrder(state.trains);
    const sensors = data.sensors.filter(({ id }) => state.sensors.has(id));
    const tracks = new Set([...sensors.map(({ track }) => track), ...trains.filter(([, train]) => words.yardStanding(train)).map(([, train]) => trackOf(train))]);
    render(this.element, [...tracks].sort((a, b) => format.byName(trackName(layout, a), trackName(layout, b))).map((track) =>
      h("section", { key: track, class: "part siding" }, h("h2", {}, trackName(layout, track)), h("ul", {},
        trains
          .filter(([, train]) => trackOf(train) === track && (words.yardStanding(train) || train.speed === 0))
          .map(([id, train]) => this.#train(id, train, lastWatch(data, id), state.at, chosen)),
        sensors.filter((sensor) => sensor.track === track).map((sensor) => this.#sensor(sensor, state.sensors.get(sensor.id)))))));
    return tracks.size;
  }

  /** @param {string} label @param {Command} command */
  #command(label, command) {
    return h("button", { key: label, class: "command", onclick: () => this.order(command) }, label);
  }

  /** @param {string} id @param {Train} train @param {Watch} watch @param {number} now @param {number} chosen */
  #train(id, train, watch, now, chosen) {
    const { stabled, vehicles } = train;
    const past = watch?.ended_at ? t("Watch ended at {time}: {result}", { time: format.time(watch.ended_at, now), result: words.RESULTS[watch.result] ?? watch.result }) : "";
    return row({ key: `train ${id}`, "aria-current": watch?.number === chosen },
      t("Train {train}", { train: vehicles.length > 1 ? vehicles.join(" + ") : id }),
      words.yardStanding(train) ?? { text: t("Awake") },
      stabled ? words.watching(stabled, now) : past,
      watch && h("button", { key: "show", onclick: () => this.choose(watch.number) }, t("Show")),
      stabled ? !stabled.waking && this.#command(t("Wake…"), words.wake(id, stabled)) : train.confirmed && this.#command(t("Stable…"), words.stable([id])));
  }

  /** @param {YardSensor} sensor @param {Sensor} it */
  #sensor(sensor, { mode, on, trains }) {
    const other = mode === "push" ? "query" : "push";
    return row({ key: `sensor ${sensor.id}` },
      t("Sensor {id}", { id: sensor.id }),
      { text: mode === "push" ? t("Push mode") : t("Query mode") },
      [KINDS[sensor.kind], on ? t("on for {trains}", { trains: format.names(trains) }) : tx("sensor", "off"), sensor.rule && t("rule: {rule}", { rule: said(sensor, "rule") })].filter(Boolean).join(" · "),
      this.#command(other === "push" ? t("Switch to push…") : t("Switch to query…"), words.setMode(sensor, other)));
  }
}
