// What the server answers beside the feed.

/** To a command or a question. */
type Answer = {
  ok?: boolean;
  reason?: string;
  detail?: string;
  id?: string;
  /** What can be done about a refusal; the page adds it. */
  advice?: string;
  about?: Partial<Record<"trains" | "blocks" | "switches" | "warrants" | "possessions", string[]>> & { choices?: string[][]; on_sight?: boolean; next_id?: string };
};

interface Answers {
  "warrant.options": { options?: LimitOption[] };
  "warrant.check": { warrant?: Named<Warrant>; deadlock?: { verdict: string; caused?: boolean; detail: string } };
  "warrant.suggest": {
    verdict?: string;
    suggestions?: { train: string; to: string; via: string[]; why: string }[];
    waiting?: { train: string; why: string; until: number | null }[];
    crossings?: { trains: string[]; station: string; at: number | null }[];
  };
  "braking.curve": { curve?: number[][] };
  "notice.templates": { templates?: NoticeTemplate[] };
  "shift.handover": Partial<Pick<WireState, "at" | "mode" | "alarms">> & {
    seen?: string;
    on_duty?: string[];
    notes?: { by: string; at: number; text: string }[];
    warrants?: Named<Pick<Warrant, "train" | "to" | "state">>[];
    possessions?: Named<Possession>[];
    unread?: { notice: string; title: string; trains: string[] }[];
    stopped?: { train: string; notice: string }[];
  };
}
type AnswerTo<Type extends keyof Answers> = Answer & Answers[Type];
type LimitOption = { to: string; station: string | null; towards: string; via: string[]; length: number; overhang: string[]; change_ends: boolean; accept_unknown: boolean; on_sight: boolean };
type NoticeTemplate = { name: string; title: string; text: string; fields: string[] };

type Place = { front: Spot; towards: Record<Direction, string> };

/** From frontend/layout. A knot is an offset along the track, then x and y. */
type Knot = number[];
interface Layout {
  width: number;
  height: number;
  /** Only on the map. */
  metres_per_unit?: number;
  revision: number;
  mapped: boolean;
  vehicles: string[];
  report_timeout: number;
  tracks: LaidTrack[];
  blocks: LaidBlock[];
  stations: Station[];
  boundaries: Spot[];
  switches: { id: string; legs: (Spot & { positions: string[] })[] }[];
  ends: (Spot & { kind: "buffer_stop" | "border" })[];
  signals: (Spot & { id: string; name: string; direction: Direction })[];
  continuations: { name: string; leaves: number[]; resumes: number[] }[];
}
type LaidTrack = { id: string; name: string | null; length: number; line: string | null; mileage: number[][]; lines: Knot[][] };
type LaidBlock = { id: string; detection: "axle_counter" | "track_circuit" | "none"; spans: Interval; ends: { name: string; beyond: string[]; border: boolean }[] };
type Station = { id: string; name: string; platforms: Named<Span>[]; location: Spot | null };
type Finding = Spot & { severity: "warning" | "error"; text: string };

/** A moment of playback, and a mark on its time line. */
type Frame = { at: number; first: number; last: number; pruned: boolean; worked_out: boolean; revision: number; state: State; layout: Layout };
type Mark = { at: number; kind: string; text: string };

type PlannedCall = { station: string; arrival: number; departure: number };
type PlannedService = { id: string; day: string; status: "planned" | "added" | "retimed" | "cancelled"; note: string; calls: PlannedCall[] };
type PlannedDay = { day: string; noon: number; services: PlannedService[]; overnight: PlannedService[]; elsewhere: unknown[] };
interface TrainGraph {
  now: number;
  start: number;
  end: number;
  length: number;
  stations: { name: string; km: number | null; distance: number }[];
  plans: { service: string; points: number[][] }[];
  runs: { train: string; points: number[][] }[];
  holds: { kind: string; id: string; train: string; to: string; state: string; since: number; until: number | null; extent: number[] }[];
}

type Agreement = { name: string; standing: "suspect" | "disagrees" | "reliable" | "few" | "never"; label: string; plainly_agrees: boolean; compared: number; agreed: number; percent: number | null };

type Watch = { number: number; train: string; sensor: string | null; since: number; moved_at: number | null; movement: string; ended_at: number | null; result: string };
type Scan = { id: number; at: number; distance: number | null; watching: boolean; remark: string };
type Story = Watch & { verdicts: number[][]; reference: Scan | null; latest: Scan | null; evidence: Scan[] };
type YardSensor = { id: string; track: string; kind: "radar" | "ultrasonic" | "infrared" | "optical"; rule: string | null; region?: number[] };
type Yard = { movement: number; sensors: YardSensor[]; watches: Watch[]; story: Story | null };
/** A range profile has `samples`, and an image that could be decoded a `picture`. */
type WholeScan = { id: number; name: string; isReference: boolean; near: number; far: number; start?: number; step?: number; samples?: number[]; picture?: HTMLImageElement };

type DrillStatus = { generation: number; drilling: boolean; headline: string; debrief: string | null; trains: string[]; said: [number, string, string][]; now?: string };
