// The moment that is shown, and moving it. One request is under way at a time, always for the latest wish.

import { frameAt, pause } from "./past.js";

const FRAME_MS = 200;
const LONGEST_STRIDE_S = 2; // after a hidden tab or a slow answer, play goes on from where it was

/** Events: "frame" (a new `frame`) and "status" (`playing`, `seeking` or `trouble` has changed). */
export class Player extends EventTarget {
  /** @type {Frame} */
  frame = null;
  playing = false;
  seeking = false;
  speed = 1;
  /** @type {string} */
  trouble = null;
  /** @type {number | string} */
  #wanted = null;
  /** @type {number | string} */
  #heading = null;
  #running = false;

  /** Where it is or is about to be, so that quick steps add up. */
  get at() {
    return typeof this.#heading === "number" ? this.#heading : this.frame?.at;
  }

  /** Unix seconds, or text for the server to read in the area's zone. @param {number | string} at */
  seek(at) {
    this.#wanted = this.#heading = at;
    this.#set({ seeking: true });
    this.#run();
  }

  /** @param {number} seconds */
  step(seconds) {
    this.play(false);
    if (this.frame) this.seek(this.at + seconds);
  }

  /** @param {boolean} playing */
  play(playing) {
    this.#set({ playing: playing && this.frame !== null });
    this.#run();
  }

  /** @param {Partial<Player>} changes */
  #set(changes) {
    Object.assign(this, changes);
    this.dispatchEvent(new Event("status"));
  }

  async #run() {
    if (this.#running) return;
    this.#running = true;
    let asked = performance.now();
    try {
      while (this.#wanted !== null || this.playing) {
        const [sought, now] = [this.#wanted, performance.now()];
        const at = sought ?? this.frame.at + this.speed * Math.min((now - asked) / 1000, LONGEST_STRIDE_S);
        [this.#wanted, asked] = [null, now];
        const frame = await frameAt(at, (trouble) => this.#set({ trouble }));
        if (sought === null && !this.playing) continue; // paused meanwhile: stay on what was seen
        this.frame = frame;
        this.dispatchEvent(new Event("frame"));
        if (this.#wanted === null) this.#heading = null;
        this.#set({ trouble: null, seeking: this.#wanted !== null, playing: this.playing && frame.at < frame.last });
        if (this.playing && this.#wanted === null) await pause(FRAME_MS - (performance.now() - asked));
      }
    } catch (error) {
      this.#wanted = this.#heading = null;
      this.#set({ trouble: error.message, playing: false, seeking: false });
    }
    this.#running = false;
  }
}
