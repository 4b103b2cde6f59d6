// The Services page: the day's plan from the API, and each train's progress from the feed.

import { CommandDialog } from "../../core/command-dialog.js";
import { KeyedList, embedded, html, part, setAttributes, setText, toned } from "../../core/dom.js";
import { Feed } from "../../core/feed.js";
import * as format from "../../core/format.js";
import { t, tn, tx } from "../../core/i18n.js";
import { Poll } from "../../core/poll.js";
import { showStatus } from "../../core/status.js";
import { runAreaBar } from "../../pages/area-bar.js";
import { uncoupled } from "../trains/vehicles.js";
import { delay, destination, whereabouts } from "./words.js";

const STILL_TO_RUN_S = 1800; // after its planned arrival, since it may be late
const CHANGES = { added: tx("service", "Added"), retimed: tx("service", "Retimed"), cancelled: tx("service", "Cancelled") };
const { area } = document.body.dataset;
/** @type {Map<string, string>} */
const stations = new Map(embedded("stations"));
/** @param {string} name */
const control = (name) => /** @type {HTMLInputElement} */ (document.querySelector(`#day [name=${name}]`));
const feed = new Feed(area);
runAreaBar(feed);
const dialog = new CommandDialog(part("command"), area);
/** @type {PlannedDay} */
let day = null;
let chosenDay = control("day").value; // with none, the page follows today past midnight
/** @type {number} */
let drawnAt = null;
let due = false;

/** @type {Poll<PlannedDay>} */
const poll = new Poll(() => `/api/v1/areas/${area}/services?day=${chosenDay}`, (data) => {
  if (day?.day !== data.day && document.activeElement !== control("day")) control("day").value = data.day;
  day = data;
  draw();
}, 5000);

/** @param {PlannedCall} call */
const station = (call) => stations.get(call.station) ?? call.station;
/** @param {number} seconds @param {number} [on] */
const clock = (seconds, on) => format.time(seconds, on).replace(/:\d\d$/, "");

/** @param {PlannedService} service @returns {Command} */
function assign({ id, day, calls }) {
  const stops = calls.map((call) => `${station(call)} ${clock(call.departure)}`).join(", ");
  return {
    title: t("Assign a train to service {id}", { id }),
    explanation: t("It calls at {stops}.", { stops }),
    confirm: t("Assign"),
    route: "commands?timetabled",
    fields: [{ name: "train", label: t("Train"), options: uncoupled(feed.state, feed.layout) }],
    warning({ train }) {
      const other = feed.state.services.get(train);
      if (other && other.state !== "finished") return t("Train {train} has not finished service {id}, and will lose it.", { train, id: other.id });
      return train && !feed.state.trains.has(train) && t("Train {train} is not on the line yet.", { train });
    },
    event: ({ train }) => ({ type: "service.assign", train, service: id, day, calls }),
  };
}

/** @param {string} train @param {Service} service @returns {Command} */
const release = (train, { id }) => ({
  title: t("Release train {train} from service {id}", { train, id }),
  explanation: t("The train then has no destination or delay. Its warrants stay as they are."),
  confirm: tx("service", "Release"),
  fields: [],
  event: () => ({ type: "service.release", train }),
});

/** @param {PlannedService} service @param {string} action @param {Omit<Command, "event" | "fields"> & Partial<Command>} words @param {(values: Values) => object} more @returns {Command} */
const change = ({ id, day }, action, words, more = () => ({})) => ({
  route: "services/changes",
  fields: [],
  ...words,
  event: (values) => ({ action, service: id, day, ...more(values) }),
  done: () => poll.now(),
});

/** @param {PlannedService} service */
const cancel = (service) => change(service, "cancel", {
  title: t("Cancel service {id}", { id: service.id }),
  explanation: t("For {day} only. A train that runs it is released, but not stopped.", { day: service.day }),
  confirm: t("Cancel the service"),
  fields: [{ name: "note", label: t("Why?") }],
}, ({ note }) => ({ note }));

/** @param {PlannedService} service */
const restore = (service) => change(service, "restore", {
  title: t("Restore service {id}", { id: service.id }), explanation: t("It runs on {day} after all.", { day: service.day }), confirm: t("Restore"),
});

/** @param {PlannedService} service */
const retime = (service) => change(service, "retime", {
  title: t("Retime service {id}", { id: service.id }),
  explanation: t("Moves all its calls on {day}. This replaces any earlier move; 0 takes it back.", { day: service.day }),
  confirm: t("Retime"),
  fields: [{ name: "minutes", label: t("Minutes later than planned"), number: { min: -1440, max: 1440, step: 1 } }],
}, ({ minutes }) => ({ shift: Number(minutes) * 60 }));

