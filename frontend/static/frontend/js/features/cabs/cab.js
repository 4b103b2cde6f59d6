// The driver's page: signing on, and keeping the screen in step with the link.

import { KeyedList, embedded, html, part, setAttributes, setText } from "../../core/dom.js";
import * as format from "../../core/format.js";
import { said } from "../../core/i18n.js";
import { Attention } from "./attention.js";
import { cardsFor, earlierCards, isAsked } from "./cards.js";
import { Duty } from "./duty.js";
import { Gnss } from "./gnss.js";
import { Link } from "./link.js";
import { OfferForm, offerStatus, whereabouts } from "./offer.js";
import { say } from "./words.js";

const { area, driver } = document.body.dataset;
/** @type {{trains: string[], tracks: [string, string][]}} */
const facts = embedded("facts");
const [duty, gnss, attention] = [new Duty(), new Gnss(), new Attention()];
const offer = new OfferForm(duty, new Map(facts.tracks), (event) => link.send({ ...event, at: link.now() }));
/** @type {Link} */
let link = null;
let signingOn = false;
let problem = "";

/** @param {string} train */
function connect(train) {
  link?.drop();
  const query = new URLSearchParams({ train, device: duty.device });
  link = train ? new Link(`${location.origin.replace("http", "ws")}/ws/v1/areas/${area}/cab/?${query}`, changed) : null;
}

function changed() {
  if (signingOn && link.view?.cab?.mine) {
    signingOn = false;
    problem = "";
    duty.begin(part("train").value);
    attention.keepAwake(true);
  }
  if (duty.train && link.view) {
    // Another driver's warrants are not this phone's to acknowledge.
    if (link.view.cab?.mine) duty.take(link.view, link.at);
    else duty.view = link.view;
  }
  draw();
}

function leave() {
  duty.begin(null);
  gnss.stop();
  offer.reset();
  attention.keepAwake(false);
  part("train").value = "";
  connect("");
}

/** @param {"sign_on" | "sign_off"} type @param {string} train */
async function send(type, train) {
  problem = "";
  const outcome = await link.send({ type, train });
  if (!outcome?.ok) problem = outcome?.detail ? said(outcome) : say("noAnswer");
  return outcome?.ok;
}

/** @param {string} id @returns {KeyedList<CabCard>} */
function cardList(id) {
  const create = () => {
    // A tap meant for what was there a moment ago must not acknowledge something unseen.
    const button = html("button", { class: "act", disabled: "" });
    setTimeout(() => (button.disabled = false), 500);
    return html("section", {}, html("h2", {}, html("span"), html("time")), button);
  };
  return new KeyedList(part(id), create, (node, card) => {
    const [title, button, lines] = [node.firstElementChild, node.lastElementChild, card.lines.filter(Boolean)];
    setAttributes(node, { class: `card ${card.look}` });
    setText(title.firstElementChild, card.title);
    setText(title.lastElementChild, card.at ? format.time(card.at) : "");
    while (node.children.length - 2 < lines.length) button.before(html("p"));
    while (node.children.length - 2 > lines.length) button.previousSibling.remove();
    lines.forEach(([look, text], i) => {
      setAttributes(node.children[i + 1], { class: look });
      setText(node.children[i + 1], text);
    });
    put(button, card.button?.[0] ?? "");
    button.onclick = card.button?.[1];
  });
}
const lists = { takeover: cardList("takeover"), cards: cardList("cards"), earlier: cardList("earlier") };

/** @param {HTMLElement} node @param {string} text */
function put(node, text) {
  setText(node, text);
  node.hidden = !text;
}

