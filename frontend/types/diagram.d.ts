// What is drawn on the diagram.

type Diagram = import("../static/frontend/js/features/track/diagram.js").Diagram;
type Geometry = import("../static/frontend/js/features/track/geometry.js").Geometry;
type Viewport = import("../static/frontend/js/features/track/viewport.js").Viewport;

type Point = { x: number; y: number };
type Box = { left: number; top: number; right: number; bottom: number; minor?: boolean };
type Segment = { track: string; a: Knot; b: Knot };

/** What can be selected, or picked on the diagram. */
type Thing = { kind: string; id: string };
/** A click on the diagram. */
type Picked = { thing?: Thing; location?: Spot };

type Drawn = { key: Key; class: string; attributes?: Attributes };
/** `d` is in the layout's units. */
type Shape = Drawn & { d: string; transform?: string };
type Band = Drawn & { interval: Interval };

interface Marker extends Drawn {
  location: Spot;
  /** In pixels, facing right. */
  d: string;
  direction?: Direction;
  minScale?: number;
  thing?: Thing;
  /** Pixels ahead and to the right: a part that labels keep off. */
  aside?: number[];
}

type Drawing = [bands: Band[], markers: Marker[], labels: Label[]];

interface Label extends Point {
  /** Unique on the whole diagram. */
  key: string;
  text: string;
  class: string;
  /** Where it may stand, best first: x in label widths, x in pixels, y in pixels. */
  spots: number[][];
  priority: number;
  size?: number;
  weight?: number;
  /** Smaller text after it. */
  detail?: string;
  boxed?: boolean;
  /** ±1: a box pointing right or left. */
  heading?: number;
  /** A line to its point. */
  leader?: boolean;
  minScale?: number;
  /** Its detail can be spared. */
  routine?: boolean;
  /** It may cover a signal, and even track rather than be left out. */
  essential?: boolean;
  thing?: Thing;
}
type PlacedLabel = Label & { width: number; height: number; padding: number; anchor: Point; box: Box & Point & { spot: number } };

/** The box that a station fills. */
type Site = { station: Station; box: Box; key: string; under?: boolean; over?: boolean; namedBelow?: boolean };

/** What can be reached without a mouse. It has a `thing` if a click could pick it. */
interface Target extends Picked {
  kind: keyof typeof import("../static/frontend/js/pages/finding/targets.js").KINDS;
  name: string;
  note?: string;
  interval: Interval;
  limit?: string;
  rank?: number;
}

/** A joint, an end or a bend, with its shift from the automatic layout. */
type Joint = Point & { dx: number; dy: number; fixed?: boolean };
type Handle = { key: string; name: string; whole?: boolean; points: Joint[]; at(): Point };
