// An area's live state: a snapshot, then numbered deltas. It is live only while that can be shown to be so.

import { getJson } from "./requests.js";
import { ServerClock } from "./server-clock.js";

const STALE_AFTER_S = 2.5;
const GIVE_UP_MS = 6000; // a socket this quiet may be dead without having closed
const LONGEST_RETRY_MS = 3000;
const ACK_EVERY_MS = 400;
const ROLE_LOST = 4403; // the server then has a different page for us, or a refusal

/** Collections become Maps, where an id such as "__proto__" is a key like any other. @param {Partial<State>} state @param {WireState | Delta} changes */
export function merge(state, changes) {
  const parts = /** @type {Record<string, unknown>} */ (state);
  for (const [key, value] of Object.entries(changes)) {
    if (value === null || typeof value !== "object" || Array.isArray(value)) {
      parts[key] = value;
      continue;
    }
    const table = /** @type {Map<string, unknown>} */ (parts[key] ??= new Map());
    for (const [id, item] of Object.entries(value)) {
      if (item === null) table.delete(id);
      else table.set(id, item);
    }
  }
  return /** @type {State} */ (state);
}

/**
 * Events: "layout" (a new `layout`), "state" (`state` has changed) and "status" (several times a second).
 * `trouble` is null while live, and otherwise names the cause.
 */
export class Feed extends EventTarget {
  clock = new ServerClock();
  /** @type {State} */
  state = null;
  /** @type {Layout} */
  layout = null;
  /** @type {Trouble | null} */
  trouble = "connecting";
  /** @type {string} */
  #area;
  /** @type {WebSocket} */
  #socket = null;
  /** @type {number} */
  #seq = null;
  /** @type {number} */
  #revision = null;
  /** @type {number} */
  #layoutRevision = null;
  #fetchingLayout = false;
  #damaged = false;
  #failures = 0;
  #started = performance.now();
  #heard = 0;
  #advanced = -Infinity;
  #acked = 0;

  /** @param {string} area */
  constructor(area) {
    super();
    this.#area = area;
    this.#connect();
    setInterval(() => this.#judge(), 100);
    // Timers are slowed in a hidden tab.
    document.addEventListener("visibilitychange", () => this.#judge());
  }

  /** Whether `state` and `layout` are of the same track revision. */
  get drawable() {
    return this.layout !== null && this.#revision === this.#layoutRevision;
  }

  #connect() {
    const scheme = location.protocol === "https:" ? "wss" : "ws";
    this.#socket = new WebSocket(`${scheme}://${location.host}/ws/v1/areas/${this.#area}/`);
    this.#heard = performance.now();
    this.#socket.onmessage = (event) => this.#receive(JSON.parse(event.data));
    this.#socket.onopen = () => (this.#failures = 0);
    this.#socket.onclose = ({ code }) => (code === ROLE_LOST ? location.reload() : this.#reconnect());
  }

  #reconnect() {
    this.#socket.onopen = this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
    this.#socket = this.#seq = null;
    this.clock.check();
    setTimeout(() => this.#connect(), Math.min(250 * 2 ** this.#failures++, LONGEST_RETRY_MS));
  }

  /** @param {FeedMessage} message */
  #receive(message) {
    const before = this.state?.at;
    this.#damaged = message.type === "error" && message.reason === "damaged";
    if (message.type === "snapshot") {
      this.state = merge({}, message.state);
      this.#revision = message.revision;
    } else if (message.type !== "delta" || this.#seq === null || message.seq <= this.#seq) {
      return; // not ours, awaiting a snapshot, or sent twice
    } else if (message.seq === this.#seq + 1) {
      merge(this.state, message.changes);
    } else {
      this.#seq = null;
      this.#socket.send(JSON.stringify({ type: "resync" }));
      return;
    }
    this.#seq = message.seq;
    this.#heard = performance.now();
    if (this.state.at !== before) this.#advanced = this.#heard;
    if (this.#heard - this.#acked > ACK_EVERY_MS) {
      this.#acked = this.#heard;
      this.#socket.send(JSON.stringify({ type: "ack", seq: this.#seq }));
    }
    if (this.drawable) this.dispatchEvent(new Event("state"));
    else this.#fetchLayout();
  }

  async #fetchLayout() {
    if (this.#fetchingLayout) return;
    this.#fetchingLayout = true;
    const revision = this.#revision;
    try {
      this.layout = await getJson(`/areas/${this.#area}/layout/${revision}/`, 60000);
      this.#layoutRevision = revision;
      this.dispatchEvent(new Event("layout"));
      if (this.drawable) this.dispatchEvent(new Event("state"));
    } catch {
      await new Promise((resolve) => setTimeout(resolve, LONGEST_RETRY_MS)); // the next message tries again
    }
    this.#fetchingLayout = false;
  }

  #judge() {
    if (this.#socket && performance.now() - this.#heard > GIVE_UP_MS) this.#reconnect();
    this.trouble = this.#diagnose();
    this.dispatchEvent(new Event("status"));
  }

  #diagnose() {
    const now = this.clock.now();
    if (!this.clock.loggedIn) return "logged_out";
    if (this.#damaged) return "damaged";
    const ready = this.layout && now !== null;
    if (!ready && performance.now() - this.#started < STALE_AFTER_S * 1000) return "connecting";
    if (this.#failures > 0 || now === null) return "disconnected";
    if (!this.state || performance.now() - this.#advanced > STALE_AFTER_S * 1000) return "silent";
    if (!this.drawable) return "layout";
    return now - this.state.at > STALE_AFTER_S ? "behind" : null;
  }
}
