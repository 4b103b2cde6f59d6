// The morning list, and each siding with its sensors and vehicles.

import { KeyedList, html, setAttributes, setText } from "../../core/dom.js";
import * as format from "../../core/format.js";
import { sentence, t, tx } from "../../core/i18n.js";
import * as words from "./words.js";

const KINDS = { radar: t("Radar"), ultrasonic: t("Ultrasonic"), infrared: t("Infrared"), optical: t("Optical") };

const inOrder = (map) => [...map].sort(([a], [b]) => format.byName(a, b));
const trackOf = (train) => train.front?.track ?? train.body[0]?.track;
const trackName = (layout, id) => layout.tracks.find((track) => track.id === id)?.name || id;
const lastWatch = (data, train) => data.watches.find((watch) => watch.train === train);

export class MorningList {
  constructor(element) {
    const create = () => html("li", {}, html("strong"), html("span"));
    const update = ({ children: [name, why] }, item) => {
      setText(name, item.key, item.tone);
      setText(why, item.why);
    };
    this.lists = [...element.querySelectorAll("[data-list]")].map((list) => [list.dataset.list, new KeyedList(list.querySelector("ul"), create, update)]);
  }

  show({ state, layout }, data) {
    const items = inOrder(state.trains).flatMap(([key, train]) => {
      const [list, why] = words.outlook(train, lastWatch(data, key), state.at) ?? [];
      return list ? [{ key, list, why: `${trackName(layout, trackOf(train))} · ${why}`, tone: train.moved ? "danger" : null }] : [];
    });
    for (const [name, list] of this.lists) list.show(items.filter((item) => item.list === name));
  }
}

function createRow() {
  const row = html("li", {}, html("p", {}, html("strong"), html("span")), html("p", { class: "quiet" }), html("div", { class: "buttons" }));
  row.buttons = new KeyedList(row.lastChild, ({ key, command }) => html("button", command ? { class: "command", disabled: "" } : {}, key), (button, { act }) => (button.onclick = act));
  return row;
}

function updateRow(row, { key, name, standing, facts, actions, current }) {
  const [title, note] = row.children;
  setAttributes(row, { "data-id": key, "aria-current": current });
  setText(title.firstChild, name);
  setText(title.lastChild, standing.text, standing.tone);
  setText(note, facts);
  row.buttons.show(actions.filter(Boolean));
}

export class Sidings {
  /** `order(command)` opens the dialog, and `choose(number)` shows a watch. */
  constructor(element, order, choose) {
    Object.assign(this, { order, choose });
    const create = () => {
      const siding = html("section", { class: "part siding" }, html("h2"), html("ul"));
      siding.rows = new KeyedList(siding.lastChild, createRow, updateRow);
      return siding;
    };
    this.list = new KeyedList(element, create, (siding, { name, rows }) => {
      setText(siding.firstChild, name);
      siding.rows.show(rows);
    });
  }

  /** A siding is a track with a sensor or a stabled train. Returns how many there are. */
  show({ state, layout }, data, chosen) {
    const trains = inOrder(state.trains);
    const sensors = data.sensors.filter(({ id }) => state.sensors.has(id));
    const tracks = new Set([...sensors.map(({ track }) => track), ...trains.filter(([, train]) => words.yardStanding(train)).map(([, train]) => trackOf(train))]);
    const sidings = [...tracks].map((track) => ({
      key: track,
      name: trackName(layout, track),
      rows: [
        ...trains
          .filter(([, train]) => trackOf(train) === track && (words.yardStanding(train) || train.speed === 0))
          .map(([id, train]) => this.#train(id, train, lastWatch(data, id), state.at, chosen)),
        ...sensors.filter((sensor) => sensor.track === track).map((sensor) => this.#sensor(sensor, state.sensors.get(sensor.id))),
      ],
    }));
    this.list.show(sidings.sort((a, b) => format.byName(a.name, b.name)));
    return sidings.length;
  }

  #command(key, command) {
    return { key, command: true, act: () => this.order(command) };
  }

  #train(id, train, watch, now, chosen) {
    const { stabled, vehicles } = train;
    const past = watch?.ended_at ? t("Watch ended at {time}: {result}", { time: format.time(watch.ended_at, now), result: words.RESULTS[watch.result] ?? watch.result }) : "";
    return {
      key: `train ${id}`,
      name: t("Train {train}", { train: vehicles.length > 1 ? vehicles.join(" + ") : id }),
      standing: words.yardStanding(train) ?? { text: t("Awake") },
      facts: stabled ? words.watching(stabled, now) : past,
      current: watch?.number === chosen,
      actions: [
        watch && { key: t("Show"), act: () => this.choose(watch.number) },
        stabled ? !stabled.waking && this.#command(t("Wake…"), words.wake(id, stabled)) : train.confirmed && this.#command(t("Stable…"), words.stable([id])),
      ],
    };
  }

  #sensor(sensor, { mode, on, trains }) {
    const other = mode === "push" ? "query" : "push";
    return {
      key: `sensor ${sensor.id}`,
      name: t("Sensor {id}", { id: sensor.id }),
      standing: { text: mode === "push" ? t("Push mode") : t("Query mode") },
      facts: [KINDS[sensor.kind], on ? t("on for {trains}", { trains: format.names(trains) }) : tx("sensor", "off"), sensor.rule && t("rule: {rule}", { rule: sentence(sensor.rule) })].filter(Boolean).join(" · "),
      actions: [this.#command(other === "push" ? t("Switch to push…") : t("Switch to query…"), words.setMode(sensor, other))],
    };
  }
}
