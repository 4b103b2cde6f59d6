// The phone's own fixes. None is kept for later: an old one would only mislead.

import * as format from "../../core/format.js";
import { said } from "../../core/i18n.js";
import { stopwatch } from "../../core/stopwatch.js";
import { say } from "./words.js";

// Seconds between fixes. Standing, it must still beat the area's report time-out.
const MOVING = 2;
const STANDING = 5;

export class Gnss {
  status = "";
  /** @type {number} */
  #watch = null;
  #asked = -Infinity;
  #moving = true;
  #busy = false;
  /** @type {{coords: GeolocationCoordinates, since: () => number}} */
  #fix = null;

  get on() {
    return this.#watch !== null;
  }

  start() {
    if (!window.isSecureContext) this.status = say("gnssInsecure");
    else if (!navigator.geolocation) this.status = say("gnssMissing");
    else {
      this.status = say("gnssWaiting");
      this.#watch = navigator.geolocation.watchPosition(this.#found, this.#failed, { enableHighAccuracy: true, maximumAge: 0 });
    }
  }

  stop() {
    if (this.on) navigator.geolocation.clearWatch(this.#watch);
    this.#watch = this.#fix = null;
    this.status = "";
  }

  // Timed on arrival: a fix's own stamp is by the satellites on some phones and by the phone's clock on others.
  /** @param {GeolocationPosition} position */
  #found = ({ coords }) => {
    this.#fix = { coords, since: stopwatch() };
    this.#moving = coords.speed === null || coords.speed > 0.5;
  };

  /** @param {GeolocationPositionError} error */
  #failed = (error) => {
    const denied = error.code === error.PERMISSION_DENIED;
    if (denied) this.stop();
    this.status = say(denied ? "gnssDenied" : "gnssLost");
  };

  /** Sends a fix if one is due. `urgent`: the dispatcher has asked. @param {Link} link @param {string} train @param {boolean} urgent */
  async tick(link, train, urgent) {
    const period = urgent || this.#moving ? MOVING : STANDING;
    if (!this.on || this.#busy || performance.now() - this.#asked < period * 1000) return;
    const fix = this.#fix;
    const age = fix ? fix.since() / 1000 : Infinity;
    this.#asked = performance.now();
    this.#fix = null;
    if (age > MOVING) {
      // A watch may stay quiet while the phone lies still.
      /** @param {GeolocationPosition} position */
      const found = (position) => {
        this.#found(position);
        this.#asked = -Infinity;
      };
      navigator.geolocation.getCurrentPosition(found, this.#failed, { enableHighAccuracy: true, maximumAge: 0, timeout: 10_000 });
      return;
    }
    const { latitude, longitude, accuracy, speed } = fix.coords;
    /** @param {number} value @param {number} digits */
    const round = (value, digits) => (Number.isFinite(value) ? Number(value.toFixed(digits)) : undefined);
    const at = round(link.earliest() - age, 2);
    this.#busy = true;
    const outcome = await link.send({ type: "gnss", train, at, lat: round(latitude, 6), lon: round(longitude, 6), accuracy: round(accuracy, 1), speed: round(speed, 1) });
    this.#busy = false;
    if (!outcome || !this.on) return;
    this.status = outcome.ok ? say("gnssSent", { time: format.time(at), accuracy: format.distance(accuracy) }) : say("gnssRefused", { detail: said(outcome) });
  }
}
