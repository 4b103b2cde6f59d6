// What the phone keeps across a reload: the train, the last known state, and acknowledgements not yet confirmed.

const { area, driver } = document.body.dataset;
const KEY = `blockpost.cab ${area} ${driver}`;
const OPEN = ["sent", "received", "read", "in_force"];
const fresh = () => ({ train: null, view: null, at: null, queue: [], known: [], dismissed: [], gnss: false });

function stored() {
  try {
    return JSON.parse(localStorage.getItem(KEY));
  } catch {
    return null; // storage is forbidden or damaged: the driver signs on again
  }
}

export class Duty {
  #sending = false;
  #done = new Set(); // answered, though the state may not show it yet

  constructor() {
    Object.assign(this, fresh(), { device: crypto.getRandomValues(new Uint32Array(2)).join("_") }, stored());
  }

  save() {
    try {
      localStorage.setItem(KEY, JSON.stringify(this));
    } catch {
      // The page works without it, until it is reloaded.
    }
  }

  begin(train) {
    Object.assign(this, fresh(), { train });
    this.#done.clear();
    this.save();
  }

  take(view, at) {
    Object.assign(this, { view, at });
    // `known` is the warrants that the driver may be relying on, so that none can vanish unremarked.
    const idsIn = (states) => view.warrants.filter(({ state }) => states.includes(state)).map(({ id }) => id);
    const ended = idsIn(["completed", "superseded"]);
    this.known = [...new Set([...this.known, ...idsIn(OPEN)])].filter((id) => !ended.includes(id));
    for (const kind of ["warrant", "notice"]) {
      for (const { id, state } of view[`${kind}s`]) if (state === "sent") this.acknowledge(kind, "received", id);
    }
    this.save();
  }

  dismiss(id) {
    this.known = this.known.filter((each) => each !== id);
    this.dismissed = [...this.dismissed.slice(-50), id];
    this.save();
  }

  acknowledge(kind, step, id) {
    if (this.isQueued(kind, step, id) || this.#done.has(`${kind}.${step} ${id}`)) return;
    this.queue.push({ kind, step, id });
    this.save();
  }

  isQueued(kind, step, id) {
    return this.queue.some((each) => each.kind === kind && each.step === step && each.id === id);
  }

  hasRead(kind, { id, state }) {
    return state === "read" || this.isQueued(kind, "read", id) || this.#done.has(`${kind}.read ${id}`);
  }

  /** One at a time, and only while the state still waits for it: one whose answer was lost is not sent again. */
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
