// One watch in detail: displacement over time, a scan against the reference, and the evidence of a movement.

import { draw } from "../../core/chart.js";
import { KeyedList, html, part, setAttributes, setText } from "../../core/dom.js";
import * as format from "../../core/format.js";
import { said, t } from "../../core/i18n.js";
import { getJson } from "../../core/requests.js";
import * as figures from "./figures.js";
import { RESULTS, centimetres } from "./words.js";

/** @param {Scan} scan */
const reading = ({ watching, distance }) => (!watching ? t("not watching") : distance === null ? t("no figure") : centimetres(distance));

/** @param {string} area @param {number} id @returns {Promise<WholeScan>} */
async function load(area, id) {
  const scan = await getJson(`/areas/${area}/yard/scans/${id}/`, 15000);
  if (scan.samples) return scan;
  const picture = new Image();
  picture.src = `data:image/${scan.image.startsWith("/9j/") ? "jpeg" : "png"};base64,${scan.image}`;
  return picture.decode().then(() => ({ ...scan, picture }), () => scan);
}

/** @param {Story} story @param {number} now */
function finding(story, now) {
  const { sensor, since, moved_at, ended_at, result, verdicts } = story;
  return [
    sensor
      ? t("Stabled at {time} under sensor {sensor}.", { time: format.time(since, now), sensor })
      : t("Stabled at {time}, where no sensor has it in range.", { time: format.time(since, now) }),
    sensor && !verdicts.length && !moved_at && (ended_at ? t("No verdicts are stored.") : t("No verdict yet.")),
    moved_at && t("Moved at {time}: {movement}.", { time: format.time(moved_at, now), movement: said(story, "movement") }),
    ended_at && t("The watch ended at {time}: {result}.", { time: format.time(ended_at, now), result: RESULTS[result] ?? result }),
  ].filter(Boolean).join(" ");
}

/** @param {Scan} scan @param {Scan} reference @param {boolean} picked @param {number} now */
function scanTitle(scan, reference, picked, now) {
  const facts = { time: format.time(scan.at, now), reference: reference && format.time(reference.at, now), reading: reading(scan) };
  if (!reference) return picked ? t("Scan at {time}: {reading}", facts) : t("Latest scan at {time}: {reading}", facts);
  return picked
    ? t("Scan at {time}, against the reference of {reference}: {reading}", facts)
    : t("Latest scan at {time}, against the reference of {reference}: {reading}", facts);
}

export class WatchPanel {
  /** @type {number} */
  #picked = null; // a scan of the evidence, shown instead of the latest
  /** @type {Map<number, WholeScan>} */
  #loaded = new Map();
  /** @type {Record<string, string>} */
  #drawn = {};
  #turn = 0;

  /** @param {string} area @param {() => void} redraw */
  constructor(area, redraw) {
    this.area = area;
    /** @param {{key: number, text: string, pressed: boolean, tone?: Tone}} given */
    const create = ({ key }) => {
      const button = html("button");
      button.addEventListener("click", () => {
        this.#picked = key;
        redraw();
      });
      return button;
    };
    this.evidence = new KeyedList(part("evidence").lastElementChild, create, (button, { text, tone, pressed }) => {
      setText(button, text, tone);
      setAttributes(button, { "aria-pressed": pressed });
    });
  }

  /** @param {Yard} yard @param {number} now */
  async show({ story, movement, sensors }, now) {
    const turn = ++this.#turn;
    part("watch").hidden = !story;
    if (!story) return;
    setText(part("watch").querySelector("h2"), t("Train {train}", { train: story.train }));
    setText(part("finding"), finding(story, now), story.moved_at ? "danger" : null);
    part("over-time").hidden = !story.verdicts.length;
    if (story.verdicts.length) this.#draw("displacement", JSON.stringify([story.verdicts, story.moved_at]), () => figures.displacement(story, movement));

    const picked = story.evidence.find(({ id }) => id === this.#picked);
    part("evidence").hidden = !story.evidence.length;
    this.evidence.show([
      ...story.evidence.map((scan) => ({
        key: scan.id, text: `${format.time(scan.at)}\n${reading(scan)}`, pressed: scan === picked,
        tone: !scan.watching ? "warning" : figures.isAway(scan, story.moved_at, movement) ? "danger" : null,
      })),
      { key: null, text: t("Latest"), pressed: !picked },
    ]);
    const scan = picked ?? story.latest;
    if (!scan) {
      part("compared").hidden = true;
      return;
    }

    const wanted = [story.reference && { id: story.reference.id, name: t("Reference") }, scan.id !== story.reference?.id && { id: scan.id, name: picked ? t("This scan") : t("Latest scan") }].filter(Boolean);
    const pair = await Promise.all(wanted.map(async ({ id, name }) => ({ ...(this.#loaded.get(id) ?? (await load(this.area, id))), id, name, isReference: id === story.reference?.id })));
    if (turn !== this.#turn) return;
    this.#loaded = new Map(pair.map((each) => [each.id, each]));
    part("compared").hidden = false;
    const title = scanTitle(scan, story.reference, Boolean(picked), now);
    setText(part("compared").firstElementChild, scan.remark ? `${title}. ${said(scan, "remark")}` : title, scan.watching ? null : "warning");
    const region = sensors.find(({ id }) => id === story.sensor)?.region;
    this.#draw("scans", JSON.stringify(wanted), () => {
      const [traces, layout] = figures.scans(pair, region);
      return [traces, { ...layout, uirevision: story.number }]; // a zoom outlasts the next scan
    });
  }

  /** @param {string} id @param {string} content @param {() => Figure} figure */
  #draw(id, content, figure) {
    if (this.#drawn[id] !== content) draw(part(id), ...figure());
    this.#drawn[id] = content;
  }
}
