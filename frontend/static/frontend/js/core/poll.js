// Data that a page fetches again and again beside the feed.

import { getJson } from "./requests.js";

const PATIENCE_MS = 15000;

/** @template Data */
export class Poll {
  failed = false;
  #turn = 0;
  /** @type {number} */
  #timer = null;

  /** @param {() => string} address @param {(data: Data) => unknown} take @param {number} everyMs */
  constructor(address, take, everyMs) {
    this.address = address;
    this.take = take;
    this.everyMs = everyMs;
  }

  /** Fetches at once, and from then on. The answer to an earlier request is dropped. */
  async now() {
    clearTimeout(this.#timer);
    const turn = ++this.#turn;
    let failed = true;
    try {
      const data = await getJson(this.address(), PATIENCE_MS);
      if (turn === this.#turn) await this.take(data);
      failed = false;
    } catch {
      // The page says that it is stale, and the next turn tries again.
    }
    if (turn !== this.#turn) return;
    this.failed = failed;
    this.#timer = setTimeout(() => this.now(), this.everyMs);
  }
}