/** @param {string} section */
function table(section) {
  /** @param {ServiceRow} row */
  const create = ({ cells }) => html("tr", {}, ...cells.map(() => html("td")), html("td"));
  return new KeyedList(document.querySelector(`${section} tbody`), create, (row, { status, cells, actions }) => {
    setAttributes(row, { "data-status": status });
    cells.map(toned).forEach(({ text, tone }, i) => setText(row.children[i], text, tone));
    const box = row.lastElementChild;
    if (box.textContent !== actions.map(([label]) => label).join("")) {
      box.replaceChildren(...actions.map(([label]) => html("button", { class: "command" }, label)));
    }
    actions.forEach(([, command], i) => (box.children[i].onclick = () => dialog.open(command())));
  });
}

const [running, planned] = [table("#running"), table("#day")];

/** @param {[string, Service]} given @returns {ServiceRow} */
function trainRow([train, service]) {
  const off = feed.state.alarms.find((alarm) => alarm.kind === "off_service" && alarm.subject === train && alarm.active);
  const now = off ? { text: t("Off its service’s route"), tone: "danger" } : feed.state.trains.has(train) ? whereabouts(service) : t("Not on the line");
  return { key: train, cells: [train, service.id, destination(service), now, delay(service)], actions: [[tx("service", "Release…"), () => release(train, service)]] };
}

/** @param {PlannedService} service @param {[string, Service][]} trains @param {number} noon @returns {ServiceRow & {coming: boolean, words: string}} */
function serviceRow(service, trains, noon) {
  const [train, run] = trains.find(([, each]) => each.id === service.id && (each.day ?? service.day) === service.day) ?? [];
  const [first, last] = [service.calls[0], service.calls.at(-1)];
  const changed = service.status === "planned" ? "" : [CHANGES[service.status], service.note].filter(Boolean).join(": ");
  /** @type {[string, (service: PlannedService) => Command][]} */
  const changes = [[t("Assign…"), assign], [t("Retime…"), retime], [tx("service", "Cancel…"), cancel]];
  /** @type {typeof changes} */
  const actions = service.status === "cancelled" ? [[t("Restore…"), restore]] : changes.slice(run ? 1 : 0);
  return {
    key: `${service.day} ${service.id}`,
    status: service.status,
    coming: run ? run.state !== "finished" : last.arrival > feed.state.at - STILL_TO_RUN_S,
    words: [service.id, train, ...service.calls.map(station)].join(" ").toLowerCase(),
    cells: [service.id, `${clock(first.departure, noon)} ${station(first)}`, `${clock(last.arrival, noon)} ${station(last)}`, changed, train ?? "", run ? delay(run) : ""],
    actions: actions.map(([label, command]) => [label, () => command(service)]),
  };
}

function draw() {
  due = false;
  if (!feed.drawable || !day) return;
  const trains = format.inOrder(feed.state.services);
  part("running").hidden = !trains.length;
  running.show(trains.map(trainRow));
  const all = [...day.overnight, ...day.services].map((service) => serviceRow(service, trains, day.noon));
  const wanted = control("find").value.trim().toLowerCase();
  const rows = all.filter((row) => (control("show").value === "all" || row.coming) && row.words.includes(wanted));
  planned.show(rows);
  const here = all.length ? tn("{shown} of {n} service", "{shown} of {n} services", all.length, { shown: rows.length }) : t("Nothing runs here on this day");
  const elsewhere = day.elsewhere.length > 0 && t("{count} more outside this area", { count: day.elsewhere.length });
  setText(document.querySelector("#day .count"), [here, elsewhere].filter(Boolean).join("; "));
  drawnAt = feed.state.at;
}

feed.addEventListener("state", () => {
  if (!due) setTimeout(draw, 500);
  due = true;
});
feed.addEventListener("status", () => {
  const trouble = feed.trouble ?? (poll.failed ? "disconnected" : drawnAt === null ? "connecting" : null);
  showStatus({ trouble, drawnAt, now: feed.clock.now() });
  dialog.enabled = trouble === null;
});
control("day").addEventListener("change", () => {
  const { value } = control("day");
  if (value && value < "1971") return; // the year is still being typed
  chosenDay = value;
  control("show").value = "all";
  history.replaceState(null, "", `?day=${value}`);
  poll.now();
});
for (const name of ["find", "show"]) control(name).addEventListener("input", draw);
poll.now();
