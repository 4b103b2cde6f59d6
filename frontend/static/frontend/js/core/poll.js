// Data that a page fetches again and again beside the feed.

const PATIENCE_MS = 15000;

export class Poll {
  failed = false;
  #turn = 0;
  #timer = null;

  constructor(address, take, everyMs) {
    Object.assign(this, { address, take, everyMs });
  }

  /** Fetches at once, and from then on. The answer to an earlier request is dropped. */
  async now() {
    clearTimeout(this.#timer);
    const turn = ++this.#turn;
    let failed = true;
    try {
      const response = await fetch(this.address(), { redirect: "error", signal: AbortSignal.timeout(PATIENCE_MS) });
      const data = response.ok && (await response.json());
      if (data && turn === this.#turn) await this.take(data);
      failed = !data;
    } catch {
      // The page says that it is stale, and the next turn tries again.
    }
    if (turn !== this.#turn) return;
    this.failed = failed;
    this.#timer = setTimeout(() => this.now(), this.everyMs);
  }
}
