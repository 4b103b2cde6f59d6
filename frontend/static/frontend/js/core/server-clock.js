// The server's time. A control-room computer's own clock may be minutes out.

import { getJson } from "./requests.js";
import { stopwatch } from "./stopwatch.js";

const EVERY_MS = 5000;

export class ServerClock {
  loggedIn = true;
  /** @type {{server: number, since: () => number, trip: number}} */
  #sample = null;

  constructor() {
    this.#keepSet();
  }

  /** Unix seconds, or null until the server has answered. */
  now() {
    return this.#sample && this.#sample.server + this.#sample.since() / 1000;
  }

  async check() {
    const asked = performance.now();
    try {
      const answer = await getJson("/clock/", EVERY_MS);
      const trip = performance.now() - asked;
      this.loggedIn = answer.logged_in;
      // A slow answer says little about the time.
      if (trip <= Math.max(500, this.#sample?.trip ?? Infinity)) {
        this.#sample = { server: answer.now + trip / 2000, since: stopwatch(), trip };
      }
    } catch {
      // The feed reports a server that cannot be reached; until it is back, the last sample serves.
    }
  }

  async #keepSet() {
    await this.check();
    setTimeout(() => this.#keepSet(), this.#sample ? EVERY_MS : 500);
  }
}
