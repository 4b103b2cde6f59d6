// Names for the parts of the twin's state. What they hold comes from wire.d.ts, which is generated from the server's types.

type WireState = import("./wire").State;
type Delta = import("./wire").Delta;

/** As `merge` in feed.js keeps it: each table is a Map. */
type State = { [Key in keyof WireState]: string extends keyof WireState[Key] ? Map<string, WireState[Key][keyof WireState[Key]]> : WireState[Key] };

type Block = WireState["blocks"][string];
type Switch = WireState["switches"][string];
type Train = WireState["trains"][string];
type Warrant = WireState["warrants"][string];
type Possession = WireState["possessions"][string];
type Notice = WireState["notices"][string];
type Service = WireState["services"][string];
type Sensor = WireState["sensors"][string];
type Cab = WireState["cabs"][string];
type Offer = WireState["offers"][string];
type Alarm = WireState["alarms"][number];
type Occupancy = WireState["unidentified"][number];
type Reservation = Block["reservations"][number];
type Holder = Block["held_by"][number];
type Spot = NonNullable<Train["front"]>;
type Direction = NonNullable<Train["direction"]>;
type Span = Train["body"][number];
type Interval = Span[];
type Facing = { front: Spot; direction: Direction };

/** An entry with its table's key. */
type Named<Entry> = Entry & { id: string };

type FeedMessage = { type: "snapshot"; seq: number; revision: number; state: WireState } | { type: "delta"; seq: number; changes: Delta } | { type: "error"; reason: string };
/** An event as a page sends it. The server adds the time, and `sendNew` an id. */
type Order = Partial<import("./wire").Event>;
type Question<Type> = { type: Type; [field: string]: unknown };

/** One train's part of the state, which is all that its cab is sent. */
interface CabView extends Pick<WireState, "mode" | "language">, Pick<Train, "limit"> {
  revision: number;
  cab: (Omit<Cab, "device" | "last_heard"> & { mine: boolean }) | null;
  warrants: CabWarrant[];
  notices: CabNotice[];
  stopped: string | null;
  offer: Pick<Offer, "km" | "at"> | null;
  tracking: Pick<Train, "source" | "confirmed" | "stale" | "reporting"> | null;
  position: Pick<Train, "km" | "speed" | "reported_at"> | null;
}
type CabWarrant = Named<Pick<Warrant, "to" | "state" | "text" | "overrun">> & { at: number; ordered_at: number; cancel: string; obstructed: boolean };
type CabNotice = Named<Pick<Notice, "template" | "title" | "at"> & Pick<Notice["trains"][string], "state" | "text">> & { overtaken: boolean };
type CabAnswer = Partial<Answer> & { id: number; now?: number };
type CabMessage = ({ type: "state"; at: number } & Partial<CabView>) | ({ type: "pong" | "outcome" } & CabAnswer);
