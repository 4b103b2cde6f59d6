// Where the train graph's names go, so that none covers another. Plotly would draw them all, wherever they fall.

const LINE_PX = 15;
const MARKER_PX = 5;
// Each of Plotly's text positions, with how far the text's middle lies from the point: across in half widths, and down in pixels.
/** @type {[string, number, number][]} */
const SIDES = [
  ["middle right", 1, 0], ["top right", 1, -LINE_PX], ["bottom right", 1, LINE_PX],
  ["middle left", -1, 0], ["top left", -1, -LINE_PX], ["bottom left", -1, LINE_PX],
];

const ruler = document.createElement("canvas").getContext("2d");

export class Room {
  /** @type {(Point & {half: number})[]} */
  #taken = [];

  /** `x` and `y` are the ranges of the axes, and the rest is the plot's size in pixels. @param {number[]} x @param {number[]} y @param {number} width @param {number} height */
  constructor(x, y, width, height) {
    this.x = x;
    this.y = y;
    this.width = width;
    this.height = height;
  }

  /**
   * Takes the room for a text beside a point. Gives Plotly's name for the side, or null if none is free.
   * @param {number[]} given @param {string} text @param {string} font @param {number} sides
   */
  take([at, distance], text, font, sides = SIDES.length) {
    const { x, y, width, height } = this;
    const [left, top] = [((at - x[0]) / (x[1] - x[0])) * width, ((distance - y[1]) / (y[0] - y[1])) * height];
    ruler.font = font;
    const half = ruler.measureText(text).width / 2;
    for (const [side, across, down] of SIDES.slice(0, sides)) {
      const box = { x: left + across * (half + MARKER_PX), y: top + down, half };
      const inside = box.x > half && box.x + half < width && box.y > LINE_PX / 3 && box.y < height - LINE_PX / 3;
      if (!inside || this.#taken.some((other) => Math.abs(other.x - box.x) < other.half + half && Math.abs(other.y - box.y) < LINE_PX)) continue;
      this.#taken.push(box);
      return side;
    }
    return null;
  }
}
