// The server's time. A control-room computer's own clock may be minutes out.

const EVERY_MS = 5000;

export class ServerClock {
  loggedIn = true;
  #sample = null;

  constructor() {
    this.#keepSet();
  }

  /** Unix seconds, or null until the server has answered. */
  now() {
    if (!this.#sample) return null;
    // The steady clock stops while a laptop sleeps and the wall clock can be set back: believe the later one.
    const { server, steady, wall } = this.#sample;
    return server + Math.max(performance.now() - steady, Date.now() - wall) / 1000;
  }

  async check() {
    const asked = performance.now();
    try {
      const response = await fetch("/clock/", { signal: AbortSignal.timeout(EVERY_MS) });
      const answer = await response.json();
      const trip = performance.now() - asked;
      this.loggedIn = answer.logged_in;
      // A slow answer says little about the time.
      if (trip <= Math.max(500, this.#sample?.trip ?? Infinity)) {
        this.#sample = { server: answer.now + trip / 2000, steady: performance.now(), wall: Date.now(), trip };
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
