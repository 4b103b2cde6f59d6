// Getting the driver's attention: sound, vibration, and a screen that stays on.

// Most urgent first. Each tone lasts `beat` seconds; 0 is a rest.
const ALERTS = {
  brake: { tones: [1400, 0, 1400, 0, 1400, 0], beat: 0.1, every: 1000 },
  alarm: { tones: [950, 700, 950, 700], beat: 0.3, every: 2000 },
  call: { tones: [660, 880, 1100], beat: 0.2, every: 8000 },
  once: { tones: [880, 1320], beat: 0.18, every: Infinity },
};

export class Attention {
  #audio = new AudioContext();
  /** @type {Map<string, number>} */
  #sounded = new Map();
  /** @type {WakeLockSentinel} */
  #lock = null;

  constructor() {
    // A browser allows sound only after a touch, and forgets that at a reload.
    document.addEventListener("click", () => this.#audio.resume(), true);
    if (navigator.audioSession) navigator.audioSession.type = "playback"; // or an iPhone's silent switch mutes it
  }

  get audible() {
    return this.#audio.state === "running";
  }

  get awake() {
    return this.#lock?.released === false;
  }

  /** @param {boolean} wanted */
  async keepAwake(wanted) {
    if (!wanted) this.#lock?.release();
    else if (!this.awake) this.#lock = await navigator.wakeLock?.request("screen").catch(/** @returns {null} */ () => null);
  }

  /** Sounds the most urgent of the alerts that are due. Says whether one of them is new. @param {{key: string, alert?: Alert}[]} alerts */
  follow(alerts) {
    const now = performance.now();
    const keyed = alerts.map(({ key, alert }) => ({ key: `${alert} ${key}`, alert }));
    const isNew = keyed.some(({ key }) => !this.#sounded.has(key));
    const due = keyed.filter(({ key, alert }) => !this.#sounded.has(key) || now - this.#sounded.get(key) >= ALERTS[alert].every);
    this.#sounded = new Map(keyed.map((each) => [each.key, due.includes(each) ? now : this.#sounded.get(each.key)]));
    const kind = /** @type {Alert[]} */ (Object.keys(ALERTS)).find((name) => due.some(({ alert }) => alert === name));
    if (kind) this.play(kind);
    return isNew;
  }

  /** @param {Alert} kind */
  play(kind) {
    const { tones, beat } = ALERTS[kind];
    if (navigator.userActivation?.hasBeenActive !== false) navigator.vibrate?.([300, 100, 300]);
    if (!this.audible) return;
    const start = this.#audio.currentTime;
    const voice = new OscillatorNode(this.#audio, { type: "square" });
    tones.forEach((tone, i) => voice.frequency.setValueAtTime(tone, start + i * beat));
    voice.connect(this.#audio.destination);
    voice.start(start);
    voice.stop(start + tones.length * beat);
  }
}
