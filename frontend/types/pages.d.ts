// What the pages are made of.

type Feed = import("../static/frontend/js/core/feed.js").Feed;
type Placer = import("../static/frontend/js/features/positioning/placer.js").Placer;
type RadioDesk = import("../static/frontend/js/features/radio_block/desk.js").RadioDesk;
type Duty = import("../static/frontend/js/features/cabs/duty.js").Duty;
type Link = import("../static/frontend/js/features/cabs/link.js").Link;
type Player = import("../static/frontend/js/features/playback/player.js").Player;

type Blanks = Record<string, unknown>;
type Key = string | number | null;
type Tone = string | null;
type Toned = { text: string; tone?: Tone };
type Cell = string | Toned;
type Attributes = Record<string, string | number | boolean | null | undefined>;
/** What was typed into a form, by the fields' names. */
type Values = Record<string, string>;

/** From `h`. */
type Described = { tag: string; attributes: Record<string, unknown>; children: Child[] };
type Child = Described | string | number | boolean | null | undefined | Child[];
type Handlers = { onclick?(event: MouseEvent): unknown } & Partial<Record<"oninput" | "onchange", (event: { target: HTMLInputElement }) => unknown>> & Record<string, unknown>;

/** What a dispatcher can order, and the words that confirm it. Whether it is allowed is the twin's decision. */
interface Command {
  title: string;
  explanation: string;
  confirm: string;
  dismiss?: string;
  fields: Field[];
  event(values: Values): Order;
  route?: string;
  warning?(values: Values): string | false;
  done?(): unknown;
}
interface Field {
  name: string;
  label: string;
  options?: string[];
  /** For options that are not names. */
  words?: Record<string, string>;
  number?: { min: number; max: number; step: number | "any" };
  value?: string | number;
  needed?(values: Values): boolean;
}
/** Confirms a command and sends it. */
type Confirm = (command: Command) => void;
type Select = (thing: Thing | null) => void;

/** `front` and `direction` fill the form in, `note` is shown with it, and `done` is called once the train is placed. */
type Placing = Partial<Facing> & { train?: string; note?: string; observed?: number; done?(): unknown };

/** The details of a thing. Empty facts and actions are left out. */
interface Description {
  title: string;
  verdict: string;
  tone?: Tone;
  reasons?: string[];
  facts?: string[][];
  actions?: [label: string, action: Action][];
}
/** A command, the form that places a train, or another page. */
type Action = Command | { place: string } | { href: string };
type Row = { thing: Thing; cells: Cell[] };
type Rows = { rows: Row[]; summary: string; tone?: Tone };
interface Panel {
  show(state: State, selected: Thing | null, layout: Layout, geometry: Geometry): void;
}

/** The feed, or playback's stand-in for it. */
type Shown = Pick<Feed, "state" | "layout" | "drawable">;
type Dashboard = { area: string; feed: Feed; diagram: Diagram; order: Confirm };
type Looking = { area: string; feed: Shown; diagram: Diagram };
/** Why the screen is not live. */
type Trouble = "connecting" | "disconnected" | "silent" | "behind" | "layout" | "logged_out" | "broken" | "damaged";

/** One cause, with its consequences under it. */
type AlarmEntry = Alarm & { key: string; under: Alarm[]; fresh: boolean; part: string };

/** A page of the radio block column. */
interface RadioPage {
  title: string;
  view(state: State): Child;
  id?: string;
  marks?: Marks;
  /** Something is being typed that a change of mode must not throw away. */
  writing?: boolean;
  pick?(click: { thing?: Thing; block?: string }): boolean;
  refresh?(): Promise<void>;
}
type RadioAddress = { tab?: string; warrant?: string; train?: string; to?: string; via?: string[] };
type Marks = { options?: LimitOption[]; to?: string; path?: Interval; closing?: string[]; chosen?: string; refusal?: Answer };
type Limit = { location: Spot; direction: Direction; kind: "signal" | "buffer_stop" | "border"; platform?: string; name: string; km: string | null };
type Limits = Map<string, Limit>;
/** `sight` is the refusal that running on sight would pass. */
type Choice = { to: string; via: string[]; sight?: string; routing?: boolean };

type Alert = "brake" | "alarm" | "call" | "once";
interface CabCard {
  key: string;
  look?: string;
  title: string;
  /** When the order was given. */
  at?: number;
  /** A class and a text each. */
  lines: string[][];
  button?: [text: string, act: () => void];
  alert?: Alert;
  takeover?: boolean;
}

type ServiceRow = { key: string; status?: string; cells: Cell[]; actions: [label: string, make: () => Command][] };

/** Plotly's traces and layouts are not checked. */
type Plot = Record<string, any>;
type Figure = [traces: Plot[], layout: Plot];
type GraphLabel = { point: number[]; side: string; text: string };