function draw() {
  // A phone shows its last picture again on waking, so a hidden page must not hold a confirmed warrant.
  const status = link?.status === "live" && document.hidden ? "stale" : link?.status ?? "offline";
  const [live, driving] = [status === "live", Boolean(duty.train && duty.view)];
  const now = link?.now() ?? (Date.now() / 1000 + duty.skew);
  if (live) duty.skew = now - Date.now() / 1000;
  document.body.dataset.link = status;
  setText(part("title"), driving ? say("train", duty) : say("cab"));
  put(part("link"), link ? say(live || driving ? status : "connecting") : "");
  put(part("offline"), driving && !live ? say(status === "stale" ? "staleSince" : "offlineSince", { time: format.time(duty.at, now) }) : "");
  put(part("problem"), problem);
  part("mode").hidden = (driving ? duty.view : link?.view)?.mode !== "emergency";
  part("login").hidden = link?.loggedIn ?? true;
  part("sound").hidden = !driving || attention.audible;
  part("signing").hidden = driving;

  const givePosition = () => part("km").focus();
  const cards = driving ? cardsFor(duty, live, now, { leave, givePosition }) : [];
  const takeover = cards.find((card) => card.takeover);
  lists.takeover.show(takeover ? [takeover] : []);
  lists.cards.show(takeover ? [] : cards);
  part("takeover").hidden = !takeover;
  part("driving").hidden = !driving || Boolean(takeover);
  // Only a lasting loss is worth a sound; a poor link falters all day.
  /** @type {{key: string, alert: Alert}[]} */
  const lost = driving && link.status !== "live" && now - duty.at > 10 ? [{ key: "lost", alert: "once" }] : [];
  if (attention.follow([...cards.filter((card) => card.alert), ...lost])) scrollTo(0, 0);
  if (driving) drawDriving(live, now);
  else drawSigning(live);
}

/** @param {boolean} live */
function drawSigning(live) {
  const cab = link?.view?.cab;
  const taken = cab && !cab.mine;
  put(part("taken"), taken ? say("taken", { ...cab, time: format.time(cab.since, link.at) }) : "");
  setText(part("sign-on-button"), say(taken ? "takeOver" : "signOn"));
  part("sign-on-button").disabled = !live;
}

/** @param {boolean} live @param {number} now */
function drawDriving(live, now) {
  const { view } = duty;
  lists.earlier.show(earlierCards(duty));
  setText(part("whereabouts"), whereabouts(view, now));
  put(part("offer-status"), offerStatus(view));
  setText(part("gnss"), say(gnss.on ? "gnssStop" : "gnssStart"));
  put(part("gnss-status"), gnss.status);
  if (view.cab) setText(part("duty"), say(view.cab.relieved ? "dutyRelieving" : "duty", { ...view.cab, time: format.time(view.cab.since, now) }));
  part("awake").hidden = attention.awake;
  part("find").disabled = part("sign-off").disabled = !live;
  if (link.status === "live" && view.cab?.mine) {
    duty.flush(link);
    gnss.tick(link, duty.train, isAsked(view));
  }
}

async function keepCopies() {
  await navigator.serviceWorker.register("worker.js");
  const files = performance.getEntriesByType("resource").map(({ name }) => name).filter((name) => /\/(static|language)\//.test(name));
  await (await caches.open("cab")).addAll([...new Set([location.pathname, ...files])]);
}

for (const node of document.querySelectorAll("[data-words]")) node.textContent = say(/** @type {Parameters<typeof say>[0]} */ (node.dataset.words));
setText(part("greeting"), say("greeting", { driver }));
part("train").append(new Option(say("choose"), ""), ...[...new Set(facts.trains)].sort(format.byName).map((id) => new Option(id, id)));
part("train").addEventListener("change", () => {
  signingOn = false;
  connect(part("train").value);
  draw();
});
part("sign-on").addEventListener("submit", async (event) => {
  event.preventDefault();
  signingOn = true;
  setTimeout(() => attention.play("call"), 200); // the touch has unlocked the sound by then
  await send("sign_on", part("train").value);
});
part("sign-off").addEventListener("click", async () => {
  if (confirm(say("signOffSure")) && (await send("sign_off", duty.train))) leave();
});
part("gnss").addEventListener("click", () => {
  if (gnss.on) gnss.stop();
  else gnss.start();
  duty.gnss = gnss.on;
  duty.save();
});
document.addEventListener("click", draw);
document.addEventListener("visibilitychange", () => {
  if (!document.hidden) attention.keepAwake(Boolean(duty.train));
  draw();
});
const hangUp = () => {
  link?.drop();
  draw();
};
addEventListener("pagehide", hangUp);
addEventListener("offline", hangUp);
document.addEventListener("freeze", hangUp);
// Without HTTPS there is no service worker, and the page then needs a signal to be reloaded.
addEventListener("load", () => keepCopies().catch(() => {}));
setInterval(() => {
  link?.tick();
  draw();
}, 200);

history.scrollRestoration = "manual"; // what matters most is at the top
connect(duty.train ?? "");
attention.keepAwake(Boolean(duty.train));
if (duty.train && duty.gnss) gnss.start();
draw();
