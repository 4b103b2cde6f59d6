// What the templates promise, and what the browser's own types lack.

/** The kind of each element that a script finds by its id and needs more of than any element has. */
interface Parts {
  command: HTMLDialogElement;
  handover: HTMLDialogElement;
  search: HTMLDialogElement;
  shortcuts: HTMLDialogElement;
  voice: HTMLDetailsElement;
  placer: Form;
  view: Form;
  tools: Form;
  "call-driver": Form;
  "call-staff": Form;
  km: HTMLInputElement;
  scrub: HTMLInputElement;
  "go-time": HTMLInputElement;
  span: HTMLSelectElement;
  speed: HTMLSelectElement;
  train: HTMLSelectElement;
  watches: HTMLSelectElement;
  find: HTMLButtonElement;
  print: HTMLButtonElement;
  save: HTMLButtonElement;
  undo: HTMLButtonElement;
  unzoom: HTMLButtonElement;
  "sign-off": HTMLButtonElement;
  "sign-on-button": HTMLButtonElement;
  "drill-debrief": HTMLAnchorElement;
  "moment-link": HTMLAnchorElement;
  "shown-time": HTMLTimeElement;
  graph: Chart;
}
type Part<Id> = Id extends keyof Parts ? Parts[Id] : HTMLElement;
type Form = HTMLFormElement & { elements: Record<string, HTMLInputElement> };

/** An element's kind by the tag that a selector begins with. */
type Selected<Selector> = Selector extends keyof HTMLElementTagNameMap ? HTMLElementTagNameMap[Selector]
  : Selector extends `${infer Tag extends keyof HTMLElementTagNameMap}.${string}` ? HTMLElementTagNameMap[Tag]
  : Selector extends `${infer Tag extends keyof HTMLElementTagNameMap}[${string}` ? HTMLElementTagNameMap[Tag]
  : HTMLElement;
interface ParentNode {
  querySelector<Selector extends string>(selector: Selector): Selected<Selector>;
  querySelectorAll<Selector extends string>(selector: Selector): NodeListOf<Selected<Selector>>;
}

// Our pages' events come from elements, and the children of their HTML are HTML.
interface UIEvent {
  readonly target: HTMLElement;
}
interface SubmitEvent {
  readonly target: Form;
}
interface Document {
  readonly activeElement: HTMLElement;
}
interface HTMLElement {
  readonly firstElementChild: HTMLElement;
  readonly lastElementChild: HTMLElement;
  readonly children: HTMLCollectionOf<HTMLElement>;
}

/** Safari's. */
interface Navigator {
  audioSession?: { type: string };
}

interface Chart extends HTMLElement {
  data?: Plot[];
  layout?: Plot;
  on?(event: string, listener: (change: Plot) => unknown): Chart;
}
declare const Plotly: { react(element: HTMLElement, traces: Plot[], layout: Plot, config?: Plot): Promise<unknown> };
