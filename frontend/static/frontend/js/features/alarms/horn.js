// Sounds the most urgent unacknowledged alarm, again and again.

// Each note lasts `beat` seconds. They differ in number and pace as well as pitch, to be told apart in a noisy room.
const SOUNDS = {
  high: { notes: [988, 988, 988, 1319, 1319], beat: 0.14, volume: 0.5, every: 3000 },
  medium: { notes: [659, 784, 659], beat: 0.26, volume: 0.35, every: 10000 },
  low: { notes: [440], beat: 0.5, volume: 0.25, every: 60000 },
};

export class Horn {
  #audio = new AudioContext();
  /** @type {Set<string>} */
  #announced = new Set();
  /** @type {{at: number, priority: Alarm["priority"] | null}} */
  #last = { at: -Infinity, priority: null };

  constructor() {
    // A browser allows sound only after a click or a key, and may forget that at a reload.
    for (const gesture of ["click", "keydown"]) document.addEventListener(gesture, () => this.#audio.resume(), true);
  }

  get allowed() {
    return this.#audio.state === "running";
  }

  /** Takes the unacknowledged entries, most urgent first. One that is over sounds once; a flicker is not new. @param {AlarmEntry[]} entries */
  follow(entries) {
    if (!this.allowed) return;
    const wanted = entries.find((entry) => entry.active || !this.#announced.has(entry.key));
    const isNew = wanted && entries.some((entry) => entry.priority === wanted.priority && !this.#announced.has(entry.key));
    const waited = performance.now() - this.#last.at;
    const due = wanted && (isNew || waited >= SOUNDS[wanted.priority].every);
    // A burst of alarms must not pile sounds on each other, but a more urgent one does not wait.
    if (due && waited < SOUNDS.high.every && (wanted.priority !== "high" || this.#last.priority === "high")) return;
    this.#announced = new Set(entries.map((entry) => entry.key));
    if (due) this.#play(wanted.priority);
  }

  /** @param {Alarm["priority"]} priority */
  #play(priority) {
    const { notes, beat, volume } = SOUNDS[priority];
    const start = this.#audio.currentTime;
    const voice = new OscillatorNode(this.#audio, { type: "triangle", frequency: notes[0] });
    const loudness = new GainNode(this.#audio, { gain: 0 });
    notes.forEach((note, i) => {
      const at = start + i * beat;
      voice.frequency.setValueAtTime(note, at);
      loudness.gain.setTargetAtTime(volume, at, 0.005);
      loudness.gain.setTargetAtTime(0, at + beat * 0.7, 0.015);
    });
    voice.connect(loudness).connect(this.#audio.destination);
    voice.start(start);
    voice.stop(start + notes.length * beat);
    this.#last = { at: performance.now(), priority };
  }
}
