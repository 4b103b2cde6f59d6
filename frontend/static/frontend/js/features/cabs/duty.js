// What the phone keeps across a reload: the train, the last known state, and acknowledgements not yet confirmed.

/** @typedef {"warrant" | "notice"} Kind */
/** @typedef {"received" | "read"} Step */

const { area, driver } = document.body.dataset;
const KEY = `blockpost.cab ${area} ${driver}`;
const OPEN = ["sent", "received", "read", "in_force"];

function stored() {
  try {
    return JSON.parse(localStorage.getItem(KEY));
  } catch {
    return null; // storage is forbidden or damaged: the driver signs on again
  }
}

export class Duty {
  device = crypto.getRandomValues(new Uint32Array(2)).join("_");
  /** The server's clock less the phone's, in seconds. */
  skew = 0;
  /** @type {string} */
  train = null;
  /** @type {CabView} */
  view = null;
  /** @type {number} */
  at = null;
  /** @type {{kind: Kind, step: Step, id: string}[]} */
  queue = [];
  /** The warrants that the driver may be relying on, so that none can vanish unremarked. @type {string[]} */
  known = [];
  /** @type {string[]} */
  dismissed = [];
  gnss = false;
  #sending = false;
  /** @type {Set<string>} */
  #done = new Set(); // answered, though the state may not show it yet

  constructor() {
    Object.assign(this, stored());
  }

  save() {
    try {
      localStorage.setItem(KEY, JSON.stringify(this));
    } catch {
      // The page works without it, until it is reloaded.
    }
  }

  /** @param {string} train */
  begin(train) {
    [this.train, this.view, this.at, this.gnss] = [train, null, null, false];
    [this.queue, this.known, this.dismissed] = [[], [], []];
    this.#done.clear();
    this.save();
  }

  /** @param {CabView} view @param {number} at */
  take(view, at) {
    [this.view, this.at] = [view, at];
    /** @param {string[]} states */
    const idsIn = (states) => view.warrants.filter(({ state }) => states.includes(state)).map(({ id }) => id);
    const ended = idsIn(["completed", "superseded"]);
    this.known = [...new Set([...this.known, ...idsIn(OPEN)])].filter((id) => !ended.includes(id));
    for (const kind of /** @type {Kind[]} */ (["warrant", "notice"])) {
      for (const { id, state } of view[`${kind}s`]) if (state === "sent") this.acknowledge(kind, "received", id);
    }
    this.save();
  }

  /** @param {string} id */
  dismiss(id) {
    this.known = this.known.filter((each) => each !== id);
    this.dismissed = [...this.dismissed.slice(-50), id];
    this.save();
  }

  /** @param {Kind} kind @param {Step} step @param {string} id */
  acknowledge(kind, step, id) {
    if (this.isQueued(kind, step, id) || this.#done.has(`${kind}.${step} ${id}`)) return;
    this.queue.push({ kind, step, id });
    this.save();
  }

  /** @param {Kind} kind @param {Step} step @param {string} id */
  isQueued(kind, step, id) {
    return this.queue.some((each) => each.kind === kind && each.step === step && each.id === id);
  }

  /** @param {Kind} kind @param {CabWarrant | CabNotice} given */
  hasRead(kind, { id, state }) {
    return state === "read" || this.isQueued(kind, "read", id) || this.#done.has(`${kind}.read ${id}`);
  }

  /** One at a time, and only while the state still waits for it: one whose answer was lost is not sent again. @param {Link} link */
  async flush(link) {
    if (this.#sending) return;
    this.#sending = true;
    while (this.queue.length && link.status === "live") {
      const [next] = this.queue;
      const { kind, step, id } = next;
      const state = link.view[`${kind}s`].find((each) => each.id === id)?.state;
      if (state === "sent" || (state === "received" && step === "read")) {
        const outcome = await link.send({ type: `${kind}.${step}`, train: this.train, [kind]: id });
        if (!outcome || outcome.reason === "pending") break;
        if (outcome.ok) this.#done.add(`${kind}.${step} ${id}`);
      }
      this.queue = this.queue.filter((each) => each !== next);
      this.save();
    }
    this.#sending = false;
  }
}
