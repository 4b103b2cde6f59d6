// Which part of the layout is on screen, and the gestures that change it.

const MARGIN = { x: 52, top: 62, bottom: 44 };
const LARGEST_FIT = 2.2;
const LARGEST = 10;
const LARGEST_ON_MAP = 80; // tracks side by side are a few metres apart
const DRAG_PX = 5;
/** @type {Record<string, number[]>} */
const KEY_PANS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @param {number} value @param {number} least @param {number} most */
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

export class Viewport {
  scale = 1;
  stretch = 1; // spare height spreads the tracks apart, making room for labels
  x = 0;
  y = 0;
  width = 0;
  height = 0;
  following = false; // ended by anything that takes the view elsewhere
  #content = { width: 1, height: 1, toScale: false };
  #fitted = true;
  /** @type {Map<number, Point>} */
  #pointers = new Map();
  /** @type {{target: Element, point: Point}} */
  #press = null;

  /** @param {HTMLElement} element @param {{onChange(): void, onTap(press: {target: Element, point: Point}): void}} given */
  constructor(element, { onChange, onTap }) {
    this.element = element;
    this.onChange = onChange;
    this.onTap = onTap;
    new ResizeObserver(() => this.#resize()).observe(element);
    element.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    element.addEventListener("keydown", (event) => this.#key(event));
    element.addEventListener("pointerdown", (event) => this.#down(event));
    element.addEventListener("pointermove", (event) => this.#move(event));
    element.addEventListener("pointerup", (event) => this.#up(event));
    element.addEventListener("pointercancel", (event) => this.#up(event));
  }

  /** @param {Layout} layout */
  set content({ width, height, metres_per_unit: metres }) {
    const toScale = Boolean(metres);
    if (toScale !== this.#content.toScale) this.#fitted = true;
    this.#content = { width: Math.max(width, 1), height: Math.max(height, 1), toScale };
    this.#resize();
  }

  /** @param {Point} point */
  toScreen({ x, y }) {
    return { x: this.x + x * this.scale, y: this.y + y * this.scale * this.stretch };
  }

  /** @param {Point} point */
  toLayout({ x, y }) {
    return { x: (x - this.x) / this.scale, y: (y - this.y) / (this.scale * this.stretch) };
  }

  /** A pointer event's place within the diagram. @param {MouseEvent} event */
  pointOf({ clientX, clientY }) {
    const { left, top } = this.element.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  /** @param {Point} point */
  shows({ x, y }, slack = 0) {
    return x >= -slack && y >= -slack && x <= this.width + slack && y <= this.height + slack;
  }

  fit() {
    const { width, height } = this.#content;
    this.scale = this.#scaleFor(width, height);
    this.following = false;
    this.stretch = this.#content.toScale ? 1 : clamp((this.height - MARGIN.top - MARGIN.bottom) / (height * this.scale), 1, clamp(1.5 / this.scale, 1, 1.5));
    this.#centre(width / 2, height / 2);
    this.#fitted = true;
  }

  /** Bring a box of the layout into view, moving only if it is not there already or is too small to read. @param {Box} box */
  reveal({ left, top, right, bottom }) {
    const scale = Math.min(Math.max(this.scale, 1), this.#scaleFor(right - left, (bottom - top) * this.stretch, LARGEST));
    const visible = [{ x: left, y: top }, { x: right, y: bottom }].every((corner) => this.shows(this.toScreen(corner), -20));
    if (visible && this.scale >= Math.min(scale, 0.5)) return;
    this.scale = scale;
    this.following = false;
    this.#centre((left + right) / 2, (top + bottom) / 2);
  }

  /** Moves only once the point has left the middle half, so that the picture is mostly still. @param {Point} point */
  keepNearMiddle(point) {
    const { x, y } = this.toScreen(point);
    if (Math.abs(x / this.width - 0.5) > 0.25 || Math.abs(y / this.height - 0.5) > 0.25) this.#centre(point.x, point.y);
    this.#fitted = false;
  }

  /** @param {number} factor @param {Point} about */
  zoom(factor, about = { x: this.width / 2, y: this.height / 2 }) {
    const scale = clamp(this.scale * factor, 0.7 * this.#scaleFor(this.#content.width, this.#content.height), this.#content.toScale ? LARGEST_ON_MAP : LARGEST);
    const change = scale / this.scale - 1;
    this.scale = scale;
    this.pan((this.x - about.x) * change, (this.y - about.y) * change);
  }

  /** @param {number} dx @param {number} dy */
  pan(dx, dy) {
    // The track cannot be pushed right off the screen.
    this.x = clamp(this.x + dx, 40 - this.#content.width * this.scale, this.width - 40);
    this.y = clamp(this.y + dy, 40 - this.#content.height * this.scale * this.stretch, this.height - 40);
    this.#fitted = false;
    this.onChange();
  }

  /** @param {number} width @param {number} height */
  #scaleFor(width, height, largest = LARGEST_FIT) {
    const [across, down] = [this.width - 2 * Math.min(MARGIN.x, this.width / 12), this.height - MARGIN.top - MARGIN.bottom];
    return Math.min(Math.max(across, 50) / width, Math.max(down, 50) / height, largest);
  }

  /** @param {number} x @param {number} y */
  #centre(x, y) {
    this.x = this.width / 2 - x * this.scale;
    this.y = (this.height + MARGIN.top - MARGIN.bottom) / 2 - y * this.scale * this.stretch;
    this.pan(0, 0);
  }

  #resize() {
    const { width, height } = this;
    ({ width: this.width, height: this.height } = this.element.getBoundingClientRect());
    if (this.#fitted) this.fit();
    else this.pan((this.width - width) / 2, (this.height - height) / 2); // what was in the middle stays there when a panel opens
  }

  /** @param {WheelEvent} event */
  #wheel(event) {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    this.zoom(Math.exp(-clamp(pixels * (event.ctrlKey ? 0.01 : 0.002), -0.5, 0.5)), this.pointOf(event));
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (Object.hasOwn(KEY_PANS, event.key) && !event.shiftKey) {
      this.following = false;
      const [dx, dy] = KEY_PANS[event.key];
      this.pan(dx * 80, dy * 80);
    } else if (event.key === "+" || event.key === "=") this.zoom(1.4);
    else if (event.key === "-") this.zoom(1 / 1.4);
    else if (event.key === "0") this.fit();
    else return;
    event.preventDefault();
  }

  /** @param {PointerEvent} event */
  #down(event) {
    if (event.button !== 0) return;
    this.element.setPointerCapture(event.pointerId);
    this.#pointers.set(event.pointerId, this.pointOf(event));
    // What was under the pointer when it went down is what was meant, even if the train has since moved on.
    this.#press = this.#pointers.size === 1 ? { target: event.target, point: this.pointOf(event) } : null;
  }

  /** @param {PointerEvent} event */
  #move(event) {
    const before = this.#pointers.get(event.pointerId);
    if (!before) return;
    const after = this.pointOf(event);
    /** @param {Point} a @param {Point} b */
    const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
    if (this.#press && apart(before, after) < DRAG_PX) return;
    this.#press = null;
    this.element.classList.add("dragging");
    const other = [...this.#pointers].find(([id]) => id !== event.pointerId)?.[1];
    this.#pointers.set(event.pointerId, after);
    if (!other) this.following = false;
    if (other) this.zoom(apart(after, other) / (apart(before, other) || 1), { x: (before.x + other.x) / 2, y: (before.y + other.y) / 2 });
    this.pan((after.x - before.x) / this.#pointers.size, (after.y - before.y) / this.#pointers.size);
  }

  /** @param {PointerEvent} event */
  #up(event) {
    this.#pointers.delete(event.pointerId);
    this.element.classList.remove("dragging");
    if (this.#press && event.type === "pointerup") this.onTap(this.#press);
    this.#press = null;
  }
}
