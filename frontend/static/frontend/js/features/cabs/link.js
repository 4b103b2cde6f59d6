// The cab's socket, and how far what came down it can be trusted.

import { stopwatch } from "../../core/stopwatch.js";

const FRESH_FOR = 2.8; // seconds; the page looks five times a second
const PING_MS = 5000;
const GIVE_UP_MS = 10_000;
const RETRY_MS = 1500;

export class Link {
  /** The train's part of the state, and the twin's time when it last held. @type {CabView} */
  view = null;
  /** @type {number} */
  at = null;
  loggedIn = true;
  #roleLost = false;
  /** @type {WebSocket} */
  #socket = null;
  #whole = false; // this socket has sent its first state, which is a whole one
  /** @type {{server: number, sinceAsked: () => number, trip: number}} */
  #clock = null;
  /** @type {Map<number, (answer: CabAnswer | null) => void>} */
  #answers = new Map();
  #number = 0;
  /** @type {() => number} */
  #sincePing = null;
  #sinceFresh = stopwatch();
  /** @type {() => number} */
  #sinceDrop = null;

  /** @param {string} address @param {() => void} changed */
  constructor(address, changed) {
    this.address = address;
    this.changed = changed;
    this.#connect();
  }

  /** The latest that the server's time can be, so a state that was held up on the way is never taken for new. */
  now() {
    return this.#clock && this.#clock.server + this.#clock.sinceAsked() / 1000;
  }

  /** The earliest that it can be, for dating a fix. */
  earliest() {
    return this.#clock && this.now() - this.#clock.trip / 1000;
  }

  get status() {
    if (!this.#socket || !this.#clock || this.#sincePing() > GIVE_UP_MS) return "offline";
    return this.#whole && this.now() - this.at < FRESH_FOR ? "live" : "stale";
  }

  /** Resolves to the outcome, or to null if the link went first. @param {Order} event */
  send(event) {
    return this.#ask({ type: "event", event });
  }

  tick() {
    if (this.status === "live") this.#sinceFresh = stopwatch();
    if (!this.#socket) {
      if (this.#sinceDrop() > RETRY_MS) this.#connect();
    } else if (this.#sinceFresh() > GIVE_UP_MS) this.drop();
    else if (this.#clock && this.#sincePing() > PING_MS) this.#ping();
  }

  drop() {
    const socket = this.#socket;
    if (!socket) return;
    socket.onopen = socket.onmessage = socket.onclose = null;
    socket.close();
    this.#socket = null;
    this.#sinceDrop = stopwatch();
    for (const answer of this.#answers.values()) answer(null);
    this.#answers.clear();
  }

  #connect() {
    const socket = (this.#socket = new WebSocket(this.address));
    this.#whole = false;
    this.#clock = null;
    this.#sinceFresh = stopwatch();
    socket.onopen = () => this.#ping();
    socket.onmessage = ({ data }) => this.#take(JSON.parse(data));
    socket.onclose = ({ code }) => {
      this.#roleLost ||= code === 4403;
      this.drop();
      this.changed();
      // A browser does not say why a socket was refused.
      fetch("/clock/").then((answer) => answer.json()).then(({ logged_in }) => (this.loggedIn = logged_in && !this.#roleLost), () => {});
    };
  }

  /** @param {CabMessage} frame */
  #take(frame) {
    if (frame.type === "state") {
      const { type, at, ...changes } = frame;
      this.view = { ...this.view, ...changes };
      this.at = at;
      this.#whole = this.loggedIn = true;
      this.#roleLost = false;
      this.tick(); // a hidden page's timers are slowed, but its socket is not
      this.changed();
    } else {
      this.#answers.get(frame.id)?.(frame);
      this.#answers.delete(frame.id);
    }
  }

  /** @param {{type: string, event?: Order}} frame @returns {Promise<CabAnswer | null>} */
  #ask(frame) {
    if (this.#socket?.readyState !== WebSocket.OPEN) return Promise.resolve(null);
    this.#socket.send(JSON.stringify({ ...frame, id: ++this.#number }));
    return new Promise((resolve) => this.#answers.set(this.#number, resolve));
  }

  async #ping() {
    const sinceAsked = (this.#sincePing = stopwatch());
    const pong = await this.#ask({ type: "ping" });
    if (!pong) return;
    const [trip, before] = [sinceAsked(), this.now()];
    // Keep the tighter bound, unless this answer proves it wrong.
    if (!before || before < pong.now || pong.now + trip / 1000 < before) this.#clock = { server: pong.now, sinceAsked, trip };
    this.changed();
  }
}
